# SPDX-License-Identifier: Apache-2.0
"""Has the `gust` command bundle what is not plain JavaScript."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .common import BuildError
from .origins import Lines

# Of the JSON that rust/cli/src/build.rs prints.
REPORT_VERSION = 1

INSTALL = f"cargo install --locked --path {Path(__file__).resolve().parents[3] / 'rust/cli'}"


@dataclass
class Bundle:
    code: str
    lines: Lines
    inputs: list[Path]
    warnings: list[str]
    # Why each Kconfig option is needed.
    needs: dict[str, str]


def find(named: str) -> str | None:
    """The command that GUST_COMMAND names, or else the one on the PATH, if there is one."""
    found = shutil.which(named or "gust")
    if named and not found:
        raise BuildError(f"error: GUST_COMMAND is {named}, which is not a command")
    return found


def _diagnostic(root: Path, severity: str, line: str) -> str:
    """`place: message` as a compiler would put it, so that editors can follow it."""
    place, _, message = line.partition(": ")
    return f"{root / place}: {severity}: {message}"


def bundle(gust: str, path: Path, root: Path, externals: list[str]) -> Bundle | None:
    """Gives `None` for a plain script, which has nothing to gain."""
    command = [gust, "build", f"--firmware={root}", *(f"--external={it}" for it in externals)]
    result = subprocess.run([*command, "--", path], capture_output=True, check=False)
    try:
        report = json.loads(result.stdout)
    except ValueError:
        report = None
    if not isinstance(report, dict) or report.get("version") != REPORT_VERSION:
        said = result.stderr.decode(errors="replace").strip()
        raise BuildError(
            f"{path}: error: {gust} did not bundle this. Install the gust command of this "
            f"release: {INSTALL}\n{said}".strip()
        )
    if report["plain"]:
        return None
    if "error" in report:
        raise BuildError(_diagnostic(root, "error", report["error"]))
    return Bundle(
        code=report["code"],
        lines=[origin and (origin[0], origin[1]) for origin in report["lines"]],
        inputs=[Path(name) for name in report["inputs"]],
        warnings=[_diagnostic(root, "warning", line) for line in report["warnings"]],
        needs=report["needs"],
    )
