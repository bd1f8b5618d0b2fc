"""The strict trial, and giving way, which network.conf turns on."""

import pytest
from networks import namespace, network  # noqa: F401
from rig import script
from test_network import key, target  # noqa: F401

pytestmark = pytest.mark.usefixtures("namespace", "network")

CONFIRM = "require('upload').confirm();"
SLEEP = "await new Promise((resolve) => setTimeout(resolve, 100));"
EXHAUST = "setTimeout(() => { for (var a = []; ; a = [a, {}]); }, %d);"


@pytest.fixture
def push(device, key):  # noqa: F811
    device.install("good", "--key", key)
    return lambda source: device.push(source, "--key", key)


@pytest.mark.parametrize(
    ("mistake", "reason"),
    [
        (f"(async () => {{ {SLEEP} mistake() }})()", "Uncaught (in promise) ReferenceError"),
        (
            f"setTimeout(() => {{ throw 1 }}, 99); setTimeout(() => {{ {CONFIRM} }}, 99)",
            "Uncaught 1",
        ),
    ],
)
def test_any_uncaught_error_fails_a_trial(device, push, mistake, reason):
    result = push(script("new", mistake))
    assert result.returncode == 1
    assert f"failed its trial: {reason}" in result.stderr
    assert device.power_on() == "good"


@pytest.mark.parametrize(
    "more",
    [
        "process.on('uncaughtException', print); setTimeout(() => { throw 1 }, 100);",
        "console.error('Uncaught, it says');",
        CONFIRM + "setTimeout(() => { throw 1 }, 100);",
        "setTimeout(() => { throw 1 }, 1700);",
    ],
)
def test_one_that_is_handled_or_comes_after_the_trial_does_not(device, push, more):
    assert push(script("new", more + "setTimeout(print, 1800, 'later');")).returncode == 0
    device.wait_for("later")
    assert device.power_on() == "new"


@pytest.mark.parametrize("more", [EXHAUST % 1700, CONFIRM + EXHAUST % 300])
def test_a_kept_upload_that_keeps_dying_gives_way_for_good(device, push, more):
    assert push(script("dying", more)).returncode == 0
    device.wait_for(r"rolled back: \S+ kept dying\n(?s:.*)running good")
    assert device.log.read_text().count("running dying") == 2
    assert device.power_on() == "good"
    assert "kept dying" in device.status()


def test_so_does_one_that_keeps_starving_the_watchdog(device, push):
    assert push(script("starving", "require('watchdog').start(1700);")).returncode == 0
    device.wait_for(r"rolled back: \S+ kept dying\n(?s:.*)running good")
    assert device.log.read_text().count("running starving") == 2
    assert device.power_on() == "good"


def test_the_earlier_script_makes_room_on_a_full_volume(device, push, key):  # noqa: F811
    device.install("large", "--key", key, size=40_000)
    device.install("small", "--key", key)
    device.command("js eval fs = require('fs'); b = Buffer(8000); n = 0")
    assert "ENOSPC" in device.command("js eval for (;;) fs.writeFileSync('f' + n++, b)")
    device.install("new", "--key", key, size=20_000)
    device.command("js rollback")
    assert device.power_on() == "small"
