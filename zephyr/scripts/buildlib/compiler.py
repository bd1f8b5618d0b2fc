# SPDX-License-Identifier: Apache-2.0
"""Drives the script compiler, engine/compiler.c."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import source
from .common import BuildError

# The engine ends a syntax error's message with its place.
SYNTAX_ERROR = re.compile(r"(?P<message>.*?) \[[^\n]*:(?P<line>\d+):(?P<column>\d+)\]\s*\Z", re.S)


@dataclass
class Compiled:
    text: str
    # Empty if no snapshot can hold this script.
    code: bytes
    # The strings and names in the code, in CESU-8.
    strings: set[bytes]


def in_engine_order(strings: set[bytes]) -> list[bytes]:
    """The order in which the engine searches the strings that it is given."""
    return sorted(strings, key=lambda string: (len(string), string))


class ScriptSyntaxError(BuildError):
    def __init__(self, path: Path, line: int, column: int, message: str) -> None:
        super().__init__(f"{path}:{line}:{column}: error: {message}")
        self.line = line
        self.message = message


def compile_file(
    compiler: Path, path: Path, form: str, static_strings: list[bytes] | None = None
) -> Compiled:
    """Compiles as a `script`, a `module` or Gust's `own`, which needs every string to run."""
    return compile_text(compiler, path, source.read(path), form, static_strings)


def compile_text(
    compiler: Path, path: Path, text: str, form: str, static_strings: list[bytes] | None = None
) -> Compiled:
    with tempfile.TemporaryDirectory() as scratch:
        clean, output, strings = (Path(scratch, name) for name in ("source", "code", "strings"))
        clean.write_bytes(text.encode())
        command = [str(compiler), form, str(path), str(clean), str(output)]
        if static_strings is not None:
            strings.write_text("".join(f"{string.hex()}\n" for string in static_strings))
            command.append(str(strings))
        result = subprocess.run(command, capture_output=True, check=False)
        if result.returncode != 0:
            reason = result.stderr.decode(errors="replace").strip()
            if found := SYNTAX_ERROR.match(reason):
                raise ScriptSyntaxError(
                    path, int(found["line"]), int(found["column"]), found["message"]
                )
            raise BuildError(f"{path}: error: {reason}")
        found_strings = {bytes.fromhex(line) for line in result.stdout.decode().split()}
        return Compiled(text, output.read_bytes(), found_strings)
