# SPDX-License-Identifier: Apache-2.0
"""Writes a board's names as TypeScript, filling in `Gust.BoardNames` of the board service."""

import json
import re
from collections.abc import Iterator

from .namespace import Controller, Namespace, usable

WITH_LINES = ("gpio", "aio", "pwm")


def _union(members: list[str]) -> str:
    return " | ".join(dict.fromkeys(members)) or "never"


def _spellings(names: list[str]) -> list[str]:
    """A name that is a number may be given as one."""
    numbers = [name for name in names if re.fullmatch("0|[1-9][0-9]*", name)]
    return [*map(json.dumps, usable(names)), *numbers]


def _system_names(controller: Controller) -> str:
    """By the rules of system_line() in the runtime's pins.rs."""
    names = usable(controller.names())
    stems = [f"{name}." for name in names]
    stems += [f"PT{name[4]}" for name in names if re.fullmatch("GPIO.", name)]
    stems += ["ADC"] * ("ADC_0" in names)
    lines = [str(line) for line in range(32) if controller.lines >> line & 1]
    return f"`${{{_union(_spellings(stems))}}}${{{_union(lines)}}}`"


def _controllers(namespace: Namespace) -> list[str]:
    return [name for it in namespace.controllers for name in _spellings(it.names())]


def of(namespaces: dict[str, Namespace]) -> Iterator[str]:
    """`namespaces` has the kinds of peripheral that are in the build."""
    yield "declare namespace Gust {\n  interface BoardNames {"
    for kind, namespace in namespaces.items():
        count = range(len(namespace.controllers))
        if kind in WITH_LINES:
            members = [name for names in namespace.pins.values() for name in _spellings(names)]
            members += map(_system_names, namespace.controllers)
        else:
            members = _controllers(namespace)
        if kind in ("i2c", "spi", "uart"):
            members += map(str, count)
        if kind == "gpio":
            yield f"    gpioPort: {_union(_controllers(namespace))};"
        yield f"    {kind}: {_union(members)};"
    yield "  }\n}"
