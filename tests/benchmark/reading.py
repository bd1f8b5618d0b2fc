#!/usr/bin/env python3
"""Counts the instructions for one accelerometer reading, to an empty handler, with callgrind.

The clock of native_sim stands still while code runs, so this takes the difference of two runs. It
includes the timer, Zephyr's driver for the BMI160, its emulators of that chip and of the bus, and
native_sim's model of each tick between two readings. So a lower frequency gives a higher count.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path

HERTZ = 800
FEW, MANY = 1000, 3000
SCRIPT = """
const sensor = new Accelerometer({{ frequency: {hertz} }});
sensor.onreading = () => {{}};
sensor.start();
setTimeout(() => process.exit(sensor.hasReading ? 0 : 1), {milliseconds});
"""


def instructions(image: Path, readings: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        script = SCRIPT.format(hertz=HERTZ, milliseconds=readings * 1000 // HERTZ)
        Path(folder, "main.js").write_text(script)
        options = ["--script=main.js", "--no-rt", "--flash_in_ram", "--eth-if=no/tap"]
        run = subprocess.run(
            ["valgrind", "--tool=callgrind", image.resolve(), *options],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=True,
        )
    return int(re.findall(r"Collected : (\d+)", run.stderr)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="the zephyr.exe of samples/runner")
    image = parser.parse_args().image
    each = (instructions(image, MANY) - instructions(image, FEW)) // (MANY - FEW)
    print(json.dumps({"figure": "accelerometer reading", "value": each, "unit": "instructions"}))


if __name__ == "__main__":
    main()
