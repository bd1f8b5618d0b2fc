"""`gust build`, and what its scripts do on either engine."""

import json
import re

import pytest
from project import project_fixture  # noqa: F401


@pytest.fixture(params=["", "--minify"])
def output(request, project, target):
    """Builds the first of the files, and gives what the script prints."""

    def run(files):
        project.write(files)
        built = project.gust("build", next(iter(files)), "-o", "out/app.js", *request.param.split())
        assert (built.returncode, built.stderr) == (0, "")
        result = target.run_file("out/app.js")
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout.splitlines()

    return run


def test_every_kind_of_input(output):
    assert output(
        {
            "main.ts": """
                import gpio, { open } from 'gpio';
                import { EventEmitter } from 'node:events';
                import settings, { rate } from './settings.json';
                import { Mode, type Reading, Meter } from './meter.js';
                import legacy, { two } from './legacy.cjs';
                import assigned = require('./assigned');
                import pad from 'pad';
                import { which } from '@acme/dual/part';
                const reading: Reading = { value: new Meter(rate).read() };
                print(gpio.open === open, typeof EventEmitter, Object.keys(settings).join());
                print(reading.value, Mode[Mode.Fast], legacy.two, two, assigned(), pad(7), which);
                print(require('@acme/dual/part').which, require('./folder'));
            """,
            "settings.json": '\ufeff{"rate": 21,\r\n "__proto__": {"a": "\u2028"}}',
            "meter.ts": """
                export enum Mode { Slow, Fast }
                export interface Reading { value: number }
                export class Meter {
                  constructor(private rate: number) {}
                  read() { return this.rate * 2; }
                }
            """,
            "legacy.cjs": "implicit = 010; exports.two = implicit / 4; return; exports.two = 0;",
            "assigned.ts": "export = () => 'assigned';",
            "folder/index.mjs": "export const a = 1;",
            "node_modules/pad/package.json": '{"main": "lib/pad"}',
            "node_modules/pad/lib/pad.js": "module.exports = (n) => process.env.NODE_ENV + n;",
            "node_modules/@acme/dual/package.json": json.dumps(
                {"exports": {"./part": {"import": "./a.mjs", "require": "./b.js"}}}
            ),
            "node_modules/@acme/dual/a.mjs": "export const which = 'esm';",
            "node_modules/@acme/dual/b.js": "exports.which = 'cjs';",
        }
    ) == ["true function rate,__proto__", "42 Fast 2 2 assigned production7 esm", "cjs { a: 1 }"]


def test_bindings_are_live_and_imports_are_hoisted(output):
    assert output(
        {
            "main.js": """
                print(count, { count }, self());
                import { count, add, self } from './barrel.js';
                import * as all from './barrel.js';
                import Unnamed, { 'a b' as spaced } from './class.js';
                add();
                ((count) => print(count, all.count, all.inner.count))('shadow');
                print(Object.keys(all).sort().join(), new Unnamed().x, spaced, all.loose);
                import('./late.js').then((late) => print(late.default()));
                print('end');
            """,
            "barrel.js": """
                export * from './counter.js';
                export * as inner from './counter.js';
                export * from './loose.js';
            """,
            "counter.js": """
                export let count = 0;
                export const add = () => count++;
                export function self() { return this; }
                export default 'not passed on';
            """,
            "loose.js": "exports.loose = 'cjs'; exports.count = 'hidden';",
            "class.js": "const s = 's'; export { s as 'a b' }; export default class { x = 1 }",
            "late.js": "print('loading'); export default function () { return 'late'; }",
        }
    ) == [
        "0 { count: 0 } undefined",
        "shadow 1 1",
        "add,count,inner,loose,self 1 s cjs",
        "end",
        "loading",
        "late",
    ]


def test_a_cycle_sees_hoisted_functions(output):
    assert output(
        {
            "main.js": "import { odd } from './odd.js';"
            "export function even(n) { return n === 0 || odd(n - 1); } print(odd(3));",
            "odd.js": "import { even } from './main.js'; print(even(4));"
            "export function odd(n) { return n !== 0 && even(n - 1); }",
        }
    ) == ["true", "true"]


def test_a_plain_script_keeps_its_rules(output):
    assert output(
        {
            "main.js": """
                var top = 010;
                module.exports.Shared = { from: 'global' };
                print(globalThis.top, require('Foo.js'), require('Shared').from);
                print(require('./modules/Foo'), typeof require('Assert.js'), require('./strict'));
                try { require('absent'); } catch (error) { print(error.name); }
                for (const _ of [1, 2]) try { require('./fails'); } catch (error) { print(error); }
            """,
            "modules/Foo.js": "module.exports.Foo = 'inner'",
            "Shared.js": "exports.from = 'file'",
            "strict.js": "'use strict'; module.exports = (function () { return this; })();",
            "fails.js": "throw ++top",
        }
    ) == ["8 inner global", "{ Foo: 'inner' } function undefined", "NotSupportedError", "9", "10"]


def test_a_strict_script_leaves_its_modules_sloppy(output):
    assert output(
        {
            "main.js": "'use strict'; require('./a'); try { b = 1 } catch (e) { print(a, e.name) }",
            "a.js": "a = 1",
        }
    ) == ["1 ReferenceError"]


def test_top_level_await(output):
    assert output({"main.js": "print(await Promise.resolve(1)); export {};"}) == ["1"]


LOWERED = {
    "private fields": (
        """
        class A {
          #n = '1'; #unset; #big = 1n;
          run(others) {
            print(this.#n++, ++this.#n, (this.#n *= 1 + 1), (this.#unset ??= 5), --this.#big);
            this.#n--;
            [this.#unset, others.pop().#big] = [this.#n, 7];
            others.pop().#n += this.#n -= 1;
            for (this.#unset of [this.#unset + 1]);
            print(this.#n, this.#unset, this.#big, others.length);
          }
        }
        const a = new A();
        a.run([a, a]);
        """,
        ["1 3 6 5 0n", "9 6 7 0"],
    ),
    "static block": ("class A { static #a = 1; static { this.b = ++A.#a; } } print(A.b)", ["2"]),
    "long names and new letters": (
        """
        const LONG = 1, \\u0870 = 2, both = { LONG, \\u0870, get \\u{1e4d0}() { return 3; } };
        class A { #LONG = 4; static \\u0870 = new A().#LONG; }
        LONG: { let { LONG = 0 } = both; ({ LONG } = { LONG: LONG + 4 }); print(LONG); break LONG; }
        print(both['LONG'], both.\\u0870, (both) ?. \\u{1e4d0}, A['\\u0870']);
        """.replace("LONG", "n" * 256),
        ["5", "1 2 3 4"],
    ),
    "optional delete": ("const o = { a: { b: 1 } }; delete o?.a.b; print(o)", ["{ a: {} }"]),
    "named groups": (
        r"""
        const date = /(?<y>\d+)-(\d)-(?<d>\d)\k<d>/g;
        print([...'20-1-33 21-2-44'.matchAll(date)].map((match) => match.groups.y));
        print('20-1-33'.replace(date, '$<d>0$$<y>$2'));
        print('20-1-33'.replace(date, (...all) => all.pop().y), 'a'.match(/(?<a>a)/).groups.a);
        """,
        ["[ '20', '21' ]", "30$<y>1", "20 a"],
    ),
    "newer regular expressions": (
        r"""
        print(/(?<=a)(?<b>\p{L})/du.exec('aé').indices.groups.b, /[\w--\d]/v.exec('1a').index);
        """,
        ["[ 1, 2 ] 1"],
    ),
    "using": (
        """
        Symbol.dispose ??= Symbol.for('Symbol.dispose');
        const open = (name) => ({ [Symbol.dispose]: () => print(name) });
        try { using a = open('a'), b = open('b'); throw 'thrown'; } catch (error) { print(error); }
        (async () => { { await using c = open('c'); } print('after'); })();
        """,
        ["b", "a", "thrown", "c", "after"],
    ),
}


@pytest.mark.parametrize("name", LOWERED)
def test_syntax_that_jerryscript_lacks(output, name):
    source, expected = LOWERED[name]
    assert output({"main.js": source}) == expected


def test_what_is_unused_is_left_out(output, project):
    assert output(
        {
            "main.js": "import { used } from 'kit'; import * as kit from 'kit';"
            "print(used(), kit.used(), kit.absent);",
            "node_modules/kit/package.json": '{"module": "all.js", "sideEffects": false}',
            "node_modules/kit/all.js": "export * from './a.js'; export * from './b.js';",
            "node_modules/kit/a.js": "/*! Licence */\nexport const used = () => 1;\n"
            "export function spare() { return 'UNUSED'; }",
            "node_modules/kit/b.js": "export const other = String('UNUSED').at(0);",
        }
    ) == ["1 1 undefined"]
    script = project.read("out/app.js")
    assert "UNUSED" not in script
    assert "Licence" in script


FAILING = {
    "src/main.ts": "import { check } from './lib/check';\n\ntype T = 1;\n"
    "print('é😀', 'src/main.ts:1:1');\ncheck(Date.now());\nprint('never');\n",
    "src/lib/check.ts": "interface A {\n}\nexport function check(n: number) {\n  print('é😀');\n"
    "  if (n) {\n    throw new Error('bad');\n  }\n}\nexport const again = check;",
}


def frames(text):
    return re.findall(r"^    at .*?([^ (]+:\d+):\d+\)?$", text, re.M)


@pytest.mark.parametrize("options", [[], ["--minify"]])
def test_run_shows_the_authors_lines(project, options):
    project.write(FAILING)
    direct = project.gust("run", *options, "src/main.ts")
    assert (direct.returncode, direct.stdout) == (1, "é😀 src/main.ts:1:1\né😀\n")
    assert frames(direct.stderr) == ["src/lib/check.ts:6", "src/main.ts:5"]

    assert project.gust("build", *options, "-o", "a b/c d.js").returncode == 0
    assert frames(project.gust("run", "a b/c d.js").stderr) == frames(direct.stderr)
    written = json.loads(project.read("a b/c d.js.map"))
    assert written["version"] == 3
    assert written["sources"] == ["../src/main.ts", "../src/lib/check.ts"]


@pytest.mark.parametrize("options", [[], ["--minify"]])
def test_columns_that_the_engines_miscount(project, target, options):
    drift = "print(`${Date}${1}${Date}${Date}`.length, '😀😀😀éé');"
    project.write({"a.test.ts": f"{drift}\nif (Date.now())\n  throw Error();\nprint(1);"})
    image = ["--image", target.program] if target.is_firmware else []
    assert re.findall(r"a.test.ts:\d+", project.gust("test", *image, *options).stdout) == [
        "a.test.ts:3"
    ]


def test_an_error_after_top_level_await_stops_the_script(project):
    project.write({"main.mjs": "setInterval(() => {}, 9);\nawait 1;\nthrow new Error('late');"})
    result = project.gust("run", "main.mjs")
    assert (result.returncode, frames(result.stderr)) == (1, ["main.mjs:3"])


def test_a_plain_script_is_not_changed(project):
    source = "// A comment.\nvar  led = require('gpio')\n"
    project.write({"main.js": source})
    assert project.gust("build", "main.js", "-o", "-").stdout == source


def test_run_bundles_a_script_that_requires_a_package(project):
    project.write(
        {
            "main.js": "print(require('./a'), require('./' + 'b'), process.argv.slice(1))",
            "a.js": "module.exports = require('one')",
            "b.js": "module.exports = 'computed'",
            "node_modules/one/index.js": "module.exports = 1",
        }
    )
    assert project.gust("run", "main.js", "x").stdout == "1 computed [ 'main.js', 'x' ]\n"


MISTAKES = {
    "\nimport a from './absent';": "main.js:2:15: cannot find the module './absent'",
    "import 'left-pad';": "main.js:1:8: cannot find the module 'left-pad'; install it with npm",
    "import 'node:path';": "main.js:1:8: cannot find the module 'node:path'; Gust lacks",
    "import 'a\\nb';": "main.js:1:8: cannot find the module 'a\\nb'",
    "import { b } from './a.js';": "main.js:1:10: a.js does not export 'b'",
    "import { a } from './a.js'; a = 1;": "main.js:1:29: an import cannot be assigned to",
    "import './bad.json';": "bad.json:2:1: this is not JSON",
    "import './style.css';": "main.js:1:8: './style.css' is not JavaScript",
    "import './waits.js';": "waits.js:1:1: only the main file can use await",
    "import './latin1.js';": "latin1.js:2: this line is not valid text",
    "import './a.js';\nlet 1;": "main.js:2:5: SyntaxError: ",
    "export let a;\nlet a;": "main.js:2:5: SyntaxError: ",
    "export class A { @b c() {} }": "main.js:1:18: decorators are not supported",
    "export {}; /\\p{Nothing}/u;": "main.js:1:12: SyntaxError: Invalid regular expression",
    "export {}; for (using a = b; ; );": "main.js:1:17: `using` is not supported here",
    "export default " + "!" * 3_000_000: "main.js:1:100016: this is nested too deeply",
    "export default " + "[" * 100_000: "main.js:1:5016: this is nested too deeply",
}


@pytest.mark.parametrize("command", ["build", "run"])
@pytest.mark.parametrize("source", MISTAKES, ids=lambda source: source[:40])
def test_a_mistake_gets_one_line(project, command, source):
    project.write(
        {
            "main.js": source,
            "a.js": "export let a;",
            "bad.json": '{"a": 1,\n}',
            "style.css": "",
            "waits.js": "await 1; export {};",
            "latin1.js": b"\n'\xe9'",
        }
    )
    result = project.gust(command, "main.js")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert result.stderr.startswith(f"gust: {MISTAKES[source]}")
    assert not (project.folder / "dist").exists()


def test_what_may_fail_later_is_a_warning(project):
    project.write({"main.js": "require('absent');\n/\\p{Lu}/u.test('');\nrequire('mine')"})
    result = project.gust("build", "main.js", "--external", "mine")
    assert result.returncode == 0
    first, second = result.stderr.splitlines()
    assert first.startswith("gust: warning: main.js:1:1: cannot find the module 'absent'")
    assert second.startswith("gust: warning: main.js:2:1: JerryScript lacks this \\p")


def test_it_never_writes_over_a_source(project):
    project.write({"main.js": "import './a.js'", "a.js": "1"})
    result = project.gust("build", "main.js", "-o", "./a.js")
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert project.read("a.js") == "1"
    assert not (project.folder / "a.js.map").exists()


def test_the_kconfig_fragment(project):
    project.write(
        {
            "main.ts": """
                import type { Pin } from 'pwm';
                import board from 'board';
                import 'net-config';
                import 'sim';
                import 'probes';
                // require('ble')
                board.spi(); require('BMP280'); new Accelerometer();
                class WebSocket {} new WebSocket();
            """,
            "node_modules/probes/index.js": "try { require('fs'); } catch {}",
        }
    )
    assert project.gust("build", "main.ts", "--kconfig", "script.conf").returncode == 0
    assert re.findall("^CONFIG_GUST(.*)=y$", project.read("script.conf"), re.M) == [
        "",
        "_BMP280_JS",
        "_NETCONFIG",
        "_SENSORS",
        "_SPI",
    ]
