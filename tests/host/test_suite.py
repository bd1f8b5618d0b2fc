"""The script suite on firmware."""

import pytest
from suite import each_script


@each_script
def test_script(target, script):
    if not target.is_firmware:
        pytest.skip("`cargo test` runs the script suite in the simulator")
    result = target.run_file(script)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.endswith("# all passed\n")
