"""dns and host names in dgram, against a name server and mDNS peers in the test's own network."""

import socket
import struct
import threading

import pytest
from networks import wait_for_tap
from test_sockets import WAIT, answer_names, udp

pytestmark = pytest.mark.usefixtures("namespace")

A, AAAA = 1, 28
NAME = b"\x04pump\x05local\0"
GROUP = ("224.0.0.251", 5353)


@pytest.fixture
def name_server(network, target):
    if not target.is_firmware:
        pytest.skip("the simulator asks the PC's resolver, which a test cannot set")
    v4 = socket.inet_pton(socket.AF_INET, network.peer[4])
    v6 = socket.inet_pton(socket.AF_INET6, network.peer[6])
    both, six = b"\x04both\x04test", b"\x03six\x04test"
    with udp(network.peer[4], 53) as server:
        records = {(both, A): v4, (both, AAAA): v6, (six, AAAA): v6}
        thread = threading.Thread(target=answer_names, args=[server, records])
        thread.start()
        yield
        server.sendto(b"", server.getsockname())
        thread.join()


def test_more_lookups_than_the_resolver_takes_wait_their_turn(network, target, name_server):
    script = """const { lookup } = require('dns').promises;
    const asked = [['both.test'], ['both.test', 6], ['six.test'], ['six.test', 4], ['no.test'],
      ['both.test', { all: true }], ['six.test', { all: true }]];
    const show = (found) => [].concat(found).map((it) => `${it.address}/${it.family}`).join();
    Promise.all(asked.map((args) => lookup(...args).then(show, (error) => error.code)))
      .then((all) => console.log(all.join(' ')));"""
    v4, v6 = f"{network.peer[4]}/4", f"{network.peer[6]}/6"
    result = target.run(network.once_up(script), real_time=True)
    assert result.stdout.split() == [v4, v6, v6, "ENOTFOUND", "ENOTFOUND", f"{v4},{v6}", v6]


def test_connections_wait_for_the_resolver_too(network, target, name_server):
    with socket.create_server((network.peer[4], 0)) as server:
        port = server.getsockname()[1]
        script = f"""const dial = () => require('net').connect({port}, 'both.test');
        // These leave the resolver busy for nobody.
        [dial(), dial()].forEach((socket) => socket.destroy());
        require('dns').lookup('both.test', (error, address) => console.log(address));
        for (let count = 0; count < 5; count++) {{
          const socket = dial().on('connect', () => console.log(socket.end().remoteAddress));
        }}"""
        result = target.run(network.once_up(script), real_time=True)
    assert (result.stdout.split(), result.stderr) == ([network.peer[4]] * 6, "")


def test_dgram_and_sync_take_names(network, target, request):
    # The PC's resolver reads this name as the loopback address, and asks nobody.
    host = "0x7f000001"
    if target.is_firmware:
        host = "both.test"
        request.getfixturevalue("name_server")
    with udp(network.peer[4]) as peer:
        port = peer.getsockname()[1]
        script = f"""const socket = require('dgram').createSocket('udp4');
        const data = Buffer.from('.first');
        socket.send(data, 1, 5, {port}, '{host}', (error, count) => {{
          console.log(error, count);
          socket.on('error', (error) => {{
            console.log(error.name, error.code);
            socket.send('too late', {port}, '{host}', () => console.log('never'));
            socket.close();
            require('time').sync('{host}:{port}', {{ timeout: 2000 }})
              .catch((error) => console.log(error.code));
          }}).send('lost', {port}, 'no.test');
        }});
        data.fill(0);"""
        result = target.run(network.once_up(script), real_time=True)
        assert result.stdout == "null 5\nNetworkError ENOTFOUND\nETIMEDOUT\n", result.stderr
        assert (peer.recv(100), len(peer.recv(100))) == (b"first", 48)


def query(kind, number=0):
    return struct.pack(">6H", number, 0, 1, 0, 0, 0) + NAME + struct.pack(">HH", kind, 1)


def aimed_at_group(network, address, port):
    peer = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    peer.settimeout(WAIT)
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    peer.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(network.peer[4]))
    peer.bind((address, port))
    return peer


@pytest.fixture
def group(network):
    with aimed_at_group(network, "", 5353) as peer:
        membership = socket.inet_aton(GROUP[0]) + socket.inet_aton(network.peer[4])
        peer.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        yield peer


def next_response(group):
    """The seconds to live and the address of the first record of the group's next response."""
    for _ in range(20):
        packet = group.recv(512)
        if packet[2] == 0x84:
            assert packet[12:].startswith(NAME + b"\0\x01")
            seconds, _, address = struct.unpack_from(">IH4s", packet, 16 + len(NAME))
            return seconds, socket.inet_ntoa(address)
    raise AssertionError("no response came")


def advertise(started, target, source):
    process = started(f"const dns = require('dns'); {source}")
    assert process.stdout.readline() == "pump.local\n"
    if target.is_firmware:
        wait_for_tap()
    return process


@pytest.mark.parametrize(("kind", "version"), [(A, 4), (AAAA, 6)])
def test_a_plain_query_gets_the_address(network, target, started, kind, version):
    advertise(started, target, "dns.advertise('pump', console.log)")
    with aimed_at_group(network, network.peer[4], 0) as peer:
        for nonsense in b"", query(kind)[:-3], query(kind).replace(b"pump", b"\xc0\x0cmp"):
            peer.sendto(nonsense, GROUP)
        peer.sendto(query(kind, 0x1234), GROUP)
        answer = peer.recv(512)
    family = socket.AF_INET if version == 4 else socket.AF_INET6
    assert struct.unpack_from(">6H", answer) == (0x1234, 0x8400, 1, 1, 0, 0)
    assert answer.endswith(socket.inet_pton(family, network.device[version]))


def test_a_query_over_ipv6_is_answered(network, target, started):
    if not target.is_firmware:
        pytest.skip("the PC's loopback carries no IPv6 groups")
    advertise(started, target, "dns.advertise('pump', { family: 6 }, console.log)")
    with udp(network.peer[6]) as peer:
        peer.sendto(query(AAAA), ("ff02::fb", 5353, 0, socket.if_nametoindex("zeth")))
        assert peer.recv(512).endswith(socket.inet_pton(socket.AF_INET6, network.device[6]))


def test_the_group_hears_the_name_come_answer_return_and_go(network, started, group):
    script = """const { setLink } = require('sim').net;
    require('dns').advertise('pump.local');
    const orders = require('dgram').createSocket('udp4', (order) => {
      if (String(order) === 'stop') return require('dns').advertise(null), orders.close();
      setLink('down');
      setTimeout(setLink, 100, 'up');
    }).bind(4000);"""
    process = started(network.once_up(script))
    present, orders = (120, network.device[4]), (network.device[4], 4000)
    assert [next_response(group), next_response(group)] == [present] * 2
    group.sendto(query(A), GROUP)
    assert next_response(group) == present
    group.sendto(b"outage", orders)
    assert [next_response(group), next_response(group)] == [present] * 2
    group.sendto(b"stop", orders)
    assert next_response(group) == (0, network.device[4])
    assert process.communicate(timeout=WAIT) == ("", "")


def test_a_name_that_another_host_defends_gets_a_number(network, started, group):
    process = started(network.once_up("require('dns').advertise('pump', console.log)"))
    head = struct.pack(">6H", 0, 0x8400, 0, 1, 0, 0) + NAME
    defence = head + struct.pack(">HHIH4B", A, 0x8001, 120, 4, 192, 0, 2, 9)
    while b"\x06pump-2" not in (packet := group.recv(512)):
        if packet != defence:
            group.sendto(defence, GROUP)
    assert process.stdout.readline() == "pump-2.local\n"
