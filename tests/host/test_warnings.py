"""The simulator promises no more than firmware: it warns of what that lacks, and mends the rest."""

import re
import subprocess

import pytest
from project import project_fixture  # noqa: F401


@pytest.fixture(autouse=True)
def simulator_only(target):
    if target.is_firmware:
        pytest.skip("these are about the gust command")


def warnings(project, *arguments):
    """Each as its file and line, and then its first clause."""
    text = project.gust(*arguments).stderr
    return [
        " ".join(it) for it in re.findall(r"^gust: warning: (.+?:\d+):\d+: ([^;\n]*)", text, re.M)
    ]


@pytest.mark.parametrize(
    ("source", "missing"),
    [
        ("new Float16Array(1)", "Float16Array"),
        ("globalThis.Float16Array.name", "Float16Array"),
        ("if (Float16Array) {}", "Float16Array"),
        ("Math.sumPrecise([1])", "Math.sumPrecise"),
        ("[[1]].map(Math['sumPrecise'])", "Math.sumPrecise"),
        ("const M = Math; M.sumPrecise([1])", "Math.sumPrecise"),
        ("const { sumPrecise } = Math", "Math.sumPrecise"),
        ("(view) => view.getFloat16(0)", "DataView.prototype.getFloat16"),
        ("(view) => view?.getFloat16(0)", "DataView.prototype.getFloat16"),
        ("(text) => text.normalize()", "String.prototype.normalize"),
        ("new Uint8Array(1).buffer.resizable", "ArrayBuffer.prototype.resizable"),
        (
            "class A { getFloat16() {} } new DataView(new ArrayBuffer(2)).getFloat16(0)",
            "DataView.prototype.getFloat16",
        ),
    ],
)
def test_a_missing_built_in_is_warned_of(project, source, missing):
    project.write({"main.js": f"// first\n{source};\n"})
    assert warnings(project, "run", "main.js") == [f"main.js:2 firmware lacks {missing}"]


@pytest.mark.parametrize(
    "source",
    [
        "class Float16Array {} new Float16Array()",
        "(Math) => Math.sumPrecise([1])",
        "class A { getFloat16() {} } (a) => a.getFloat16()",
        "function A() {} A.prototype.getFloat16 = () => 0; new A().getFloat16()",
        "(node, options) => node.join(options.resizable)",
        "new Error().stack, Object.keys({}).join()",
        "if (typeof Float16Array !== 'undefined') new Float16Array(1)",
        "if ('Float16Array' in globalThis) new Float16Array(1)",
        "Math.sumPrecise ? Math.sumPrecise([1]) : 1",
        "(Math.sumPrecise ?? Math.fround)([1])",
        "if (Math.sumPrecise !== undefined) Math.sumPrecise([1])",
        "Math.sumPrecise?.([1])",
        "const { sumPrecise = Math.fround } = Math",
        "require('./polyfill.js'); Math.sumPrecise([1]); (view) => view.getFloat16(0)",
        "'Math.sumPrecise([1])' // new Float16Array(1)",
    ],
)
@pytest.mark.parametrize("options", [[], ["--minify"]])
def test_what_firmware_can_run_is_not(project, source, options):
    polyfill = """Math.sumPrecise ??= Math.fround;
        Object.defineProperty(DataView.prototype, 'getFloat16', { value: () => 0 });"""
    project.write({"main.js": source, "polyfill.js": polyfill})
    result = project.gust("run", *options, "main.js")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("command", [["run"], ["test"], ["build"], ["build", "--minify"]])
@pytest.mark.parametrize("load", ["require('./part.js');", "import './part.js';"])
def test_each_command_warns_once_of_a_loaded_file(project, command, load):
    project.write({"a.test.js": load, "part.js": "\nprint(Math\n  .sumPrecise([Date.now()]));"})
    assert warnings(project, *command, "a.test.js") == ["part.js:3 firmware lacks Math.sumPrecise"]


@pytest.mark.parametrize(
    "source", ["class A { #n; f() { this.#n++ } }", "{ using a = null; }", "var \u0870"]
)
def test_syntax_that_needs_building_is_warned_of_in_a_plain_script(project, source):
    project.write({"a.test.js": "require('./part.js');", "part.js": f"\n{source}"})
    for command in ("run", "test"):
        [warning] = warnings(project, command, "a.test.js")
        assert re.fullmatch("part.js:2 firmware takes .* only after gust build", warning)
    assert not any("gust build" in warning for warning in warnings(project, "build", "a.test.js"))
    assert warnings(project, "run", "--no-warnings", "a.test.js") == []


@pytest.mark.parametrize(
    ("fine", "lacking"),
    [
        (r"String.raw`\n`", r"String.raw`C:\users`"),
        ("JSON.parse('1', (key, value) => value)", "JSON.parse('1', (key, value, more) => more)"),
        (r"/(?<=a)(?<b>b)/", r"/\p{Script=Greek}/u"),
        (r"new RegExp('\\p{Script=Greek}')", r"new RegExp('\\p{Script=Greek}', 'u')"),
    ],
)
def test_a_form_that_firmware_never_takes_is_warned_of(project, fine, lacking):
    project.write({"main.js": f"{fine};\n{lacking};"})
    for command in ("run", "build"):
        [warning] = warnings(project, command, "main.js")
        assert re.match(r"main.js:2 \w+ lacks ", warning)


def test_local_time_is_utc_whatever_the_pc_says(project, monkeypatch):
    monkeypatch.setenv("TZ", "JST-9")
    project.write({"main.js": "print(new Date(0), new Date(0).getHours(), +new Date(1970, 0))"})
    assert project.gust("run", "main.js").stdout == "1970-01-01T00:00:00.000Z 0 0\n"


LOOP = "var all = []; for (let i = 0; i < 3; i++) { all.push(() => i); continue; }"
SHOW = "print(all.map((read) => read()).join());"


@pytest.mark.parametrize("main", [LOOP + SHOW, "require('./part.js')", "import './part.js'"])
def test_continue_is_mended_wherever_the_loop_is(project, main):
    project.write({"main.js": main, "part.js": LOOP + SHOW})
    assert project.gust("run", "main.js").stdout == "0,1,2\n"


def test_continue_is_mended_in_the_repl(project):
    result = subprocess.run(
        [project.command, "repl"],
        input=f"{LOOP}{SHOW}\n",
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout.startswith("0,1,2\n")


@pytest.mark.parametrize("main", ["part.js", "main.js", "main.mjs"])
def test_mending_moves_no_error(project, main):
    def report(loops):
        load = "require('./part.js')"
        project.write({"main.js": load, "main.mjs": load, "part.js": f"\n{loops} missing();"})
        return project.gust("run", main).stderr

    mended = report(LOOP * 2)
    assert "part.js:2:" in mended
    assert mended == report(LOOP.replace("continue", "all.kept") * 2)
