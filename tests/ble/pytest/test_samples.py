"""The scripts of the samples that need no sensor, as they are."""

from pathlib import Path

from bench import pattern, until

SAMPLES = Path(__file__).resolve().parents[3] / "samples"


async def connect_to(bench, sample):
    await bench.run("{" + (SAMPLES / sample / "src/main.js").read_text() + "}")
    return await (await bench.central()).connect()


async def test_heart_rate(bench):
    central = await connect_to(bench, "ble_heart_rate")
    assert await central["2a38"].read_value() == b"\1"
    values = await central.subscribe("2a37")
    await until(lambda: len(values) >= 2)
    assert values[:2] == [bytes([0x06, 61]), bytes([0x06, 62])]


async def test_uart_service(bench):
    central = await connect_to(bench, "ble_uart")
    values = await central.subscribe("6e400003-b5a3-f393-e0a9-e50e24dcca9e")
    for start in range(0, 1000, 20):
        part = pattern(1000)[start : start + 20]
        await central["6e400002-b5a3-f393-e0a9-e50e24dcca9e"].write_value(part)
    await until(lambda: b"".join(values) == pattern(1000))
