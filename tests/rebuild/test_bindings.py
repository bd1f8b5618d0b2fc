"""Images share a cache, and a build folder is used again. Neither may give Rust stale bindings."""

import os
import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
NATIVE = "native_sim/native/64"


def cargo(folder, *options, board=NATIVE, environment=None):
    """Builds only the Rust. Gives what Cargo compiled, and all that was generated for it."""
    command = ["west", "build", "-d", folder, "-b", board, "-t", "gust_cargo", HERE, "--", *options]
    result = subprocess.run(
        command,
        cwd=os.environ["ZEPHYR_BASE"],
        env=os.environ | (environment or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout[-4000:]
    files = folder.glob("modules/gust/rust/target/*/release/build/*/out/*.rs")
    compiled = set(re.findall(r"Compiling (\S+)", result.stdout))
    return compiled, "".join(path.read_text() for path in files)


def name_length(generated):
    """Of a thread, as the C structure has it and as Kconfig has it."""
    # bindgen lays its output out only if there is a rustfmt.
    packed = "".join(generated.split())
    thread = re.search(r"pubstructk_thread\{.*?\}", packed)[0]
    in_structure = re.findall(r"pubname:\[[^;]*;(\d+)usize\]", thread)
    return in_structure, re.findall(r"CONFIG_THREAD_MAX_NAME_LEN:isize=(\d+)", packed)


def test_a_folder_follows_its_configuration_devicetree_and_headers(tmp_path):
    folder = tmp_path / "build"
    assert name_length(cargo(folder)[1]) == ([], [])

    named = ["-DCONFIG_THREAD_NAME=y", "-DCONFIG_THREAD_MAX_NAME_LEN=40"]
    assert name_length(cargo(folder, *named)[1]) == (["40"], ["40"])

    overlay = tmp_path / "more.overlay"
    overlay.write_text("/ { added_later { }; };")
    assert "added_later" in cargo(folder, f"-DEXTRA_DTC_OVERLAY_FILE={overlay}")[1]

    # Nothing but the list of include folders changes here.
    headers = tmp_path / "include"
    headers.mkdir()
    assert "zephyr-sys" in cargo(folder, f"-DEXTRA_HEADERS={headers}")[0]
    assert cargo(folder)[0] == set()


def test_a_second_image_takes_only_the_tools_from_the_first(tmp_path):
    cargo(tmp_path / "first", "-DCONFIG_THREAD_NAME=y", "-DCONFIG_THREAD_MAX_NAME_LEN=24")
    compiled, generated = cargo(tmp_path / "second")
    assert "bindgen" not in compiled and "zephyr-sys" in compiled
    assert name_length(generated) == ([], [])


def test_another_board_gets_its_own_bindings(tmp_path):
    compiler = Path("/usr/bin/arm-none-eabi-gcc")
    if not compiler.exists():
        pytest.skip(f"this needs {compiler}, and Rust's thumbv7m-none-eabi")
    toolchain = {
        "ZEPHYR_TOOLCHAIN_VARIANT": "cross-compile",
        "CROSS_COMPILE": str(compiler).removesuffix("gcc"),
    }
    _, on_pc = cargo(tmp_path / "pc")
    compiled, on_board = cargo(
        tmp_path / "board", "-DTOOLCHAIN_HAS_PICOLIBC=ON", board="mps2/an385", environment=toolchain
    )
    assert "bindgen" not in compiled
    assert "pub basepri" in on_board and "pub basepri" not in on_pc
