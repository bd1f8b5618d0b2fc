"""The host builds supervise a script as a device does, when they are asked to."""

from itertools import pairwise

import pytest

GLUTTON = "function eat() {\nfor (var all = []; ; ) all = [all, new Array(200).fill(0)];\n}\n"
# Counts its runs in a file, and says when each began.
COUNTING = """const fs = require('fs');
const run = fs.existsSync('runs') ? Number(fs.readFileSync('runs', 'utf8')) + 1 : 1;
fs.writeFileSync('runs', String(run));
console.log(process.uptime());
"""


def run(target, source, *options):
    heap = [] if target.is_firmware else ["--heap=512K"]
    return target.run(source, options=[*options, *heap])


def gaps(result):
    """The whole seconds between the starts of runs."""
    starts = [float(line) for line in result.stdout.split()]
    return [int(later - earlier + 0.01) for earlier, later in pairwise(starts)]


def test_without_the_flag_a_death_ends_the_process(target):
    result = run(target, COUNTING + GLUTTON + "eat()")
    assert (result.returncode, gaps(result)) == (1, [])
    assert not (target.folder / ".gust.v1.endings").exists()


def test_the_delay_doubles_to_five_minutes_and_is_reset_by_a_good_run(target):
    source = COUNTING + GLUTTON + "if (run < 14) setTimeout(eat, run === 12 ? 60000 : 0)"
    result = run(target, source, "--supervise")
    assert result.returncode == 0, result.stderr
    assert gaps(result) == [1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300, 61, 2]
    assert result.stderr.count("gust: restarting main.js\n") == 13


@pytest.mark.parametrize(
    ("failure", "status"), [("throw new Error('no')", 1), ("process.exit(3)", 3)]
)
def test_other_failures_are_restarted_only_with_the_option(target, failure, status):
    source = COUNTING + f"if (run < 4) {failure}"
    assert run(target, source, "--supervise").returncode == status
    result = run(target, source, "--restart-on-failure")
    assert (result.returncode, gaps(result)) == (0, [1, 2])


@pytest.mark.parametrize("ending", ["process.exit(0)", "stopJS()"])
def test_a_script_that_means_to_end_is_not_restarted(target, ending):
    result = run(target, COUNTING + "setInterval(() => {}, 10);" + ending, "--restart-on-failure")
    assert (result.returncode, gaps(result)) == (0, [])


def test_a_restart_begins_with_the_first_script(target):
    source = (
        COUNTING + "fs.writeFileSync('next.js', 'process.exit(1)'); run < 3 && runJS('next.js')"
    )
    result = run(target, source, "--restart-on-failure")
    assert (result.returncode, gaps(result)) == (0, [1, 2])


@pytest.mark.parametrize(
    "hang",
    [
        "for (;;);",
        "setTimeout(() => { for (;;) try { for (;;); } catch {} }, 10)",
        "(async () => { for (;;) await 0 })()",
    ],
)
def test_a_turn_over_the_limit_is_a_hang(target, hang):
    source = COUNTING + f"if (run < 3) {hang}"
    result = run(target, source, "--turn-limit=50ms")
    assert result.returncode == 1
    assert result.stderr.startswith("gust: the script hung: one turn took more than 50 ms, which")
    result = run(target, source, "--turn-limit=50ms", "--supervise")
    assert (result.returncode, gaps(result)) == (0, [1])


def test_the_limit_is_on_each_turn_and_not_on_waiting(target):
    source = """
      const work = () => { for (const end = performance.now() + 40; performance.now() < end; ); };
      for (let i = 0; i < 10; i++) setTimeout(work, 5000);
      setTimeout(() => console.log('done'), 9000);
      work();
    """
    result = run(target, source, "--turn-limit=50ms")
    assert (result.returncode, result.stdout) == (0, "done\n"), result.stderr


def test_a_limit_needs_its_unit(target):
    result = run(target, "", "--turn-limit=5")
    assert result.returncode == 2 and "such as 500ms" in result.stderr
