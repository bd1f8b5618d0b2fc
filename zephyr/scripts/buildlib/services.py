# SPDX-License-Identifier: Apache-2.0
"""What the build's tools need of the services' manifests. rust/manifest is what checks them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .common import BuildError

ROOT = Path(__file__).resolve().parents[3]

# Names, each with its option unless every build has it.
Table = dict[str, str | None]


@dataclass(frozen=True)
class Service:
    folder: Path
    manifest: dict[str, Any]

    @staticmethod
    def read(folder: Path) -> "Service":
        path = folder / "service.yml"
        try:
            manifest = yaml.safe_load(path.read_bytes()) or {}
        except (OSError, yaml.YAMLError) as error:
            raise BuildError(f"{path}: error: {error}") from error
        if not isinstance(manifest, dict):
            raise BuildError(f"{path}: error: expected keys, such as `modules:`")
        return Service(folder, manifest)

    def mapping(self, key: str) -> dict[str, Any]:
        value = self.manifest.get(key) or {}
        if not isinstance(value, dict):
            raise BuildError(f"{self.folder / 'service.yml'}: error: {key} must have `name: value`")
        return value

    @property
    def option(self) -> str | None:
        return self.manifest.get("option")


class Catalog:
    """Gust's services and the application's, and which options a `.config` has on."""

    def __init__(self, others: Sequence[Path] = (), config: Path | None = None) -> None:
        own = sorted(path.parent for path in ROOT.glob("rust/services/*/service.yml"))
        folders = [ROOT / "rust/core", ROOT / "js/lib", *own, *others]
        self.services = [Service.read(folder) for folder in folders]
        lines = config.read_text(encoding="utf-8", errors="replace").splitlines() if config else []
        self._options = {line.removesuffix("=y") for line in lines if line.endswith("=y")}

        # The gust command knows only the modules that it was built with.
        added = self.services[len(folders) - len(others) :]
        self.added_modules = [name for it in added for name in it.mapping("modules")]

        reserving = (it for it in self.services if it.manifest.get("reserved"))
        self.reserved = {name for it in reserving for name in it.mapping("modules")}
        self.modules: Table = {}
        self.globals: Table = {}
        self.board_methods: Table = {}
        self.files: Table = {}
        for it in self.services:
            members = (name for names in it.mapping("global_members").values() for name in names)
            self.modules |= dict.fromkeys(it.mapping("modules"), it.option)
            self.globals |= dict.fromkeys([*it.mapping("globals"), *members], it.option)
            self.board_methods |= dict.fromkeys(it.manifest.get("board_methods", []), it.option)
            self.files |= it.mapping("files")

    def is_on(self, option: str | None) -> bool:
        return option is None or option in self._options

    def enabled(self) -> list[Service]:
        return [service for service in self.services if self.is_on(service.option)]

    def scripts(self) -> Iterator[Path]:
        """The JavaScript to build in: the `js/` folders, and the files that scripts may require."""
        for it in self.enabled():
            options = it.mapping("optional_scripts") | it.mapping("files")
            files = (it.folder / name for name in it.mapping("files"))
            for path in [*sorted(it.folder.glob("js/*.js")), *files]:
                if self.is_on(options.get(path.name)):
                    yield path

    def inputs(self) -> Iterator[Path]:
        """What all this was read from. A folder changes when a script is added to it."""
        for it in self.services:
            yield from (p for p in (it.folder / "service.yml", it.folder / "js") if p.exists())
