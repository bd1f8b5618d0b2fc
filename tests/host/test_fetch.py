"""fetch against the servers of Node.js and Python, and against bad ones."""

import functools
import http.server
import json
import random
import socket
import ssl
import subprocess
import time

import certificates
import pytest
from http_bench import PIECE, WAIT, node_site, raw_server, threaded

OK = b"HTTP/1.1 200 OK\r\n"
CHUNKED = OK + b"Transfer-Encoding: chunked\r\n\r\n"

TOUR = """
const show = async (path, init) => {
  const response = await fetch(url + path, init);
  const { status, statusText, ok, redirected, headers } = response;
  const seen = [status, statusText, ok, redirected, response.url, headers.getSetCookie()];
  console.log(JSON.stringify([...seen, headers.get('content-length'), await response.text()]));
};
async function* pieces() {
  yield* [Buffer.from('str'), Buffer.from('eam')];
}
await show('/#fragment');
await show('/', { method: 'HEAD' });
await show('/moved', { method: 'POST', body: 'é'.repeat(3000) });
await show('/moved', { redirect: 'manual' });
await show('/echo', { method: 'PUT', body: pieces(), duplex: 'half' });
console.log((await (await fetch(`${url}/large?40`)).arrayBuffer()).byteLength);
"""

DOWNLOAD = """
const memory = require('test_memory');
let [count, sum, peak, before] = [0, 0, 0];
for await (const piece of (await fetch(url)).body) {
  const inUse = memory.scriptHeap() + memory.nativeHeap();
  peak = Math.max(peak, inUse - (before ??= inUse));
  for (let at = -count & 63; at < piece.length; at += 64) sum += piece[at];
  count += piece.length;
}
console.log(count, sum, peak < 24000);
"""

OUTCOME = """
const outcome = (...args) => fetch(...args).then((response) => response.text())
  .catch((error) => error.cause?.code ?? error.name).then(console.log);
"""


def program(url, source):
    return f"const url = '{url}'; {OUTCOME} (async () => {{ {source} }})()"


@pytest.fixture
def run(network, target):
    def run(url, source):
        result = target.run(network.once_up(program(url, source)), real_time=True)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    return run


@pytest.mark.parametrize("version", [4, 6])
def test_it_sees_what_nodes_fetch_sees(network, run, version):
    address = network.peer[version]
    with node_site(address) as port:
        url = f"http://[{address}]:{port}" if version == 6 else f"http://{address}:{port}"
        command = ["node", "-e", program(url, TOUR)]
        assert run(url, TOUR) == subprocess.check_output(command, encoding="utf-8", timeout=WAIT)


def files_server(address, folder, context=None):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    server = http.server.ThreadingHTTPServer((address, 0), handler)
    if context:
        server.socket = context.wrap_socket(server.socket, server_side=True)
    return threaded(server)


def test_a_large_download_from_python_is_held_in_pieces(network, run, tmp_path):
    data = random.Random(1).randbytes(1 << 20)
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/index.html").write_bytes(data)
    with files_server(network.peer[4], tmp_path) as port:
        printed = run(f"http://{network.peer[4]}:{port}/folder", DOWNLOAD)
    assert printed == f"{len(data)} {sum(data[::64])} true\n"


def test_an_unread_body_holds_the_server_back_but_not_the_process(network, run):
    sent = []

    def flood(connection):
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 65536)
        connection.sendall(OK + b"\r\n")
        while len(sent) < 1 << 16:
            sent.append(connection.sendall(PIECE))

    source = "await fetch(url, { timeout: 1e9 }); setTimeout(() => console.log('done'), 1000)"
    with raw_server(network.peer[4], flood) as port:
        assert run(f"http://{network.peer[4]}:{port}", source) == "done\n"
    assert 0 < len(sent) < 1 << 13


def test_forgotten_responses_do_not_use_up_the_sockets(network, run):
    source = """
    const first = await fetch(url);
    for (let round = 0; round < 140; round++) {
      await fetch(url);
      await new Promise((resolve) => setTimeout(resolve, 15));
    }
    console.log(await first.text().catch((error) => error.code));
    process.exit(0);
    """

    def stall(connection):
        connection.sendall(CHUNKED)
        connection.recv(1)

    with raw_server(network.peer[4], stall) as port:
        assert run(f"http://{network.peer[4]}:{port}", source) == "EMFILE\n"


@pytest.mark.parametrize(
    ("start", "repeated", "pause", "expected"),
    [
        (OK, b"A: b\r\n", 0, "HPE_HEADER_OVERFLOW"),
        (OK + b"A: ", b"b" * 100, 0, "HPE_HEADER_OVERFLOW"),
        (b"", b"HTTP/1.1 100 Continue\r\n\r\n", 0, "HPE_HEADER_OVERFLOW"),
        (OK + b"\r\n", PIECE, 0, "RangeError"),
        (CHUNKED, b"400\r\n" + PIECE + b"\r\n", 0, "RangeError"),
        (CHUNKED + b"1;", b"a" * 100, 0, "HPE_INVALID"),
        (CHUNKED + b"0\r\n", b"A: b\r\n", 0, "HPE_INVALID"),
        (OK + b"A: ", b"b", 0.1, "TimeoutError"),
        (OK + b"\r\n", b"b", 0.1, "TimeoutError"),
    ],
    ids="headers line interim body chunks extension trailers slow-head slow-body".split(),
)
def test_what_never_ends_is_refused(network, run, start, repeated, pause, expected):
    def answer(connection):
        connection.sendall(start)
        for _ in range(600 if pause else 1 << 14):
            connection.sendall(repeated)
            time.sleep(pause)

    with raw_server(network.peer[4], answer) as port:
        source = f"outcome(url, {{ timeout: {1000 if pause else 0} }})"
        assert run(f"http://{network.peer[4]}:{port}", source) == f"{expected}\n"


def test_https_checks_the_server_and_is_never_left_for_http(network, run, tmp_path):
    address, reached = network.peer[4], []
    context = certificates.server_context(tmp_path, address)
    (tmp_path / "large").write_bytes(PIECE * 100)

    def downgrade(port):
        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(302)
                self.send_header("Location", f"http://{address}:{port}/")
                self.end_headers()

        server = http.server.ThreadingHTTPServer((address, 0), Handler)
        server.socket = context.wrap_socket(server.socket, server_side=True)
        return threaded(server)

    with (
        raw_server(address, reached.append) as plain,
        downgrade(plain) as moving,
        files_server(address, tmp_path, context) as port,
    ):
        source = f"""
        const ca = {json.dumps(certificates.AUTHORITY.read_text())};
        console.log((await (await fetch(url + '/large', {{ ca }})).bytes()).length);
        await outcome(url, {{ tls: {{ ca, servername: 'another.test' }} }});
        await outcome('https://{address}:{moving}', {{ ca }});
        """
        printed = run(f"https://{address}:{port}", source)
    assert printed.split() == ["102400", "ERR_TLS_CERT_ALTNAME_INVALID", "ERR_HTTP_REDIRECT"]
    assert reached == []


def test_a_client_certificate_does_not_follow_a_redirect_to_another_origin(network, run, tmp_path):
    address, shown = network.peer[4], []
    context = certificates.server_context(tmp_path, address)
    context.load_verify_locations(certificates.AUTHORITY)
    context.verify_mode = ssl.CERT_OPTIONAL

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            shown.append(bool(self.connection.getpeercert()))
            self.send_response(302 if self.path != "/" else 204)
            self.send_header("Location", f"https://{address}:{self.path[1:]}/")
            self.end_headers()

    servers = [http.server.ThreadingHTTPServer((address, 0), Handler) for _ in range(2)]
    for server in servers:
        server.socket = context.wrap_socket(server.socket, server_side=True)
    tls = certificates.image_authority().issue("client").options
    tls["ca"] = certificates.AUTHORITY.read_text()
    with threaded(servers[0]) as first, threaded(servers[1]) as second:
        source = f"for (const to of {[first, second]}) await fetch(url + to, {json.dumps(tls)})"
        run(f"https://{address}:{first}/", source)
    assert shown == [True, True, True, False]


def test_the_globals_yield_to_a_programs_own(target):
    source = """
    var fetch = 1;
    function Headers() { return 2; }
    class Response { static own = 3; }
    console.log(fetch, Headers(), Response.own);
    """
    assert target.run(source).stdout == "1 2 3\n"
