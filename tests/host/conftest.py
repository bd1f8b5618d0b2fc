"""Runs the same tests on either host build.

Under Twister that is the native_sim image of samples/runner. Otherwise it is the image that the
GUST_IMAGE environment variable names, or else the `gust` command that GUST names.
"""

import os
import signal
import subprocess
import threading
from pathlib import Path

import pytest
from networks import namespace, network, wait_for_tap  # noqa: F401 (fixtures)

ROOT = Path(__file__).resolve().parents[2]
TIME_LIMIT = int(os.environ.get("GUST_TIME_LIMIT", "300"))

# A background job ignores SIGINT, and so would all that it starts. A handler is not inherited.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, lambda *_: None)


class Target:
    def __init__(self, program, is_firmware, folder):
        self.program = program
        self.is_firmware = is_firmware
        self.folder = folder

    def has_option(self, name):
        """Whether this is firmware that was built with a Kconfig option on."""
        config = Path(self.program).with_name(".config")
        return self.is_firmware and f"CONFIG_{name}=y\n" in config.read_text()

    def command(self, script, *, args=(), options=(), real_time=False):
        if self.is_firmware:
            # No peer can follow virtual time, and polling a TAP device would slow it. No device can
            # have that name.
            pace = ["--rt"] if real_time else ["--no-rt", "--eth-if=no/tap"]
            return [self.program, f"--script={script}", *pace, *options, "-testargs", *args]
        pace = [] if real_time else ["--virtual-time"]
        return [self.program, "run", *pace, *options, str(script), *args]

    def write(self, source, name="main.js"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source if isinstance(source, bytes) else source.encode())
        return name

    def run_file(self, script, text="", **how):
        return subprocess.run(
            self.command(script, **how),
            cwd=self.folder,
            input=text,
            capture_output=True,
            encoding="utf-8",
            timeout=TIME_LIMIT * (4 if self.has_option("ASAN") else 1),
            check=False,
        )

    def run(self, source, name="main.js", **how):
        return self.run_file(self.write(source, name), **how)

    def start(self, source, real_time=True, **how):
        """Starts a script, for a test that talks to it."""
        return subprocess.Popen(
            self.command(self.write(source), real_time=real_time, **how),
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def target(request, tmp_path):
    build = request.config.getoption("--build-dir", None)
    image = Path(build, "zephyr", "zephyr.exe").resolve() if build else os.environ.get("GUST_IMAGE")
    if image:
        # The image makes a TAP device wherever it may.
        request.getfixturevalue("namespace")
        return Target(str(image), True, tmp_path)
    return Target(os.environ.get("GUST", str(ROOT / "target/debug/gust")), False, tmp_path)


@pytest.fixture
def started(target):
    """Like `target.start`, and ends each process with the test."""
    processes = []
    # Ending them also ends any read that would otherwise wait for ever.
    watchdog = threading.Timer(2 * TIME_LIMIT, lambda: [process.kill() for process in processes])
    watchdog.start()

    def start(source, **how):
        processes.append(target.start(source, **how))
        return processes[-1]

    yield start
    watchdog.cancel()
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def serving(started, target):
    """Starts a script whose first line of output is its port. Gives that, and the process."""

    def start(source, **how):
        process = started(source, **how)
        line = process.stdout.readline()
        assert line.strip().isdigit(), line + process.stderr.read()
        if target.is_firmware:
            wait_for_tap()
        return int(line), process

    return start
