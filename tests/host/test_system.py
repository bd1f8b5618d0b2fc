"""What resets the board or turns it off, and what the next script can find out."""

import json

import pytest

GLUTTON = "function eat() {\nfor (var all = []; ; ) all = [all, new Array(200).fill(0)];\n}\n"


def boots(target, first, *options):
    """Runs `first` when the power comes on. After any reset, prints what the board remembers."""
    source = f"""const system = require('system'), watchdog = require('watchdog');
if (system.resetReason === 'power-on') {{
{first}
}} else {{
  console.log(JSON.stringify([system.resetReason, process.uptime() < 1, system.lastExit()]));
}}"""
    result = target.run(source, options=options)
    assert result.returncode == 0, result.stderr
    return result


def after_reset(result):
    reason, is_new_boot, last_exit = json.loads(result.stdout.splitlines()[-1])
    assert is_new_boot
    return reason, last_exit


def test_reboot_closes_files_and_makes_outputs_safe_first(target):
    first = """const fs = require('fs');
      fs.writeSync(fs.openSync('log', 'w'), 'kept');
      require('gpio').open({pin: 'led0', initial: 1, onExit: 0});
      setTimeout(() => { system.reboot(); console.log('not reached'); }, 5000);"""
    result = boots(target, first, "--trace")
    assert (after_reset(result), result.stdout.count("\n")) == (("software", None), 1)
    assert [line.split()[-1] for line in result.stderr.splitlines() if "led0" in line] == ["1", "0"]
    assert target.run("console.log(require('fs').readFileSync('log', 'utf8'))").stdout == "kept\n"


@pytest.mark.parametrize("reason", ["brownout", "pin", "lockup", "watchdog"])
def test_the_emulated_board_resets_for_any_reason(target, reason):
    assert after_reset(boots(target, f"require('sim').system.reset('{reason}')"))[0] == reason


@pytest.mark.parametrize(
    "first",
    [
        "system.powerOff({after: 60000})",
        "system.powerOff({after: 1000, wakeOn: 'sw0'})",
        "sim.system.driveWhileOff('sw1', 1, 5000); system.powerOff({wakeOn: ['sw0', 'sw1']})",
        "sim.system.driveWhileOff(4, 0);"
        "system.powerOff({wakeOn: {pin: 4, activeLow: true, pull: 'up'}})",
        "sim.drive('sw0', 1); system.powerOff({wakeOn: 'sw0'})",
        "watchdog.start(100); system.powerOff({after: 5000})",
    ],
)
def test_the_board_is_woken_by_a_time_or_a_pin(target, first):
    assert after_reset(boots(target, f"const sim = require('sim'); {first}"))[0] == "wake"


@pytest.mark.parametrize(
    "first",
    [
        "system.powerOff()",
        "system.powerOff({wakeOn: {pin: 4, activeLow: true, pull: 'up'}})",
        "require('sim').system.driveWhileOff('sw1', 1, 50); system.powerOff({wakeOn: 'sw0'})",
    ],
)
def test_a_board_that_nothing_wakes_ends_the_process(target, first):
    result = boots(target, f"setInterval(console.log, 10); {first}")
    assert result.stdout == ""
    assert result.stderr.endswith("gust: the board is off, and nothing will wake it\n")


@pytest.mark.parametrize(
    ("first", "uptime", "has_stack"),
    [
        ("watchdog.start(300); setInterval(() => {}, 1e6)", 0.3, False),
        ("watchdog.start(50); setTimeout(() => { watchdog.feed(); for (;;); }, 40)", 0.09, True),
        ("watchdog.start(100000); setInterval(() => {}, 1e6)", 100, False),
        ("watchdog.start(20000); watchdog.start(200); setInterval(() => {}, 1e6)", 0.2, False),
    ],
)
def test_a_watchdog_that_is_not_fed_resets_the_board(target, first, uptime, has_stack):
    reason, last_exit = after_reset(boots(target, first, "--supervise"))
    assert (reason, last_exit["reason"], last_exit["count"]) == ("watchdog", "watchdog", 1)
    assert last_exit["uptime"] == pytest.approx(uptime, abs=0.02)
    assert ("main.js:3" in last_exit["stack"]) == has_stack
    assert "did not feed the watchdog" in last_exit["message"]


def test_the_watchdog_goes_with_the_script_that_started_it(target):
    first = """require('fs').writeFileSync('next.js', 'setTimeout(console.log, 60000, "alive")');
      watchdog.start(100);
      runJS('next.js');"""
    assert boots(target, first).stdout == "alive\n"


def test_the_watchdog_does_not_cut_a_restart_short(target):
    first = """if (system.lastExit()?.count !== 3) watchdog.start(100), process.exit(1);
      console.log('restarted');"""
    assert boots(target, first, "--restart-on-failure").stdout == "restarted\n"


def test_each_kind_of_ending_is_recorded_for_the_next_process(target):
    heap = [] if target.is_firmware else ["--heap=512K"]
    source = (
        GLUTTON
        + """function go() {
      const age = [0, 1, 2, 3].findIndex((age) => !require('system').lastExit(age));
      if (age === 0) eat();
      if (age === 1) for (;;);
      if (age === 2) process.exit(7);
      if (age === 3 && !process.argv[2]) throw new RangeError('too ' + 'é'.repeat(99));
    }
    require('system').lastExit(2) ? go() : setTimeout(go, 12000);"""
    )
    options = ["--supervise", "--turn-limit=200ms", *heap]
    assert [target.run(source, options=options).returncode for _ in range(2)] == [7, 1]

    reader = (
        "console.log(JSON.stringify([0, 1, 2, 3].map((age) => require('system').lastExit(age))))"
    )
    assert target.run(reader).stdout == "[null,null,null,null]\n"
    failed, exited, hung, full = json.loads(target.run(reader, options=["--supervise"]).stdout)
    assert failed["reason"] == "failed" and failed["message"].startswith("RangeError: too éé")
    assert "main.js:9" in failed["stack"] and "main.js:11" in failed["stack"]
    assert (exited["reason"], exited["status"], exited["message"]) == ("exited", 7, "")
    assert "main.js:8" in exited["stack"] and int(exited["uptime"]) == 12
    assert hung["reason"] == "hung" and "more than 200 ms" in hung["message"]
    assert "main.js:" in hung["stack"]
    assert (full["reason"], full["script"], full["count"]) == ("out-of-memory", "main.js", 1)
    assert full["message"].startswith("out of memory")
    assert ("main.js:2" in full["stack"]) == target.is_firmware


def test_a_damaged_record_in_the_simulator_is_reported(target):
    if target.is_firmware:
        pytest.skip("tests/remote damages the file on littlefs, through the shell")
    target.write(b"not a record", ".gust.v1.endings")
    result = target.run("console.log(require('system').lastExit())", options=["--supervise"])
    assert (result.returncode, result.stdout) == (0, "undefined\n")
    assert result.stderr == "gust: the record of endings is damaged; some may be lost\n"
