# SPDX-License-Identifier: Apache-2.0
"""The names of one kind of peripheral: the `Namespace` of the hal crate."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import source
from .common import BuildError

# edtlib is imported from Zephyr's tree at run time, so its types are not known here.
Node = Any

ALL_LINES = 0xFFFF_FFFF


def usable(names: list[str]) -> list[str]:
    """In the image spaces separate the spellings, so a name that has one cannot be offered."""
    return [name for name in dict.fromkeys(names) if name.isprintable() and " " not in name]


@dataclass(frozen=True)
class Defaults:
    inverted: bool = False
    pull: str = "None"
    drive: str = "PushPull"
    period: int = 0


@dataclass
class Controller:
    node: Node
    lines: int = ALL_LINES
    # Names from the board's table, or else by position. They come before its labels.
    legacy_names: list[str] = field(default_factory=list)

    def names(self) -> list[str]:
        return [*self.legacy_names, *self.node.labels, self.node.label or self.node.name]


@dataclass
class Namespace:
    controllers: list[Controller] = field(default_factory=list)
    # The names of each line, by controller index, line number and devicetree defaults.
    pins: dict[tuple[int, int, Defaults | None], list[str]] = field(default_factory=dict)

    def index_of(self, node: Node) -> int | None:
        return next((i for i, known in enumerate(self.controllers) if known.node is node), None)

    def add_pin(
        self, names: list[str], node: Node, number: int, defaults: Defaults | None = None
    ) -> None:
        """Names a line, unless its controller is off. A name keeps its first meaning."""
        index = self.index_of(node)
        taken = {name for known in self.pins.values() for name in known}
        fresh = [name for name in dict.fromkeys(names) if name not in taken]
        if index is not None and fresh and self.controllers[index].lines >> number & 1:
            self.pins.setdefault((index, number, defaults), []).extend(fresh)


@dataclass
class Row:
    """One row of a board's table: `kind label[.number] name...`."""

    place: str
    kind: str
    label: str
    number: int | None
    names: list[str]


def read_table(path: Path, kinds: list[str]) -> list[Row]:
    rows = []
    for line_number, line in enumerate(source.read(path).split("\n"), 1):
        words = line.partition("#")[0].split()
        if not words:
            continue
        place = f"{path}:{line_number}"
        label, dot, number = "".join(words[1:2]).partition(".")
        is_number = number.isascii() and number.isdigit() and int(number) < 32
        if len(words) < 3 or words[0] not in kinds or (dot and not is_number):
            raise BuildError(
                f"{place}: error: expected `KIND LABEL[.NUMBER] NAME...`, "
                f"with a number below 32 and one of these kinds: {', '.join(kinds)}"
            )
        rows.append(Row(place, words[0], label, int(number) if dot else None, words[2:]))
    return rows
