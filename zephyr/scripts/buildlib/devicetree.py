# SPDX-License-Identifier: Apache-2.0
"""Finds a board's controllers and pin names in its devicetree."""

import re
import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .common import BuildError
from .namespace import Controller, Defaults, Namespace, Node, Row

Tree = Any

# From zephyr/dt-bindings/gpio/gpio.h.
ACTIVE_LOW, SINGLE_ENDED, LINE_OPEN_DRAIN, PULL_UP, PULL_DOWN = 1, 2, 4, 16, 32
# The Arduino header lists A0 to A5, and then D0 on.
ARDUINO_ANALOG_PINS = 6
# The header pins of the Arduino 101's PWM0 to PWM3.
ARDUINO_101_PWM = [3, 5, 6, 9]
# In a board's table, in place of a controller's names.
HIDDEN = "-"


def _enabled(tree: Tree) -> list[Node]:
    def is_enabled(node: Node) -> bool:
        return node is None or (node.status == "okay" and is_enabled(node.parent))

    return [node for node in tree.nodes if is_enabled(node)]


def _controllers(
    tree: Tree,
    is_controller: Callable[[Node], bool],
    is_first: Callable[[Node], bool] = lambda node: node.bus_node is None,
) -> list[Controller]:
    """In the order of their labels, gpio2 before gpio10, and by default on-chip ones first."""

    def order(node: Node) -> tuple[bool, list[str]]:
        label = node.labels[0] if node.labels else node.name
        return not is_first(node), [part.zfill(8) for part in re.split(r"(\d+)", label)]

    return [Controller(node) for node in sorted(filter(is_controller, _enabled(tree)), key=order)]


def _names(node: Node) -> list[str]:
    is_ours = node.parent is not None and "gust,pins" in node.parent.compats
    others = [*([node.name] if is_ours else []), *node.labels]
    # An overlay may point the alias led0 away from the node with that label. The alias wins.
    return [*node.aliases, *(name for name in others if name not in node._node.dt.alias2node)]


def _specifiers(tree: Tree, prop: str) -> Iterator[tuple[list[str], Node, list[int]]]:
    """The names, controller and cells of each node that stands for exactly one line."""
    for node in _enabled(tree):
        entries = node.props[prop].val if prop in node.props else []
        if len(entries) == 1 and entries[0] is not None and entries[0].data:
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


def _apply_table(tree: Tree, namespace: Namespace, rows: list[Row], prefix: str = "") -> None:
    """Adds the table's names, and with a prefix numbers the controllers that it does not name."""
    for row in rows:
        if row.label not in tree.label2node:
            # A pin of a controller that only an overlay defines is absent without that overlay.
            if row.number is None:
                raise BuildError(f"{row.place}: error: the devicetree has no label '{row.label}'")
        elif row.names == [HIDDEN]:
            hidden = tree.label2node[row.label]
            namespace.controllers = [c for c in namespace.controllers if c.node is not hidden]
    for row in rows:
        node = tree.label2node.get(row.label)
        if row.number is not None:
            namespace.add_pin(row.names, node, row.number)
        elif (index := namespace.index_of(node)) is not None:
            namespace.controllers[index].legacy_names += row.names
    reserved = {name for row in rows for name in row.names}
    free = (name for n in range(1000) if (name := f"{prefix}{n}") not in reserved)
    for controller in namespace.controllers if prefix else []:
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


def _has_channels(node: Node, cells: str) -> bool:
    """Whether it has such channels of its own, unlike a connector that only passes them on."""
    props = node._node.props
    return f"#{cells}-cells" in props and f"{cells}-map" not in props


def _channels(tree: Tree, is_controller: Callable[[Node], bool]) -> Namespace:
    namespace = Namespace(_controllers(tree, is_controller))
    for controller in namespace.controllers:
        if "nchannels" in controller.node.props:
            controller.lines &= (1 << controller.node.props["nchannels"].val) - 1
    return namespace


def aio(tree: Tree, rows: list[Row]) -> Namespace:
    def is_converter(node: Node) -> bool:
        # A DAC has the same kind of channels.
        return _has_channels(node, "io-channel") and "dac" not in node.name

    namespace = _channels(tree, is_converter)
    _apply_table(tree, namespace, rows, "ADC_")
    for n, node, number in _header(tree, "arduino_adc", "io-channel"):
        namespace.add_pin([f"A{n}", str(n), f"AD{n}"], node, number)
    for node in tree.nodes:
        if node.path == "/zephyr,user" and "io-channels" in node.props:
            for entry in node.props["io-channels"].val:
                if entry is not None and entry.name:
                    number = next(iter(entry.data.values()))
                    namespace.add_pin([entry.name], entry.controller, number, Defaults())
    for names, node, cells in _specifiers(tree, "io-channels"):
        namespace.add_pin(names, node, cells[0], Defaults())
    return namespace


def pwm(tree: Tree, rows: list[Row]) -> Namespace:
    namespace = _channels(tree, lambda node: _has_channels(node, "pwm"))
    _apply_table(tree, namespace, rows, "PWM_")
    for position, node, number in _header(tree, "arduino_pwm", "pwm"):
        n = position - ARDUINO_ANALOG_PINS
        short = [f"PWM{i}" for i, pin in enumerate(ARDUINO_101_PWM) if pin == n]
        names = [f"A{position}"] if n < 0 else [f"D{n}", f"IO{n}"]
        namespace.add_pin([*short, *(name[3:] for name in short), *names], node, number)
    for names, node, cells in _specifiers(tree, "pwms"):
        number, period, flags = [*cells, 0, 0][:3]
        namespace.add_pin(names, node, number, Defaults(bool(flags & 1), period=period))
    return namespace


def _buses(kind: str) -> Callable[[Tree, list[Row]], Namespace]:
    def find(tree: Tree, rows: list[Row]) -> Namespace:
        header = tree.label2node.get(f"arduino_{kind}")
        namespace = Namespace(_controllers(tree, lambda n: kind in n.buses, lambda n: n is header))
        _apply_table(tree, namespace, rows, f"{kind.upper()}_")
        return namespace

    return find


def uart(tree: Tree, rows: list[Row]) -> Namespace:
    console = tree.chosen_node("zephyr,console")
    namespace = Namespace(_controllers(tree, lambda n: "uart" in n.buses, lambda n: n is console))
    _apply_table(tree, namespace, rows)
    labels = {label for controller in namespace.controllers for label in controller.node.labels}
    usb_ports = 0
    for n, controller in enumerate(namespace.controllers):
        # Where uart1 is one port's label and another's position, the label wins.
        names = [name for name in (f"tty{n}", f"uart{n}", str(n)) if name not in labels]
        if "zephyr,cdc-acm-uart" in controller.node.compats:
            names.append(f"serialUSB{usb_ports}")
            usb_ports += 1
        controller.legacy_names += names
    return namespace


def sensors(tree: Tree, rows: list[Row]) -> Namespace:
    def is_sensor(node: Node) -> bool:
        if not node.binding_path:
            return False
        # Most sensor bindings include sensor-device.yaml, which has this property.
        is_filed_as_one = "sensor" in Path(node.binding_path).parts[-3:-1]
        return is_filed_as_one or "friendly-name" in node._binding.prop2specs

    namespace = Namespace(_controllers(tree, is_sensor, lambda node: bool(node.aliases)))
    _apply_table(tree, namespace, rows)
    for controller in namespace.controllers:
        node = controller.node
        chips = [compatible.rpartition(",")[2] for compatible in node.compats]
        controller.legacy_names += [*node.labels, node.name, *node.aliases, *chips]
    return namespace


def gfx(tree: Tree, rows: list[Row]) -> Namespace:
    chosen = tree.chosen_node("zephyr,display")

    def is_display(node: Node) -> bool:
        # These two come from display-controller.yaml.
        return node is chosen or {"width", "height"} <= node.props.keys()

    namespace = Namespace(_controllers(tree, is_display, lambda node: node is chosen))
    _apply_table(tree, namespace, rows)
    return namespace


# By a manifest's `devicetree`, which is also the kind in a board's table.
KINDS: dict[str, Callable[[Tree, list[Row]], Namespace]] = {
    "aio": aio,
    "gfx": gfx,
    "gpio": gpio,
    "i2c": _buses("i2c"),
    "pwm": pwm,
    "sensors": sensors,
    "spi": _buses("spi"),
    "uart": uart,
}
