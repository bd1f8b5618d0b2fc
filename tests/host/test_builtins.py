"""The two targets differ only where docs/simulator.md says so, and the gust command warns of it."""

import json
import os
import re
from pathlib import Path

import pytest
from conftest import ROOT, Target

LISTER = Path(__file__).with_name("builtins.js")


def path_of(owner, name):
    if owner == "globalThis":
        return name
    return owner + name if name.startswith("[") else f"{owner}.{name}"


def documented(heading):
    """The paths in the table under a heading, whose rows have an owner and then its members."""
    section = (ROOT / "docs/simulator.md").read_text().split(f"### {heading}\n")[1].split("\n#")[0]
    rows = [re.findall("`(.+?)`", line) for line in section.splitlines() if line.startswith("| `")]
    return {path_of(owner, name) for owner, *names in rows for name in names}


def in_the_warning_table():
    table = json.loads((ROOT / "rust/bundler/src/lacking/table.json").read_text())
    members = {"globalThis": table["globals"], **table["members"]}
    paths = {path_of(owner, name) for owner, names in members.items() for name in names}
    return paths | set(table["onInstances"])


def listed(target):
    result = target.run_file(LISTER)
    assert result.returncode == 0, result.stderr
    return set(result.stdout.splitlines())


def only_in(these, others):
    """Leaves out the members of a global that is itself missing."""
    missing = these - others
    # Iterators have a prototype whether or not there is a global for it.
    whole = {path for path in missing if path.isidentifier() and path != "Iterator"}
    return {path for path in missing if path in whole or re.split(r"[.\[]", path)[0] not in whole}


def test_the_warnings_are_for_what_the_docs_list():
    # A member under a symbol is out of reach without the symbol, or is only a label.
    named = {path for path in documented("Only in the simulator") if "[" not in path}
    assert in_the_warning_table() == named


def test_the_docs_list_every_difference(target, tmp_path):
    command = Path(os.environ.get("GUST", ROOT / "target/debug/gust"))
    if not target.is_firmware or not command.is_file():
        pytest.skip("it needs both a firmware image and the gust command")
    firmware, simulator = listed(target), listed(Target(str(command), False, tmp_path))
    assert {"Array.prototype.map", "setTimeout"} <= firmware & simulator
    assert only_in(simulator, firmware) == documented("Only in the simulator")
    assert only_in(firmware, simulator) == documented("Only on firmware")
