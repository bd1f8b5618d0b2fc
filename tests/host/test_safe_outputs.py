"""gpio's `initial` and `onExit`, as the trace shows them from outside the script."""

import re

import pytest

RELAY = "require('gpio').open({pin: 'D4', activeLow: true, initial: 0, onExit: 0})"


def levels(result):
    return re.findall(r"^\[[\d.]+\] (\S+) = ([01])$", result.stderr, re.M)


@pytest.mark.parametrize(
    "ending",
    [
        "",
        "stopJS()",
        "process.exit(2)",
        "throw new Error('no')",
        "const all = []; for (;;) all.push(new Uint8Array(10000))",
        "relay.close()",
        "require('gpio').open('D4')",
    ],
)
def test_a_relay_goes_off_however_the_script_ends(target, ending):
    result = target.run(f"const relay = {RELAY}; relay.write(1); {ending}", options=["--trace"])
    assert levels(result) == [("D4", "1"), ("D4", "0"), ("D4", "1")]


def test_the_latest_value_holds_and_a_port_has_a_bit_for_each_pin(target):
    source = """
        const gpio = require('gpio');
        gpio.open({pin: 'D4', onExit: 1});
        gpio.open({pin: 'D4', onExit: 0});
        gpio.open({pin: 'D5', onExit: 1});
        gpio.open({pin: 'D5', mode: 'in'});
        gpio.port(['gpio2.0', 'gpio2.1'], {onExit: 0b01});
    """
    assert levels(target.run(source, options=["--trace"])) == [("GPIO_2.1", "1")]
