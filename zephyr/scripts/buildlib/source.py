# SPDX-License-Identifier: Apache-2.0
"""Reads a text file however an editor saved it, by the rules of the runtime's source.rs."""

import codecs
from pathlib import Path

from .common import BuildError

MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def _unify_line_endings(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read(path: Path) -> str:
    """The text, with `\\n` for every line ending and a `#!` line made a comment."""

    def refuse(line: int) -> BuildError:
        return BuildError(
            f"{path}:{line}: error: this line is not valid text; save the file as UTF-8"
        )

    try:
        data = path.read_bytes()
    except OSError as error:
        raise BuildError(f"{path}: error: {error.strerror}") from error
    mark = next((mark for mark in MARKS if data.startswith(mark)), b"")
    encoding = MARKS.get(mark, "utf-8")
    # Without a mark, UTF-16 would pass as UTF-8 full of NULs.
    if 0 in data[:2]:
        raise refuse(1)
    data = data[len(mark) :]
    try:
        text = _unify_line_endings(data.decode(encoding))
    except UnicodeDecodeError as error:
        before = _unify_line_endings(data[: error.start].decode(encoding))
        raise refuse(before.count("\n") + 1) from error
    return "//" + text[2:] if text.startswith("#!") else text
