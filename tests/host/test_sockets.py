"""net, dgram and netconfig against the PC's own sockets."""

import random
import socket
import struct
import threading
import time

import pytest
from networks import ip

WAIT = 60

ECHO = """
const server = require('net').createServer((socket) => {
  socket.on('data', (data) => socket.write(data)).on('error', () => {});
});
server.listen({ family: Number(process.argv[2] || 4) }, () => console.log(server.address().port));
"""


def family_of(version):
    return socket.AF_INET if version == 4 else socket.AF_INET6


def read_exactly(connection, count):
    with connection.makefile("rb") as stream:
        return stream.read(count)


def udp(address, port=0):
    peer = socket.socket(family_of(6 if ":" in address else 4), socket.SOCK_DGRAM)
    peer.settimeout(WAIT)
    peer.bind((address, port))
    return peer


@pytest.mark.parametrize("event", ["data", "end", "close"])
def test_the_simulator_warns_of_answering_a_peer_that_has_closed_its_side(target, serving, event):
    if target.is_firmware:
        pytest.skip("firmware cannot send the answer")
    port, process = serving(f"""const server = require('net').createServer((socket) => {{
      socket.pause().write('a greeting is fine');
      setTimeout(() => socket.resume(), 1000);
      socket.on('{event}', () => [1, 2].forEach(() => socket.write('answer')));
      server.close();
    }}).listen(0, () => console.log(server.address().port));""")
    with socket.create_connection(("127.0.0.1", port), WAIT) as peer:
        assert read_exactly(peer, 18) == b"a greeting is fine"
        peer.sendall(b"question")
        peer.shutdown(socket.SHUT_WR)
        [warning] = process.communicate(timeout=WAIT)[1].splitlines()
    assert warning.startswith("gust: warning: main.js:4:")
    assert "the peer has closed its side" in warning


@pytest.mark.parametrize("version", [4, 6])
def test_a_server_echoes_a_long_stream(network, serving, version):
    port, _ = serving(ECHO, args=[str(version)])
    data = random.Random(1).randbytes(1_000_000)
    with socket.create_connection((network.device[version], port), WAIT) as connection:
        threading.Thread(target=connection.sendall, args=[data]).start()
        assert read_exactly(connection, len(data)) == data


@pytest.mark.parametrize("version", [4, 6])
def test_a_client_sends_all_before_it_closes(network, started, version):
    address = network.peer[version]
    with socket.create_server((address, 0), family=family_of(version)) as server:
        server.settimeout(WAIT)
        script = f"""
            const socket = require('net').connect({server.getsockname()[1]}, '{address}');
            socket.on('data', (data) => socket.end(Buffer(50000).fill(data)));
            socket.on('close', (hadError) => console.log(socket.localPort, hadError));
            """
        process = started(network.once_up(script))
        connection, (_, port, *_) = server.accept()
        with connection:
            connection.settimeout(WAIT)
            connection.sendall(b"ab")
            assert read_exactly(connection, 50001) == b"ab" * 25000
    assert process.communicate(timeout=WAIT) == (f"{port} false\n", "")


def test_a_refusal_has_its_code(network, target):
    with socket.socket() as closed:
        closed.bind((network.peer[4], 0))
        script = f"""require('net').connect({closed.getsockname()[1]}, '{network.peer[4]}')
          .on('error', (error) => console.log(error.name, error.code))"""
        assert target.run(script, real_time=True).stdout == "Error ECONNREFUSED\n"


def test_a_peer_that_sends_and_closes_at_once_loses_nothing(network, serving):
    # The script is busy until the peers have come and gone.
    port, process = serving("""
    const server = require('net').createServer((socket) => {
      let text = '';
      socket.on('data', (data) => socket.write(text += data));
      socket.on('error', () => {}).on('close', () => console.log(text));
    }).listen(0);
    console.log(server.address().port);
    for (const start = performance.now(); performance.now() - start < 1000; );
    """)
    for word in ["one", "two", "three"]:
        with socket.create_connection((network.device[4], port), WAIT) as connection:
            connection.sendall(word.encode())
    assert sorted(process.stdout.readline() for _ in range(3)) == ["one\n", "three\n", "two\n"]


def test_a_peer_that_never_reads_is_held_back_while_others_are_served(network, serving):
    port, process = serving(ECHO)
    with socket.create_connection((network.device[4], port), WAIT) as deaf:
        deaf.settimeout(2)
        sent = 0
        with pytest.raises(TimeoutError):
            while sent < 1 << 28:
                sent += deaf.send(bytes(65536))
        with socket.create_connection((network.device[4], port), WAIT) as other:
            other.sendall(b"served")
            assert read_exactly(other, 6) == b"served"
        deaf.settimeout(WAIT)
        assert read_exactly(deaf, sent) == bytes(sent)
    assert process.poll() is None


def test_a_reset_is_an_error_and_then_a_close(network, serving):
    port, process = serving("""
    const server = require('net').createServer((socket) => {
      socket.write('in');
      socket.on('error', (error) => console.log(error.code));
      socket.on('close', (hadError) => setTimeout(() => print(hadError, socket.write('late'))));
      server.close();
    }).listen(0, () => console.log(server.address().port));
    """)
    with socket.create_connection((network.device[4], port), WAIT) as connection:
        connection.recv(2)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    assert process.communicate(timeout=WAIT) == ("ECONNRESET\ntrue false\n", "")


@pytest.mark.parametrize("version", [4, 6])
def test_datagrams_go_both_ways(network, serving, version):
    port, _ = serving(f"""
    const socket = require('dgram').createSocket('udp{version}', (data, from) => {{
      socket.send(`${{data}} ${{from.address}} ${{from.port}}`, from.port, from.address);
    }}).bind(() => console.log(socket.address().port));
    """)
    with udp(network.peer[version]) as peer:
        peer.sendto(b"from", (network.device[version], port))
        address, own_port, *_ = peer.getsockname()
        assert peer.recv(100).decode() == f"from {address} {own_port}"


def test_a_group_is_heard_only_while_it_is_joined(namespace, network, serving):
    port, process = serving("""
    const socket = require('dgram').createSocket('udp4', (data) => {
      console.log(String(data));
      if (String(data) === 'joined') socket.dropMembership('239.1.2.3');
    }).bind();
    socket.addMembership('239.1.2.3');
    console.log(socket.address().port);
    """)
    with udp(network.peer[4]) as peer:
        own = socket.inet_aton(network.peer[4])
        peer.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own)
        peer.sendto(b"joined", ("239.1.2.3", port))
        assert process.stdout.readline() == "joined\n"
        peer.sendto(b"direct", (network.device[4], port))
        assert process.stdout.readline() == "direct\n"
        peer.sendto(b"left", ("239.1.2.3", port))
        peer.sendto(b"last", (network.device[4], port))
        assert process.stdout.readline() == "last\n"


def test_the_simulator_keeps_to_loopback_until_it_is_given_an_interface(namespace, target, serving):
    if target.is_firmware:
        pytest.skip("firmware has an interface of its own")
    ip("link add near type veth peer name far")
    ip("address add 198.51.100.1/24 dev near")
    ip("link set near up")
    ip("link set far up")
    port, _ = serving(ECHO)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("198.51.100.1", port), WAIT)
    port, _ = serving(ECHO, options=["--interface", "near"])
    socket.create_connection(("198.51.100.1", port), WAIT).close()

    script = f"""const socket = require('net').connect({port}, '198.51.100.1', () => socket.end())
      .on('error', (error) => console.log(error.code));"""
    kept_in = target.run(script)
    assert kept_in.stdout == "ENETUNREACH\n" and "--interface" in kept_in.stderr
    assert target.run(script, options=["--interface", "near"]).stdout == ""
    missing = target.run(script, options=["--interface", "eth9"])
    assert missing.returncode == 1 and "'eth9'" in missing.stderr and "near" in missing.stderr


def test_dhcp_gives_the_address_in_use(network, target, started):
    script = """
    require('netconfig').dhcp((...lease) => {
      const server = require('net').createServer().listen(0);
      console.log(...lease, server.address().address);
      server.close();
    });
    """
    if not target.is_firmware:
        assert target.run(script).stdout == "127.0.0.1 255.0.0.0 0.0.0.0 127.0.0.1\n"
        return
    with udp("0.0.0.0", 67) as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        server.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"zeth")
        process = started(script)
        offer, acknowledgement = 2, 5
        for kind in offer, acknowledgement:
            request = server.recv(1500)
            head = b"\x02" + request[1:16] + bytes([192, 0, 2, 50]) + request[20:240]
            options = [53, 1, kind, 54, 4, 192, 0, 2, 2, 51, 4, 0, 0, 14, 16]
            options += [1, 4, 255, 255, 255, 128, 3, 4, 192, 0, 2, 2, 255]
            server.sendto(head + bytes(options), ("255.255.255.255", 68))
    assert process.communicate(timeout=WAIT) == (
        "192.0.2.50 255.255.255.128 192.0.2.2 192.0.2.50\n",
        "",
    )


def answer_names(server, records):
    """A name server, until it gets an empty datagram. `records` has an address by name and type."""
    while True:
        query, client = server.recvfrom(512)
        if not query:
            return
        end = query.index(0, 12) + 5
        address = records.get((query[12 : end - 5], query[end - 3]))
        answer = b""
        if address:
            answer = b"\xc0\x0c" + query[end - 4 : end] + struct.pack(">IH", 9, len(address))
            answer += address
        counts = struct.pack(">5H", 0x8180, 1, bool(address), 0, 0)
        # Late, to show that the script runs meanwhile.
        time.sleep(0.1)
        server.sendto(query[:2] + counts + query[12:end] + answer, client)


def test_names_are_looked_up_without_blocking(namespace, network, target):
    script = """
    let ticks = 0;
    const timer = setInterval(() => ticks++, 10);
    const attempt = (host) => new Promise((done) => {
      const socket = require('net').connect(7000, host, () => done(socket.end().remoteAddress));
      socket.on('error', (error) => done(error.code));
    }).then(console.log);
    process.argv.slice(2).reduce((last, host) => last.then(() => attempt(host)), Promise.resolve())
      .then(() => console.log(ticks > 0, clearInterval(timer)));
    """
    with socket.create_server(("::", 7000), family=socket.AF_INET6, dualstack_ipv6=True):
        if not target.is_firmware:
            # The PC's resolver reads an address in this form. No name server can be reached here.
            result = target.run(script, args=["127.1", "none.invalid"], real_time=True)
            assert result.stdout.split()[:2] == ["127.0.0.1", "ENOTFOUND"]
            return
        records = {
            (b"\x04four\x04test", 1): socket.inet_pton(socket.AF_INET, network.peer[4]),
            (b"\x03six\x04test", 28): socket.inet_pton(socket.AF_INET6, network.peer[6]),
        }
        with udp(network.peer[4], 53) as server:
            thread = threading.Thread(target=answer_names, args=[server, records])
            thread.start()
            result = target.run(script, args=["four.test", "six.test", "no.test"], real_time=True)
            server.sendto(b"", server.getsockname())
            thread.join()
    assert result.stdout.split()[:4] == [network.peer[4], network.peer[6], "ENOTFOUND", "true"]


@pytest.mark.parametrize("name", ["dgram", "net", "netconfig", "ws"])
def test_requiring_a_module_takes_little_heap(target, name):
    if not target.is_firmware:
        pytest.skip("only firmware makes members on demand")
    result = target.run(f"""
    const memory = require('test_memory');
    const inUse = () => memory.scriptHeap() + memory.nativeHeap();
    const before = inUse();
    require('{name}');
    const taken = inUse() - before;
    console.log(taken);
    """)
    print(name, result.stdout)
    assert 0 < int(result.stdout) <= 2560


@pytest.mark.parametrize(("version", "group"), [(4, "239.1.2.3"), (6, "ff02::1234")])
def test_a_group_joined_with_no_carrier_is_heard_once_there_is_one(
    namespace, network, target, serving, version, group
):
    if version == 6 and not target.is_firmware:
        pytest.skip("the PC's loopback carries no IPv6 groups")
    port, process = serving(f"""
    const {{ setLink }} = require('sim').net;
    setLink('down');
    const socket = require('dgram').createSocket('udp{version}', (data) => print(`${{data}}`));
    socket.addMembership('{group}');
    setLink('up');
    console.log(socket.address().port);
    """)
    with udp(network.peer[version]) as peer:
        if version == 4:
            own = socket.inet_aton(network.peer[4])
            peer.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own)
        else:
            index = socket.if_nametoindex("zeth")
            peer.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, index)
        peer.sendto(b"heard", (group, port))
        assert process.stdout.readline() == "heard\n"
