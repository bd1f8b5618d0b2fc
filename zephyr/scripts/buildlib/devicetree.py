# SPDX-License-Identifier: Apache-2.0
"""Finds a board's controllers and pin names in its devicetree."""

import re
import struct
from collections.abc import Callable, Iterator
from typing import Any

from .common import BuildError
from .namespace import Controller, Defaults, Namespace, Node, Row

Tree = Any

# From zephyr/dt-bindings/gpio/gpio.h.
ACTIVE_LOW, SINGLE_ENDED, LINE_OPEN_DRAIN, PULL_UP, PULL_DOWN = 1, 2, 4, 16, 32
# The Arduino header lists A0 to A5, and then D0 on.
ARDUINO_ANALOG_PINS = 6


def _enabled(tree: Tree) -> list[Node]:
    def is_enabled(node: Node) -> bool:
        return node is None or (node.status == "okay" and is_enabled(node.parent))

    return [node for node in tree.nodes if is_enabled(node)]


def _controllers(tree: Tree, is_controller: Callable[[Node], bool]) -> list[Controller]:
    """On-chip ones first, in the order of their labels: gpio2 before gpio10."""

    def order(node: Node) -> tuple[bool, list[str]]:
        label = node.labels[0] if node.labels else node.name
        return node.bus_node is not None, [part.zfill(8) for part in re.split(r"(\d+)", label)]

    return [Controller(node) for node in sorted(filter(is_controller, _enabled(tree)), key=order)]


def _names(node: Node) -> list[str]:
    is_ours = node.parent is not None and "gust,pins" in node.parent.compats
    return [*node.aliases, *([node.name] if is_ours else []), *node.labels]


def _specifiers(tree: Tree, prop: str) -> Iterator[tuple[list[str], Node, list[int]]]:
    """The names, controller and cells of each node that stands for exactly one line."""
    for node in _enabled(tree):
        entries = node.props[prop].val if prop in node.props else []
        if len(entries) == 1 and entries[0] is not None:
            yield _names(node), entries[0].controller, list(entries[0].data.values())


def _header(tree: Tree, label: str, space: str) -> Iterator[tuple[int, Node, int]]:
    """The position, controller and line of each entry in a connector's map."""
    header = tree.label2node.get(label)
    raw = header and header._node
    if not raw or f"{space}-map" not in raw.props:
        return
    cells = [cell for (cell,) in struct.iter_unpack(">I", raw.props[f"{space}-map"].value)]
    own_cells = raw.props[f"#{space}-cells"].to_num()
    while cells:
        parent = raw.dt.phandle2node[cells[own_cells]]
        yield cells[0], tree.get_node(parent.path), cells[own_cells + 1]
        del cells[: own_cells + 1 + parent.props[f"#{space}-cells"].to_num()]


def _apply_table(tree: Tree, namespace: Namespace, rows: list[Row], prefix: str) -> None:
    """Adds the table's names, and numbers the controllers that it does not name."""
    for row in rows:
        node = tree.label2node.get(row.label)
        if node is None:
            raise BuildError(f"{row.place}: error: the devicetree has no label '{row.label}'")
        if row.number is not None:
            namespace.add_pin(row.names, node, row.number)
        elif (index := namespace.index_of(node)) is not None:
            namespace.controllers[index].legacy_names += row.names
    reserved = {name for row in rows for name in row.names}
    free = (name for n in range(1000) if (name := f"{prefix}{n}") not in reserved)
    for controller in namespace.controllers:
        controller.legacy_names = controller.legacy_names or [next(free)]


def _gpio_lines(node: Node) -> int:
    count = node.props["ngpios"].val if "ngpios" in node.props else 32
    lines: int = (1 << min(count, 32)) - 1
    ranges = node.props["gpio-reserved-ranges"].val if "gpio-reserved-ranges" in node.props else []
    for start, length in zip(ranges[::2], ranges[1::2], strict=False):
        lines &= ~((1 << length) - 1 << start)
    return lines


def _gpio_defaults(flags: int) -> Defaults:
    single_ended = "OpenDrain" if flags & LINE_OPEN_DRAIN else "OpenSource"
    return Defaults(
        inverted=bool(flags & ACTIVE_LOW),
        pull="Up" if flags & PULL_UP else "Down" if flags & PULL_DOWN else "None",
        drive=single_ended if flags & SINGLE_ENDED else "PushPull",
    )


def gpio(tree: Tree, rows: list[Row]) -> Namespace:
    namespace = Namespace(_controllers(tree, lambda node: "gpio-controller" in node._node.props))
    for controller in namespace.controllers:
        controller.lines = _gpio_lines(controller.node)
    _apply_table(tree, namespace, rows, "GPIO_")
    for controller in namespace.controllers:
        lettered = (label for label in controller.node.labels if re.fullmatch("gpio[a-z]", label))
        controller.legacy_names += [label.upper() for label in lettered]

    for position, node, number in _header(tree, "arduino_header", "gpio"):
        n = position - ARDUINO_ANALOG_PINS
        namespace.add_pin([f"A{position}"] if n < 0 else [f"D{n}", str(n), f"IO{n}"], node, number)
    for names, node, cells in _specifiers(tree, "gpios"):
        board_names = [name.upper() for name in names if re.fullmatch(r"(led|sw)\d+", name)]
        namespace.add_pin(board_names, node, cells[0])
        namespace.add_pin(names, node, cells[0], _gpio_defaults(cells[1] if cells[1:] else 0))
    return namespace


# By the name of the module, which is also its Cargo feature and its kind in a board's table.
KINDS: dict[str, Callable[[Tree, list[Row]], Namespace]] = {"gpio": gpio}
