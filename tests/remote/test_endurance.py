"""Power cuts and many reloads."""

import random
import re

from rig import EXIT_POWER_CUT, TIME_LIMIT, script

CUTS = 100
# These close the file, put it on trial and keep it. Each is cut, and the rest are drawn by lot.
LAST_OPERATIONS = 20
RELOADS = 500


def test_a_whole_script_runs_after_a_power_cut_at_any_point_of_an_upload(device):
    new = script("new", "require('upload').confirm();", size=10_000)
    device.install("old", size=10_000)
    device.power_off()
    flash = device.flash.read_bytes()

    device.power_on()
    assert device.push(new).returncode == 0
    total = device.operations()
    chance = random.Random(7)
    earlier = chance.sample(range(1, total - LAST_OPERATIONS + 1), CUTS - LAST_OPERATIONS)

    survivors = set()
    for point in [*earlier, *range(total - LAST_OPERATIONS + 1, total + 1)]:
        device.power_off()
        device.flash.write_bytes(flash)
        cut = [f"--cut-at={point}", f"--cut-percent={chance.choice([0, 25, 50, 75, 100, 100])}"]
        assert device.power_on(*cut) == "old"
        device.push(new)
        assert device.process.wait(TIME_LIMIT) == EXIT_POWER_CUT, cut

        who = device.power_on()
        assert who in ("old", "new"), cut
        survivors.add((who, "on trial when the device reset" in device.log.read_text()))
        device.install("next")
    assert survivors >= {("old", False), ("old", True)}


def test_reloads_leave_both_heaps_where_they_were(device):
    holdings = """
        require('gpio').open({ pin: 3, mode: 'in', edge: 'any' }).onchange = print;
        require('fs').openSync('held', 'w');
        setInterval(print, 1e6, Buffer(1000));"""

    def reload(number):
        start = len(device.log.read_text())
        assert device.push(script(f"run{number:03}", holdings), "--no-wait").returncode == 0
        device.wait_for(f"running run{number:03}", start)

    def stats():
        return re.findall(r"(.+): (\d+)", device.command("js stats"))

    reload(0)
    first = stats()
    assert dict(first)["handles"] == "2"
    for number in range(1, RELOADS + 1):
        reload(number)
    assert stats() == first
