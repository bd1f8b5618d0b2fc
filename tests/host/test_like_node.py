"""Buffer and the web's globals give what Node.js gives, for the seeded cases of tests/like_node."""

import shutil
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[1] / "like_node"
SCRIPTS = sorted(path for path in FOLDER.glob("*.js") if path.name != "cases.js")


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_like_node(target, script):
    if not shutil.which("node"):
        pytest.skip("this needs Node.js")
    # Collecting makes each call some hundred times slower.
    count = 80 if target.has_option("GUST_COLLECT_ALWAYS") else 2000
    expected = subprocess.check_output(["node", script, str(count)], encoding="utf-8").splitlines()
    result = target.run_file(script, args=[str(count)])
    assert (result.returncode, result.stderr, len(expected)) == (0, "", count)
    pairs = zip(result.stdout.splitlines(), expected, strict=True)
    assert [pair for pair in pairs if pair[0] != pair[1]][:5] == []
