# SPDX-License-Identifier: Apache-2.0
"""Writes the tables of engine/origins.h."""

import struct
from collections.abc import Iterator

from .common import c_string

# For each line of a bundle: the file and line that it came from, if any.
Lines = list[tuple[str, int] | None]

LAST_LINE = 0xFFFF


def _engine_string(text: str) -> str:
    units = struct.iter_unpack("<H", text.encode("utf-16-le"))
    return c_string(b"".join(chr(unit).encode(errors="surrogatepass") for (unit,) in units))


def _runs(lines: Lines, files: list[str]) -> Iterator[str]:
    expected: tuple[str, int] | None = ("", 0)
    for number, origin in enumerate(lines[: LAST_LINE - 1], 1):
        if origin and origin[1] > LAST_LINE:
            origin = None
        if origin != expected:
            file, line = (files.index(origin[0]), origin[1]) if origin else (0, 0)
            yield f"{{{number}, {file}, {line}}}"
        expected = origin and (origin[0], origin[1] + 1)
    yield f"{{{min(len(lines) + 1, LAST_LINE)}, 0, 0}}"


def c_source(scripts: dict[str, Lines]) -> Iterator[str]:
    """`scripts` has the bundles, by their paths on the device."""
    if not scripts:
        return
    yield '#ifdef CONFIG_GUST_LINE_INFO\n#include "origins.h"'
    rows = []
    for index, (script, lines) in enumerate(scripts.items()):
        files = list(dict.fromkeys(origin[0] for origin in lines if origin)) or [script]
        runs = list(_runs(lines, files))
        names = ", ".join(map(_engine_string, files))
        yield f"static const char *const files_{index}[] = {{{names}}};"
        yield f"static const struct gust_line_run runs_{index}[] = {{{', '.join(runs)}}};"
        rows.append(f"{{{_engine_string(script)}, files_{index}, runs_{index}, {len(runs)}}}")
    yield f"static const struct gust_origins origins[] = {{{', '.join(rows)}, {{0}}}};"
    yield "const char *gust_find_origin(const char *script, size_t size, uint32_t *line)"
    yield "{\n\treturn gust_find_origin_in(origins, script, size, line);\n}\n#endif"
