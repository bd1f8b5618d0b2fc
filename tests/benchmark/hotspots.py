#!/usr/bin/env python3
"""Tells which functions the benchmark's figures are spent in, from QEMU's trace of what it runs.

A trace is slow, so this stops after the figure that is named. Each count is for one round.
"""

import argparse
import json
import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

QEMU = (
    "qemu-system-arm -cpu cortex-m3 -machine mps2-an385 -nographic -net none -monitor none "
    "-serial stdio -icount shift=0,align=off,sleep=off -d in_asm,exec,nochain"
)
# A lap of the timer's figure starts with the tick.
TICK, START, REPORT = "sys_clock_isr", "stopwatch_start", "stopwatch_report"
STOP, STOP_SINCE_TICK = "stopwatch_stop", "stopwatch_stop_since_tick"


def blocks(trace: Iterable[str]) -> Iterator[tuple[str, int]]:
    """The function and the length of each block of code, as it is run."""
    lengths: dict[str, int] = {}
    translated = 0
    for line in trace:
        if line.startswith("0x"):
            translated += 1
        elif line.startswith("Trace"):
            _, _, block, _, *function = line.split(maxsplit=4)
            if translated:
                lengths[block], translated = translated, 0
            yield "".join(function).strip(), lengths[block]


def profiles(trace: Iterable[str]) -> Iterator[Counter[str]]:
    """The instructions in each function during the laps of each report."""
    total: Counter[str] = Counter()
    lap: Counter[str] | None = None
    since_tick: Counter[str] = Counter()
    previous = ""
    for function, length in blocks(trace):
        if function == START:
            lap = Counter()
        elif function == TICK and previous == "arch_cpu_idle":
            since_tick = Counter()
        elif function == STOP and lap:
            total, lap = total + lap, None
        elif function == STOP_SINCE_TICK and previous.startswith("end_lap"):
            total += since_tick
        elif function == REPORT and total:
            yield total
            total = Counter()
        (since_tick if lap is None else lap)[function] += length
        previous = function


def readable(symbol: str) -> str:
    """The last two parts of a Rust function's path."""
    if not symbol.startswith("_ZN"):
        return symbol
    parts, rest = [], symbol[3:]
    while digits := re.match(r"\d+", rest):
        end = digits.end() + int(digits[0])
        parts.append(rest[digits.end() : end])
        rest = rest[end:]
    return "::".join(parts[-3:-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path, help="the benchmark's zephyr.elf")
    parser.add_argument("last", help="the name of the last figure to profile")
    parser.add_argument("--functions", type=int, default=12, help="how many to list for each")
    arguments = parser.parse_args()

    reader, writer = os.pipe()
    command = [*QEMU.split(), "-D", f"/dev/fd/{writer}", "-kernel", str(arguments.image)]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, pass_fds=[writer], text=True
    ) as qemu:
        os.close(writer)
        assert qemu.stdout
        figures = (json.loads(line) for line in qemu.stdout if '"instructions"' in line)
        try:
            waiting = None
            # A figure is printed only once the trace has been read beyond its report.
            for profile in profiles(open(reader, encoding="ascii")):
                if waiting:
                    figure = next(figures)
                    print(f"{figure['figure']}: {figure['value']}")
                    for function, count in waiting.most_common(arguments.functions):
                        share = figure["value"] * count / waiting.total()
                        print(f"{share:8.0f}  {readable(function)}", flush=True)
                    if figure["figure"] == arguments.last:
                        break
                waiting = profile
        finally:
            qemu.kill()


if __name__ == "__main__":
    main()
