# SPDX-License-Identifier: Apache-2.0
"""Gathers and compiles an application's scripts, and all that they require."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import command, options
from .common import BuildError
from .compiler import Compiled, ScriptSyntaxError, compile_file, compile_text
from .origins import Lines
from .services import Catalog

REQUIRE = re.compile(r"""\brequire\s*\(\s*(["'`])([^\n]*?)\1""")

# These are never plain, whatever they hold.
BUNDLED_SUFFIXES = (".ts", ".mts", ".cts", ".mjs")
NODE_SUFFIXES = (".json", ".cjs", *BUNDLED_SUFFIXES)


@dataclass
class Script:
    """One call of gust_script()."""

    path: Path
    name: str | None = None
    modules: list[Path] = field(default_factory=list)
    externals: list[str] = field(default_factory=list)


@dataclass
class Walk:
    """The plain files that some lead to."""

    modules: dict[Path, Compiled] = field(default_factory=dict)
    needs: list[options.Need] = field(default_factory=list)
    # A file added to one of these may be what a require was looking for.
    searched: set[Path] = field(default_factory=set)
    # The first sign that plain files are not all there is.
    doubt: str | None = None


def required_names(compiled: Compiled) -> Iterator[str]:
    for match in REQUIRE.finditer(compiled.text):
        name = match[2]
        # A name that the code lacks was in a comment. The compiler does not list the engine's
        # built-in strings, which are all identifiers, so it has no say on those.
        is_judged = name.isascii() and not name.isalnum()
        if not is_judged or name.encode() in compiled.strings:
            yield name


def candidates(name: str, requirer: Path, main: Path, root: Path) -> list[Path]:
    """Where rust/core/js/loader.js will look, in its order."""
    file = name.removesuffix(".js") + ".js"
    if name.startswith(("./", "../")):
        folders = [requirer.parent]
    else:
        folders = [main.parent, main.parent / "modules", root / "modules"]
    return [] if name.startswith("/") else [Path(os.path.normpath(f / file)) for f in folders]


def may_be_found_by_node(catalog: Catalog, name: str, requirer: Path) -> bool:
    """Whether a name that the runtime would not find may mean something to the bundler."""
    if name in catalog.reserved or not name or name.startswith("/"):
        return False
    if name.startswith("node:"):
        return name.removeprefix("node:") in catalog.modules
    if name.startswith(("./", "../")) or name in (".", ".."):
        path = os.path.join(requirer.parent, name.removesuffix(".js"))
        endings = [
            *NODE_SUFFIXES,
            "/package.json",
            *(f"/index{s}" for s in (".js", *NODE_SUFFIXES)),
        ]
        endings += [""] * name.endswith(NODE_SUFFIXES)
        return any(os.path.isfile(path + ending) for ending in endings)
    package = name.partition("/")[0]
    folders = requirer.absolute().parents
    return any(os.path.isdir(folder / "node_modules" / package) for folder in folders)


class Application:
    def __init__(self, catalog: Catalog, compiler: Path, root: Path, gust: str) -> None:
        self.catalog = catalog
        self.compiler = compiler
        self.root = root
        self.gust = gust
        self.scripts: dict[str, tuple[Path, Compiled]] = {}
        self.modules: dict[Path, Compiled] = {}
        self.origins: dict[str, Lines] = {}
        self.needs: list[options.Need] = []
        self.warnings: list[str] = []
        # Other files and folders that the result depends on.
        self.watched: set[Path] = set()

    def path_on_device(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()

    def add(self, script: Script) -> None:
        name = script.name or self.path_on_device(script.path)
        if name in self.scripts:
            raise BuildError(f"{script.path}: error: another gust_script() is called '{name}'")
        self.scripts[name] = (script.path, self._compile_main(script))
        walk = Walk()
        self._follow(script.modules, script, walk)
        self._keep(walk)

    def _compile_main(self, script: Script) -> Compiled:
        """The gust command is run only on a sign that it is needed."""
        walk = Walk()
        if script.path.suffix in BUNDLED_SUFFIXES:
            walk.doubt = f"{script.path}: error: this file needs the gust command"
        else:
            try:
                compiled = compile_file(self.compiler, script.path, "script")
                self._follow(self._requirements(script.path, compiled, script, walk), script, walk)
            except ScriptSyntaxError as error:
                note = "note: an ES module, or syntax that the engine lacks, needs the gust command"
                if bundled := self._bundle(script, f"{error}\n{note}"):
                    return bundled
                raise
        if walk.doubt and (bundled := self._bundle(script, walk.doubt)):
            return bundled
        self._keep(walk)
        return compiled

    def _bundle(self, script: Script, complaint: str) -> Compiled | None:
        gust = command.find(self.gust)
        if gust is None:
            raise BuildError(f"{complaint}: {command.INSTALL}")
        externals = [*script.externals, *self.catalog.added_modules]
        bundle = command.bundle(gust, script.path, self.root, externals)
        if bundle is None:
            return None
        self.origins[self.path_on_device(script.path)] = bundle.lines
        self.needs += (options.Need(script.path, *need) for need in bundle.needs.items())
        self.warnings += bundle.warnings
        self.watched.update(path for path in [Path(gust), *bundle.inputs] if path.exists())
        try:
            return compile_text(self.compiler, script.path, bundle.code, "script")
        except ScriptSyntaxError as error:
            origin = next(iter(bundle.lines[error.line - 1 :]), None)
            place = f"{self.root / origin[0]}:{origin[1]}" if origin else script.path
            raise BuildError(f"{place}: error: {error.message}") from error

    def _keep(self, walk: Walk) -> None:
        self.modules |= walk.modules
        self.needs += walk.needs
        self.watched |= walk.searched

    def _follow(self, paths: list[Path], script: Script, walk: Walk) -> None:
        # Bare names are looked up beside the main script, so each has a walk of its own.
        waiting = list(paths)
        while waiting:
            path = waiting.pop()
            if path not in walk.modules:
                compiled = self.modules.get(path) or compile_file(self.compiler, path, "module")
                walk.modules[path] = compiled
                waiting += self._requirements(path, compiled, script, walk)

    def _requirements(
        self, path: Path, compiled: Compiled, script: Script, walk: Walk
    ) -> list[Path]:
        found, others = [], []
        for name in required_names(compiled):
            for candidate in candidates(name, path, script.path, self.root):
                is_itself = candidate == script.path and name in self.catalog.modules
                if os.path.isfile(candidate) and not is_itself:
                    found.append(candidate)
                    break
                if os.path.isdir(candidate.parent):
                    walk.searched.add(candidate.parent)
            else:
                # A name that leads nowhere is no error: programs probe for modules that way.
                others.append(name)
        unclaimed = [name for name in others if name not in script.externals]
        walk.needs += options.of_plain_script(self.catalog, path, compiled, unclaimed)
        for name in unclaimed:
            if not walk.doubt and may_be_found_by_node(self.catalog, name, path):
                walk.doubt = f"{path}: error: requiring '{name}' needs the gust command"
        return found
