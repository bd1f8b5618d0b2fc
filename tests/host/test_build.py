"""What a firmware build says about an application's scripts, with the image's own compiler."""

import subprocess
import sys
from pathlib import Path

import pytest
from project import project_fixture  # noqa: F401


@pytest.fixture
def bundle(target, root):
    if not target.is_firmware:
        pytest.skip("the script compiler comes from a firmware build")
    compiler = Path(target.program).parents[1] / "modules/gust/gust-compile"

    def run(*arguments, env=None):
        command = [sys.executable, "-B", root / "zephyr/scripts/gust_build.py", "bundle"]
        command += ["--compiler", compiler, "--root", target.folder]
        command += ["--output", "bundle.c", "--depfile", "bundle.d", *arguments]
        return subprocess.run(
            command, cwd=target.folder, env=env, capture_output=True, text=True, check=False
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


NO_GUST = {"PATH": ""}


@pytest.mark.parametrize(
    "name, source",
    [("main.ts", ""), ("main.js", "import 'gpio'"), ("main.js", "require('./data.json')")],
)
def test_more_than_plain_javascript_asks_for_the_command(target, bundle, name, source):
    target.write("{}", "data.json")
    result = bundle("--script", target.write(source, name), env=NO_GUST)
    assert result.returncode == 1
    assert "needs the gust command: cargo install" in result.stderr


def test_plain_javascript_never_runs_the_command(target, bundle):
    target.write("", "a.js")
    script = target.write("require('./a'); require('absent'); require('gpio')")
    assert bundle("--gust=absent", "--script", script).returncode == 0


@pytest.mark.parametrize(
    "name, source",
    [
        ("main.ts", "import boiler from 'boiler'; import './a.js'; print(boiler as object);"),
        ("main.js", "require('./a')"),
        ("main.js", "require('./a'); require('pad')"),
    ],
)
def test_the_command_bundles_the_rest(project, bundle, name, source):
    lowered = "class A { #a; b() { this.#a++; } }" * ("pad" not in source)
    project.write({name: source, "a.js": lowered, "node_modules/pad/index.js": ""})
    result = bundle("--gust", project.command, "--script", name, "--external=boiler")
    assert (result.returncode, result.stderr) == (0, "")
    assert "gust_find_origin" in project.read("bundle.c")
    assert "/a.js" in project.read("bundle.d")


def test_an_unresolvable_import_fails_with_one_line(project, bundle):
    project.write({"main.js": "\nimport './absent';"})
    result = bundle("--gust", project.command, "--script", "main.js")
    expected = f"{project.folder}/main.js:2:8: error: cannot find the module './absent'\n"
    assert (result.returncode, result.stderr) == (1, expected)


@pytest.mark.parametrize("name", ["main.js", "main.ts"])
def test_a_module_that_is_off_is_a_warning(project, bundle, name):
    source = """
        require('gpio'); require('pwm'); require('BMP280'); // require('ble')
        require('board').spi(); new Gyroscope(); class WebSocket {}; new WebSocket();
    """
    project.write({name: source, ".config": "CONFIG_GUST_GPIO=y\n# CONFIG_GUST_PWM is not set\n"})
    result = bundle("--gust", project.command, "--config=.config", "--script", name)
    assert result.returncode == 0
    assert sorted(result.stderr.splitlines()) == [
        f"{name}: warning: {reason} is not in this build; enable CONFIG_GUST_{option}"
        for reason, option in [
            ("BMP280", "BMP280_JS"),
            ("Gyroscope", "SENSORS"),
            ("board.spi()", "SPI"),
            ("pwm", "PWM"),
        ]
    ]
