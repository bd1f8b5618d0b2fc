"""The script suite on firmware."""

from pathlib import Path

import pytest

SUITE = Path(__file__).resolve().parents[1] / "js"
SCRIPTS = sorted(SUITE.rglob("*.test.js"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: str(path.relative_to(SUITE)))
def test_script(target, script):
    if not target.is_firmware:
        pytest.skip("`cargo test` runs the script suite in the simulator")
    result = target.run_file(script)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.endswith("# all passed\n")
