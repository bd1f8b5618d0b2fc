"""ws against Python's websockets and npm's ws, as client and as server."""

import contextlib
import socket
import subprocess
import threading
from pathlib import Path

import certificates
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from websockets.sync.client import connect
from websockets.sync.server import serve

WAIT = 60
NODE_PEER = ["node", str(Path(__file__).with_name("ws_peer.mjs"))]

SERVER = """
const server = new (require('ws').Server)({}, () => console.log(server.address().port));
server.on('connection', (socket, request) => {
  socket.on('message', (data, binary) => socket.send(data, { binary }));
  socket.on('close', (...why) => console.log(request.url, ...why));
});
"""

CLIENT = """
const socket = new WebSocket(process.argv[2], ['first', 'second']);
const left = ['é😀', Buffer(4096).fill('ff00', 'hex'), 'x'.repeat(126), 'last'];
socket.onopen = () => socket.send(left[0]);
socket.onmessage = ({ data }) => {
  const sent = left.shift();
  if (typeof sent === 'string' ? data !== sent : !sent.equals(data)) console.log('wrong', data);
  if (left.length > 0) socket.send(left[0]);
  else socket.close(4002, 'done');
};
socket.onerror = ({ error }) => console.log(error.code);
socket.onclose = (event) => console.log(socket.protocol, event.code, event.wasClean);
"""


def url(address, port, scheme="ws"):
    return f"{scheme}://[{address}]:{port}" if ":" in address else f"{scheme}://{address}:{port}"


@contextlib.contextmanager
def python_echo(address, **options):
    def echo(connection):
        for message in connection:
            assert connection.ping().wait(WAIT)
            connection.send([message[:1], message[1:]])

    family = {"family": socket.AF_INET6} if ":" in address else {}
    with serve(echo, address, 0, subprotocols=["second"], **family, **options) as server:
        threading.Thread(target=server.serve_forever).start()
        yield server.socket.getsockname()[1]


@pytest.mark.parametrize("version", [4, 6])
def test_python_as_the_client(network, serving, version):
    port, process = serving(SERVER)
    address = url(network.device[version], port) + "/path?query"
    with connect(address, subprotocols=["first"], proxy=None, open_timeout=WAIT) as client:
        assert client.subprotocol == "first"
        for message in ["", "é😀\0", b"", bytes(range(256)) * 16]:
            client.send(message)
            assert client.recv(WAIT) == message
        client.send(["frag", "ment", "", "s"])
        assert client.recv(WAIT) == "fragments"
        assert client.ping(b"there?").wait(WAIT)
        client.close(4000, "adieu")
    assert (client.close_code, client.close_reason) == (4000, "adieu")
    assert process.stdout.readline() == "/path?query 4000 adieu\n"


def test_node_as_the_client(network, serving):
    port, process = serving(SERVER)
    command = [*NODE_PEER, "client", url(network.device[4], port)]
    assert subprocess.check_output(command, text=True, timeout=WAIT) == "4001 done\n"
    assert process.stdout.readline() == "/ 4001 done\n"


@pytest.mark.parametrize("version", [4, 6])
def test_python_as_the_server(network, target, version):
    with python_echo(network.peer[version]) as port:
        result = target.run(
            network.once_up(CLIENT), args=[url(network.peer[version], port)], real_time=True
        )
    assert (result.stdout, result.stderr) == ("second 4002 true\n", "")


def test_node_as_the_server(network, target):
    with subprocess.Popen([*NODE_PEER, "server", network.peer[4]], stdout=subprocess.PIPE) as node:
        try:
            address = url(network.peer[4], int(node.stdout.readline()))
            result = target.run(CLIENT, args=[address], real_time=True)
        finally:
            node.kill()
    assert (result.stdout, result.stderr) == ("first 4002 true\n", "")


@pytest.mark.parametrize("case", ["valid", "valid with RSA", "another host", "forged"])
def test_tls_verifies_the_chain_and_the_host(network, target, tmp_path, monkeypatch, case):
    # The image has it built in.
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates.AUTHORITY))
    address = network.peer[4]
    context = certificates.server_context(
        tmp_path,
        "another.test" if case == "another host" else address,
        is_trusted=case != "forged",
        server_key=rsa.generate_private_key(65537, 2048) if "RSA" in case else None,
    )
    with python_echo(address, ssl=context) as port:
        result = target.run(CLIENT, args=[url(address, port, "wss")], real_time=True)
    expected = "second 4002 true\n" if "valid" in case else "EPROTO\n 1006 false\n"
    assert (result.stdout, result.stderr) == (expected, "")


def test_tls_names_the_host_and_never_blocks_the_script(target):
    # Both ends are the script's own, so it runs during the handshake.
    script = """
    const server = require('net').createServer((peer) => peer.once('data', (hello) => {
      console.log(hello.toString('latin1').includes('localhost'));
      socket.terminate();
      peer.destroy();
    })).listen(0, 'localhost');
    const socket = new WebSocket('wss://localhost:' + server.address().port);
    socket.onclose = (event) => console.log(server.close() && event.code);
    """
    assert target.run(script, real_time=True).stdout == "true\n1006\n"
