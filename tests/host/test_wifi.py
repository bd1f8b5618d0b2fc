"""Wi-Fi across boots and scripts. rust/services/wifi/tests has what one script sees."""

import pytest

START = """
const wifi = require('wifi');
const air = require('sim').wifi;
const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const show = (...values) => console.log(JSON.stringify(values));
const handOver = (text) => (require('fs').writeFileSync('next.js', text), runJS('next.js'));
"""
HOME = "air.addNetwork('home', 'open sesame', { security: 'wpa3' });"
SAVE = HOME + "await wifi.connect('home', 'open sesame', { save: true });"


def script(body):
    return f"{START}(async () => {{ {body} }})();"


def run(target, body, then=None):
    """One boot. Gives the lines that it prints. `then` replaces the script, once that is done."""
    if then:
        body += f"handOver({script(then)!r});"
    result = target.run(script(body))
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.splitlines()


def test_a_saved_network_is_joined_at_boot_without_the_module(target):
    run(target, SAVE)
    source = f"""
    const air = require('sim').wifi;
    setTimeout(() => {{ {HOME} }}, 20e3);
    setTimeout(() => console.log(air.joined(), require('wifi').status().address), 90e3);
    """
    assert target.run(source).stdout == "home 10.0.0.100\n"


def test_it_is_known_from_the_first_line_until_it_is_forgotten(target):
    run(target, SAVE + "await wifi.disconnect();")
    body = f"""
    show(wifi.saved(), wifi.status().state);
    {HOME}
    await wifi.connect();
    await wifi.forget();
    show(wifi.saved(), wifi.status().state);
    """
    assert run(target, body) == [
        '[{"ssid":"home","security":"wpa3"},"connecting"]',
        '[null,"connected"]',
    ]
    body = HOME + "await wifi.forget(); await sleep(90e3); show(wifi.saved(), air.joined());"
    assert run(target, body) == ["[null,null]"]


def test_only_what_has_worked_and_was_asked_for_is_saved(target):
    body = """
    air.addNetwork('other', 'password');
    await wifi.connect('other', 'not this one', { save: true }).catch(({ code }) => show(code));
    await wifi.connect('other', 'password');
    """
    assert run(target, SAVE + body) == ['["EACCES"]']
    assert run(target, "show(wifi.saved().ssid);") == ['["home"]']


def test_scripts_cannot_reach_the_file(target):
    body = """
    const fs = require('fs');
    show(fs.readdirSync('/').filter((name) => /gust/.test(name)));
    for (const use of [fs.readFileSync, fs.unlinkSync, (name) => fs.writeFileSync(name, '')]) {
      try { use('/.gust.wifi'); } catch ({ code }) { show(code); }
    }
    """
    assert run(target, SAVE + body) == ["[[]]", *['["EACCES"]'] * 3]


def test_a_file_of_a_later_version_is_ignored_and_kept(target):
    if target.is_firmware:
        pytest.skip("only the simulator's volume is a folder")
    later = b"GWFI\x02\x02\x00\x04homepassword"
    target.write(later, ".gust.wifi")
    assert run(target, "show(wifi.saved());") == ["[null]"]
    assert (target.folder / ".gust.wifi").read_bytes() == later


def test_saving_the_same_again_writes_nothing(target):
    run(target, SAVE)
    stored = target.folder / ("flash.bin" if target.is_firmware else ".gust.wifi")
    before = stored.read_bytes(), stored.stat().st_ino
    run(target, SAVE)
    assert (stored.read_bytes(), stored.stat().st_ino) == before


def test_a_full_volume_is_reported_and_keeps_the_old_network(target):
    if not target.is_firmware:
        pytest.skip("only firmware's volume can be filled")
    body = """
    const fs = require('fs');
    for (let size = 65536, count = 0; size >= 64; count++) {
      try { fs.writeFileSync(`${count}`, Buffer.alloc(size)); } catch { size /= 2; }
    }
    air.addNetwork('other', 'f'.repeat(64));
    await wifi.connect('other', 'f'.repeat(64), { save: true }).catch(({ code }) => show(code));
    show(wifi.status().ssid);
    """
    assert run(target, SAVE + body) == ['["ENOSPC"]', '["other"]']
    assert run(target, "show(wifi.saved().ssid);") == ['["home"]']


def test_the_link_outlasts_a_script_and_is_rejoined(target):
    then = """
    const events = [];
    ['connect', 'disconnect'].forEach((name) => wifi.on(name, () => events.push(name)));
    show(wifi.status().address);
    await wifi.connect('home', 'open sesame');
    await sleep(10e3);
    show(events);
    air.drop();
    await sleep(10e3);
    show(events);
    wifi.removeAllListeners();
    """
    assert run(target, HOME + "await wifi.connect('home', 'open sesame');", then) == [
        '["10.0.0.100"]',
        "[[]]",
        '[["disconnect","connect"]]',
    ]


def test_the_link_outlasts_a_script_that_dies(target):
    body = f"""
    show(wifi.status().state);
    if (!wifi.status().connected) {{
      {HOME}
      await wifi.connect('home', 'open sesame');
      for (const hoard = []; ; ) hoard.push([hoard.length]);
    }}
    stopJS();
    """
    result = target.run(script(body), options=["--supervise"])
    assert "out of memory" in result.stderr
    assert result.stdout.split() == ['["disconnected"]', '["connected"]']


@pytest.mark.parametrize("wait", [0, 100, 400])
def test_the_requests_of_an_ended_script_are_dropped(target, wait):
    body = f"""
    air.addNetwork('other');
    wifi.connect('other', {{ save: true }});
    wifi.forget();
    await sleep({wait});
    """
    then = """
    show((await wifi.scan()).length);
    await sleep(10e3);
    show(air.joined(), wifi.saved().ssid);
    """
    assert run(target, SAVE + body, then) == ["[2]", '["home","home"]']


@pytest.mark.parametrize(("keep", "left"), [("false", '[null,"home"]'), ("true", '["setup",null]')])
def test_an_access_point_ends_with_its_script_unless_it_is_kept(target, keep, left):
    body = f"await wifi.startAccessPoint('setup', {{ keep: {keep} }});"
    then = "await sleep(10e3); show(air.accessPoint()?.ssid, air.joined());"
    assert run(target, SAVE + body, then) == [left]


def test_lost_events_are_counted(target):
    body = """
    await wifi.startAccessPoint('setup');
    for (let count = 0; count < 6; count++) air.removeStation(air.addStation());
    await sleep(100);
    """
    assert "4 events of wifi were dropped" in target.run(script(body)).stderr
