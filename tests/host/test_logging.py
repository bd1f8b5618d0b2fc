"""GUST_LOG, which shows the simulator's own diagnostics. tests/remote has those of firmware."""

import pytest

STARTED = "<inf> gust: starting main.js\n"
EXITED = "<inf> gust: the run ended: the script exited with status 3\n"


@pytest.mark.parametrize(
    ("level", "shown"),
    [
        ("", ""),
        ("warn", ""),
        ("info", STARTED + EXITED),
        ("loud", "gust: warning: GUST_LOG must be off, error, warn, info or debug\n"),
    ],
)
def test_the_level_chooses_what_is_shown(target, monkeypatch, level, shown):
    if target.is_firmware:
        pytest.skip("Kconfig chooses for firmware")
    monkeypatch.setenv("GUST_LOG", level)
    result = target.run("print('hello'); process.exit(3)")
    assert (result.returncode, result.stdout, result.stderr) == (3, "hello\n", shown)
