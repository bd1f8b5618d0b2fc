"""The samples for files, the network and Wi-Fi, used as their readers would use them."""

import os
import shutil
import socket

import pytest
from playwright.sync_api import expect, sync_playwright
from websockets.exceptions import ConnectionClosedError
from websockets.sync.client import connect

WAIT = 60


@pytest.fixture
def sample(root, target):
    """Copies a sample's scripts to where the test's own can require them."""
    return lambda name: shutil.copytree(
        root / "samples" / name / "src", target.folder / "sample", dirs_exist_ok=True
    )


def test_tcp_echo(sample, network, started):
    sample("tcp-echo")
    _, _, address, _, port = (
        started("require('./sample/main')", args=["0"]).stdout.readline().split()
    )
    assert address == network.device[4]
    with socket.create_connection((address, int(port)), WAIT) as connection:
        connection.sendall(b"hello")
        assert connection.recv(9) == b"hello"


def test_logger(sample, target):
    sample("logger")
    script = """
    require('sim').setSensor('environment', { temperature: 21.5 });
    require('./sample/main');
    setTimeout(() => {
      const read = (name) => require('fs').readFileSync(name, 'utf8');
      console.error(read('temperature.old.csv') + read('temperature.csv'));
      stopJS();
    }, 9030e3);
    """
    printed = target.run(script).stdout.split()
    second = target.run(script)
    printed += second.stdout.split()
    stored = second.stderr.split()
    assert stored.count("boot,seconds,celsius") == 2
    assert [line for line in stored if line[0] != "b"] == printed
    assert len(printed) >= 300 and printed[-1] == "2,9000,21.50"


BLE_WIFI = """
const sim = require('sim');
const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const [CREDENTIALS, PROGRESS, NAMES] = [1, 2, 3].map(
  (part) => `8f1c000${part}-52d7-4b0e-9a63-7c4e1f0b6d21`
);
const say = (...words) => console.error(words.join(' '));
const refused = (request) => request.then(() => say('accepted'), ({ code }) => say(code));
sim.wifi.addNetwork('home', 'open sesame');
sim.wifi.addNetwork('cafe', null, { rssi: -80 });
require('./sample/main');

async function phone() {
  const central = await sim.ble.connect();
  central.send = (ssid, password) => central.write(CREDENTIALS, JSON.stringify({ ssid, password }));
  return central;
}

(async () => {
  STEPS
  stopJS();
})();
"""


def test_ble_wifi(sample, target):
    sample("ble_wifi")

    def boot(steps):
        result = target.run(BLE_WIFI.replace("STEPS", steps))
        assert "sesame" not in result.stdout
        return result.stderr.splitlines(), result.stdout.splitlines()

    heard, printed = boot("""
      const central = await phone();
      await refused(central.send('home', 'open sesame'));
      await refused(central.read(NAMES));
      await central.pair();
      await central.subscribe(PROGRESS, say);
      await sleep(1000);
      say(await central.read(NAMES));
      await refused(central.write(CREDENTIALS, '{"ssid":'));
      for (const password of ['short', 'not this one', 'open sesame']) {
        await central.send('home', password);
        await sleep(3000);
      }
      await refused(central.send('cafe'));
      await sleep(5000);
      say(central.connected, sim.ble.advertisement() === null);
    """)
    assert heard == [
        *["5", "5", "home", "cafe", "19"],
        *["joining", "EINVAL", "joining", "EACCES", "joining", "joined"],
        *["3", "false true"],
    ]
    assert "on home as 10.0.0.100" in printed

    heard, _ = boot("""
      await sleep(5000);
      say(sim.wifi.joined(), sim.ble.advertisement() === null);
      sim.drive('sw0', 1);
      await sleep(121e3);
      say(sim.ble.advertisement() === null);
      sim.drive('sw0', 0);
      sim.drive('sw0', 1);
      const central = await phone();
      await central.pair();
      await central.send('cafe');
      await refused(central.send('cafe'));
      await sleep(3000);
      say(await central.read(PROGRESS), require('wifi').saved().ssid);
    """)
    assert heard == ["home true", "true", "254", "joined cafe"]


@pytest.fixture
def live_page(sample, network, started):
    sample("live-page")
    process = started("require('./sample/shaking')", args=["0"], options=["--trace"])
    return process.stdout.readline().split()[1], process


@pytest.fixture
def page(live_page):
    chromium = shutil.which("chromium") or pytest.skip("there is no chromium on the PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        page = browser.new_page(viewport={"width": 700, "height": 420})
        page.set_default_timeout(WAIT * 1000)
        expect.set_options(timeout=WAIT * 1000)
        page.goto(live_page[0])
        yield page
        browser.close()


def test_live_page_plots_and_switches(live_page, page):
    expect(page.get_by_role("status")).to_have_text("live")
    page.get_by_role("switch", name="LED").check()
    assert any(line.endswith("led0 = 1\n") for line in live_page[1].stderr)

    # Setting this keeps a picture of the page, as for docs/images/live-page.png.
    picture = os.environ.get("GUST_PAGE_PICTURE")
    page.wait_for_function(f"readings.length >= {200 if picture else 20}")
    readings = page.evaluate("readings")
    assert all(abs(sum(value**2 for value in one) ** 0.5 - 9.81) < 0.1 for one in readings[:10])
    assert len({one[1] for one in readings}) > 5
    assert page.evaluate("pen.getImageData(600, 0, 40, 280).data.includes(0xd5)")
    if picture:
        page.screenshot(path=picture)

    page.reload()
    expect(page.get_by_role("switch")).to_be_checked()
    page.get_by_role("switch").uncheck()
    assert any(line.endswith("led0 = 0\n") for line in live_page[1].stderr)

    stream = f"ws://{page.evaluate('location.host')}/live"
    with connect(stream, origin="http://another.test", proxy=None) as stranger:
        with pytest.raises(ConnectionClosedError, match="1008"):
            stranger.recv(WAIT)
