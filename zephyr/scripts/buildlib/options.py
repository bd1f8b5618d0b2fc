# SPDX-License-Identifier: Apache-2.0
"""Finds the Kconfig options that a plain script needs, by the table that `gust build` uses."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .compiler import Compiled

TABLE: dict[str, dict[str, str | None]] = json.loads(
    (Path(__file__).parents[1] / "options.json").read_text(encoding="utf-8")
)


@dataclass(frozen=True)
class Need:
    path: Path
    option: str
    reason: str


def is_builtin(name: str) -> bool:
    return name in TABLE["modules"]


def of_plain_script(path: Path, compiled: Compiled, names: list[str]) -> Iterator[Need]:
    """`names` are those that it requires, and that lead to no file of the application's."""

    def has(name: str, pattern: str) -> bool:
        # A word that the code lacks was in a comment.
        return name.encode() in compiled.strings and bool(re.search(pattern, compiled.text))

    for name in names:
        option = TABLE["modules"].get(name) or TABLE["files"].get(name.removesuffix(".js") + ".js")
        if option and name.encode() in compiled.strings:
            yield Need(path, option, name)
    for name, option in TABLE["globals"].items():
        is_own = has(name, rf"\b(?:class|function|var|let|const)\s+{name}\b")
        if option and not is_own and has(name, rf"(?<![.\w$]){name}\s*\(|\bnew\s+{name}\b"):
            yield Need(path, option, name)
    if "board" in names or has("Board", r"\bBoard\s*\("):
        for name, option in TABLE["board"].items():
            if option and has(name, rf"\.\s*{name}\s*\("):
                yield Need(path, option, f"board.{name}()")


def unmet(needs: list[Need], config: Path) -> list[str]:
    """A warning for each option that is off. It is no error, since programs probe for modules."""
    settings = set(config.read_text(encoding="utf-8", errors="replace").splitlines())
    warnings: dict[str, str] = {}
    for need in needs:
        if f"{need.option}=y" not in settings:
            text = f"{need.path}: warning: {need.reason} is not in this build; enable {need.option}"
            warnings.setdefault(need.option, text)
    return list(warnings.values())
