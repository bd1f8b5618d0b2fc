"""The scripts that test the runtime from inside."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = sorted(
    [*ROOT.glob("tests/js/*/*.test.js"), *ROOT.glob("rust/services/*/tests/*.test.js")]
)

each_script = pytest.mark.parametrize(
    "script", SCRIPTS, ids=lambda path: str(path.relative_to(ROOT))
)
