"""Scripts on the volume: runJS, and require."""

import json


def store(**files):
    """Code that writes each file, as NAME.js."""
    return "".join(
        f"require('fs').writeFileSync('{name}.js', {json.dumps(text)});\n"
        for name, text in files.items()
    )


def test_run_js_ends_the_turn_and_starts_clean(target):
    after = "console.log(typeof left, process.argv[1]); setTimeout(() => process.exit(4), 50)"
    result = target.run(
        store(after=after)
        + """var left = 1;
        setTimeout(() => console.log('timer'), 10);
        runJS('/./after.js');
        Promise.resolve().then(() => console.log('job'));
        console.log('turn');"""
    )
    assert (result.stdout, result.returncode) == ("turn\njob\nundefined after.js\n", 4)


def test_run_js_releases_what_the_script_held(target):
    again = """
        const fs = require('fs');
        fs.appendFileSync('count', '.');
        const runs = fs.statSync('count').size;
        if (runs === 50) { console.log(runs); process.exit(); }
        for (let i = 0; i < 8; i++) fs.openSync('again.js');
        require('gpio').open({ pin: 3, mode: 'in', edge: 'any' }).onchange = () => {};
        runJS('again.js');
    """
    result = target.run(store(again=again) + "runJS('again.js')")
    assert (result.stdout, result.stderr) == ("50\n", "")


def test_run_js_refuses_at_once_and_the_script_goes_on(target):
    result = target.run(
        """for (const path of ['missing.js', '/', '.gust.v1.good', 5]) {
          try { runJS(path); } catch (error) { console.log(error.code || error.name); }
        }
        setTimeout(() => console.log('still here'), 1);"""
    )
    assert result.stdout.split("\n") == [
        "ENOENT",
        "EISDIR",
        "EACCES",
        "TypeError",
        "still here",
        "",
    ]


def test_stop_js_cancels_run_js(target):
    result = target.run(store(next="console.log('ran')") + "runJS('next.js'); stopJS();")
    assert (result.stdout, result.returncode) == ("", 0)


def test_an_error_names_the_stored_file(target):
    result = target.run(store(bad="\ufeffvar a = 1;\r\nthrow Error(a);") + "runJS('bad.js')")
    assert result.returncode == 1
    assert "bad.js:2:" in result.stderr


def test_require_finds_files_on_the_volume_after_the_applications_own(target):
    target.write("module.exports = 'own'", "src/both.js")
    files = {
        "both": "module.exports = 'stored'",
        "top": "global.runs = (global.runs || 0) + 1; module.exports = require('./lib/inner')",
        "lib/inner": "module.exports = require('../both') + ' ' + typeof $native",
    }
    result = target.run(
        "require('fs').mkdirSync('lib');"
        + store(**files)
        + "console.log(require('both'), require('top'), require('top.js'), runs)",
        name="src/main.js",
    )
    assert (result.stdout, result.stderr) == ("own stored undefined stored undefined 1\n", "")
