"""A native_sim image of this folder as a device, and the ways that a user reaches it."""

import os
import re
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import serial

ROOT = Path(__file__).resolve().parents[2]
GUST = os.environ.get("GUST", str(ROOT / "target/debug/gust"))
TIME_LIMIT = 60
EXIT_POWER_CUT = 77
PROMPT = "uart:~$ "
ESCAPES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# For a test that must act within a trial, however slow the machine is.
SLOW_CLOCK = "--rt-ratio=0.1"


def wait_for_text(path, pattern, start=0):
    """Waits for a growing file to match, from `start` on."""
    deadline = time.monotonic() + TIME_LIMIT
    while not (found := re.search(pattern, text := path.read_text(errors="replace")[start:])):
        assert time.monotonic() < deadline, f"no {pattern!r} in {text[-2000:]!r}"
        time.sleep(0.002)
    return found


def script(who, more="", size=0):
    """A script that says who it is as its last act, which shows that it is whole."""
    return f"var who = '{who}';\n/*{'x' * size}*/\n{more}\nconsole.log('running', who);\n"


def one_line(result):
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1
    return result.stderr


class Terminal:
    def __init__(self, port):
        self.port = port

    def expect(self, text):
        """All that comes up to `text` and including it, without escape sequences."""
        seen = self.port.read_until(text.encode()).decode(errors="replace")
        assert seen.endswith(text), seen[-2000:]
        return ESCAPES.sub("", seen).replace("\r\n", "\n")

    def type(self, keys, until):
        self.port.write(keys.encode())
        return self.expect(until)

    def command(self, line):
        """What a command prints. A second one marks the end, as a script may redraw the prompt."""
        self.type(f"{line}\r", until=line[-8:])
        shown = self.type("end\r", until="end: command not found")
        self.expect(PROMPT)
        lines = [part.rsplit("\r")[-1] for part in shown.split("\n")[1:-1]]
        return "\n".join(part for part in lines if not part.endswith(PROMPT + "end"))

    def load(self, name, text):
        self.type(f"js load {name}\r", until="cancels.")
        self.type(text + "\x1a", until="saved")
        self.expect(PROMPT)


class Device:
    def __init__(self, image, folder):
        self.image = image
        self.folder = folder
        self.flash = folder / "flash.bin"
        self.log = folder / "console.log"
        self.process = None
        self.port = None

    def power_on(self, *options):
        """Boots, and gives the `who` of the script that runs."""
        self.power_off()
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                [self.image, f"--flash={self.flash}", *options],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.port = self.wait_for(r"pseudotty: (\S+)\n")[1]
        return self.wait_for(r"running (\S+)\n")[1]

    def power_off(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def wait_for(self, pattern, start=0):
        return wait_for_text(self.log, pattern, start)

    @contextmanager
    def terminal(self):
        with serial.Serial(self.port, timeout=TIME_LIMIT) as port:
            yield Terminal(port)

    def command(self, line):
        with self.terminal() as terminal:
            return terminal.command(line)

    def gust(self, *arguments, text=""):
        return subprocess.run(
            [GUST, *arguments],
            cwd=self.folder,
            input=text,
            capture_output=True,
            encoding="utf-8",
            timeout=TIME_LIMIT,
            check=False,
        )

    def push(self, source, *options, name="main.js"):
        (self.folder / name).write_text(source, encoding="utf-8")
        address = [] if "--udp" in options else ["--port", self.port]
        return self.gust("push", name, *address, *options)

    def install(self, who, *options, size=0):
        """Makes a script the last good one."""
        result = self.push(script(who, "require('upload').confirm();", size), *options)
        assert result.returncode == 0, result.stderr

    def operations(self):
        """The writes and erases of flash since the power came on."""
        return int(self.command("operations").split()[0])

    def status(self):
        return self.gust("status", "--port", self.port).stdout

    @contextmanager
    def watching(self, name, *options):
        """Runs gust push --watch, and gives the file that has its output."""
        log = self.folder / "watch.log"
        command = [GUST, "push", name, "--watch", *options]
        with log.open("wb") as output:
            process = subprocess.Popen(command, cwd=self.folder, stdout=output, stderr=output)
        try:
            yield log
        finally:
            process.kill()
            process.wait()
