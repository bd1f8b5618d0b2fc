"""What the OCF tests share: a link of their own, scripts on it, and aiocoap as the other stack."""

import asyncio
import contextlib
import json
import os
import queue
import socket
import subprocess
import threading
from pathlib import Path

import aiocoap
import cbor2
import pytest
from networks import ip

ROOT = Path(__file__).resolve().parents[2]
GUST = os.environ.get("GUST", str(ROOT / "target/debug/gust"))
GROUP = "224.0.1.187"
OIC, OCF = 60, 10000
PATIENCE = 60


class Process:
    """A program whose lines of output can be waited for."""

    def __init__(self, command, folder):
        self.errors = folder / f"errors-{id(self)}.txt"
        with self.errors.open("w") as errors:
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                encoding="utf-8",
            )
        self.lines = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        with self.process.stdout as output:
            for line in output:
                self.lines.put(line.rstrip())
        self.lines.put(None)

    def line(self):
        line = self.lines.get(timeout=PATIENCE)
        assert line is not None, f"it ended: {self.errors.read_text()}"
        return line

    def json(self):
        return json.loads(self.line())

    def rest(self):
        """Waits for the end, and gives the remaining lines."""
        return list(iter(lambda: self.lines.get(timeout=PATIENCE), None))

    def stop(self):
        self.process.kill()
        self.process.wait()


class Bench:
    """One link in a namespace: loopback for the simulator, and the TAP device for firmware."""

    def __init__(self, target, network):
        self.target = target
        self.address = network.peer[4]
        self.interface = "zeth" if target.is_firmware else None
        self.processes = []
        self.count = 0
        ip(f"route add 224.0.0.0/4 dev {self.interface or 'lo'} src {self.address}")

    def spawn(self, command):
        self.processes.append(Process(command, self.target.folder))
        return self.processes[-1]

    def _file(self, script):
        self.count += 1
        return script if isinstance(script, Path) else self.target.write(script, f"{self.count}.js")

    def _gust(self, *words):
        if not Path(GUST).exists():
            pytest.skip("the simulator is not built; run `cargo build`, or set GUST")
        return [GUST, *words, *(["--interface", self.interface] if self.interface else [])]

    def device(self, script, *options):
        """Starts a script, a file or its text, on the target."""
        return self.spawn(self.target.command(self._file(script), options=options, real_time=True))

    def simulator(self, script):
        return self.spawn([*self._gust("run"), str(self._file(script))])

    def tool(self, *words):
        return self.spawn(self._gust("ocf", *words))

    def socket(self):
        plain = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        plain.bind((self.address, 0))
        plain.settimeout(PATIENCE)
        return plain


@pytest.fixture
def bench(namespace, target, network):
    bench = Bench(target, network)
    yield bench
    for process in bench.processes:
        process.stop()


def message(code, uri, body=None, *, accept=OCF, **options):
    """A request as an OCF client makes it, or with `accept=OIC` as an OIC 1.1 client does."""
    request = aiocoap.Message(code=code, uri=uri, accept=accept, **options)
    if body is not None:
        request.payload = body if isinstance(body, bytes) else cbor2.dumps(body)
        request.opt.content_format = accept
    if accept == OCF:
        for number in [2049, 2053] if body is not None else [2049]:
            request.opt.add_option(aiocoap.OptionNumber(number).create_option(value=b"\x08\x00"))
    return request


def content(response):
    assert response.code.is_successful(), response
    return cbor2.loads(response.payload)


class Client:
    """aiocoap, talking to the one device on the link."""

    def __init__(self, context):
        self.context = context
        self.origin = None

    async def find(self):
        """Firmware needs a moment to bring its interface up, so this asks until it is answered."""
        for _ in range(PATIENCE):
            search = message(aiocoap.GET, f"coap://{GROUP}/oic/res?rt=oic.wk.d")
            with contextlib.suppress(TimeoutError):
                response = await asyncio.wait_for(self.context.request(search).response, 1)
                self.origin = content(response)[0]["eps"][0]["ep"]
                return
        pytest.fail("the device does not answer discovery")

    def start(self, code, path, body=None, **options):
        return self.context.request(message(code, self.origin + path, body, **options))

    async def ask(self, code, path, body=None, **options):
        return await self.start(code, path, body, **options).response

    async def get(self, path, **options):
        return content(await self.ask(aiocoap.GET, path, **options))


def as_client(conversation):
    """Finds the device, and gives what the coroutine function makes of a `Client`."""

    async def main():
        client = Client(await aiocoap.Context.create_client_context(transports=["udp6"]))
        try:
            await client.find()
            return await asyncio.wait_for(conversation(client), 2 * PATIENCE)
        finally:
            await client.context.shutdown()

    return asyncio.run(main())
