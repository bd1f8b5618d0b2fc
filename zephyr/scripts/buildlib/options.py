# SPDX-License-Identifier: Apache-2.0
"""Finds the Kconfig options that a plain script needs, by the services' manifests."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .compiler import Compiled
from .services import Catalog


@dataclass(frozen=True)
class Need:
    path: Path
    option: str
    reason: str


def of_plain_script(
    catalog: Catalog, path: Path, compiled: Compiled, names: list[str]
) -> Iterator[Need]:
    """`names` are those that it requires, and that lead to no file of the application's."""

    def has(name: str, pattern: str) -> bool:
        # A word that the code lacks was in a comment.
        return name.encode() in compiled.strings and bool(re.search(pattern, compiled.text))

    for name in names:
        option = catalog.modules.get(name) or catalog.files.get(name.removesuffix(".js") + ".js")
        if option and name.encode() in compiled.strings:
            yield Need(path, option, name)
    for name, option in catalog.globals.items():
        is_own = has(name, rf"\b(?:class|function|var|let|const)\s+{name}\b")
        if option and not is_own and has(name, rf"(?<![.\w$]){name}\s*[(.]|\bnew\s+{name}\b"):
            yield Need(path, option, name)
    if "board" in names or has("Board", r"\bBoard\s*\("):
        for name, option in catalog.board_methods.items():
            if option and has(name, rf"\.\s*{name}\s*\("):
                yield Need(path, option, f"board.{name}()")


def unmet(catalog: Catalog, needs: list[Need]) -> list[str]:
    """A warning for each option that is off. It is no error, since programs probe for modules."""
    warnings: dict[str, str] = {}
    for need in needs:
        if not catalog.is_on(need.option):
            text = f"{need.path}: warning: {need.reason} is not in this build; enable {need.option}"
            warnings.setdefault(need.option, text)
    return list(warnings.values())
