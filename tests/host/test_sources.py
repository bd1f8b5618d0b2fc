"""Scripts as people save them, read at run time and at build time."""

import codecs
import importlib
import re

import pytest

CLEAN = "// café\nconst text = `é\n😀`;\nprint(JSON.stringify(text));\nthrow new Error('line 5');\n"
SAVED = {
    "clean": CLEAN.encode(),
    "utf8-mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "utf16-le": codecs.BOM_UTF16_LE + CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
    "utf16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "shebang": CLEAN.replace("//", "#!", 1).encode(),
    "mark-and-shebang": codecs.BOM_UTF8 + CLEAN.replace("//", "#!", 1).encode(),
}
# Each with the line that is at fault.
NOT_TEXT = {
    "latin1": ("\r\n\r\n// café".encode("latin-1"), 3),
    "cut-utf8": ("\n😀".encode()[:-1], 2),
    "utf16-without-mark": ("print(1)".encode("utf-16-le"), 1),
    "odd-utf16": (codecs.BOM_UTF16_LE + "\n".encode("utf-16-le") + b"x", 2),
    "half-a-pair": (codecs.BOM_UTF16_BE + b"\x00\n\xd8\x3d\x00x", 2),
}


@pytest.fixture
def build_reader(root, monkeypatch):
    monkeypatch.syspath_prepend(root / "zephyr/scripts")
    return importlib.import_module("buildlib.source")


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("is_required", [False, True])
def test_every_form_runs_the_same(target, form, is_required):
    script = target.write(SAVED[form], "my scripts/é.js")
    if is_required:
        script = target.write("require('./é')", "my scripts/main.js")
    result = target.run_file(script)
    assert result.stdout == '"é\\n😀"\n'
    assert re.match(r"Uncaught Error: line 5\n    at .*my scripts/é\.js:5:", result.stderr)


@pytest.mark.parametrize("form", SAVED)
def test_the_build_reads_every_form_the_same(build_reader, tmp_path, form):
    (tmp_path / "main.js").write_bytes(SAVED[form])
    assert build_reader.read(tmp_path / "main.js") == CLEAN


@pytest.mark.parametrize("form", NOT_TEXT)
def test_bytes_that_are_not_text_are_located(target, build_reader, form):
    data, line = NOT_TEXT[form]
    result = target.run(data)
    assert result.returncode == 1
    assert f"main.js:{line}: this line is not valid text" in result.stderr
    with pytest.raises(build_reader.BuildError, match=f"main.js:{line}: error: "):
        build_reader.read(target.folder / "main.js")


def test_bare_names_are_looked_up_in_order(target):
    for place in ["app/a", "app/modules/a", "app/modules/b", "modules/b", "modules/c"]:
        target.write(f"module.exports = '{place}' // no final newline", f"{place}.js")
    target.write("module.exports = 'mine'", "app/Assert.js")
    result = target.run("print(['a', 'b', 'c', 'Assert.js'].map(require).join())", "app/main.js")
    assert result.stdout == "app/a,app/modules/b,modules/c,mine\n"
