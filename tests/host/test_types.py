"""js/types, against the samples and against the running runtime."""

import json
import shutil
import subprocess

import pytest
import yaml

# What the engines define themselves, and the types leave to TypeScript's library or leave out.
ENGINE_GLOBALS = """
    AggregateError Array ArrayBuffer AsyncDisposableStack Atomics BigInt BigInt64Array
    BigUint64Array Boolean DataView Date DisposableStack Error EvalError
    FinalizationRegistry Float16Array Float32Array Float64Array Function Infinity Int16Array
    Int32Array Int8Array InternalError Iterator JSON Map Math NaN Number Object Promise Proxy
    RangeError ReferenceError Reflect RegExp Set SharedArrayBuffer String SuppressedError Symbol
    SyntaxError TypeError URIError Uint16Array Uint32Array Uint8Array Uint8ClampedArray WeakMap
    WeakRef WeakSet decodeURI decodeURIComponent encodeURI encodeURIComponent escape
    eval globalThis isFinite isNaN parseFloat parseInt undefined unescape
""".split()


@pytest.fixture
def node(root):
    if not shutil.which("node") or not (root / "node_modules/typescript").exists():
        pytest.skip("this needs Node.js and TypeScript; run npm ci")

    def run(*arguments):
        result = subprocess.run(
            ["node", *arguments], cwd=root, capture_output=True, text=True, check=False
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


def test_the_samples_and_templates_pass_tsc(node, target):
    if target.is_firmware:
        pytest.skip("this does not depend on the build")
    assert node("node_modules/typescript/bin/tsc", "--project", "tests/types") == ""


def differences(label, declared, live):
    for name, kind in live.items():
        if name not in declared:
            yield f"{label}: {name} is not declared"
        elif declared[name]["kinds"] and kind not in declared[name]["kinds"]:
            yield f"{label}: {name} is {kind}, not {declared[name]['kinds']}"
    for name, member in declared.items():
        may_be_absent = member["isOptional"] or "undefined" in (member["kinds"] or ["undefined"])
        if name not in live and name != "prototype" and not may_be_absent:
            yield f"{label}: {name} does not exist"


@pytest.mark.usefixtures("namespace")
def test_the_types_agree_with_the_runtime(node, target, root):
    declared = json.loads(node("tests/types/declared.mjs"))
    result = target.run_file(root / "tests/types/live.js")
    assert (result.returncode, result.stderr) == (0, "")
    live = dict(json.loads(line) for line in result.stdout.splitlines())

    live_globals = set(live.pop("globals")) - set(ENGINE_GLOBALS)
    if target.is_firmware:
        del declared["objects"]["upload"]
    assert live.keys() == declared["objects"].keys()
    found = [
        difference
        for label, members in declared["objects"].items()
        for difference in differences(label, members, live[label])
    ]
    assert not found, "\n".join(found)

    assert live_globals == set(declared["globals"])

    manifests = [*root.glob("rust/**/service.yml"), root / "js/lib/service.yml"]
    manifests = [yaml.safe_load(path.read_text()) for path in manifests]
    names = {name for it in manifests for key in ("modules", "files") for name in it.get(key, [])}
    assert names <= set(declared["modules"])
    aliases = {"ble-peripheral", "net-config", "net_config"}
    assert names - aliases <= {*live, "upload"}
