"""Long runs, after which both heaps must be as they were."""

import json
from pathlib import Path

import pytest
from ocf_bench import bench  # noqa: F401 (fixture)

SCRIPTS = Path(__file__).resolve().parents[1] / "survival"
# The counts are on the script heap, and the engine's caches come and go. The smallest leak, of 8
# bytes a round, is several times this in either soak.
NOISE = 512


def assert_flat(samples):
    # The first rounds load code and grow tables.
    settled = samples[2:]
    print(settled[0], settled[-1])
    assert settled[0]["native"] > 0
    for name, noise in [("script", NOISE), ("native", 0), ("handles", 0)]:
        values = [sample[name] for sample in settled]
        assert max(values) - values[0] <= noise, (name, values)


@pytest.mark.slow
def test_a_day(target):
    result = target.run_file(SCRIPTS / "day.js")
    assert (result.returncode, result.stderr) == (0, "")
    samples = [json.loads(line) for line in result.stdout.splitlines()]
    assert len(samples) == 25
    assert_flat(samples)
    last = samples[-1]
    assert (last["ticks"], last["edges"], last["lines"]) == (24 * 3600, 24 * 60 + 1, 24 * 60)
    assert last["readings"] >= 24 * 60 * 59


@pytest.mark.slow
def test_traffic(bench):  # noqa: F811
    bench.simulator(SCRIPTS / "traffic_peer.js")
    device = bench.device(SCRIPTS / "traffic.js")
    samples = [json.loads(line) for line in device.rest()]
    assert device.process.wait() == 0, device.errors.read_text()
    assert_flat(samples)
    last = samples[-1]
    assert (last["echoes"], last["asked"], last["served"]) == (900, 300, 300)


def test_timers_across_the_wrap(target, root):
    if target.is_firmware:
        pytest.skip("at this tick rate 49 days take too long; tests/wrap has a slower tick")
    assert target.run_file(root / "tests/wrap/src/main.js").stdout == "wrap: on time\n"
