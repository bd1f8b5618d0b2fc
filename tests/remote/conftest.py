"""The image is Twister's, or else the one that the GUST_IMAGE environment variable names."""

import os
import sys
from pathlib import Path

import pytest
from rig import GUST, ROOT, Device

# For its network fixtures.
sys.path.append(str(ROOT / "tests/host"))


@pytest.fixture
def image(request, monkeypatch):
    assert Path(GUST).exists(), "these tests need the gust command: run cargo build, or set GUST"
    monkeypatch.delenv("GUST_PORT", raising=False)
    monkeypatch.delenv("GUST_KEY", raising=False)
    if build := request.config.getoption("--build-dir", None):
        return Path(build, "zephyr", "zephyr.exe").resolve()
    return Path(os.environ["GUST_IMAGE"])


@pytest.fixture
def device(image, tmp_path):
    device = Device(image, tmp_path)
    try:
        assert device.power_on() == "built-in"
        yield device
    finally:
        device.power_off()
