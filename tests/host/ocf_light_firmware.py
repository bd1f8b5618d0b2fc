"""samples/ocf-light as a device: with flash, and with the capacities of a microcontroller.

Only that sample's Twister scenario runs this file.
"""

import random

import aiocoap
import cbor2
import pytest
from aiocoap import GET, POST
from ocf_bench import as_client, bench  # noqa: F401 (fixture)

# ruff: noqa: F811

WARNING = "this OCF identity lasts only until the script ends"

# Each keeps the length. littlefs has no checksum over a file's blocks, so the volume stays sound.
CHANGES = {
    "newer version": (b"\x67version\x01", b"\x67version\x02"),
    "not CBOR": (b"\xa5\x67version", b"\xff\x67version"),
    "cut short": (b"\xa5\x67version", b"\xa6\x67version"),
    "no di": (b"\x62di", b"\x62dx"),
    "no piid": (b"\x64piid", b"\x64piix"),
    "di is not text": (b"\x62di\x78", b"\x62di\x58"),
    "con is not a map": (b"\x63con\xa0", b"\x63con\x07"),
}


def boot(bench):
    """Gives the process, and what it printed before it was ready."""
    flash = bench.target.folder / "flash.bin"
    process = bench.spawn([bench.target.program, "--rt", f"--flash={flash}"])
    lines = [process.line()]
    while not lines[-1].startswith("the light is"):
        lines.append(process.line())
    return process, "\n".join(lines) + process.errors.read_text()


async def identity(client):
    device, platform = await client.get("/oic/d"), await client.get("/oic/p")
    return device["di"], device["piid"], platform["pi"], await client.get("/oic/con")


def test_identity_and_configuration_survive_a_power_cut(bench):
    async def configure(client):
        assert (await client.ask(POST, "/oic/con", {"n": "Hall", "r": "NL"})).code.is_successful()
        return await identity(client)

    process, _ = boot(bench)
    first = as_client(configure)
    assert first[3] == {"n": "Hall", "r": "NL"}
    process.stop()
    process, _ = boot(bench)
    assert as_client(identity) == first
    process.stop()

    flash = bench.target.folder / "flash.bin"
    assert cbor2.dumps({"version": 1, "di": first[0]})[1:] in flash.read_bytes()
    flash.unlink()
    boot(bench)
    assert set(as_client(identity)[:3]).isdisjoint(first[:3])


@pytest.mark.parametrize("change", CHANGES)
def test_an_unusable_identity_is_left_as_it_is(bench, change):
    async def configure(client):
        assert (await client.ask(POST, "/oic/con", {"n": "Hall"})).code.is_successful()
        return await identity(client)

    process, _ = boot(bench)
    original = as_client(identity)
    process.stop()
    flash = bench.target.folder / "flash.bin"
    sound = flash.read_bytes()
    start = sound.index(b"\xa5" + cbor2.dumps({"version": 1, "di": original[0]})[1:])
    changed = sound[:start] + sound[start:].replace(*CHANGES[change], 1)
    assert changed != sound
    flash.write_bytes(changed)

    process, output = boot(bench)
    assert WARNING in output
    assert set(as_client(configure)[:3]).isdisjoint(original[:3])
    process.stop()
    assert flash.read_bytes() == changed

    flash.write_bytes(sound)
    assert WARNING not in boot(bench)[1]
    assert as_client(identity) == original


def test_the_largest_bodies_fit_and_larger_ones_are_refused(bench):
    async def talk(client):
        for extra, status in [
            ("x" * 4000, "2.04"),
            (random.Random(1).randbytes(4000), "2.04"),
            ([{}] * 250, "2.04"),
            ([b"x"] * 250, "2.04"),
            ([0.5] * 250, "2.04"),
            ({f"key number {index}": 0.5 for index in range(125)}, "2.04"),
            (cbor2.loads(b"\xa1\x61a" * 15 + b"\x00"), "2.04"),
            (cbor2.loads(b"\xa1\x61a" * 16 + b"\x00"), "4.13"),
            ([{}] * 260, "4.13"),
            ("x" * 4100, "4.13"),
        ]:
            response = await client.ask(POST, "/light", {"value": True, "extra": extra})
            assert response.code.dotted == status
        answers = [await client.ask(GET, f"/light?n={n}", observe=0) for n in range(12)]
        assert [answer.opt.observe is not None for answer in answers] == [True] * 8 + [False] * 4
        assert (await client.ask(POST, "/light", {"value": False})).code == aiocoap.CHANGED

    boot(bench)
    as_client(talk)
