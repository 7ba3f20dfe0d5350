"""pysptk and pyworld, imported without the `pkg_resources` that both ask for.

Setuptools warns about that module, then drops it, and may not be installed at all. A stand-in
with the two functions they call is in place only while they load.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata, resources
from types import ModuleType

__all__ = ["pysptk", "pyworld"]


@contextmanager
def _standing_in_for(name: str) -> Iterator[None]:
    stand_in = ModuleType(name)
    vars(stand_in).update(
        get_distribution=metadata.distribution,
        resource_filename=lambda module, file: str(resources.files(module.split(".")[0]) / file),
    )
    earlier = {name: sys.modules[name]} if name in sys.modules else {}
    sys.modules[name] = stand_in
    try:
        yield
    finally:
        del sys.modules[name]
        sys.modules.update(earlier)


with _standing_in_for("pkg_resources"):
    import pysptk
    import pyworld
