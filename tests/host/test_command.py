"""The options that only `gust run` has."""

import re

import pytest


@pytest.fixture(autouse=True)
def simulator_only(target):
    if target.is_firmware:
        pytest.skip("these options belong to the gust command")


@pytest.mark.parametrize("option", ["--bogus", "--for=2", "--heap=lots", "--fs=absent"])
def test_a_bad_option_gets_one_line(target, option):
    result = target.run("print('never')", options=[option])
    assert (result.returncode, result.stdout) == (2, "")
    assert re.fullmatch(f"gust: .*{option.partition('=')[0]}.*\n", result.stderr)


@pytest.mark.parametrize("real_time", [False, True])
def test_for_stops_an_endless_loop(target, real_time):
    result = target.run("while (true) {}", options=["--for=100ms"], real_time=real_time)
    assert (result.returncode, result.stderr) == (0, "")


def test_heap_is_the_limit(target):
    source = "const kept = Array.from({ length: 20000 }, () => ({}))"
    assert target.run(source, options=["--heap=256K"]).returncode == 1
    assert target.run(source, options=["--heap=8M"]).returncode == 0


def test_eval_can_be_turned_on(target):
    assert target.run("print(eval('1 + 1'))", options=["--eval"]).stdout == "2\n"


def test_it_ends_when_nobody_reads_its_output(started):
    process = started("setInterval(print, 1, 'y')")
    assert process.stdout.readline() == "y\n"
    process.stdout.close()
    assert process.wait(timeout=30) == 0
    process.stdout = None
