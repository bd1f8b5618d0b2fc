"""The volume as it is stored: across runs, across lost power, and where it meets the PC."""

import os
import random
import time

import pytest

# Where boards/emulated.overlay puts the volume in the image's flash file.
VOLUME = slice(0x100000, 0x180000)

TRY = """
const fs = require('fs');
function attempt(name, ...args) {
  fs[name](...args, (error) => console.log(error ? error.code : 'done'));
}
"""


@pytest.fixture
def firmware(target):
    if not target.is_firmware:
        pytest.skip("only firmware keeps its volume on flash")
    return target


def lines(result):
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


def test_files_outlast_the_run_even_if_left_open(target):
    first = "fs.writeFileSync('a', 'one'); fs.writeSync(fs.openSync('b', 'w'), 'two');"
    assert lines(target.run(TRY + first + "process.exit()")) == []
    second = "console.log(fs.readFileSync('a', 'utf8'), fs.readFileSync('b', 'utf8'))"
    assert lines(target.run(TRY + second)) == ["one", "two"]


def test_overwriting_for_want_of_a_position_is_warned_of_once(target):
    result = target.run(
        TRY
        + "const fd = fs.openSync('a', 'w'); for (const c of 'abc') fs.writeSync(fd, Buffer(c));"
        "const log = fs.openSync('b', 'a'); for (const c of 'ab') fs.writeSync(log, Buffer(c));"
        "console.log(fs.readFileSync('a', 'utf8'), fs.readFileSync('b', 'utf8'))"
    )
    assert result.stdout == "c ab\n"
    assert result.stderr.count("pass null") == 1


def test_no_link_leads_out_of_the_folder(target, tmp_path):
    if target.is_firmware:
        pytest.skip("littlefs has no links")
    volume, outside = tmp_path / "volume", tmp_path / "outside"
    (volume / "inner").mkdir(parents=True)
    outside.mkdir()
    (outside / "secret").write_text("kept")
    (volume / "inner/file").write_text("old")
    (volume / "up").symlink_to("../outside")
    (volume / "absolute").symlink_to(outside / "secret")
    (volume / "dangling").symlink_to("../outside/new")
    (volume / "near").symlink_to("inner/file")
    os.mkfifo(volume / "pipe")
    script = """
    for (const path of ['up/secret', 'absolute', 'dangling', 'up/new']) {
      attempt('readFile', path);
      attempt('writeFile', path, 'x');
      attempt('appendFile', path, 'x');
      attempt('truncate', path);
    }
    attempt('readdir', 'up');
    attempt('mkdir', 'up/made');
    attempt('unlink', 'up/secret');
    attempt('rename', 'up/secret', 'taken');
    attempt('rename', 'inner/file', 'up/given');
    attempt('readFile', '../outside/secret');
    attempt('readFile', 'pipe');
    attempt('writeFile', 'near', 'new');
    """
    result = target.run(TRY + script, options=["--fs", "volume"])
    assert lines(result) == ["EACCES"] * 21 + ["ENOENT", "EINVAL", "done"]
    assert [(path.name, path.read_text()) for path in outside.iterdir()] == [("secret", "kept")]
    assert (volume / "inner/file").read_text() == "new" and (volume / "near").is_symlink()


def damage(firmware, change):
    """Changes the stored volume, and gives what it then holds."""
    assert lines(firmware.run(TRY + "fs.writeFileSync('a', 'kept')")) == []
    flash = firmware.folder / "flash.bin"
    image = bytearray(flash.read_bytes())
    image[VOLUME] = change(image[VOLUME])
    flash.write_bytes(image)
    return image


@pytest.mark.parametrize(
    "change",
    [
        lambda volume: bytes(8192) + volume[8192:],
        lambda volume: b"\xff" * (len(volume) - 1) + b"\x00",
        lambda volume: b"another format".ljust(len(volume), b"\xff"),
    ],
    ids=["superblocks", "last byte", "first bytes"],
)
def test_a_volume_that_does_not_mount_is_left_alone(firmware, change):
    before = damage(firmware, change)
    script = (
        "attempt('writeFile', 'a', ''); try { fs.statSync('a') } catch (e) { print(e.message) }"
    )
    assert firmware.run(TRY + script).stdout == (
        "stat a: the volume did not mount, and was left as it is (EIO)\nEIO\n"
    )
    assert (firmware.folder / "flash.bin").read_bytes() == before


def test_a_format_that_lost_power_is_done_again(firmware):
    damage(firmware, lambda volume: volume[:32].ljust(len(volume), b"\xff"))
    assert lines(firmware.run(TRY + "attempt('writeFile', 'a', '')")) == ["done"]


def test_a_full_volume_keeps_the_old_file_and_can_be_emptied(firmware):
    script = """
    fs.writeFileSync('a', 'old');
    const block = Buffer(30000);
    try {
      for (let count = 0; ; count++) fs.writeFileSync('fill' + count, block);
    } catch (error) {
      console.log(error.code);
    }
    attempt('writeFile', 'a', block);
    attempt('appendFile', 'a', block);
    console.log(fs.readFileSync('a', 'utf8'));
    fs.unlinkSync('fill0');
    attempt('writeFile', 'a', block);
    """
    assert lines(firmware.run(TRY + script)) == ["ENOSPC", "old", "ENOSPC", "ENOSPC", "done"]


def test_a_file_is_old_or_new_whenever_the_writer_is_killed(target, started):
    # Each version has a length and contents of its own. The sizes cover inline files and blocks.
    script = """
    const fs = require('fs');
    const version = (number) => Buffer([20, 700, 9000][number % 3]).fill(number + ';');
    const stored = fs.readFileSync('data');
    let number = stored ? parseInt(stored.toString()) : 0;
    console.log(!stored || stored.equals(version(number)) ? number : 'torn', fs.readdirSync('/'));
    for (;;) {
      fs.writeFileSync('data', version(++number));
      console.log(number);
    }
    """
    pauses = random.Random(4)
    confirmed = 0
    for _ in range(200):
        process = started(script)
        found, names = process.stdout.readline().split(" ", 1)
        assert int(found) - confirmed in (0, 1)
        assert "gust" not in names
        time.sleep(pauses.uniform(0, 0.02))
        process.kill()
        confirmed = int([found, *process.stdout.read().split()][-1])
        process.communicate()
    assert confirmed > 200, "the writer was hardly ever at work when it was killed"


def test_text_that_the_heap_has_no_room_for_is_a_range_error(target):
    source = """
        const fs = require('fs');
        const { log } = console;
        for (let i = 0; i < 20; i++) fs.appendFileSync('long', Buffer.alloc(3000, 'a'));
        const { heapTotal, heapUsed } = process.memoryUsage();
        const ballast = Buffer(heapTotal - heapUsed - 100000);
        try {
          fs.readFileSync('long', 'utf8');
        } catch (error) {
          log(error.name, fs.readFileSync('long').length, ballast[0]);
        }
    """
    assert lines(target.run(source)) == ["RangeError", "60000", "0"]
