"""A device brings back a script that dies, and says what happened."""

import re
import time

from rig import script

RECORD = ".gust.v1.endings"
GLUTTON = "function eat() {\nfor (var all = []; ; ) all = [all, {}];\n}"
# It outlasts the trial time, within which a script would give way to the one before it.
DYING = f"require('upload').confirm();\n{GLUTTON}\nsetTimeout(eat, 2000);"


def install(device, who, more):
    result = device.push(script(who, more))
    assert result.returncode == 0, result.stderr
    return re.search(r"upload-\w+\.js", result.stderr)[0]


def wait_for_status(device, text):
    deadline = time.monotonic() + 60
    while text not in (status := device.status()):
        assert time.monotonic() < deadline, status
    return status


def test_a_kept_upload_comes_back_and_its_endings_outlast_the_power(device):
    name = install(device, "dying", DYING)
    device.wait_for(rf"(?s)(out of memory.*?gust: restarting {name}\nrunning dying\n.*?){{2}}")
    device.command("js stop")
    status = device.status()
    assert re.fullmatch(
        rf"no script is running\n"
        rf"last exit: {name}: out-of-memory after 2\.\d s, \d times in a row\n"
        r"  out of memory: .*CONFIG_GUST_HEAP_SIZE\n"
        rf"    at {name}:\d+:\d+\n",
        status,
    )
    assert device.command("js status") + "\n" == status

    assert device.power_on("--rt-ratio=0.1") == "dying"
    assert device.status().split("\n")[1:] == status.split("\n")[1:]


def test_the_built_in_script_comes_back_unless_the_restart_is_cancelled(device):
    device.power_on("--rt-ratio=0.5")
    wait_for_status(device, "is running")
    with device.terminal() as terminal:
        # Within the trial time or not, the built-in script is the last in line.
        terminal.type("js eval for (var all = []; ; ) all = [all, {}]\r", until="out of memory")
        assert "no script is running\nrestart in 1 s\n" in terminal.command("js status")
        terminal.expect("running built-in")
        terminal.type("js eval for (var all = []; ; ) all = [all, {}]\r", until="out of memory")
        assert "restart in 2 s" in terminal.command("js status")
        terminal.command("js stop")
        assert terminal.command("js status").startswith("no script is running\nlast exit")
        terminal.command("kernel sleep 2100")
        assert terminal.command("js status").startswith("no script is running\nlast exit")


def test_a_script_that_was_started_by_hand_or_exits_stays_ended(device):
    with device.terminal() as terminal:
        terminal.type("js eval process.exit(3)\r", until="the script has ended")
        assert re.match(
            r"no script is running\nlast exit: src/main.js: exited with status 3 after",
            terminal.command("js status"),
        )
        terminal.load("eat.js", f"{GLUTTON} eat()")
        terminal.type("js run eat.js\r", until="out of memory")
        status = terminal.command("js status")
        assert status.startswith("no script is running\nlast exit: eat.js: out-of-memory")
        assert "\nearlier exit: src/main.js: exited" in status


def test_a_busy_script_is_left_alone_but_not_called_running(device):
    name = install(
        device, "busy", "require('upload').confirm(); setTimeout(() => { for (;;); }, 50);"
    )
    status = wait_for_status(device, "busy for 3 s")
    assert status == f"{name} may have hung: it has been busy for 3 s\n"
    assert device.command("js status").startswith(f"{name} may have hung")


def test_a_crash_loop_stops_writing_flash(device):
    with device.terminal() as terminal:
        terminal.load("loop.js", f"{GLUTTON} setTimeout(eat, 2000); console.log('running loop')")
        terminal.command("js boot loop.js")
    assert device.power_on("--no-rt") == "loop"

    def operations_after(restarts):
        device.wait_for(rf"(?s)(gust: restarting loop.js.*?){{{restarts}}}")
        return int(re.search(r"(\d+) operations", device.command("operations"))[1])

    first = operations_after(8)
    more = operations_after(device.log.read_text().count("restarting") + 3) - first
    hours = int(re.search(r"Uptime: (\d+)", device.command("kernel uptime"))[1]) // 3_600_000
    assert first > 0 and more <= hours * first // 8


def test_a_damaged_record_is_reported_and_loses_nothing_else(device):
    device.install("good")
    with device.terminal() as terminal:
        terminal.load(RECORD, "not a record")
    assert device.power_on() == "good"
    device.wait_for("gust: the record of endings is damaged")
    assert device.status().endswith("the record of endings was damaged; some may be lost\n")
    assert device.command("js status").endswith("was damaged; some may be lost")

    device.command("js eval process.exit(4)")
    assert device.power_on() == "good"
    assert "exited with status 4" in device.status()
    assert "damaged" not in device.status()


def test_a_push_does_not_let_the_watchdog_reset_the_board(device):
    feeding = """const watchdog = require('watchdog');
      watchdog.start(50);
      var feeder = setInterval(watchdog.feed, 20);
      require('upload').confirm();"""
    install(device, "first", feeding)
    assert device.push(script("large", feeding, size=50_000)).returncode == 0
    # This one has a whole trial in which to starve the hardware, which cannot be stopped.
    install(device, "plain", "")
    assert device.command("js eval require('system').resetReason") == "'power-on'"
    assert "exit" not in device.status()


def test_an_upload_that_starves_the_watchdog_is_rolled_back_and_on_record(device):
    device.install("good")
    device.push(script("starving", "require('watchdog').start(200);"), "--no-wait")
    device.port = device.wait_for(r"(?s)Restarting.*pseudotty: (\S+)\n.*running good\n")[1]
    assert device.command("js eval require('system').resetReason") == "'watchdog'"
    assert re.search(r"last exit: upload-\w+\.js: watchdog after 0\.2 s\n", device.status())
