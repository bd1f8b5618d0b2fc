"""The display sample, against the picture of it in the docs."""

import shutil

import pytest
from PIL import Image

SECONDS = 20.2


@pytest.fixture
def picture(root):
    return Image.open(root / "docs/images/dashboard.png").convert("RGB")


def test_screenshot_is_the_picture_in_the_docs(target, root, picture):
    if target.is_firmware:
        pytest.skip("--screenshot belongs to the gust command")
    options = [f"--for={SECONDS}s", "--screenshot=out.png"]
    result = target.run_file(root / "samples/display/src/warming.js", options=options)
    assert (result.returncode, result.stderr) == (0, "")
    assert Image.open(target.folder / "out.png").tobytes() == picture.tobytes()


def test_the_display_has_the_same_pixels(target, root, picture):
    shutil.copytree(root / "samples/display/src", target.folder, dirs_exist_ok=True)
    source = f"""require('./warming');
        const dump = () => print(require('sim').screen().toString('hex'));
        setTimeout(() => {{ dump(); stopJS() }}, {SECONDS}e3)"""
    memory = bytes.fromhex(target.run(source, "test.js").stdout)
    rgb = picture.tobytes()
    expected = b"".join(
        (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).to_bytes(2, "big")
        for red, green, blue in zip(rgb[::3], rgb[1::3], rgb[2::3], strict=True)
    )
    assert memory == expected


def test_a_screenshot_that_cannot_be_written_gets_one_line(target):
    if target.is_firmware:
        pytest.skip("--screenshot belongs to the gust command")
    result = target.run("", options=["--screenshot=absent/out.png"])
    assert result.returncode == 1
    assert result.stderr.startswith("gust: cannot write absent/out.png: ")
