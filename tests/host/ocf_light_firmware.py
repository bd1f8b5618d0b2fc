"""samples/ocf-light as a device: with flash, and with the capacities of a microcontroller.

Only that sample's Twister scenario runs this file.
"""

import random

import aiocoap
import cbor2
from aiocoap import GET, POST
from ocf_bench import as_client, bench  # noqa: F401 (fixture)

# ruff: noqa: F811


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
