"""Whatever state a socket is closed in, firmware gets its context back."""

import socket
import struct

import pytest

WAIT = 60

# Leaves the script the 12 sockets of a board, of which the resolver has one.
PRELUDE = """
const net = require('net');
const dgram = require('dgram');
const { setLink, sockets } = require('sim').net;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const next = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
const quiet = (socket) => socket.on('error', () => {});
const hogs = [];
try {
  for (;;) hogs.push(dgram.createSocket('udp4'));
} catch (error) {
  hogs.splice(0, 11).forEach((hog) => hog.close());
}
const atRest = sockets();
const taken = () => sockets() - atRest;
"""

LOCAL_SERVER = """
const peers = [];
const server = net.createServer((peer) => peers.push(quiet(peer).pause())).listen(0, '127.0.0.1');
const dial = () => quiet(net.connect(server.address().port, '127.0.0.1'));
async function connected() {
  const client = dial();
  await Promise.all([next(client, 'connect'), next(server, 'connection')]);
  return client;
}
const closeAll = () => [server.close(), peers.forEach((peer) => peer.destroy())];
"""


@pytest.fixture(autouse=True)
def only_firmware(target):
    if not target.is_firmware:
        pytest.skip("the simulator's sockets are the PC's")


def run(target, body, **how):
    result = target.run(f"{PRELUDE}{LOCAL_SERVER}(async () => {{ {body} }})()", **how)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


# What to do, and the milliseconds after which no socket may be left.
STATES = {
    "connecting": ("setLink('silent'); dial().destroy(); setLink('up')", 0),
    "connecting with no carrier": ("setLink('down'); dial().destroy()", 0),
    "connecting when the carrier goes": ("setLink('silent'); dial(); setLink('down')", 0),
    "open, with the peer gone": (
        "const client = await connected(); setLink('silent'); client.destroy()",
        5000,
    ),
    "unacknowledged data": (
        "const client = await connected(); setLink('silent'); client.end('lost')",
        30000,
    ),
    "a peer that does not read": (
        """const client = await connected();
        client.write(Buffer(50000));
        await sleep(1000);
        client.destroy()""",
        30000,
    ),
    "closing when the carrier goes": (
        """const client = await connected();
        setLink('silent');
        client.write('lost');
        client.destroy();
        setLink('down')""",
        0,
    ),
    "both closing at once": ("(await connected()).destroy(); peers[0].destroy()", 5000),
    "never accepted": ("for (let count = 0; count < 5; count++) dial(); server.close()", 5000),
    "never accepted, with the peers gone": (
        "const all = [dial(), dial()]; setLink('silent'); all.forEach((one) => one.destroy())",
        5000,
    ),
}


@pytest.mark.parametrize("state", STATES)
def test_a_socket_comes_back_in_time(target, state):
    steps, limit = STATES[state]
    body = f"{steps}; closeAll(); await sleep({limit + 10}); console.log(taken());"
    assert run(target, body) == ["0"]


def test_the_last_data_still_arrives_after_a_short_outage(target):
    body = """
    const client = await connected();
    setLink('silent');
    client.end('last words');
    await sleep(8000);
    setLink('up');
    console.log(String(await next(peers[0].resume(), 'data')));
    closeAll();
    """
    assert run(target, body) == ["last", "words"]


def test_running_out_is_emfile(target):
    body = """
    const client = await connected();
    const udp = [];
    try {
      for (;;) udp.push(dgram.createSocket('udp4').bind());
    } catch (error) {
      console.log(udp.length, error.code, error.message.includes('CONFIG_NET_MAX_CONTEXTS'));
    }
    console.log((await next(dial(), 'error')).code);
    console.log((await next(net.createServer().on('error', () => {}).listen(0), 'error')).code);
    process.exit();
    """
    assert run(target, body) == ["8", "EMFILE", "true", "EMFILE", "EMFILE"]


def test_seeded_outages_leave_a_reconnecting_script_its_sockets(target):
    body = """
    let seed = 1;
    const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const codes = new Set();
    server.maxConnections = 100;
    for (let round = 0; round < 500; round++) {
      const client = dial().on('error', (error) => codes.add(error.code));
      for (let step = random(4); step > 0; step--) {
        if (random(2)) setLink(['up', 'up', 'down', 'silent'][random(4)]);
        if (random(2)) client.write(Buffer(random(3000)));
        await sleep([0, 50, 3000, 40000][random(4)]);
      }
      client.destroy();
      peers.splice(0).forEach((peer) => peer.destroy());
    }
    setLink('up');
    await sleep(31000);
    peers.splice(0).forEach((peer) => peer.destroy());
    (await connected()).destroy();
    closeAll();
    await sleep(5010);
    console.log(taken(), codes.has('ENETDOWN'), codes.has('ETIMEDOUT'), codes.has('EMFILE'));
    """
    assert run(target, body) == ["0", "true", "true", "false"]


def test_a_thousand_requests_between_two_ends_of_one_script(target):
    body = """
    server.on('connection', (peer) => peer.resume().on('data', (data) => peer.end(data)));
    const start = performance.now();
    for (let count = 0; count < 1000; count++) {
      const client = dial();
      client.write('ask');
      await Promise.all([next(client, 'data'), next(client, 'close')]);
      peers.length = 0;
    }
    // Simulated time. Each that had to ask again would have added 200 ms.
    console.log(performance.now() - start < 20000);
    closeAll();
    """
    assert run(target, body) == ["true"]


@pytest.mark.parametrize("closes", [True, False], ids=["clients close", "clients stay"])
def test_a_thousand_requests_in_a_row_are_served(network, serving, closes):
    port, _ = serving(f"""{PRELUDE}
    const server = net.createServer((peer) => quiet(peer).on('data', (data) => peer.end(data)));
    console.log(server.listen(0).address().port);
    """)
    staying = []
    for count in range(1000):
        staying.append(socket.create_connection((network.device[4], port), WAIT))
        staying[-1].sendall(b"%d" % count)
        with staying[-1].makefile("rb") as stream:
            assert stream.read() == b"%d" % count
        if closes or len(staying) > 100:
            staying.pop(0).close()
    for connection in staying:
        connection.close()


ATTEMPTS = {
    "while connecting": "net.connect(port, host).destroy(); await sleep(1)",
    "once connected": """const one = net.connect(port, host);
      await next(one, 'connect');
      one.destroy()""",
    "by a WebSocket's time-out": """const options = { handshakeTimeout: 10 };
      await next(new (require('ws'))(`ws://${host}:${port}`, options), 'error')""",
}


@pytest.mark.parametrize("backlog", [200, 1], ids=["accepting", "deaf"])
def test_eighty_attempts_at_a_silent_peer_leave_nothing(network, target, backlog):
    with socket.create_server((network.peer[4], 0), backlog=backlog) as peer:
        attempts = [steps for name, steps in ATTEMPTS.items() if backlog > 1 or "once" not in name]
        loops = "".join(f"for (let n = 0; n < 60; n++) {{ {steps} }}" for steps in attempts)
        body = f"""
        closeAll();
        await sleep(1500);
        const [host, port] = ['{network.peer[4]}', {peer.getsockname()[1]}];
        for (let n = 0; n < 20; n++) {{ {attempts[0]} }}
        {loops}
        await sleep(5100);
        console.log(taken());
        """
        assert run(target, body, real_time=True) == ["0"]


def segment(source, destination, flags):
    """An IPv4 packet with a bare TCP header. Linux fills in the rest of the IP header."""
    addresses = socket.inet_aton(source[0]) + socket.inet_aton(destination[0])
    header = struct.pack(">HHIIBBH", source[1], destination[1], 1, 0, 5 << 4, flags, 1000)
    total = sum(struct.unpack(">14H", addresses + struct.pack(">HH", 6, 20) + header))
    checksum = 0xFFFF - total % 0xFFFF
    ip_header = struct.pack(">BBHIBBH", 0x45, 0, 40, 0, 64, 6, 0) + addresses
    return ip_header + header + struct.pack(">HH", checksum, 0)


@pytest.mark.parametrize(("flags", "held"), [(0x02, 3), (0x0A, 0)], ids=["SYN", "SYN and PSH"])
def test_handshakes_that_never_finish_end_with_their_server(network, serving, flags, held):
    port, process = serving(f"""{PRELUDE}
    const server = net.createServer(async (peer) => {{
      console.log(taken() - 2);
      server.close();
      await sleep(10);
      console.log(taken() - 1);
      peer.destroy();
    }});
    console.log(server.listen(0).address().port);
    """)
    device = (network.device[4], port)
    with socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW) as raw:
        for number in range(3):
            # Nobody has this address in the test's namespace, so no answer comes.
            raw.sendto(segment(("192.0.2.9", 4000 + number), device, flags), (device[0], 0))
    with socket.create_connection(device, WAIT):
        assert process.communicate(timeout=WAIT) == (f"{held}\n0\n", "")


def test_the_sockets_of_a_script_that_has_ended_come_back(target):
    successor = """const { setLink, sockets } = require('sim').net;
    console.log(sockets());
    setTimeout(() => console.log(sockets()), 5010);"""
    body = f"""
    await connected();
    setLink('silent');
    dial();
    require('fs').writeFileSync('/next.js', `{successor}`);
    runJS('/next.js');
    """
    # The resolver's, and at first both ends of the connection.
    assert run(target, body) == ["3", "1"]
