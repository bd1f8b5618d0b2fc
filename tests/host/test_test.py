"""`gust test`, in the simulator or on the image."""

import re

import pytest
from project import project_fixture  # noqa: F401

HARNESS = "const { test, assert, sleep } = require('gust:test');\n"


@pytest.fixture
def run(project, target):
    """Gives the exit status, the lines that name a result, and all that was printed."""

    def run_tests(files, *options):
        project.write(files)
        image = ["--image", target.program] if target.is_firmware else []
        result = project.gust("test", *image, *options)
        results = re.findall(r"^  (ok|FAIL|skip) +(.*)$", result.stdout, re.M)
        return result.returncode, [" ".join(it) for it in results], result.stdout + result.stderr

    return run_tests


def test_the_report(run):
    status, _, text = run(
        {
            "test/a.test.ts": """import { test, assert, sleep } from 'gust:test';
                import { double } from '../src/double';
                test('ten minutes pass', async () => {
                  print('quiet');
                  await sleep(600_000);
                  assert(performance.now() >= 600_000);
                });
                test('doubling', () => {
                  print('not ok - only output');
                  assert.equal(double(2), 5, 'twice two');
                });
                test.skip('later');
            """,
            "src/double.ts": "export const double = (n: number) => n * 2;",
            "node_modules/a/a.test.js": "throw 1",
            "build/CMakeCache.txt": "",
            "build/a.test.js": "throw 1",
        }
    )
    assert status == 1
    assert re.sub(r"at .*?(test/a.test.ts:\d+).*", r"at \1", text).splitlines() == [
        "test/a.test.ts",
        "  ok    ten minutes pass",
        "  FAIL  doubling",
        "        not ok - only output",
        "        AssertionError: twice two: expected 5, got 4",
        "            at test/a.test.ts:10",
        "  skip  later",
        "",
        "1 passed, 1 failed, 1 skipped",
    ]


def test_each_assertion_can_pass_and_fail(run):
    cases = [
        ("assert(1)", "assert(0)"),
        ("assert.equal(NaN, NaN)", "assert.equal(1, '1')"),
        ("assert.notEqual(1, 2)", "assert.notEqual(1, 1)"),
        ("assert.deepEqual({ a: [1], b: 2 }, { b: 2, a: [1] })", "assert.deepEqual([], {})"),
        ("assert.deepEqual(Buffer('a'), Buffer('a'))", "assert.deepEqual(Buffer(1), Buffer('a'))"),
        ("assert.deepEqual(loop(), loop())", "assert.deepEqual({ a: undefined }, { b: 1 })"),
        ("assert.deepEqual(new Set([1]), new Set([1]))", "assert.deepEqual(new Set([1]), new Set)"),
        ("assert.deepEqual(new Date(1), new Date(1))", "assert.deepEqual(new Date(1), new Date)"),
        ("assert.throws(() => null.a, TypeError)", "assert.throws(() => null.a, RangeError)"),
        ("assert.throws(() => null.a, /Type/)", "assert.throws(() => {})"),
        ("assert.throws(() => null.a, { name: 'TypeError' })", "assert.throws(1)"),
        ("assert.rejects(Promise.reject(1))", "assert.rejects(Promise.resolve())"),
    ]
    source = HARNESS + "const loop = () => { const a = {}; return (a.a = a); };\n"
    source += "".join(f"test('', () => {check});\n" for pair in cases for check in pair)
    assert run({"a.test.js": source})[1] == ["ok ", "FAIL "] * len(cases)


FILES = {
    "plain": ("console.assert(true)", 0, ["ok the file ran to its end"]),
    "throws": ("console.assert(false)", 1, ["FAIL the file"]),
    "throws later": ("setTimeout(() => null.a, 9)", 1, ["FAIL the file"]),
    "rejects": ("Promise.reject(1)", 1, ["FAIL the file"]),
    "exits": ("process.exit(3)", 1, ["FAIL the file"]),
    "does not parse": ("let 1;", 1, ["FAIL the file"]),
    "does not bundle": ("import './absent';", 1, ["FAIL the file"]),
    "Assert.js": ("a = require('Assert.js'); a(1, 'x'); a(0, 'y')", 1, ["ok x", "FAIL y"]),
    "TAP": ("print('ok 1 - x\\nok then\\nnot ok 2 y')", 1, ["ok x", "FAIL y"]),
    "a running script": (HARNESS + "setInterval(() => {}, 1); test('x', () => {})", 0, ["ok x"]),
    "throws after adding": (
        HARNESS + "test('x', () => {}); null.a",
        1,
        ["FAIL the file", "skip x (not reached)"],
    ),
    "uncaught in a test": (
        HARNESS + "test('x', () => new Promise(() => setTimeout(() => null.a))); test('y', sleep)",
        1,
        ["FAIL x", "ok y"],
    ),
    "never settles": (
        HARNESS + "test('x', () => new Promise(() => {})); test('y', sleep)",
        1,
        ["FAIL x", "skip y (not reached)"],
    ),
    "exits in a test": (HARNESS + "test('x', () => process.exit(0))", 1, ["FAIL x"]),
    "Assert.js in a test": (HARNESS + "test('x', () => require('Assert')(0))", 1, ["FAIL x"]),
    "top-level await": (
        HARNESS + "test('x', sleep); await sleep(9); test('y', () => null.a); export {};",
        1,
        ["ok x", "FAIL y"],
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_how_a_file_is_judged(run, name):
    source, status, results = FILES[name]
    assert run({"a.test.js": source})[:2] == (status, results)


def test_a_file_that_never_ends_is_stopped(run):
    status, results, text = run({"a.test.js": "for (;;) print('y')"}, "--timeout=1s")
    assert (status, results) == (1, ["FAIL the file"])
    assert "still running after 1s" in text
    assert text.count("\n") < 200


def test_each_file_has_an_empty_volume(run, project):
    source = "fs = require('fs'); console.assert(!fs.existsSync('a')); fs.writeFileSync('a', '')"
    assert run({"a.test.js": source, "b.test.js": source})[0] == 0
    assert sorted(path.name for path in project.folder.iterdir()) == ["a.test.js", "b.test.js"]


@pytest.mark.parametrize("path", [".", "absent"])
def test_finding_no_tests_is_a_failure(run, path):
    status, _, text = run({"main.js": ""}, path)
    assert (status, text.count("\n")) == (1, 1)
