"""What the tests of fetch and of the HTTP server share."""

import contextlib
import shutil
import socketserver
import subprocess
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

WAIT = 60
SITE = Path(__file__).with_name("http_site.js")
PIECE = bytes(index % 251 for index in range(1024))


@contextlib.contextmanager
def node_site(address: str) -> Iterator[int]:
    """Runs the site on Node.js, and gives its port."""
    node = shutil.which("node") or pytest.skip("this needs Node.js")
    with subprocess.Popen([node, SITE, address], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout
            yield int(process.stdout.readline())
        finally:
            process.kill()


@contextlib.contextmanager
def threaded(server: socketserver.ThreadingTCPServer) -> Iterator[int]:
    """Runs a server of Python's, and gives its port."""
    server.daemon_threads = True
    with server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


def raw_server(address: str, answer: Callable) -> contextlib.AbstractContextManager[int]:
    """A server that gives `answer` each connection, once the head of a request has come."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self) -> None:
            while self.rfile.readline().strip():
                pass
            with contextlib.suppress(OSError):
                answer(self.connection)

    return threaded(socketserver.ThreadingTCPServer((address, 0), Handler))
