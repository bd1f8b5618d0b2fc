"""Numbers and dates convert as they do in Node."""

import json
import subprocess

import pytest

CHECK = """
const view = new DataView(new ArrayBuffer(8));
function ofBits(hex) {
  if (hex === 'NaN') return NaN;
  [0, 4].forEach((at) => view.setUint32(at, parseInt(hex.substr(2 * at, 8), 16)));
  return view.getFloat64(0);
}
function check(operation, input, argument, expected) {
  const number = argument === '' ? undefined : Number(argument);
  let found;
  if (operation.startsWith('to')) {
    const value = ofBits(input);
    found = [value[operation](number)];
    if (operation === 'toString' && number === 10 && isFinite(value)) {
      found.push(`${value}`, JSON.stringify(value), String(JSON.parse(expected)));
    }
  } else {
    expected = ofBits(expected);
    found = {
      Date: () => [Date.parse(input), new Date(input).getTime()],
      BigInt: () => [Number(BigInt(input)), new Number(BigInt(input)).valueOf()],
      Number: () => [Number(input), +` ${input}\\n`],
      parseFloat: () => [parseFloat(`\\t${input}`)],
      parseInt: () => [parseInt(input, number)]
    }[operation]();
  }
  if (!found.every((one) => Object.is(one, expected))) print(operation, input, argument, found);
}
"""


def is_beyond_quickjs(operation, text):
    """The two differences that docs/simulator.md admits to."""
    if operation == "toString":
        return text.endswith("0" * 13)
    return operation in ("Number", "parseFloat", "parseInt") and len(text) > 38


def cases(target, root, kind):
    command = ["node", root / "tests/conversions/cases.js", kind, "2000", "14"]
    lines = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    found = [line.split("\t") for line in lines.removesuffix("\n").split("\n")]
    return [case for case in found if target.is_firmware or not is_beyond_quickjs(*case[:2])]


def expect_no_difference(target, lines):
    result = target.run("\n".join([CHECK, *lines, "print('done')"]))
    assert (result.stdout, result.stderr) == ("done\n", "")


@pytest.mark.parametrize("kind", ["format", "parse", "date"])
def test_seeded_conversions(target, root, kind):
    calls = [f"check({json.dumps(case)[1:-1]});" for case in cases(target, root, kind)]
    # A part at a time, to fit the heap.
    for start in range(0, len(calls), 500):
        expect_no_difference(target, calls[start : start + 500])


def test_seeded_literals(target, root):
    literals = [
        (text, bits)
        for operation, text, _, bits in cases(target, root, "parse")
        if operation == "Number"
        and bits != "NaN"
        and text[:1].isdigit()
        and not text[1:2].isdigit()
    ]
    assert len(literals) > 100
    lines = [f"Object.is({text}, ofBits('{bits}')) || print('{bits}');" for text, bits in literals]
    expect_no_difference(target, lines)
