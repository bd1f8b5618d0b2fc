# SPDX-License-Identifier: Apache-2.0
"""What the generators share."""

from pathlib import Path


class BuildError(Exception):
    """A mistake in the application. Its text is all that the user sees."""


def c_string(data: bytes) -> str:
    """A C literal that holds exactly these bytes."""
    escaped = (
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\?' else f"\\{byte:03o}" for byte in data
    )
    return '"' + "".join(escaped) + '"'


def write_if_changed(path: Path, text: str) -> None:
    """Leaves an unchanged file alone, so that what depends on it is not rebuilt."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")
