"""Times gust push --watch, from saving a 10 KB script to its first statement.

Usage: python benchmark.py ZEPHYR_EXE, for an image of the serial scenario. GUST names the command.
The first statement prints, and the clock stops when that reaches the image's standard output.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from rig import Device, wait_for_text

SAVES = 30
SIZE = 10 * 1024


def source(number: int) -> str:
    text = f"console.log('save {number} runs');\n"
    while len(text) < SIZE:
        text += f"function f{len(text)}(a, b) {{ return a.map((x) => x * b + {len(text)}); }}\n"
    return text


def measure(device: Device) -> list[float]:
    main = device.folder / "main.js"
    main.write_text(source(0))
    times = []
    with device.watching(main.name, "--port", device.port) as output:
        for number in range(1, SAVES + 1):
            wait_for_text(output, f"save {number - 1} runs")
            text = source(number)
            start = time.perf_counter()
            main.write_text(text)
            device.wait_for(f"save {number} runs")
            times.append(1000 * (time.perf_counter() - start))
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        device = Device(Path(sys.argv[1]).resolve(), Path(folder))
        try:
            device.power_on()
            times = measure(device)
        finally:
            device.power_off()
    print(f"{SAVES} saves: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
