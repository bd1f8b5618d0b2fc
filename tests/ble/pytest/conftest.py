"""Runs each test in an event loop of its own, with a fresh boot of tests/ble.

Under Twister that is the image just built. Otherwise GUST_BLE_IMAGE names it.
"""

import asyncio
import os
from pathlib import Path

import pytest
from bench import Bench

TIME_LIMIT = 600


@pytest.fixture
def bench(request, tmp_path):
    build = request.config.getoption("--build-dir", None)
    image = Path(build, "zephyr", "zephyr.exe") if build else Path(os.environ["GUST_BLE_IMAGE"])
    return Bench(image.resolve(), tmp_path)


def pytest_pyfunc_call(pyfuncitem):
    bench = pyfuncitem.funcargs["bench"]

    async def run():
        try:
            await asyncio.wait_for(pyfuncitem.obj(bench), TIME_LIMIT)
            assert bench.process.returncode is None, "the firmware has ended"
        finally:
            if bench.process:
                await bench.power_off()
            print(bench.errors)

    asyncio.run(run())
    return True
