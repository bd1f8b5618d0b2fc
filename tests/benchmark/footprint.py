#!/usr/bin/env python3
"""Prints the flash and RAM that each module adds, as one line of JSON for each.

It builds the lean samples/blinky once for each, so it takes about a minute a module.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
BLINKY = HERE.parents[1] / "samples/blinky"
MPS2, NRF = "mps2/an385", "nrf52840dk/nrf52840"
OVERLAYS = {MPS2: [HERE / "footprint.overlay", HERE.parent / "network/app.overlay"], NRF: []}
# The devices of footprint.overlay get no driver, and the network is only loopback.
LOOPBACK = {"NET_SLIP_TAP": "n", "NET_L2_ETHERNET": "n", "NET_DRIVERS": "y", "NET_LOOPBACK": "y"}
SETTINGS = {"AIO": {"ADC_EMUL": "n"}, "DGRAM": LOOPBACK}
SETTINGS["TLS"] = {"MBEDTLS_SSL_MAX_CONTENT_LEN": "16384", "MBEDTLS_HEAP_SIZE": "57344"}


class Step(NamedTuple):
    """Options of Gust, and the step that they are added to."""

    options: str
    base: str | None = "core"
    board: str = MPS2


STEPS = {
    "core": Step("GPIO=n", None),
    "library": Step("LIBRARY"),
    "Node's extras": Step("NODE_EXTRAS"),
    "URL": Step("URL"),
    "web": Step("WEB"),
    "crypto": Step("CRYPTO"),
    "gpio": Step("GPIO"),
    "aio": Step("AIO"),
    "pwm": Step("PWM"),
    "i2c": Step("I2C"),
    "spi": Step("SPI"),
    "uart": Step("UART"),
    "sensors": Step("SENSORS"),
    "all I/O and sensors": Step("AIO PWM I2C SPI UART SENSORS", "gpio"),
    "gfx": Step("GFX"),
    "pme": Step("PME"),
    "grove_lcd": Step("GROVE_LCD", "i2c"),
    "three drivers": Step("BMP280_JS GROVELCD_JS ST7735_JS", "all I/O and sensors"),
    "fs": Step("FS"),
    "localStorage": Step("STORAGE", "fs"),
    "no recovery": Step("RECOVERY=n"),
    "system": Step("SYSTEM"),
    "watchdog": Step("WATCHDOG", "system"),
    "dgram": Step("DGRAM"),
    "net": Step("NET", "dgram"),
    "ws": Step("WS", "net"),
    "tls": Step("TLS", "net"),
    "fetch": Step("FETCH", "net"),
    "http": Step("HTTP", "net"),
    "fetch with http": Step("FETCH HTTP", "net"),
    "mqtt": Step("MQTT", "net"),
    "netconfig": Step("NETCONFIG", "dgram"),
    "wifi": Step("WIFI WIFI_SAVE=n", "dgram"),
    "dns": Step("DNS", "net"),
    "time": Step("TIME"),
    "time with sync": Step("TIME", "net"),
    "ocf server": Step("OCF OCF_CLIENT=n", "dgram"),
    "ocf client": Step("OCF_CLIENT", "ocf server"),
    "shell": Step("SHELL", "fs"),
    "upload": Step("UPLOAD NATIVE_HEAP_SIZE=28", "shell"),
    # These need a radio and a USB controller.
    "core on nRF52840": Step("GPIO=n", None, NRF),
    "ble": Step("BLE BLE_PERIPHERAL_API=n", "core on nRF52840", NRF),
    "bluetooth-peripheral": Step("BLE_PERIPHERAL_API", "ble", NRF),
    "webusb": Step("WEBUSB", "core on nRF52840", NRF),
}

# An input section in the linker's map: its address, its size and its file.
SECTION = re.compile(r"^ (\S+)\s+0x([0-9a-f]+)\s+0x([0-9a-f]+) (\S+)$", re.MULTILINE)
NOT_LOADED = (".debug_", ".comment", ".ARM.attributes")
PARTS = {"bundle.c": "javascript", "gust_rust": "rust", "engine.c": "engine", "": "c"}
RAM = range(0x20000000, 0x40000000)


def configuration(name: str | None) -> dict[str, str]:
    if name is None:
        return {}
    found = configuration(STEPS[name].base)
    for option, _, value in (each.partition("=") for each in STEPS[name].options.split()):
        found[f"GUST_{option}"] = value or "y"
        found |= SETTINGS.get(option, {})
    return found


def build(name: str, folder: Path) -> str:
    """Gives what the build printed."""
    board = STEPS[name].board
    folder.mkdir(parents=True, exist_ok=True)
    fragment = folder.resolve() / "footprint.conf"
    fragment.write_text("".join(f"CONFIG_{k}={v}\n" for k, v in configuration(name).items()))
    command = ["west", "build", "-b", board, "-d", str(folder), str(BLINKY), "--"]
    command += [f"-DEXTRA_CONF_FILE=lean.conf;{fragment}"]
    command += [f"-DEXTRA_DTC_OVERLAY_FILE={';'.join(map(str, OVERLAYS[board]))}"]
    # Only a link prints the totals.
    (folder / "zephyr/zephyr.elf").unlink(missing_ok=True)
    built = subprocess.run(command, capture_output=True, text=True, check=False)
    if built.returncode != 0:
        sys.exit(f"{built.stdout}{built.stderr}The image for {name} did not build.")
    return built.stdout


def measure(name: str, folders: Path) -> Counter[str]:
    """The linker's totals, and the parts of them that are in Gust's own libraries."""
    folder = folders / STEPS[name].board.partition("/")[0]
    sizes: Counter[str] = Counter()
    for region, size, unit in re.findall(r"(FLASH|RAM): +(\d+) (K?B)", build(name, folder)):
        sizes[region.lower()] = int(size) * (1024 if unit == "KB" else 1)
    linked = (folder / "zephyr/zephyr.map").read_text().partition("Linker script and memory map")[2]
    for section, address, size, file in SECTION.findall(linked):
        if file.startswith("modules/gust/") and not section.startswith(NOT_LOADED):
            is_in_ram = int(address, 16) in RAM
            sizes["own_ram"] += int(size, 16) * is_in_ram
            if not is_in_ram or section.startswith(".data"):
                part = next(part for mark, part in PARTS.items() if mark in file)
                sizes.update({"own_flash": int(size, 16), part: int(size, 16)})
    return sizes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help=f"by default all of: {', '.join(STEPS)}")
    parser.add_argument("-d", "--build-dir", type=Path, default=Path("build-footprint"))
    arguments = parser.parse_args()
    if unknown := set(arguments.modules) - set(STEPS):
        parser.error(f"there is no module {', '.join(sorted(unknown))}")

    measured: dict[str | None, Counter[str]] = {None: Counter()}
    for name in arguments.modules or STEPS:
        base = STEPS[name].base
        for needed in base, name:
            if needed is not None and needed not in measured:
                measured[needed] = measure(needed, arguments.build_dir)
        growth = {key: size - measured[base][key] for key, size in measured[name].items()}
        print(json.dumps({"module": name, "beyond": base, **growth}), flush=True)


if __name__ == "__main__":
    main()
