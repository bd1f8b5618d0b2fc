"""Thirty simulated days of a node that nobody looks after, with a board's heaps and sockets."""

import json
import os
import random
import subprocess
from collections import Counter
from pathlib import Path

import pytest

DAY = 1440
DAYS = 30
CUTS = 200
# So many flash operations take under two hours, which spreads the cuts over half the month.
MEAN_OPERATIONS = 3000
EXIT_POWER_CUT = 77
# What log.js keeps at least.
KEPT_LINES = 200
# The script heap moves by less than this with what the script last did.
SLACK = 512


@pytest.fixture
def image(request):
    if build := request.config.getoption("--build-dir", None):
        return Path(build, "zephyr", "zephyr.exe").resolve()
    return Path(os.environ["GUST_IMAGE"])


class Witness:
    """Holds the device to all that it has acknowledged."""

    def __init__(self):
        self.logged = self.setting = 0
        self.reported = set()
        self.hours = []
        self.exits = Counter()
        self.errors = Counter()

    def hear(self, output):
        for line in filter(None, output.splitlines()):
            if line.startswith("["):
                kind, *values = json.loads(line)
                getattr(self, f"on_{kind}")(*values)
            else:
                assert line.startswith(("gust: ", "    at ", "Stopped at")), line

    def on_start(self, found):
        # A cut may fall between a write and its acknowledgement.
        assert found["last"] - self.logged in (0, 1)
        assert found["first"] <= max(1, self.logged - KEPT_LINES + 1)
        assert int(found.get("threshold", 0)) in (self.setting, found["last"])
        assert (found["name"], found["wasPumping"]) == ("node 7", 0)
        self.logged, self.setting = found["last"], int(found.get("threshold", 0))
        self.exits[found.get("exit")] += 1

    def on_logged(self, minute):
        assert minute == self.logged + 1
        self.logged = minute

    def on_set(self, minute):
        self.setting = minute

    def on_reported(self, minute):
        self.reported.add(minute)

    def on_error(self, code):
        self.errors[code] += 1

    def on_hour(self, minute, *usage):
        self.hours.append((minute, usage))


def test_a_month_of_outages_deaths_and_power_cuts(image, tmp_path):
    witness, chance = Witness(), random.Random(30)

    def power_on(*options):
        command = [image, "--no-rt", f"--flash={tmp_path / 'flash.bin'}", *options]
        result = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
            check=False,
        )
        witness.hear(result.stdout)
        return result.returncode

    assert power_on("--stop_at=7300") == 0
    _, at_first = witness.hours[0]
    for _ in range(CUTS):
        cut = chance.randint(1, 2 * MEAN_OPERATIONS), chance.choice([0, 25, 50, 75, 100])
        assert power_on(f"--cut-at={cut[0]}", f"--cut-percent={cut[1]}") == EXIT_POWER_CUT
    assert DAYS // 4 < witness.logged / DAY < 20, "the cuts should be spread, and then end"

    # Each restart costs up to a minute.
    assert power_on(f"--stop_at={(DAYS * DAY - witness.logged + 180) * 60}") == 0
    print(witness.logged, len(witness.reported), witness.exits, witness.errors, witness.hours[-1])
    assert witness.logged >= DAYS * DAY
    assert all(witness.exits[reason] > 20 for reason in ("out-of-memory", "hung", "exited"))
    assert set(witness.errors) <= {"ENETDOWN", "ETIMEDOUT"}
    # The link is up for five minutes in six.
    assert len(witness.reported) > 0.8 * witness.logged
    assert witness.reported & set(range(witness.logged - 100, witness.logged))

    # The last days are one run of the script, and the boot is older still.
    last_days = [usage for minute, usage in witness.hours if minute > 25 * DAY]
    assert len(last_days) >= 5 * 24
    for script_heap, *native_heap_handles_and_sockets in last_days:
        assert abs(script_heap - at_first[0]) < SLACK
        assert native_heap_handles_and_sockets == list(at_first[1:])

    # One more start reads back the last of what was stored.
    starts = witness.exits.total()
    assert (power_on("--stop_at=1"), witness.exits.total()) == (0, starts + 1)
