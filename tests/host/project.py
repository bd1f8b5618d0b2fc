"""A user's folder, and the `gust` command run in it."""

import os
import subprocess
from pathlib import Path

import pytest

TIME_LIMIT = 300


class Project:
    def __init__(self, command, target):
        self.command = command
        self.folder = target.folder
        self._target = target

    def write(self, files):
        for name, contents in files.items():
            self._target.write(contents, name)

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def gust(self, *arguments, cwd="."):
        return subprocess.run(
            [self.command, *arguments],
            cwd=self.folder / cwd,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=TIME_LIMIT,
            check=False,
        )


@pytest.fixture(name="project")
def project_fixture(target, root):
    command = Path(os.environ.get("GUST", root / "target/debug/gust"))
    if target.is_firmware and not command.exists():
        pytest.skip("this needs the gust command; run cargo build, or name it in GUST")
    return Project(str(command), target)
