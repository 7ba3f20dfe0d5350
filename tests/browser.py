"""Open a local page in headless Chromium."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

LOCAL = ("file:", "data:", "blob:")


@contextmanager
def opened(path, program, **options):
    """Yield a playwright Page showing a file. `program` is the fixture; options go to the context.

    Afterwards, fail if a script raised, or if the page asked for anything that is not local.
    """
    chromium = program("chromium")
    faults = []

    def refuse(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as browser:
        page = browser.new_context(**options).new_page()
        page.route(lambda url: not url.startswith(LOCAL), refuse)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(path.resolve().as_uri())
        yield page
    assert not faults
