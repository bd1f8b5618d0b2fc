"""The js commands, and both REPLs, over the pseudo-terminal."""

import re
import time

import pytest
from rig import PROMPT, script

CTRL_C, CTRL_D, CTRL_X = "\x03", "\x04", "\x18"
BUSY = "console.log('looping'); for (;;) { try { for (;;); } catch (e) {} }"


def test_files_can_be_stored_listed_renamed_and_removed(device):
    with device.terminal() as terminal:
        terminal.load("a.js", "// é %s\r\nprint(1)\r")
        assert terminal.command("js cat /a.js") == "// é %s\nprint(1)"
        assert terminal.command("js du a.js").split() == ["18", "a.js"]
        assert terminal.command("js mv a.js b.js") == ""
        assert terminal.command("js ls").split() == ["18", "b.js"]
        assert terminal.command("js rm b.js") == ""
        assert terminal.command("js ls") == ""


@pytest.mark.parametrize("command", ["run", "parse", "cat", "du", "rm", "boot", "ls"])
def test_a_missing_file_gets_one_line_and_the_script_goes_on(device, command):
    assert device.command(f"js {command} none.js") == "js: none.js: no such file or directory"
    assert device.command("js status") == "src/main.js is running"


def test_a_cancelled_load_leaves_the_old_file(device):
    with device.terminal() as terminal:
        terminal.load("a.js", "old")
        terminal.type("js load a.js\r", until="cancels.")
        terminal.type("new" + CTRL_X, until="cancelled")
        assert terminal.command("js cat a.js") == "old"


def test_a_pasted_file_arrives_whole_and_runs(device):
    with device.terminal() as terminal:
        terminal.load("big.js", "var n = 0;\n" + "n += 1;\n" * 300 + "print('sum', n)")
        terminal.type("js run big.js\r", until="sum 300")


def test_parse_checks_without_running(device):
    with device.terminal() as terminal:
        terminal.load("good.js", "who = 'changed'")
        terminal.load("bad.js", "\r\rvar = 1")
        assert terminal.command("js parse good.js") == "good.js has no syntax errors"
        assert re.search(r"SyntaxError.*bad.js:3", terminal.command("js parse bad.js"), re.S)
        assert terminal.command("js eval who") == "'built-in'"


def test_a_boot_file_runs_at_every_start_until_it_is_unset(device):
    with device.terminal() as terminal:
        terminal.load("start.js", script("chosen"))
        terminal.command("js boot start.js")
    assert [device.power_on(), device.power_on()] == ["chosen", "chosen"]
    device.command("js boot")
    assert device.power_on() == "built-in"


def test_erase_wipes_the_volume_and_restarts(device):
    device.install("pushed")
    start = len(device.log.read_text())
    with device.terminal() as terminal:
        terminal.load("a.js", "1")
        terminal.port.write(b"js erase\r")
        device.port = device.wait_for(r"(?s)pseudotty: (\S+)\n.*running built-in", start)[1]
    assert device.command("js ls") == ""


def test_the_repl_shares_the_scripts_context_and_ctrl_d_leaves_it(device):
    with device.terminal() as terminal:
        terminal.type("js eval\r", until="js> ")
        terminal.type("who + 'é'\r", until="'built-iné'")
        terminal.type("function f(a) {\r", until="... ")
        terminal.type("return a * 2é\x7f\x1b[A }\r\nf(21)\r", until="42\r\n")
        terminal.type("missing\r", until="Uncaught ReferenceError")
        terminal.type("eval('1')\r", until="NotSupportedError")
        terminal.type("1" * 5000 + "\r", until="over CONFIG_GUST_SHELL_INPUT_SIZE")
        terminal.type(CTRL_D, until=PROMPT)
    assert device.status() == "src/main.js is running\n"


def test_ctrl_c_ends_a_loop_in_the_repl(device):
    with device.terminal() as terminal:
        terminal.type("js eval\r", until="js> ")
        terminal.type(BUSY + "\r", until="looping\r\n")
        terminal.type(CTRL_C, until="the script has ended")
        terminal.type("typeof who\r", until="'undefined'")


@pytest.mark.parametrize("keys", ["js stop\r", CTRL_C])
def test_a_busy_script_can_be_stopped_from_the_prompt(device, keys):
    with device.terminal() as terminal:
        terminal.load("busy.js", "for (t = Date.now(); Date.now() < t + 300; );" + BUSY)
        terminal.type("js run busy.js\r", until="looping")
        terminal.type(keys, until=PROMPT)
        assert any(terminal.command("js status") == "no script is running" for _ in range(20))
        terminal.type("js restart\r", until="running built-in")


def test_ctrl_c_at_the_prompt_spares_an_idle_script(device):
    time.sleep(0.4)
    with device.terminal() as terminal:
        terminal.type("typo" + CTRL_C, until=PROMPT)
        assert terminal.command("js status") == "src/main.js is running"


def test_stats_count_heaps_and_handles_and_a_stop_releases_those(device):
    def stats():
        return {k: int(v) for k, v in re.findall(r"(.+): (\d+)", device.command("js stats"))}

    before = stats()
    device.command("js eval b = Buffer(50000); setTimeout(print, 1e6); 0")
    device.command("js eval p = require('gpio').open({pin: 3, mode: 'in', edge: 'any'}); 0")
    device.command("js eval p.onchange = print; 0")
    after = stats()
    assert after["script heap"] >= before["script heap"] + 45000
    assert after["native heap"] > before["native heap"]
    assert (before["handles"], after["handles"], after["dropped events"]) == (0, 1, 0)
    device.command("js stop")
    assert stats()["handles"] == 0


def test_timers_run_and_print_with_no_terminal_attached(device):
    device.command(
        "js eval n = 0; setTimeout(setInterval, 200, () => print('x'.repeat(999), ++n), 1)"
    )
    # Far more than a pseudo-terminal holds.
    device.wait_for(r"x 100\n")


def test_a_script_cannot_take_the_shells_port(device):
    assert "in use" in device.command("js eval require('uart').init({port: 'tty1'})")


def test_gust_repl_works_in_the_devices_script(device):
    typed = "who\nlet a = {\n b: 'é😀\\x1e' }\na.b.length\nprint(a.b)\nthrow 1\n"
    result = device.gust("repl", "--port", device.port, text=typed)
    assert result.stdout == "'built-in'\nundefined\n4\né😀\nundefined\nUncaught 1\n"
    assert device.command("js eval a.b.length") == "4"


def test_gust_repl_and_push_get_past_what_a_terminal_left_behind(device):
    for keys in ("js eval\r", "half a comm", "\x06"):
        with device.terminal() as terminal:
            terminal.port.write(keys.encode())
            time.sleep(0.1)
        device.install("pushed")
        assert device.gust("repl", "--port", device.port, text="who\n").stdout == "'pushed'\n"
