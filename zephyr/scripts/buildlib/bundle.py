# SPDX-License-Identifier: Apache-2.0
"""Compiles scripts, and the files they require, into the tables of src/bundle.h."""

import argparse
import os
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .common import BuildError, c_string
from .compiler import Compiled, compile_file, in_engine_order

REQUIRE = re.compile(r"""\brequire\s*\(\s*(["'`])([^\n]*?)\1""")
# The lists of lazy_globals! in globals.rs.
GLOBAL_NAMES = re.compile(r'^\s*(\["\w+"(?:,\s*"\w+")*\])', re.M)


@dataclass
class Script:
    """One call of gust_script()."""

    path: Path
    name: str | None = None
    modules: list[Path] = field(default_factory=list)


class _ScriptOption(argparse.Action):
    """--script starts a Script, and --name and --module add to the latest."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: object,
        option: str | None = None,
    ) -> None:
        if option == "--script":
            namespace.scripts.append(Script(Path(str(value))))
        elif option == "--name":
            namespace.scripts[-1].name = str(value)
        else:
            namespace.scripts[-1].modules.append(Path(str(value)))


def add_command(parser: argparse.ArgumentParser) -> None:
    for option in ("--compiler", "--root", "--globals", "--output", "--depfile"):
        parser.add_argument(option, type=Path, required=True)
    parser.add_argument("--autostart", action="store_true")
    parser.add_argument("--own", type=Path, action="append", default=[])
    parser.add_argument("--script", "--name", "--module", action=_ScriptOption, dest="scripts")
    parser.set_defaults(run=run, scripts=[])


def required_names(compiled: Compiled) -> Iterator[str]:
    for match in REQUIRE.finditer(compiled.text):
        name = match[2]
        # A name that the code lacks was in a comment. The compiler does not list the engine's
        # built-in strings, which are all identifiers, so it has no say on those.
        is_judged = name.isascii() and not name.isalnum()
        if not is_judged or name.encode() in compiled.strings:
            yield name


def candidates(name: str, requirer: Path, main: Path, root: Path) -> list[Path]:
    """Where js/runtime/loader.js will look, in its order."""
    file = name.removesuffix(".js") + ".js"
    if name.startswith(("./", "../")):
        folders = [requirer.parent]
    else:
        folders = [main.parent, main.parent / "modules", root / "modules"]
    return [] if name.startswith("/") else [Path(os.path.normpath(f / file)) for f in folders]


class Application:
    """The application's scripts, and all that they require."""

    def __init__(self, compiler: Path, root: Path) -> None:
        self.compiler = compiler
        self.root = root
        self.scripts: dict[str, tuple[Path, Compiled]] = {}
        self.modules: dict[Path, Compiled] = {}
        # A file added to one of these may be what a require was looking for.
        self.searched: set[Path] = set()

    def path_on_device(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()

    def add(self, script: Script) -> None:
        name = script.name or self.path_on_device(script.path)
        if name in self.scripts:
            raise BuildError(f"{script.path}: error: another gust_script() is called '{name}'")
        compiled = compile_file(self.compiler, script.path, "script")
        self.scripts[name] = (script.path, compiled)

        # Bare names are looked up beside the main script, so each has a walk of its own.
        waiting = [*script.modules, *self._requirements(script.path, compiled, script.path)]
        visited = set()
        while waiting:
            path = waiting.pop()
            if path not in visited:
                visited.add(path)
                if path not in self.modules:
                    self.modules[path] = compile_file(self.compiler, path, "module")
                waiting += self._requirements(path, self.modules[path], script.path)

    def _requirements(self, path: Path, compiled: Compiled, main: Path) -> Iterator[Path]:
        # A name that leads nowhere is no error: programs probe for modules that way.
        for name in required_names(compiled):
            for candidate in candidates(name, path, main, self.root):
                if os.path.isfile(candidate):
                    yield candidate
                    break
                if os.path.isdir(candidate.parent):
                    self.searched.add(candidate.parent)


def _table(symbol: str, files: list[tuple[str, Compiled]]) -> Iterator[str]:
    rows = []
    for index, (path, compiled) in enumerate(files):
        text = compiled.text.encode()
        data = compiled.code or struct.pack("<I", len(text)) + text
        words = struct.iter_unpack("<I", data + bytes(-len(data) % 4))
        array = f"{symbol}_{index}"
        yield f"static const uint32_t {array}[] = {{{','.join(hex(w) for (w,) in words)}}};"
        member = "compiled" if compiled.code else "source"
        rows.append(f"\t{{.path = {c_string(path.encode())}, .{member} = {array}}},")
    yield f"const struct gust_file {symbol}[] = {{"
    yield from rows
    yield "\t{0},\n};"


def _strings(strings: list[bytes]) -> Iterator[str]:
    """One pool without terminators, where a string may be part of a longer one."""
    pool = b""
    for string in reversed(strings):
        pool += b"" if string in pool else string
    yield f"static const uint8_t pool[] = {c_string(pool)};"
    starts = ", ".join(f"pool + {pool.index(string)}" for string in strings)
    yield f"const uint8_t *const gust_strings[] = {{{starts}}};"
    lengths = ", ".join(str(len(string)) for string in strings)
    yield f"const uint32_t gust_string_lengths[] = {{{lengths}}};"
    yield f"const uint32_t gust_string_count = {len(strings)};"


def _own_strings(compiler: Path, own: list[Path], globals_rs: Path, scratch: Path) -> list[bytes]:
    # Compiling the globals' names leaves out those that the engine has built in.
    names = scratch.with_suffix(".js")
    lists = GLOBAL_NAMES.findall(globals_rs.read_text(encoding="utf-8"))
    names.write_text(f"exports = [{', '.join(lists)}];")
    each = (compile_file(compiler, path, "module").strings for path in [names, *own])
    return in_engine_order(set[bytes]().union(*each))


def run(arguments: argparse.Namespace) -> None:
    if arguments.autostart and not arguments.scripts:
        raise BuildError(
            "error: there is no script to start. Call gust_script() in CMakeLists.txt, "
            "or set CONFIG_GUST_AUTOSTART=n."
        )
    application = Application(arguments.compiler, arguments.root)
    for script in arguments.scripts:
        application.add(script)
    strings = _own_strings(arguments.compiler, arguments.own, arguments.globals, arguments.output)
    own = [(p.name, compile_file(arguments.compiler, p, "module", strings)) for p in arguments.own]

    on_device = application.path_on_device
    names = "".join(f"{c_string(name.encode())}, " for name in application.scripts)
    lines = [
        '/* Generated by gust_build.py. */\n#include "bundle.h"',
        *_table("gust_scripts", [(on_device(p), code) for p, code in application.scripts.values()]),
        f"const char *const gust_script_names[] = {{{names}NULL}};",
        *_table("gust_modules", [(on_device(p), code) for p, code in application.modules.items()]),
        *_table("gust_own_modules", own),
        *_strings(strings),
    ]
    arguments.output.write_text("\n".join(lines) + "\n")

    inputs = [
        arguments.globals,
        *arguments.own,
        *(script.path for script in arguments.scripts),
        *application.modules,
        *sorted(application.searched),
    ]
    target, *escaped = (
        re.sub(r"([ #])", r"\\\1", path.as_posix()).replace("$", "$$")
        for path in [arguments.output, *inputs]
    )
    arguments.depfile.write_text(f"{target}: {' '.join(escaped)}\n", encoding="utf-8")
