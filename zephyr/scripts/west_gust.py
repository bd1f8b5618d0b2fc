# SPDX-License-Identifier: Apache-2.0
"""`west gust`: the gust command, for a workspace that has this module."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from west.commands import WestCommand  # type: ignore[import-not-found,import-untyped,unused-ignore]

MODULE = Path(__file__).resolve().parents[2]

DESCRIPTION = """\
Runs the gust command with these arguments: the one that GUST_COMMAND names,
or the one on the PATH. If there is neither, Cargo builds this workspace's own,
under .west/. `west gust help` lists what it can do."""


class Gust(WestCommand):  # type: ignore[misc,unused-ignore]
    def __init__(self) -> None:
        super().__init__("gust", "run the gust command", DESCRIPTION, accepts_unknown_args=True)

    def do_add_parser(self, parser_adder: Any) -> argparse.ArgumentParser:
        parser: argparse.ArgumentParser = parser_adder.add_parser(
            self.name, help=self.help, description=self.description
        )
        parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="COMMAND ...")
        return parser

    def do_run(self, args: argparse.Namespace, unknown: list[str]) -> None:
        command = [*self._command(), *unknown, *args.arguments]
        try:
            status = subprocess.run(
                command, env=self._origin() | os.environ, check=False
            ).returncode
        except OSError as error:
            self.die(f"cannot run {command[0]}: {error.strerror}")
        sys.exit(status)

    def _command(self) -> list[str]:
        if installed := os.environ.get("GUST_COMMAND") or shutil.which("gust"):
            return [installed]
        # Elsewhere than in the module, which stays as west left it.
        output = Path(
            os.environ.get("CARGO_TARGET_DIR") or Path(self.topdir or "", ".west", "gust")
        )
        if not output.exists():
            print("Building the gust command, which takes a few minutes once.", file=sys.stderr)
        manifest = MODULE / "rust/cli/Cargo.toml"
        cargo = ["cargo", "run", "--quiet", "--locked"]
        return [*cargo, f"--manifest-path={manifest}", f"--target-dir={output}", "--"]

    def _origin(self) -> dict[str, str]:
        """A new application gets Gust from where this workspace does."""
        for project in self.manifest.projects:
            if project.url and Path(project.abspath or "").resolve() == MODULE:
                return {"GUST_URL": project.url, "GUST_REVISION": project.revision}
        return {}
