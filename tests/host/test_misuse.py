"""Every function of the API, called wrongly. Nothing may fault."""

import json
import os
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
    found = misuse(target, group, os.environ.get("GUST_MISUSE_EVERY", 1))
    print({name: found[name] for name in ("calls", "accepted", "sprung")})
    assert found["wrongs"] == []
    assert 0 < found["accepted"] < found["calls"]
