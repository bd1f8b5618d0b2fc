"""localStorage as it is stored, and a volume of a board's size."""

import pytest

SHOW = "console.log(JSON.stringify(localStorage))"
TRY = """
const fs = require('fs');
function attempt(action) {
  try { console.log(action()) } catch (error) { console.log(`${error}`) }
}
"""


def lines(result):
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.splitlines()


def medium(target):
    return target.folder / ("flash.bin" if target.is_firmware else ".gust.storage")


def board_sized(target):
    """The options that give the simulator the volume of the firmware, and an empty one."""
    (target.folder / "volume").mkdir(exist_ok=True)
    return [] if target.is_firmware else ["--fs", "volume", "--fs-size", "512K"]


def damage(target, old, new):
    stored = medium(target).read_bytes()
    assert old in stored
    medium(target).write_bytes(stored.replace(old, new))


@pytest.fixture
def stocked(target):
    """It is too large to lie in littlefs's directory, which has a checksum of its own."""
    script = "Object.assign(localStorage, {['a'.repeat(70)]: 1, b: 'second', c: 'third'});"
    script += "fs.writeFileSync('file', 'kept')"
    assert lines(target.run(TRY + script)) == []
    return target


def test_items_outlast_the_run(target):
    assert lines(target.run("localStorage.setItem('é', 1); process.exit()")) == []
    assert lines(target.run("console.log(localStorage)")) == ["{ 'é': '1' }"]


def test_what_changes_nothing_writes_nothing(stocked):
    def state():
        found = medium(stocked).stat()
        return medium(stocked).read_bytes(), stocked.is_firmware or found.st_mtime_ns

    before = state()
    script = "localStorage.b = 'second'; localStorage.removeItem('none'); " + SHOW
    assert '"b":"second"' in lines(stocked.run(script))[0]
    assert state() == before


def test_a_damaged_item_is_an_error_once_and_the_rest_is_kept(stocked):
    damage(stocked, b"third", b"thirD")
    script = """
    for (const key of 'bcc') attempt(() => localStorage.getItem(key));
    console.log(localStorage.length, fs.readFileSync('file', 'utf8'));
    """
    error = "Error: getItem: localStorage was damaged; the items that could not be read are dropped"
    assert lines(stocked.run(TRY + script)) == ["second", error, "null", "2 kept"]


def test_a_change_to_a_damaged_store_is_made_with_a_warning(stocked):
    damage(stocked, b"third", b"thirD")
    result = stocked.run("localStorage.c = 3; localStorage.d = 4;" + SHOW)
    assert result.stdout.endswith('"b":"second","c":"3","d":"4"}\n')
    assert result.stderr.count("localStorage was damaged") == 1


def test_a_store_of_a_later_version_is_left_alone_until_it_is_cleared(stocked):
    damage(stocked, b"GLS\x01\xfe", b"GLS\x02\xfd")
    before = medium(stocked).read_bytes()
    [said] = lines(stocked.run(TRY + "attempt(() => localStorage.setItem('a', 1))"))
    assert "written by a newer version of Gust" in said
    assert medium(stocked).read_bytes() == before
    assert lines(stocked.run("localStorage.clear();" + SHOW)) == ["{}"]


def test_a_full_volume_is_an_error_that_loses_nothing(target):
    script = """
    localStorage.a = 'old'.repeat(30);
    attempt(() => { for (let n = 0; ; n++) fs.writeFileSync('f' + n, Buffer(n < 10 ? 4e4 : 99)) });
    console.log(fs.statfsSync('/').bavail);
    attempt(() => localStorage.setItem('a', 'new'.repeat(30)));
    console.log(localStorage.a.slice(0, 3));
    fs.unlinkSync('f0');
    attempt(() => localStorage.a = 'new');
    """
    full, *rest = lines(target.run(TRY + script, options=board_sized(target)))
    assert "ENOSPC" in full
    refusal = "setItem: the volume is too full to write localStorage (ENOSPC); remove a file"
    assert rest == ["0", f"QuotaExceededError: {refusal}", "old", "new"]


def test_the_simulator_counts_blocks_as_littlefs_does(target):
    script = """
    const free = () => console.log(fs.statfsSync('/').bfree);
    console.log(fs.statfsSync('/').bsize, fs.statfsSync('/').blocks);
    for (const size of [64, 65, 4096, 4097, 8188, 8189, 40000]) {
      fs.writeFileSync('a', Buffer(size));
      free();
    }
    fs.mkdirSync('folder');
    free();
    let count = 0;
    try { for (;; count++) fs.appendFileSync('log', Buffer(1000)) } catch (e) { print(e.code) }
    console.log(count, fs.statSync('log').size);
    """
    assert lines(target.run(TRY + script, options=board_sized(target))) == [
        "4096 128",
        *"126 125 125 124 124 123 116 114 ENOSPC".split(),
        "461 461000",
    ]


def test_the_simulator_takes_another_quota(target):
    if target.is_firmware:
        pytest.skip("firmware's is an option of the build")
    script = "for (const n of [91, 92]) attempt(() => localStorage.setItem('a', 'x'.repeat(n)))"
    fits, refusal = lines(target.run(TRY + script, options=["--storage-quota", "100"]))
    assert fits == "undefined" and "quota of 100 bytes" in refusal


@pytest.mark.parametrize(
    "declaration",
    [
        "var localStorage = 5",
        "let localStorage = 5",
        "function localStorage() {}; localStorage = 5",
    ],
)
def test_a_scripts_own_variable_of_that_name_is_its_own(target, declaration):
    assert lines(target.run(f"{declaration}; console.log(localStorage)")) == ["5"]
