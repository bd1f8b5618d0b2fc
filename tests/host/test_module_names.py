"""A module that came after the first release never hides what a program has under that name."""

from pathlib import Path

import pytest
import yaml
from project import project_fixture  # noqa: F401

SERVICES = Path(__file__).resolve().parents[2] / "rust/services"
MANIFESTS = [yaml.safe_load(path.read_text()) for path in SERVICES.glob("*/service.yml")]
LATER = sorted(name for it in MANIFESTS if not it.get("reserved") for name in it.get("modules", {}))
OWN = "exports.isOwn = true;"


def output(result):
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


@pytest.mark.parametrize("folder", ["", "modules/"])
def test_a_file_comes_first(target, folder):
    for name in LATER:
        target.write(OWN, f"{folder}{name}.js")
    source = "".join(
        f"console.log(require('{name}').isOwn, require('node:{name}').isOwn);" for name in LATER
    )
    assert output(target.run(source)) == ["true", "undefined"] * len(LATER) != []


def test_what_the_main_script_exports_comes_first(target):
    source = "module.exports.time = {isOwn: true}; console.log(require('time').isOwn)"
    assert output(target.run(source)) == ["true"]


def test_a_file_does_not_find_itself_or_the_main_script(target):
    target.write("exports.inner = require('time'); exports.other = require('system')", "time.js")
    source = """
        const wrapper = require('./time');
        console.log(wrapper.inner === require('node:time'), wrapper.other === require('system'));
        console.log(require('time') === wrapper, typeof require('system').reboot);
    """
    assert output(target.run(source, "system.js")) == ["true", "true", "true", "function"]


def test_a_reserved_name_stays_gusts(target):
    target.write(OWN, "gpio.js")
    assert output(target.run("console.log(require('gpio').isOwn)")) == ["undefined"]


def test_a_package_comes_first(project):
    source = "import {isOwn} from 'mqtt'; console.log(isOwn)"
    project.write({"main.js": source, "node_modules/mqtt/index.js": OWN})
    assert output(project.gust("run", "main.js")) == ["true"]
