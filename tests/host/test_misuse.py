"""Every function of the API, called wrongly. Nothing may fault."""

import json
import re
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[1] / "survival"
GROUPS = re.findall(r"^  (\w+): \{$", (SCRIPTS / "subjects.js").read_text(), re.MULTILINE)

# Wrong addresses must have nowhere to go.
pytestmark = pytest.mark.usefixtures("namespace")


def misuse(target, group, every):
    result = target.run_file(SCRIPTS / "misuse.js", args=[group, str(every)])
    assert result.returncode == 0, result.stdout[-600:] + result.stderr[-6000:]
    return json.loads(result.stdout.splitlines()[-1])


@pytest.mark.parametrize("group", GROUPS)
def test_misuse(target, group):
    # Collecting makes each call some hundred times slower.
    found = misuse(target, group, 47 if target.has_option("GUST_COLLECT_ALWAYS") else 1)
    print({name: found[name] for name in ("calls", "accepted", "sprung")})
    assert found["wrongs"] == []
    assert 0 < found["accepted"] < found["calls"]


def test_no_function_is_left_out(target, root):
    if target.is_firmware:
        pytest.skip("this is about the test, so the simulator is enough")
    called = {}
    for group in GROUPS:
        called |= misuse(target, group, 10**9)["called"]
    listed = target.run_file(root / "tests/types/live.js").stdout.splitlines()[:-1]
    functions = {
        (label, name)
        for label, members in map(json.loads, listed)
        for name, kind in members.items()
        if kind == "function"
    }
    assert len(functions) > 500
    missed = {(label, name) for label, name in functions if name not in called.get(label, [])}
    assert missed == {
        ("process", "exit"),
        ("process", "removeAllListeners"),
        ("system", "reboot"),
        ("system", "powerOff"),
        ("sim.system", "reset"),
        ("watchdog", "start"),
    }
