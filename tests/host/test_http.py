"""The HTTP server against curl, Chromium, Python and Node.js, and against bad clients."""

import contextlib
import http.client
import json
import random
import shutil
import socket
import ssl
import subprocess
import threading
import time

import certificates
import pytest
from http_bench import PIECE, SITE, WAIT, node_site
from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

POST = b"POST /unread HTTP/1.1\r\nHost: a\r\n"
CHUNKED = POST + b"Transfer-Encoding: chunked\r\n\r\n"


@pytest.fixture
def site(network, serving):
    """Starts the site, with some more code, and gives its address and its port."""
    return lambda more="": (network.device[4], serving(SITE.read_text() + more)[0])


def fetch(place, path):
    with contextlib.closing(http.client.HTTPConnection(*place, timeout=WAIT)) as client:
        client.request("GET", path)
        return client.getresponse().read()


def state(place):
    return json.loads(fetch(place, "/state"))


def settled(place, key):
    """A part of the site's state, once it has stopped changing."""
    seen = [None, state(place)[key]]
    while seen[-1] != seen[-2]:
        time.sleep(0.3)
        seen.append(state(place)[key])
    return seen[-1]


def curl(*arguments, data=None):
    program = shutil.which("curl") or pytest.skip("there is no curl on the PATH")
    command = [program, "-sS", "--noproxy", "*", *arguments]
    return subprocess.check_output(command, input=data, timeout=WAIT)


def test_curl(site):
    url, data = "http://{}:{}".format(*site()), random.Random(1).randbytes(1 << 20)
    assert curl("--http2", "-w", " %{num_connects} ", url, url).decode() == "héllo 1 héllo 0 "
    assert curl("--http1.0", f"{url}/large?100") == PIECE * 100
    assert curl("--upload-file", "-", f"{url}/echo", data=data) == data
    assert curl("-L", "--data-binary", "@-", f"{url}/moved", data=data[:99999]) == data[:99999]


def test_nodes_fetch(site):
    source = """
    const answers = await Promise.all([...'abcdef'].map(async (body) =>
      (await fetch(process.argv[1], { method: 'POST', body })).text()));
    console.log(answers.join(''));
    """
    command = ["node", "--input-type=module", "-e", source, "http://{}:{}/echo".format(*site())]
    assert subprocess.check_output(command, timeout=WAIT) == b"abcdef\n"


@pytest.mark.parametrize(
    ("path", "body"), [("unread", "ab"), ("read", "ab"), ("unanswered", "a"), ("unanswered", "ab")]
)
def test_events_come_in_nodes_order(network, site, path, body):
    def events(place):
        with socket.create_connection(place, WAIT) as client:
            head = f"POST /{path} HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n"
            client.sendall((head + body).encode())
            client.recv(999)
        return settled(place, "events")

    with node_site(network.peer[4]) as port:
        expected = events((network.peer[4], port))
    assert len(expected) == 4 and events(site()) == expected


def test_a_response_waits_for_its_client(site):
    place = site()
    with contextlib.closing(http.client.HTTPConnection(*place, timeout=WAIT)) as client:
        client.request("GET", "/large?1000000")
        response = client.getresponse()
        stalled = settled(place, "sent")
        assert stalled < 20000
        assert response.read(1024 * (stalled + 100)) == PIECE * (stalled + 100)


def test_a_client_that_leaves_is_noticed_behind_its_next_request(site):
    place = site(
        "server.on('connection', (it) => it.on('close', () => state.events.push('close')))"
    )
    with socket.create_connection(place, WAIT) as client:
        client.sendall(b"GET /large?1000000 HTTP/1.1\r\nHost: a\r\n\r\n" * 2)
        client.recv(1)
        time.sleep(0.5)
    time.sleep(1)
    assert state(place)["events"] == ["close"]


def test_a_paused_request_holds_its_client_back(site):
    place, size = site(), 1 << 20
    with contextlib.closing(http.client.HTTPConnection(*place, timeout=WAIT)) as client:
        client.connect()
        client.sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        sender = threading.Thread(target=client.request, args=["PUT", "/held", bytes(size)])
        sender.start()
        sender.join(1)
        assert sender.is_alive() and state(place)["received"] == 0
        fetch(place, "/resume")
        sender.join(WAIT)
        assert client.getresponse().read() == b"%d" % size


@pytest.mark.parametrize(
    ("start", "repeated", "pause", "status"),
    [
        (POST, b"A: b\r\n", 0, 431),
        (b"GET /", b"a" * 100, 0, 431),
        (b"", b"\r\n" * 50, 0, 431),
        (CHUNKED, b"400\r\n" + PIECE + b"\r\n", 0, 200),
        (CHUNKED.replace(b"unread", b"read") + b"0\r\n", b"A: b\r\n" * 50, 0, 400),
        (POST + b"A: ", b"b", 0.1, 408),
        (CHUNKED.replace(b"unread", b"read"), b"1\r\na\r\n", 0.1, 408),
    ],
    ids="headers line blank-lines unwanted-body trailers slow-head slow-body".split(),
)
def test_what_never_ends_is_answered_and_cut_off(site, start, repeated, pause, status):
    place, answer = site("server.headersTimeout = 1000"), b""
    with socket.create_connection(place, WAIT) as client, pytest.raises(ConnectionError):
        client.sendall(start)
        for _ in range(6000):
            client.sendall(repeated)
            time.sleep(pause or 0.005)
            client.setblocking(False)
            with contextlib.suppress(BlockingIOError):
                answer += client.recv(999)
            client.settimeout(WAIT)
    assert answer.startswith(b"HTTP/1.1 %d " % status)
    assert fetch(place, "/") == "héllo".encode()


FILES = """
const http = require('http');
const server = http.createServer(http.serveFiles('www'));
server.listen(0, () => console.log(server.address().port));
"""


def test_chromium_loads_a_site_and_leaves_room_on_a_board(network, serving):
    chromium = shutil.which("chromium") or pytest.skip("there is no chromium on the PATH")
    source = """
    const fs = require('fs');
    fs.mkdirSync('www');
    let page = '<script>total = 0</script>';
    for (let number = 1; number <= 20; number++) {
      fs.writeFileSync(`www/${number}.js`, `total += ${number} // ${'x'.repeat(3000)}`);
      page += `<script src="${number}.js"></script>`;
    }
    fs.writeFileSync('www/index.html', page);
    """
    more = """
    Object.assign(server, { maxConnections: 8, keepAliveTimeout: 0 });
    setInterval(() => server.getConnections((_, count) => console.log(count)), 200);
    """
    port, process = serving(source + FILES + more)
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        page = browser.new_page()
        page.goto(f"http://{network.device[4]}:{port}/", timeout=WAIT * 1000)
        assert page.evaluate("total") == 210
        counts = [int(process.stdout.readline())]
        while (max(counts) == 0 or counts[-1] > 3) and len(counts) < 5 * WAIT:
            counts.append(int(process.stdout.readline()))
        assert 0 < counts[-1] <= 3
        browser.close()


def test_https_and_wss_share_a_port(network, serving):
    address = network.device[4]
    options = certificates.image_authority().issue("server", address).options
    port, _ = serving(f"""
    const options = {json.dumps(options)};
    const server = require('https').createServer(options, (request, response) => {{
      request.pipe(response.setHeader('Encrypted', request.socket.encrypted));
    }});
    new WebSocket.Server({{ server }})
      .on('connection', (peer) => peer.on('message', (data) => peer.send(data)));
    server.listen(0, () => console.log(server.address().port));
    """)
    data, trust = random.Random(1).randbytes(100000), ["--cacert", certificates.AUTHORITY]
    answer = curl(*trust, "-i", "--data-binary", "@-", f"https://{address}:{port}", data=data)
    assert b"Encrypted: true" in answer and answer.endswith(data)
    context = ssl.create_default_context(cafile=certificates.AUTHORITY)
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    with connect(f"wss://{address}:{port}", ssl=context, proxy=None, open_timeout=WAIT) as client:
        client.send("secret")
        assert client.recv(WAIT) == "secret"


def test_six_idle_connections_leave_a_board_its_sockets(target, site):
    if not target.is_firmware:
        pytest.skip("only firmware counts its sockets as a board does")
    # Of the 12, the resolver and the port have one each.
    place = site("""
    Object.assign(server, { maxConnections: 8, keepAliveTimeout: 0 });
    function takeAll() {
      const sockets = [];
      try {
        for (;;) sockets.push(require('dgram').createSocket('udp4'));
      } catch {
        return sockets;
      }
    }
    takeAll().slice(0, 10).forEach((socket) => socket.close());
    routes['/free'] = (_, response) => response.end(`${takeAll().map((it) => it.close()).length}`);
    """)
    with contextlib.ExitStack() as stack:
        for _ in range(6):
            client = stack.enter_context(socket.create_connection(place, WAIT))
            client.sendall(b"GET / HTTP/1.1\r\nHost: a\r\n\r\n")
            client.recv(999)
        time.sleep(2)
        assert fetch(place, "/free") == b"6"
