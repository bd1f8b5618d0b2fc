"""What a firmware build says about an application's scripts, with the image's own compiler."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def bundle(target, root):
    if not target.is_firmware:
        pytest.skip("the script compiler comes from a firmware build")
    compiler = Path(target.program).parents[1] / "modules/gust/gust-compile"

    def run(*arguments):
        command = [sys.executable, "-B", root / "zephyr/scripts/gust_build.py", "bundle"]
        command += ["--compiler", compiler, "--root", target.folder]
        command += ["--globals", root / "rust/runtime/src/globals.rs"]
        command += ["--output", "bundle.c", "--depfile", "bundle.d", *arguments]
        return subprocess.run(
            command, cwd=target.folder, capture_output=True, text=True, check=False
        )

    return run


def test_a_syntax_error_in_a_required_file_fails_with_its_place(target, bundle):
    target.write("\n\n  let 1;", "my lib/bad.js")
    result = bundle("--script", target.write("require('./my lib/bad')"))
    assert result.returncode == 1
    assert result.stderr.startswith("my lib/bad.js:3:7: error: SyntaxError: ")


def test_probing_for_a_module_is_no_error(target, bundle):
    target.write("", "helper.js")
    result = bundle("--script", target.write("require('absent'); require(`helper`)"))
    assert (result.returncode, result.stderr) == (0, "")
    assert " helper.js" in (target.folder / "bundle.d").read_text()


def test_autostart_needs_a_script(bundle):
    result = bundle("--autostart")
    assert result.returncode == 1
    assert "gust_script()" in result.stderr
