"""tls against Python's ssl, Node and the openssl command, as client and as server."""

import contextlib
import hashlib
import json
import random
import socket
import ssl
import subprocess
import threading
import time

import certificates
import pytest
from certificates import self_signed
from cryptography.hazmat.primitives.asymmetric import rsa
from test_tls import outcomes
from test_websocket import python_echo

WAIT = 60
ROOT = self_signed("root")
DEVICE = ROOT.issue("device", "device.test")
PEER = ROOT.issue("peer", "peer.test")

ECHO_SERVER = """
const server = require('tls').createServer(OPTIONS, (socket) => {
  console.log(socket.servername, socket.alpnProtocol, socket.getPeerCertificate().subject.CN);
  socket.on('data', (data) => socket.write(data) || socket.pause());
  socket.on('drain', () => socket.resume()).on('error', () => {});
});
server.on('tlsClientError', (error) => console.log(error.code));
server.listen(0, () => console.log(server.address().port));
"""

CLIENT = """
const socket = require('tls').connect(OPTIONS, () => socket.write('hello\\n'));
socket.setEncoding('utf8').on('error', (error) => console.log(error.code));
socket.once('data', (text) => console.log(socket.end().alpnProtocol, text.trim()));
"""

NODE_SERVER = """
const server = require('tls').createServer(JSON.parse(process.argv[1]), (socket) => {
  const seen = `${socket.servername} ${socket.getPeerCertificate().subject.CN}`;
  socket.on('error', () => {}).once('data', () => socket.write(seen));
}).listen(0, process.argv[2], () => console.log(server.address().port));
"""


def with_options(source, identity=DEVICE, **options):
    return source.replace("OPTIONS", json.dumps({"ca": ROOT.cert, **identity.options, **options}))


def context_for(side, folder, identity=PEER):
    context = ssl.SSLContext(side)
    context.load_verify_locations(cadata=ROOT.cert)
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_cert_chain(identity.save(folder))
    context.set_alpn_protocols(["x-amzn-mqtt-ca"])
    return context


@contextlib.contextmanager
def python_server(address, context, serve):
    """Serves one client, and gives its port."""

    def accept():
        with contextlib.suppress(OSError), listener.accept()[0] as plain:
            plain.settimeout(WAIT)
            with context.wrap_socket(plain, server_side=True) as connection:
                serve(connection)

    with socket.create_server((address, 0)) as listener:
        listener.settimeout(WAIT)
        thread = threading.Thread(target=accept)
        thread.start()
        yield listener.getsockname()[1]
        thread.join()


def call(network, target, port, source=CLIENT, **options):
    options = {"host": network.peer[4], "port": port, "servername": "peer.test", **options}
    result = target.run(network.once_up(with_options(source, **options)), real_time=True)
    assert result.stderr == ""
    return result.stdout


@pytest.fixture
def echo_port(serving):
    options = {"requestCert": True, "ALPNProtocols": ["x-amzn-mqtt-ca"]}
    return serving(with_options(ECHO_SERVER, **options))


def test_python_as_the_client(network, echo_port, tmp_path):
    port, process = echo_port
    context = context_for(ssl.PROTOCOL_TLS_CLIENT, tmp_path)
    plain = socket.create_connection((network.device[4], port), WAIT)
    with context.wrap_socket(plain, server_hostname="device.test") as connection:
        for size in (1, 16384, 16385, 5000):
            sent = random.Random(size).randbytes(size)
            connection.sendall(sent)
            assert connection.makefile("rb").read(size) == sent
        assert connection.version() == "TLSv1.2"
    assert process.stdout.readline() == "device.test x-amzn-mqtt-ca peer\n"


def test_openssl_as_the_client(network, echo_port, tmp_path):
    port, process = echo_port
    command = ["openssl", "s_client", "-connect", f"{network.device[4]}:{port}", "-brief"]
    command += ["-servername", "device.test", "-verify_hostname", "device.test"]
    command += ["-CAfile", ROOT.save(tmp_path), "-verify_return_error"]
    own = ["-cert", PEER.save(tmp_path)]
    for options, expected in [
        (own, "device.test false peer"),
        ([], "ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE"),
        ([*own, "-tls1_2", "-cipher", "ECDHE-RSA-AES128-GCM-SHA256"], "ERR_SSL_NO_SHARED_CIPHER"),
    ]:
        result = subprocess.run(command + options, input=b"", capture_output=True, timeout=WAIT)
        assert process.stdout.readline().strip() == expected
        assert (result.returncode == 0) == (options == own), result.stderr


def test_certificates_as_the_openssl_command_makes_them(target, tmp_path):
    # With no extensions they have only a common name, and before OpenSSL 3.2 are of version 1.
    def openssl(command):
        subprocess.run(["openssl", *command.split()], cwd=tmp_path, check=True, capture_output=True)

    openssl("ecparam -name prime256v1 -genkey -out key")
    openssl("req -new -key key -subj /CN=localhost -out request")
    for name in ("ca", "twin"):
        openssl(f"req -x509 -newkey rsa:2048 -nodes -subj /CN=root -keyout {name}.key -out {name}")
    openssl("x509 -req -in request -CA ca -CAkey ca.key -set_serial 1 -out cert")
    both = {name: (tmp_path / name).read_text() for name in ("ca", "cert", "key")}
    server, client = {**both, "requestCert": True}, {**both, "servername": "localhost"}
    cases = {
        "ok": [server, client],
        "ERR_TLS_CERT_ALTNAME_INVALID": [server, both],
        "CERT_SIGNATURE_FAILURE": [server, {**client, "ca": (tmp_path / "twin").read_text()}],
    }
    assert [client for client, _ in outcomes(target, cases).values()] == list(cases)


def test_noise_does_not_hurt_a_server(network, echo_port, tmp_path):
    port, process = echo_port
    context, outgoing = context_for(ssl.PROTOCOL_TLS_CLIENT, tmp_path), ssl.MemoryBIO()
    with contextlib.suppress(ssl.SSLWantReadError):
        context.wrap_bio(ssl.MemoryBIO(), outgoing, server_hostname="device.test").do_handshake()
    hello, chance = outgoing.read(), random.Random(17)
    for _ in range(25):
        damaged = bytearray(hello[: chance.choice([len(hello), chance.randrange(1, 200)])])
        damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        with socket.create_connection((network.device[4], port), WAIT) as connection:
            connection.sendall(damaged)
        assert process.stdout.readline().startswith("E")
    plain = socket.create_connection((network.device[4], port), WAIT)
    with context.wrap_socket(plain, server_hostname="device.test") as connection:
        connection.sendall(b"!")
        assert connection.recv(1) == b"!"


def test_a_crowd_of_silent_clients_makes_way(network, echo_port, tmp_path):
    port, process = echo_port
    context = context_for(ssl.PROTOCOL_TLS_CLIENT, tmp_path)
    with contextlib.ExitStack() as crowd:
        # More than half of the sockets on either target.
        for _ in range(70):
            crowd.enter_context(socket.create_connection((network.device[4], port), WAIT))
            time.sleep(0.01)
        plain = socket.create_connection((network.device[4], port), WAIT)
        with context.wrap_socket(plain, server_hostname="device.test") as connection:
            connection.sendall(b"!")
            assert connection.recv(1) == b"!"
    assert process.stdout.readline() == "ENOBUFS\n"


def test_python_as_a_server_with_rsa_and_full_records(network, target, tmp_path):
    def key():
        return rsa.generate_private_key(65537, 2048)

    sent, names = random.Random(1).randbytes(300_000), []
    identity = ROOT.issue("peer", "peer.test", private=key())
    context = context_for(ssl.PROTOCOL_TLS_SERVER, tmp_path, identity)
    context.sni_callback = lambda _socket, name, _context: names.append(name)
    source = """
    const socket = require('tls').connect(OPTIONS), hash = require('crypto').createHash('sha256');
    socket.on('data', (data) => hash.update(data));
    socket.on('end', () => console.log(socket.alpnProtocol, hash.digest('hex')));
    """
    options = {"identity": ROOT.issue("device", private=key()), "ALPNProtocols": ["x-amzn-mqtt-ca"]}
    with python_server(network.peer[4], context, lambda peer: peer.sendall(sent)) as port:
        output = call(network, target, port, source, **options)
    assert (output, names) == (
        f"x-amzn-mqtt-ca {hashlib.sha256(sent).hexdigest()}\n",
        ["peer.test"],
    )


@pytest.mark.parametrize("alert", ["PROTOCOL_VERSION", "UNKNOWN_CA"])
def test_a_server_that_refuses(network, target, tmp_path, alert):
    context, identity = context_for(ssl.PROTOCOL_TLS_SERVER, tmp_path), DEVICE
    if alert == "UNKNOWN_CA":
        identity = self_signed("stranger").issue("device")
    else:
        context.minimum_version = ssl.TLSVersion.TLSv1_3
    with python_server(network.peer[4], context, lambda _: None) as port:
        assert call(network, target, port, identity=identity) == f"ERR_SSL_TLSV1_ALERT_{alert}\n"


def test_node_as_the_server(network, target):
    options = {**PEER.options, "ca": ROOT.cert, "requestCert": True, "ALPNProtocols": ["b", "a"]}
    command = ["node", "-e", NODE_SERVER, json.dumps(options), network.peer[4]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as node:
        try:
            output = call(network, target, int(node.stdout.readline()), ALPNProtocols=["a", "b"])
        finally:
            node.kill()
    assert output == "b peer.test device\n"


def test_a_websocket_takes_the_same_options(network, target, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates.AUTHORITY))
    source = """
    const options = OPTIONS, url = `wss://${options.host}:${options.port}`;
    const attempt = (given) => new Promise((resolve) => {
      const socket = new WebSocket(url, 'second', given);
      socket.onopen = () => resolve(socket.close() ?? 'open');
      socket.onerror = ({ error }) => resolve(`${error.code} ${error.cause?.code}`);
    }).then(console.log);
    attempt(options).then(() => attempt({ ...options, servername: 'other.test' })).then(attempt);
    """
    context = context_for(ssl.PROTOCOL_TLS_SERVER, tmp_path)
    with python_echo(network.peer[4], ssl=context) as port:
        assert call(network, target, port, source).splitlines() == [
            "open",
            "ERR_TLS_CERT_ALTNAME_INVALID undefined",
            "EPROTO SELF_SIGNED_CERT_IN_CHAIN",
        ]
