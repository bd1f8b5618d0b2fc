"""Mosquitto, and a relay that breaks the link to it. Both belong in a test's own namespace."""

import contextlib
import os
import select
import shutil
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

WAIT = 60
# The test's own clients use the first, on loopback.
OWN_PORT, RELAY_PORT = 1880, 1881
PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 8080, "wss": 8443}


def find(program: str) -> str:
    path = shutil.which(program, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not path:
        pytest.skip(f"this needs {program}; install mosquitto and mosquitto-clients")
    return path


class Mosquitto:
    def __init__(self, folder: Path, settings: str):
        self.config, self.log = folder / "mosquitto.conf", folder / "mosquitto.log"
        # As root it would otherwise become a user who cannot read the test's folder.
        self.config.write_text(
            f"per_listener_settings true\nuser root\nlog_type all\nlog_dest file {self.log}\n"
            f"listener {OWN_PORT} 127.0.0.1\nallow_anonymous true\n{settings}"
        )
        self.starts = 0
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen([find("mosquitto"), "-c", self.config])
        self.starts += 1
        self.wait_for(" running\n", self.starts)

    def wait_for(self, text: str, count: int = 1) -> None:
        """Waits until the log has some text so many times."""
        deadline = time.monotonic() + WAIT
        while (log := self.log.read_text() if self.log.exists() else "").count(text) < count:
            assert self.process.poll() is None and time.monotonic() < deadline, log[-2000:]
            time.sleep(0.02)

    def stop(self, how: signal.Signals = signal.SIGKILL) -> None:
        self.process.send_signal(how)
        self.process.wait(WAIT)

    def command(self, kind: str, *arguments: str) -> list[str]:
        """That of mosquitto_pub or mosquitto_sub."""
        return [find(f"mosquitto_{kind}"), "-h", "127.0.0.1", "-p", str(OWN_PORT), *arguments]

    def client(self, kind: str, *arguments: str, text: str | None = None) -> list[str]:
        """Runs that, and gives its lines."""
        command = self.command(kind, *arguments)
        return subprocess.check_output(command, input=text, text=True, timeout=WAIT).splitlines()


@contextlib.contextmanager
def relay(address: str, budgets: Iterator[int], on_cut: Callable[[], None]) -> Iterator[None]:
    """Passes each connection on to the broker, and cuts it after the next budget of bytes."""
    is_over = threading.Event()

    def carry(device: socket.socket, broker: socket.socket) -> bool:
        left = next(budgets, 1 << 30)
        while left > 0 and not is_over.is_set():
            for source in select.select([device, broker], [], [], 0.1)[0]:
                data = source.recv(min(left, 4096)) if left else b""
                if left and not data:
                    return False
                (broker if source is device else device).sendall(data)
                left -= len(data)
        return left == 0

    def serve() -> None:
        while not is_over.is_set():
            with (
                contextlib.suppress(OSError),
                listener.accept()[0] as device,
                socket.create_connection(("127.0.0.1", OWN_PORT)) as broker,
            ):
                for end in (device, broker):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if carry(device, broker):
                    on_cut()

    with socket.create_server((address, RELAY_PORT)) as listener:
        listener.settimeout(0.1)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield
        finally:
            is_over.set()
            thread.join()
