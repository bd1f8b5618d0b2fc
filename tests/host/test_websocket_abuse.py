"""A WebSocket server against peers that misbehave, and under load. The peers are plain sockets."""

import contextlib
import json
import random
import socket
import struct
import threading
import time

import pytest

WAIT = 60

SERVER = """
const memory = require('test_memory');
function freeSockets() {
  const taken = [];
  try {
    for (;;) taken.push(require('dgram').createSocket('udp4'));
  } catch (error) {
    return taken.map((socket) => socket.close()).length;
  }
}
freeSockets();
const server = new (require('ws').Server)({}, () => console.log(server.address().port));
server.on('connection', (socket, { url }) => {
  socket.on('error', (error) => error.code && console.log(error.code));
  socket.on('message', (data, binary) => socket.send(data, { binary }));
  if (url === '/use') {
    const use = [memory.scriptHeap(), memory.nativeHeap(), memory.handles(), freeSockets()];
    socket.send(JSON.stringify(use));
  } else if (url === '/stream') {
    const timer = setInterval(() => [1, 2, 3, 4].forEach(() => socket.send(Buffer(4000))), 1);
    socket.on('close', () => clearInterval(timer));
  }
});
"""


def request(path="/"):
    return (
        f"GET {path} HTTP/1.1\r\nHost: a\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nSec-WebSocket-Version: 13\r\n\r\n"
    ).encode()


def frame(first, payload):
    """With a mask of zeros, which leaves the payload as it is."""
    return bytes([first, 0x80 | len(payload)]) + bytes(4) + payload


class Server:
    def __init__(self, address, process):
        self.address = address
        self.process = process

    @contextlib.contextmanager
    def link(self, first_bytes):
        with socket.create_connection(self.address, WAIT) as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.sendall(first_bytes)
            with connection.makefile("rb") as stream:
                yield connection, stream

    @contextlib.contextmanager
    def websocket(self, path="/", frames=b""):
        with self.link(request(path) + frames) as (connection, stream):
            assert stream.readline().startswith(b"HTTP/1.1 101 ")
            while stream.readline().strip():
                pass
            yield connection, stream

    def check_echo(self):
        with self.websocket(frames=frame(0x81, b"alive")) as (_, stream):
            assert stream.read(7) == b"\x81\x05alive"

    def use(self):
        """Script heap, native heap, handles and free sockets."""
        time.sleep(0.5)
        with self.websocket("/use") as (_, stream):
            return json.loads(stream.read(stream.read(2)[1]))

    def check_use_is_back_at(self, before):
        # Closing takes a while, and more so on a busy machine.
        for _ in range(WAIT):
            after = self.use()
            if after[1:] == before[1:] and after[0] - before[0] < 512:
                return
        pytest.fail(f"{before} became {after}")


@pytest.fixture
def server(network, serving):
    port, process = serving(SERVER)
    yield Server((network.device[4], port), process)
    assert process.poll() is None, process.stderr.read()


@pytest.mark.parametrize(
    "head",
    [
        b"\x16\x03\x01\x02\x00",
        b"GET / HTTP/1.1\r\nHost: a\r\n\r\n",
        request().replace(b"13", b"12"),
        b"GET /" + b"a" * 4091,
        b"GET / HTTP/1.1\r\n" + b"A: b\r\n" * 100,
    ],
    ids=["TLS", "plain HTTP", "old version", "endless line", "endless headers"],
)
def test_a_bad_handshake_gets_400(server, head):
    with server.link(head) as (_, stream):
        assert stream.read().startswith(b"HTTP/1.1 400 ")
    server.check_echo()


@pytest.mark.parametrize(
    ("frames", "code"),
    [
        (b"\x82\xff\x7f" + b"\xff" * 7, 1009),
        (b"\x82\xff\x80" + bytes(7), 1002),
        (frame(0x02, bytes(100)) + frame(0x00, bytes(100)) * 50, 1009),
        (b"\x82\xff" + struct.pack(">Q", 200_000) + bytes(200_004), 1009),
        (b"\x81\x01a", 1002),
        (frame(0x01, b"\xe2\x82") + frame(0x80, b"a"), 1007),
    ],
    ids=["2^63 - 1", "2^63", "endless fragments", "still sending", "unmasked", "not UTF-8"],
)
def test_a_bad_frame_closes_with_its_code(server, frames, code):
    with server.websocket(frames=frames) as (_, stream):
        assert stream.read() == b"\x88\x02" + struct.pack(">H", code)
    server.check_echo()


def test_bytes_may_come_one_at_a_time(server):
    frames = frame(0x01, b"\xc3") + frame(0x89, b"?") + frame(0x80, b"\xa9") + frame(0x88, b"")
    with server.link(b"") as (connection, stream):
        for byte in request() + frames:
            connection.sendall(bytes([byte]))
            time.sleep(0.002)
        assert stream.read().endswith(b"\r\n\r\n\x8a\x01?\x81\x02\xc3\xa9\x88\x00")


def test_stalled_handshakes_cannot_take_every_socket(server, target):
    with contextlib.ExitStack() as stalled:
        # Zephyr keeps the context of one that was dropped until its peer closes too, or for 15 s.
        links = [
            stalled.enter_context(server.link(b"GET / HT"))
            for _ in range(20 if target.is_firmware else 120)
        ]
        links[0][0].settimeout(8)
        assert links[0][1].read() == b""
        server.check_echo()


def test_a_peer_that_never_reads_is_dropped_while_others_are_served(server):
    def flood():
        with server.websocket("/stream"):
            server.check_echo()
            assert server.process.stdout.readline() == "ENOBUFS\n"
            server.check_echo()

    # The first loads code and grows tables.
    flood()
    before = server.use()
    flood()
    server.check_use_is_back_at(before)


def test_a_flood_of_pings_from_such_a_peer_is_held_back(server):
    with server.websocket() as (connection, _):
        connection.settimeout(2)
        with pytest.raises(TimeoutError):
            for _ in range(10_000):
                connection.sendall(frame(0x89, bytes(125)) * 100)
        server.check_echo()


def test_1000_killed_connections_leave_nothing_behind(server):
    choices = random.Random(7)
    whole = request() + frame(0x81, b"whole") + frame(0x01, b"part") + frame(0x88, b"")

    def kill_one():
        sent = whole[: choices.choice([len(whole), choices.randrange(len(whole))])]
        with server.link(choices.choice([sent, sent, choices.randbytes(40)])) as (connection, _):
            time.sleep(choices.choice([0, 0.004, 0.008]))
            if choices.random() < 0.7:
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    # The runtime's tables grow to the most that they have had to hold.
    with contextlib.ExitStack() as crowd:
        for _ in range(33):
            crowd.enter_context(server.websocket())[0].sendall(b"\xff")
    for _ in range(50):
        kill_one()
    server.use()
    before = server.use()
    for _ in range(1000):
        kill_one()
    server.check_use_is_back_at(before)


@pytest.mark.slow
def test_100000_echoes_leave_nothing_behind(server):
    def echo(count):
        payloads = [b"%d" % number for number in range(count)]
        with server.websocket() as (connection, stream):
            frames = b"".join(frame(0x81, payload) for payload in payloads)
            connection.settimeout(10 * WAIT)
            threading.Thread(target=connection.sendall, args=[frames]).start()
            for payload in payloads:
                assert stream.read(2 + len(payload)) == bytes([0x81, len(payload)]) + payload

    echo(2000)
    server.use()
    before = server.use()
    echo(100_000)
    server.check_use_is_back_at(before)


def test_unfinished_messages_cannot_fill_the_heap(network, serving, target):
    options = [] if target.is_firmware else ["--heap", "1M"]
    port, process = serving(SERVER.replace("({},", "({ maxPayload: 100000 },"), options=options)
    server = Server((network.device[4], port), process)
    with contextlib.ExitStack() as crowd:
        # Ever smaller, so that they would take what is left to the last byte.
        for size in [100_000] * 10 + [65535 >> (step // 2) for step in range(18)]:
            length = b"\xff" + struct.pack(">Q", size)
            length = length if size > 65535 else b"\xfe" + struct.pack(">H", size)
            crowd.enter_context(server.websocket(frames=b"\x82" + length))
        assert process.poll() is None
    server.use()
    server.check_echo()
