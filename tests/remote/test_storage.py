"""localStorage, with the power cut at each write and erase of flash."""

import json

import pytest
from rig import EXIT_POWER_CUT, TIME_LIMIT

# The store goes from littlefs's directory to a block of its own, back, and away.
CHANGES = [("a", "1"), ("b", "x" * 200), ("a", "2"), ("b", None), ("a", None), ("c", "3")]
WRITER = f"""
if (require('fs').existsSync('/writing')) {{
  require('fs').unlinkSync('/writing');
  print('running writer');
  {json.dumps(CHANGES)}.forEach(([key, value], index) => {{
    value === null ? localStorage.removeItem(key) : localStorage.setItem(key, value);
    print('done', index + 1);
  }});
}} else {{
  localStorage.after = 1;
  delete localStorage.after;
  print('running', JSON.stringify(localStorage));
}}
"""


def after(count):
    items = dict(CHANGES[:count])
    return {key: value for key, value in items.items() if value is not None}


@pytest.mark.parametrize("percent", [0, 50, 100])
def test_the_store_is_old_or_new_after_a_power_cut_at_any_point(device, percent):
    with device.terminal() as terminal:
        terminal.load("writer.js", WRITER)
        terminal.load("writing", "")
        terminal.command("js boot writer.js")
    device.power_off()
    flash = device.flash.read_bytes()
    device.power_on()
    device.wait_for(f"done {len(CHANGES)}")

    seen = set()
    # The first operation removes the file that makes it write.
    for point in range(2, device.operations() + 1):
        device.power_off()
        device.flash.write_bytes(flash)
        device.power_on(f"--cut-at={point}", f"--cut-percent={percent}")
        assert device.process.wait(TIME_LIMIT) == EXIT_POWER_CUT, point
        done = device.log.read_text().count("done")
        assert json.loads(device.power_on()) in (after(done), after(done + 1)), point
        assert "damaged" not in device.log.read_text(), point
        seen.add(done)
    assert seen == set(range(len(CHANGES)))


def test_an_unchanged_value_takes_no_write_or_erase(device):
    device.command("js eval localStorage.a = 'x'.repeat(100)")
    before = device.operations()
    device.command("js eval localStorage.a = 'x'.repeat(100); delete localStorage.b")
    assert device.operations() == before
    device.command("js eval localStorage.a = 'y'")
    assert device.operations() > before
