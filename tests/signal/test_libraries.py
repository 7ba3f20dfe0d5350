import subprocess
import sys

import pytest


def printed(code):
    command = [sys.executable, "-W", "error", "-c", f"import sys\n{code}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@pytest.mark.parametrize(
    ("before", "after"), [("", "absent"), ("sys.modules['pkg_resources'] = None", "None")]
)
def test_the_libraries_load_silently_and_leave_no_stand_in(before, after):
    code = "import hts_py.signal.libraries; print(sys.modules.get('pkg_resources', 'absent'))"
    assert printed(f"{before}\n{code}") == after


def test_synthesis_does_not_load_the_analysis_libraries():
    code = "import hts_py.signal.vocoder, hts_py.signal.postfilter\n"
    assert printed(code + "print({'pysptk', 'pyworld'} & set(sys.modules))") == "set()"
