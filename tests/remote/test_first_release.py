"""A flash image that the first release wrote opens whole. Never write the fixture again.

It is from this folder's network scenario with CONFIG_GUST_OCF, built at commit d1da5ca. A script
wrote FILES, and a peer configured the device. Then KEPT was uploaded, signed with seal 1, and
another upload was rolled back. test_rollback.py has an image that lost power in mid-upload, and
tests/ble one with a bond.
"""

import json
import lzma
import re
from pathlib import Path

import pytest
from networks import namespace, network  # noqa: F401
from test_network import key, target  # noqa: F401

pytestmark = pytest.mark.usefixtures("namespace", "network")

FILES = {
    "/blob.bin": bytes(index % 251 for index in range(20_000)),
    "/empty": b"",
    "/logs/2026/café.csv": "".join(f"{line},{line * 7}\n" for line in range(600)).encode(),
    "/settings.json": b'{"low":18}',
}
KEPT = """
const fs = require('fs');
const ocf = require('ocf');
function show(path) {
  if (fs.statSync(path || '/').isDirectory()) {
    fs.readdirSync(path || '/').forEach((name) => show(`${path}/${name}`));
  } else {
    print('file', path, fs.readFileSync(path, 'hex'));
  }
}
show('');
ocf.start('server').then(() => print('running kept'));
"""
IDENTITY = [
    "9d7ef70f-70ff-47b3-8b19-79220eca53d9",
    "9945850b-62d9-430b-ba9f-6d6ba601554d",
    "3634dca5-9c8e-4c02-a46a-79d1889b30c1",
]
CONFIGURATION = {"n": "Hall", "r": "NL"}


@pytest.fixture
def old(device):
    device.power_off()
    packed = Path(__file__).with_name("fixtures") / "d1da5ca-flash.xz"
    device.flash.write_bytes(lzma.decompress(packed.read_bytes()))
    assert device.power_on() == "kept"
    return device


def files(device):
    shown = re.findall(r"^file (\S+) (\w*)$", device.log.read_text(), re.MULTILINE)
    return {path: bytes.fromhex(digits) for path, digits in shown}


def ocf(device, verb, path, *body):
    result = device.gust("ocf", verb, path, *body, "--interface", "zeth")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout or "{}")


def identity(device):
    own, platform = ocf(device, "get", "/oic/d"), ocf(device, "get", "/oic/p")
    return [own["di"], own["piid"], platform["pi"]]


def test_the_files_and_the_uploads_are_as_they_were_and_nothing_is_written(old):
    assert files(old) == FILES
    assert old.status() == (
        "upload-745aaf98.js is running\n"
        "last rollback: upload-fcf88ac7.js failed to start: Uncaught Error: oops"
        " at upload-fcf88ac7.js:1:1\n"
    )
    assert old.operations() == 0


def test_ocf_has_its_identity_and_its_configuration(old):
    old.status()
    assert identity(old) == IDENTITY
    assert ocf(old, "get", "/oic/con") == CONFIGURATION


def test_what_is_new_can_be_stored_beside_it(old, key):  # noqa: F811
    old.command("js eval localStorage.added = 1")
    old.install("new", "--key", key)
    assert old.power_on() == "new"
    old.command("js rollback")
    assert old.power_on() == "kept"
    assert (files(old), old.command("js eval localStorage.added")) == (FILES, "'1'")
