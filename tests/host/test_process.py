"""What a host build shows from outside: its streams, its status and its options."""

import re
import signal

import pytest


def outcome(result):
    return result.returncode, result.stdout, result.stderr


def test_streams_carry_only_what_the_script_prints(target):
    source = "print('a\\0é😀'); console.info(1); console.warn('w'); console.error({ e: 1 })"
    assert outcome(target.run(source)) == (0, "a\0é😀\n1\n", "w\n{ e: 1 }\n")


def test_a_long_string_is_printed_whole(target):
    assert target.run("print('aé'.repeat(20000))").stdout == "aé" * 20000 + "\n"


def test_all_after_the_script_reaches_argv(target):
    result = target.run("print(process.argv.slice(1))", args=["--trace", "two words", "é"])
    assert result.stdout == "[ 'main.js', '--trace', 'two words', 'é' ]\n"


def test_exit_ends_at_once_with_its_status(target):
    source = "setTimeout(() => { try { process.exit(42) } finally { print('after') } })"
    assert outcome(target.run(source)) == (42, "", "")


def test_stop_js_lets_the_turn_finish(target):
    source = """setInterval(() => { stopJS(); print('turn'); queueMicrotask(() => print('job')) });
        setTimeout(print, 1, 'never')"""
    assert outcome(target.run(source)) == (0, "turn\njob\n", "")


def test_it_ends_once_nothing_can_call_back(target):
    source = """const pin = require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' });
        pin.onchange = print;
        setTimeout(() => { pin.onchange = null; print('done') }, 60000)"""
    assert outcome(target.run(source)) == (0, "done\n", "")


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("setInterval(print, 1, 'never').unref(); setImmediate(print, 'never').unref()", ""),
        ("setInterval(print, 400, 'tick').unref(); setTimeout(print, 999, 'end')", "tick tick end"),
        ("setTimeout(print, 9, 'held').unref().ref()", "held"),
    ],
)
def test_it_does_not_wait_for_a_timer_that_is_unrefd(target, source, printed):
    result = target.run(source)
    assert (result.returncode, result.stdout.split()) == (0, printed.split())


def test_an_error_in_the_main_script_is_located_and_ends_it(target):
    result = target.run("setTimeout(print, 0, 'never');\n\nthrow new RangeError('too far');")
    assert (result.returncode, result.stdout) == (1, "")
    assert re.match(r"Uncaught RangeError: too far\n    at .*main\.js:3:\d+", result.stderr)


def test_a_syntax_error_is_located(target):
    result = target.run("print('never');\nvar = 1;")
    assert (result.returncode, result.stdout) == (1, "")
    assert "SyntaxError" in result.stderr
    assert "main.js:2:5" in result.stderr


def test_an_error_from_a_module_points_at_the_caller(target):
    result = target.run("\nrequire('events')().on('x', 5)")
    assert re.match(r"Uncaught TypeError: .*\n    at .*main\.js:2:\d+\)?\n$", result.stderr)


def test_later_errors_are_reported_and_it_carries_on(target):
    result = target.run("""setTimeout(() => { throw 'thrown' });
        Promise.reject(new TimeoutError('rejected'));
        require('board').emit('error', { unheard: 1 });
        setTimeout(print, 5, 'still here')""")
    assert (result.returncode, result.stdout) == (0, "still here\n")
    assert [line for line in result.stderr.splitlines() if not line.startswith(" ")] == [
        "Uncaught { unheard: 1 }",
        "Uncaught (in promise) TimeoutError: rejected",
        "Uncaught thrown",
    ]


def test_an_error_in_an_error_handler_is_printed(target):
    result = target.run("""process.on('uncaughtException', () => { throw 'second' });
        setTimeout(() => { throw 'first' })""")
    assert outcome(result) == (0, "", "Uncaught second\n")


def test_eating_all_memory_names_the_option(target):
    result = target.run("let all; for (;;) try { all = [all, {}] } catch (error) { print('no') }")
    assert (result.returncode, result.stdout) == (1, "")
    option = "CONFIG_GUST_HEAP_SIZE" if target.is_firmware else "--heap"
    assert re.fullmatch(f"gust: out of memory: .*{option}\n", result.stderr)


@pytest.mark.parametrize("stuck", ["while (true) {}", "setInterval(() => {}, 1e6)"])
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it(started, stuck, signal_number):
    process = started(f"print('ready'); {stuck}")
    assert process.stdout.readline() == "ready\n"
    process.send_signal(signal_number)
    assert process.wait(timeout=30) in (0, -signal_number)


def test_random_numbers_differ_between_runs(target):
    assert len({target.run("print(MathStubs.random())").stdout for _ in range(3)}) == 3


def test_assert_js_prints_as_zephyr_js_did(target):
    result = target.run("const a = require('Assert.js'); a(1, '5%'); a(0); a.result()")
    assert result.stdout.splitlines() == [
        "\x1b[1m\x1b[32mPASS\x1b[0m - 5%",
        "\x1b[1m\x1b[31mFAIL\x1b[0m - no description provided",
        "TOTAL: 1 of 2 passed",
    ]


def test_time_end_prints_whole_milliseconds(target):
    result = target.run("console.time('t'); setTimeout(console.timeEnd, 120, 't')")
    assert re.fullmatch(r"t: 12\dms\n", result.stdout)


def test_blinky_traces_each_change(target, root):
    limit = "--stop_at=1.1" if target.is_firmware else "--for=1.1s"
    result = target.run_file(root / "samples/blinky/src/main.js", options=["--trace", limit])
    assert result.returncode == 0
    changes = re.findall(r"^\[(\d+\.\d+)\] led0 = ([01])$", result.stderr, re.M)
    assert [level for _, level in changes] == ["1", "0", "1", "0"]
    times = [float(time) - float(changes[0][0]) for time, _ in changes]
    assert times == pytest.approx([0, 0.25, 0.5, 0.75], abs=0.002)


def test_wires_from_the_command_line(target):
    source = """const gpio = require('gpio');
        const inputs = ['D4', 'sw0'].map((pin) => gpio.open({ pin, mode: 'in' }));
        gpio.open(3).write(1);
        print(inputs.map((pin) => pin.read()))"""
    assert target.run(source, options=["--wire=D3=D4", "--wire=4=sw0"]).stdout == "[ 1, 1 ]\n"


@pytest.mark.parametrize(("wire", "words"), [("D3", "two pins"), ("D3=Z9", "no pin 'Z9'")])
def test_a_bad_wire_gets_one_line(target, wire, words):
    result = target.run("print('never')", options=[f"--wire={wire}"])
    assert (result.returncode, result.stdout) == (1, "")
    assert re.fullmatch(f"gust: .*{words}.*\n", result.stderr)


@pytest.mark.parametrize("script", ["absent.js", "."])
def test_a_missing_script_gets_one_line(target, script):
    assert outcome(target.run_file(script)) == (1, "", f"gust: cannot find the script {script}\n")
