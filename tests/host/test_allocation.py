"""The script suite with the n-th allocation failing, for a seeded spread of n."""

import os
import random
import re

import pytest
from suite import each_script

# For each heap and script.
RUNS = int(os.environ.get("GUST_FAULTS", "4"))
ENDING = re.compile(r"gust: the run (.+), after (\d+) script and (\d+) native allocations\n")


def with_faults(target, script, faults):
    """Gives what each faulty run wrote to standard error with its ending, and the whole result."""
    options = [f"--fail-allocation={heap}:{number}" for heap, number in faults]
    result = target.run_file(script, options=options)
    parts = ENDING.split(result.stderr)
    runs = [parts[start : start + 4] for start in range(0, len(parts) - 1, 4)]
    assert len(runs) == len(faults), f"{options[len(runs)]}: {result.stderr[-4000:]}"
    return runs, result


def spread(count, generator):
    """Even on a logarithmic scale for one half, since a long loop can be most of the count."""
    early = {round(count ** generator.random()) for _ in range(RUNS // 2)}
    return sorted(early | set(generator.sample(range(1, count + 1), min(count, RUNS // 2))))


@each_script
def test_suite_survives(target, script):
    [[_, _, *counts]], _ = with_faults(target, script, [("script", 0)])
    generator = random.Random(script.name)
    faults = [
        (heap, number)
        for heap, count in zip(["script", "native"], counts, strict=True)
        for number in spread(int(count), generator)
    ]
    runs, result = with_faults(target, script, faults)

    for fault, (errors, ending, *_) in zip(faults, runs, strict=True):
        assert ending != "crashed", f"{fault}: {errors}"
        if fault[0] == "native":
            assert ending != "ran out of memory", fault
        if ending == "ran out of memory":
            assert "gust: out of memory" in errors, fault
    assert "ran out of memory" in [ending for _, ending, *_ in runs]
    # The same process then ran the script unharmed.
    assert result.returncode == 0, result.stdout[-4000:] + result.stderr[-2000:]
    assert result.stdout.endswith("# all passed\n")


def test_every_allocation_of_a_short_script(target, root):
    script = root / "tests/survival/allocating.js"
    [[_, _, *counts]], _ = with_faults(target, script, [("script", 0)])
    faults = [
        (heap, number + 1)
        for heap, count in zip(["script", "native"], counts, strict=True)
        for number in range(int(count))
    ]
    # That is the most that firmware takes at once.
    for start in range(0, len(faults), 256):
        runs, result = with_faults(target, script, faults[start : start + 256])
        assert [run for run in runs if run[1] == "crashed"] == []
        assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "done")


def test_a_native_failure_can_be_caught(target):
    script = target.write(
        "try { setTimeout(() => console.log('fired')) } catch (error) { console.log(`${error}`) }"
    )
    [[_, _, _, count]], _ = with_faults(target, script, [("native", 0)])
    runs, result = with_faults(target, script, [("native", count)])
    assert runs[0][1] == "finished"
    assert result.stdout.splitlines() == [
        "RangeError: not enough native heap; raise CONFIG_GUST_NATIVE_HEAP_SIZE",
        "fired",
    ]


@pytest.mark.parametrize("fault", ["script", "script:", "script:-1", "native:1x", "stack:1"])
def test_a_wrong_fault_is_refused(target, fault):
    result = target.run("console.log('ran')", options=[f"--fail-allocation={fault}"])
    assert (result.returncode, result.stdout) == (2, "")
    assert "fail-allocation" in result.stderr
