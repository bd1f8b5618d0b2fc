"""time, against the C library's zones, Node's Date and a server of the test's own."""

import json
import os
import random
import shutil
import struct
import subprocess
import time

import pytest
from test_sockets import WAIT, udp

ZONES = [
    "CET-1CEST,M3.5.0,M10.5.0/3",
    "PST8PDT,M3.2.0,M11.1.0",
    "NZST-12NZDT,M9.5.0,M4.1.0/3",
    "IST-1GMT0,M10.5.0,M3.5.0/1",
    "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
    "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
    "EET-2EEST,M3.4.4/50,M10.4.4/50",
    "<+0330>-3:30<+0430>,J79/24,J263/24",
    "AAA3:15:20BBB,59/1:30,300",
    "<+0545>-5:45",
]


@pytest.fixture
def libc_offset():
    def offset(zone, seconds):
        os.environ["TZ"] = zone
        time.tzset()
        return time.localtime(seconds).tm_gmtoff

    before = os.environ.get("TZ")
    yield offset
    os.environ.pop("TZ")
    os.environ.update({} if before is None else {"TZ": before})
    time.tzset()


def test_offsets_are_those_of_the_c_library(target, libc_offset):
    # Each change in these years, to the second, and times from all of four centuries.
    result = target.run(f"""
    for (const zone of {json.dumps(ZONES)}) {{
      require('time').setZone(zone);
      const at = (seconds) => Math.round(-60 * new Date(seconds * 1000).getTimezoneOffset());
      const times = {random.Random(1).sample(range(400 * 365 * 86400), 300)};
      for (const year of [1971, 2000, 2023, 2024, 2038, 2100]) {{
        for (let week = 0; week < 53; week++) {{
          let low = Date.UTC(year, 0, 1 + 7 * week) / 1000;
          let high = low + 7 * 86400;
          while (at(low) !== at(high) && high - low > 1) {{
            const middle = Math.floor((low + high) / 2);
            at(middle) === at(low) ? (low = middle) : (high = middle);
          }}
          times.push(low, high);
        }}
      }}
      console.log(JSON.stringify(times.map((seconds) => [seconds, at(seconds)])));
    }}""")
    assert result.stderr == ""
    for zone, line in zip(ZONES, result.stdout.splitlines(), strict=True):
        found = json.loads(line)
        assert found == [[seconds, libc_offset(zone, seconds)] for seconds, _ in found], zone


# All of Date's local methods, each half hour around the changes of 2024.
LOCAL_METHODS = """
const parts = ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'];
const plain = (text) => text.replace(/ \\(.*/, '');
for (const [month, day] of [[0, 1], [2, 10], [2, 31], [3, 7], [9, 6], [9, 27], [10, 3]]) {
  for (let step = -26; step < 26; step++) {
    const time = Date.UTC(2024, month, day, 0, step * 30, 1, 2);
    const date = new Date(time);
    const iso = date.toISOString();
    const texts = [iso, iso.slice(0, 10), iso.slice(0, 16), iso.slice(0, 19) + '+05:30',
      iso.slice(0, 16).replace('T', ' '), date.toDateString(), String(date), date.toUTCString()];
    console.log(JSON.stringify([
      [...parts, 'Year', 'Day', 'TimezoneOffset'].map((part) => date['get' + part]()),
      parts.map((part, index) => new Date(time)['set' + part]([2025, 2, 31, 2, 90, 0, 0][index])),
      [new Date(time).setHours(1, 30), new Date(time).setYear(2024), new Date(time).setUTCHours(1)],
      [date.toString(), date.toDateString(), date.toTimeString()].map(plain),
      [+new Date(2024, month, day, 0, step * 30), +new Date(2024, month)],
      texts.map((text) => [Date.parse(text), +new Date(text)])
    ]));
  }
}
"""


@pytest.mark.parametrize(
    ("name", "zone"),
    [
        ("Europe/Berlin", ZONES[0]),
        ("America/Los_Angeles", ZONES[1]),
        ("Australia/Lord_Howe", ZONES[4]),
        ("Asia/Kathmandu", ZONES[9]),
    ],
)
def test_date_answers_as_node_does(target, name, zone):
    if not shutil.which("node"):
        pytest.skip("this needs Node.js")
    environment = os.environ | {"TZ": name}
    expected = subprocess.check_output(["node", "-e", LOCAL_METHODS], env=environment, text=True)
    result = target.run(f"require('time').setZone('{zone}'); {LOCAL_METHODS}")
    assert result.stdout.splitlines() == expected.splitlines(), result.stderr


@pytest.mark.parametrize("real_time", [False, True])
def test_the_clock_starts_as_the_pcs_or_at_1970_and_leaves_that_alone(target, real_time):
    script = """const time = require('time');
    console.log(time.isSet, Date.now());
    time.set(1e12);
    console.log(time.isSet, new Date().getFullYear());"""
    before = time.time()
    is_set, now, *after = target.run(script, real_time=real_time).stdout.split()
    assert (is_set, after) == ("true", ["true", "2001"])
    assert before - 1 <= int(now) / 1000 <= time.time() + 1

    result = target.run(script, options=["--unset-clock"], real_time=real_time)
    is_set, now, *after = result.stdout.split()
    assert (is_set, time.gmtime(int(now) / 1000)[:3]) == ("false", (1970, 1, 1))
    assert after == ["true", "2001"]


@pytest.mark.parametrize(("battery", "after"), [("", "true 60"), ("rtc.set(null)", "false 0")])
def test_the_rtc_runs_on_while_the_board_is_off(target, battery, after):
    script = f"""const time = require('time');
    const system = require('system');
    const {{ rtc }} = require('sim');
    if (system.resetReason === 'wake') {{
      console.log(time.isSet, Math.round((Date.now() % 1e12) / 10000) * 10);
    }} else {{
      time.set(2e12);
      {battery};
      setTimeout(() => system.powerOff({{ after: 40000 }}), 20000);
    }}"""
    result = target.run(script, options=["--unset-clock"])
    assert result.stdout.splitlines()[-1] == after, result.stderr


def test_a_broken_rtc_is_a_warning_and_the_clock_is_set(target):
    result = target.run("""require('sim').rtc.setBroken(true);
    require('time').set(1e12);
    console.log(new Date().getFullYear());""")
    assert (result.returncode, result.stdout) == (0, "2001\n")
    assert "the RTC did not take the time (errno 5)" in result.stderr


def test_sync_believes_only_the_server_that_it_asked(namespace, network, started):
    def reply(request, seconds):
        stamp = struct.pack(">II", (seconds + 2208988800) % 2**32, 0)
        return b"\x24\x01" + bytes(22) + request[40:] + stamp + stamp

    with udp(network.peer[4], 123) as server, udp(network.peer[4]) as other:
        script = f"""require('time').sync('{network.peer[4]}', {{ timeout: 50000 }})
          .then(() => console.log(new Date().getFullYear()))"""
        process = started(network.once_up(script), options=["--unset-clock"])
        request, client = server.recvfrom(100)
        assert request[:40] == b"\x23" + bytes(39) and len(request) == 48
        other.sendto(reply(request, 1_000_000_000), client)
        server.sendto(reply(request, 2_500_000_000), client)
        assert process.communicate(timeout=WAIT) == ("2049\n", "")


@pytest.mark.parametrize("name", ["dns", "time"])
def test_requiring_takes_little_heap(target, name):
    if not target.is_firmware:
        pytest.skip("the simulator's values are larger")
    result = target.run(f"""
    const memory = require('test_memory');
    const inUse = () => memory.scriptHeap() + memory.nativeHeap();
    const before = inUse();
    require('{name}');
    const taken = inUse() - before;
    console.log(taken);
    """)
    print(name, result.stdout)
    assert 0 < int(result.stdout) <= 1024
