"""The I/O samples, and the emulated serial port against a real serial client."""

import random
import re
import shutil

import pytest
import serial

MEBIBYTE = 1 << 20


@pytest.fixture
def sample(target, root):
    """Runs a sample for `seconds`, between statements that play the world around it."""

    def run(name, before="", after="", seconds=1, options=()):
        shutil.copy(root / f"samples/io/src/{name}.js", target.folder)
        source = f"""const sim = require('sim'); {before}; require('./{name}'); {after};
            setTimeout(stopJS, {seconds * 1000})"""
        result = target.run(source, options=options)
        assert result.returncode == 0, result.stderr
        return result

    return run


def test_button(sample):
    after = (
        "sim.drive('sw0', 1); setTimeout(() => { print(sim.level('led0')); sim.drive('sw0', 0) })"
    )
    assert sample("button", after=after).stdout == "pressed\n1\nreleased\n"


def test_fade(sample):
    trace = sample("fade", seconds=2.01, options=["--trace"]).stderr
    widths = [float(width) for width in re.findall(r"PWM0 = (\S+) ms high in 2.000 ms", trace)]
    assert len(widths) == 100
    assert widths[:40] == sorted(widths[:40])
    assert (min(widths), max(widths)) == pytest.approx((0, 2), abs=0.01)


def test_analog(sample):
    after = "setTimeout(sim.setAnalog, 250, 'A0', 1024)"
    assert sample("analog", after=after).stdout == "A0 is at 0%\nA0 is at 25%\n"


def test_i2c_scan(sample):
    # The other two are the board's LCD.
    before = "sim.attachI2c(0x1d); sim.attachI2c(0x77)"
    assert sample("i2c-scan", before).stdout == "I2C devices: 0x1d 0x3e 0x62 0x77\n"


def test_accelerometer(sample):
    after = "setTimeout(sim.setSensor, 700, 'bmi160', { accelerationX: 5, accelerationZ: 5 })"
    result = sample("accelerometer", after=after, seconds=1.2)
    assert result.stdout == "tilted by 0 degrees\ntilted by 45 degrees\n"


def test_a_header_pin_is_wired_as_gpio_and_as_pwm(target):
    source = """const level = require('aio').open('A0');
        require('gpio').open('D3').write(1);
        print(level.read());
        require('pwm').open('D3').setMilliseconds(1, 0);
        print(level.read())"""
    assert target.run(source, options=["--wire=D3=A0"]).stdout == "4095\n0\n"


def test_uart_is_the_standard_streams_and_ends_with_them(target, root):
    result = target.run_file(root / "samples/io/src/uart-echo.js", real_time=True, text="héllo\n")
    assert (result.returncode, result.stdout, result.stderr) == (0, "héllo\n", "")


@pytest.fixture
def connected(started):
    """Starts a script with tty0 on a pseudo-terminal, and opens that once the script is ready."""
    ports = []

    def connect(source, **how):
        process = started(f"{source}; print('ready')", options=["--pty"], **how)
        path = re.fullmatch(r"gust: tty0 is on (\S+)\n", process.stderr.readline())[1]
        assert process.stdout.readline() == "ready\n"
        ports.append(serial.Serial(path, 115200, timeout=120, write_timeout=240))
        return process, ports[-1]

    yield connect
    for port in ports:
        port.close()


def test_uart_echo_over_a_pseudo_terminal(connected, root):
    _, port = connected((root / "samples/io/src/uart-echo.js").read_text())
    data = bytes(range(256)) * 8
    port.write(data)
    assert port.read(len(data)) == data


@pytest.mark.parametrize("flow_control", [True, False])
def test_a_mebibyte_at_a_slow_handler_is_whole_or_its_loss_is_reported(connected, flow_control):
    source = f"""const port = require('uart').open({{ flowControl: {str(flow_control).lower()} }});
        let [received, lost, hash] = [0, 0, 0];
        const finish = () => {{ print(received, lost, hash); stopJS() }};
        const check = () => received + lost === {MEBIBYTE} && finish();
        port.setReadRange(1, 256);
        port.ondata = (data) => {{
          for (const byte of data) hash = (hash * 31 + byte) % 1000003;
          // Now and then, for longer than the buffer lasts.
          const dawdles = (received + data.length) >> 16 > received >> 16;
          const end = performance.now() + (dawdles ? 50 : 0);
          while (performance.now() < end);
          received += data.length;
          check();
        }};
        require('board').on('error', (error) => {{ lost += error.lost; check() }})"""
    process, port = connected(source, real_time=False)
    data = random.Random(1).randbytes(MEBIBYTE)
    port.write(data)
    assert process.wait(timeout=240) == 0
    received, lost, digest = map(int, process.stdout.read().split())

    expected = 0
    for byte in data:
        expected = (expected * 31 + byte) % 1000003
    if flow_control or lost == 0:
        assert (received, lost, digest) == (MEBIBYTE, 0, expected)
    else:
        assert received + lost == MEBIBYTE
