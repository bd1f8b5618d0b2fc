"""Each way that an upload can fail its trial, and what then runs."""

import lzma
import re
from pathlib import Path

import pytest
from rig import SLOW_CLOCK, script
from test_push import upload

FAILURES = {
    "failed to start: Uncaught Error: early": "throw Error('early')",
    "failed to start: Uncaught (in promise) Error: job": "(async () => { throw Error('job') })()",
    "ran out of memory": "setTimeout(() => { for (var a = []; ; a = [a, {}]); }, 50)",
    "hung": "setTimeout(() => { for (;;); }, 1400)",
    "exited with an error status": "setTimeout(process.exit, 50, 2)",
}


@pytest.mark.parametrize("reason", FAILURES)
def test_the_last_good_script_comes_back_and_the_reason_is_kept(device, reason):
    device.install("good")
    result = device.push(FAILURES[reason])
    assert result.returncode == 1
    name = re.search(r"on trial as (\S+)", result.stderr)[1]
    assert f"gust: rolled back: {name} {reason}" in result.stderr
    assert device.command("js eval who") == "'good'"

    assert device.power_on() == "good"
    assert f"last rollback: {name} {reason}" in device.status()
    assert f"last rollback: {name} {reason}" in device.command("js status")
    assert f"{name} {reason}" in device.command("js eval require('upload').lastRollback()")


@pytest.mark.parametrize("text", [b"var = 1", b"JRRY\x46\0\0\0" + bytes(range(256)), b"\xff" * 99])
def test_what_does_not_parse_gives_way_to_the_built_in_script(device, text):
    upload(device, text)
    device.wait_for(r"rolled back: \S+ failed to start: Uncaught SyntaxError.*\nrunning built-in")


def test_a_script_too_large_to_compile_is_told_which_option_to_raise(device):
    upload(device, "".join(f"f{n}=a=>b=>c=>d=>{n};" for n in range(9000)).encode())
    device.wait_for("rolled back: .* raise CONFIG_GUST_HEAP_SIZE")


def test_a_reset_during_the_trial_rolls_back(device):
    device.install("good")
    device.power_on(SLOW_CLOCK)
    device.push(script("new"), "--no-wait")
    device.wait_for("running new")
    assert "is on trial for another" in device.status()
    assert device.power_on() == "good"
    assert "was on trial when the device reset" in device.status()


def test_an_upload_during_a_trial_does_not_make_the_earlier_one_good(device):
    device.install("good")
    device.power_on(SLOW_CLOCK)
    device.push(script("unproven"), "--no-wait")
    assert device.push("throw 1").returncode == 1
    assert device.command("js eval who") == "'good'"


def test_a_script_that_confirms_itself_may_then_loop(device):
    assert device.push(script("loop", "require('upload').confirm();") + "for (;;);").returncode == 0
    assert device.power_on() == "loop"


@pytest.mark.parametrize("more", ["stopJS();", "setTimeout(() => { throw 1 }, 100);"])
def test_a_clean_end_or_a_later_error_is_no_failure(device, more):
    assert device.push(script("new", more)).returncode == 0
    assert device.power_on() == "new"


@pytest.mark.parametrize(
    ("command", "who"), [("confirm", "new"), ("stop", "built-in"), ("rollback", "built-in")]
)
def test_the_shell_can_decide_a_trial(device, command, who):
    device.power_on(SLOW_CLOCK)
    device.push(script("new"), "--no-wait")
    device.command(f"js {command}")
    assert "trial for another" not in device.status()
    assert device.power_on() == who


def test_a_good_script_that_starts_to_fail_gives_way_but_is_not_lost(device):
    source = script("fussy", "if (require('fs').existsSync('poison')) throw Error('poisoned');")
    assert device.push(source).returncode == 0
    with device.terminal() as terminal:
        terminal.load("poison", "")
    assert device.power_on() == "built-in"
    assert "poisoned" in device.status()
    device.command("js rm poison")
    assert device.power_on() == "fussy"


def test_a_good_script_that_flash_has_damaged_is_not_run(device):
    device.install("good", size=3000)
    device.power_off()
    device.flash.write_bytes(device.flash.read_bytes().replace(b"x" * 2000, b"y" * 2000))
    assert device.power_on() == "built-in"
    assert "is damaged" in device.status()


def test_the_later_of_js_boot_and_an_upload_wins(device):
    device.install("first")
    with device.terminal() as terminal:
        terminal.load("start.js", script("chosen"))
        terminal.command("js boot start.js")
    assert device.power_on() == "chosen"
    device.install("second")
    assert device.power_on() == "second"


def test_the_documented_layout_opens(device):
    """Files that version 1 of the layout wrote must work in every later release."""
    digest = "8356b761cf3e1763059e2cb01b4ac6ac14733ca00e64acf7b1f187e672e28338"
    with device.terminal() as terminal:
        terminal.load(".gust.v1.good", f"print('running v1')\n//# gustUpload=1,{digest}\n")
        terminal.load(".gust.v1.reason", "upload-00000000.js hung")
    assert device.power_on() == "v1"
    expected = f"upload-{digest[:8]}.js is running\nlast rollback: upload-00000000.js hung\n"
    assert device.status() == expected


def test_the_flash_of_the_first_release_opens(device):
    """It lost power with a boot file, a good upload, one on trial and one arriving."""
    device.power_off()
    packed = Path(__file__).with_name("fixtures") / "version-1-flash.xz"
    device.flash.write_bytes(lzma.decompress(packed.read_bytes()))
    assert device.power_on() == "chosen"
    names = device.command("js ls").split()[1::2]
    assert names == [".gust.v1.boot", ".gust.v1.good", ".gust.v1.reason", "start.js"]
    device.command("js boot")
    assert device.power_on() == "good"
    assert device.status() == (
        "upload-c44afe8a.js is running\n"
        "last rollback: upload-c57ee1d2.js was on trial when the device reset\n"
    )
