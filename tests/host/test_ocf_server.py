"""Gust as an OCF server, with aiocoap and cbor2 as its client."""

import asyncio
import random
import socket
import struct
from urllib.parse import urlsplit

import aiocoap
import cbor2
import pytest
from aiocoap import DELETE, GET, POST, PUT
from ocf_bench import GROUP, OCF, OIC, as_client, bench, content, message  # noqa: F401 (fixture)

SERVER = """
const ocf = require('ocf');
ocf.device = { name: 'Lamp', types: ['oic.d.light'] };
ocf.platform.model = 'L1';
const kinds = { resourceTypes: ['x.lamp'], interfaces: ['/oic/if/rw', 'oic.if.r'] };
ocf.server.register({
  resourcePath: '/a/lamp', ...kinds, discoverable: true, observable: true,
  properties: { on: false, level: 7 }, floatProperties: ['level']
}).then((lamp) => {
  let updates = 0;
  lamp.onupdate((request) => {
    lamp.properties = request.data;
    if (request.options.name) ocf.device.name = request.options.name;
    lamp.notify();
    const answer = { updates: ++updates };
    setTimeout(() => request.respond(answer), Number(request.options.delay || 0));
  });
});
for (let index = 0; index < 8; index++) {
  ocf.server.register({ resourcePath: `/more/${index}`, ...kinds, discoverable: index > 0 });
}
ocf.server.oncreate((request) =>
  ocf.server.register({ resourcePath: '/new', ...request.data }).then(() => request.respond()));
ocf.server.ondelete((request) => request.target.unregister().then(() => request.respond()));
"""

LAMP_INTERFACES = ["oic.if.rw", "oic.if.r", "oic.if.baseline"]


@pytest.fixture
def server(bench):  # noqa: F811
    process = bench.device(SERVER)
    yield bench
    assert process.process.poll() is None
    assert "Uncaught" not in process.errors.read_text()


def versions(response):
    return [option.encode() for option in response.opt.get_option(2053)]


def test_core_resources_in_both_generations(server):
    async def talk(client):
        device = await client.get("/oic/d")
        assert device["n"] == "Lamp" and device["dmv"] == "res.1.1.0" and len(device["piid"]) == 36
        assert device["rt"] == ["oic.wk.d", "oic.d.light", "x.lamp"]
        platform = await client.get("/oic/p?if=oic.if.baseline")
        assert (platform["rt"], platform["mnmn"], platform["mnmo"]) == (["oic.wk.p"], "Gust", "L1")

        response = await client.ask(GET, "/oic/res")
        assert (response.opt.content_format, versions(response)) == (OCF, [b"\x08\x00"])
        assert len(response.payload) > 1024
        links = {link["href"]: link for link in content(response)}
        assert len(links) == 12 and "/more/0" not in links
        assert list(links["/oic/res"]).index("rel") < list(links["/oic/res"]).index("if")
        lamp = {"href": "/a/lamp", "rt": ["x.lamp"], "if": LAMP_INTERFACES}
        assert links["/a/lamp"] == lamp | {
            "anchor": f"ocf://{device['di']}",
            "p": {"bm": 3},
            "eps": [{"ep": client.origin}],
        }
        [baseline] = await client.get("/oic/res?if=oic.if.baseline")
        assert (baseline["rt"], baseline["links"]) == (["oic.wk.res"], list(links.values()))
        filtered = await client.get("/oic/res?rt=oic.d.light&rt=oic.wk.con")
        assert [link["href"] for link in filtered] == ["/oic/d", "/oic/con"]

        for accept in (OIC, None):
            response = await client.ask(GET, "/oic/res?rt=x.lamp", accept=accept)
            assert (response.opt.content_format, versions(response)) == (OIC, [])
            [listing] = content(response)
            assert listing["di"] == device["di"]
            assert listing["links"][0] == lamp | {"p": {"bm": 3, "sec": False}}

        await client.ask(POST, "/a/lamp?name=Renamed", {})
        assert (await client.get("/oic/d"))["n"] == "Renamed"

    as_client(talk)


def test_views_methods_and_refusals(server):
    async def talk(client):
        assert await client.get("/more/0") == {}
        assert await client.get("/a/lamp?if=oic.if.baseline") == {
            "rt": ["x.lamp"],
            "if": LAMP_INTERFACES,
            "on": False,
            "level": 7,
        }
        assert await client.get("/a/lamp?if=x.unknown") == {"on": False, "level": 7}
        init = {"rt": ["x.new"], "if": ["oic.if.a"], "p": {"bm": 1}, "rep": {"a": 1}}
        for method, path, body, status in [
            (GET, "/none", None, "4.04"),
            (POST, "/none", {}, "4.04"),
            (POST, "/more/1", {}, "4.05"),
            (aiocoap.FETCH, "/a/lamp", None, "4.05"),
            (GET, "/a/lamp?if=oic.if.b", None, "4.03"),
            (POST, "/a/lamp?if=oic.if.r", {}, "4.03"),
            (POST, "/a/lamp", b"\xa1\x61", "4.00"),
            (POST, "/a/lamp", b"\x81" * 5000 + b"\x00", "4.13"),
            (POST, "/a/lamp", [{}] * 5000, "4.13"),
            (POST, "/a/lamp", {"a": bytes(40000)}, "4.13"),
            (POST, "/oic/con", {"n": 7}, "4.00"),
            (DELETE, "/oic/con", None, "4.05"),
            (PUT, "/put", init, "2.01"),
            (DELETE, "/put", None, "2.02"),
            (GET, "/put", None, "4.04"),
        ]:
            assert (await client.ask(method, path, body)).code.dotted == status, (method, path)
        made = content(await client.ask(POST, "/more/1?if=oic.if.create", init))
        assert made.items() >= (init | {"href": "/new"}).items()
        assert [link["href"] for link in await client.get("/oic/res?rt=x.new")] == ["/new"]

    as_client(talk)


def test_floats_stay_floats_and_every_form_of_cbor_is_read(server):
    def double(number):
        return b"\xfb" + struct.pack(">d", number)

    async def talk(client):
        async def echo(body):
            assert (await client.ask(POST, "/a/lamp", body)).code == aiocoap.CHANGED
            return (await client.ask(GET, "/a/lamp")).payload

        assert await echo({"level": 7}) == b"\xa1\x65level" + double(7)
        # Indefinite lengths, a key in chunks, a tag, and floats of 16 and 32 bits.
        loose = b"\xbf\x7f\x61a\x61b\xff\x9f\xc1\x01\xf9\x41\x00\xff\x61c\xfa\x40\x40\x00\x00\xff"
        assert await echo(loose) == b"\xa2\x62ab\x82" + double(1) + double(2.5) + b"\x61c" + double(
            3
        )
        for body in ({"c": 3}, {"x": {"c": 3.0}, "y": {"c": 3}}):
            assert await echo(body) == cbor2.dumps(body)

    as_client(talk)


def test_blocks_both_ways_and_a_separate_response(server):
    body = {"data": random.Random(1).randbytes(9000)}

    async def talk(client):
        response = await client.ask(POST, "/a/lamp?delay=1200", body)
        assert (content(response), response.mtype) == ({"updates": 1}, aiocoap.CON)
        assert await client.get("/a/lamp") == body
        assert await client.get("/a/lamp", block2=(0, False, 3)) == body

    as_client(talk)


def test_observing_until_the_resource_is_deleted(server):
    async def talk(client):
        request = client.start(GET, "/a/lamp", observe=0, accept=OIC)
        assert (await request.response).opt.observe is not None
        notifications = aiter(request.observation)
        for body in ({"n": 1}, {"n": 1}, {"large": "x" * 3000}, {"n": 2}):
            waiting = asyncio.ensure_future(anext(notifications))
            await client.ask(POST, "/a/lamp", body)
            notification = await waiting
            assert (content(notification), notification.opt.content_format) == (body, OIC)
        waiting = asyncio.ensure_future(anext(notifications))
        await client.ask(DELETE, "/a/lamp")
        assert (await waiting).code == aiocoap.NOT_FOUND
        assert (await client.ask(GET, "/more/1", observe=0)).opt.observe is None

    as_client(talk)


def test_a_resource_with_no_handler_follows_the_script(bench):  # noqa: F811
    bench.device(
        """
        const { server } = require('ocf');
        const add = (resourcePath, properties) =>
          server.register({ resourcePath, resourceTypes: ['x.a'], interfaces: [], properties });
        Promise.all([add('/a', { step: 0 }), add('/next')]).then(([a, next]) => {
          const steps = [
            () => (a.properties = { step: '😀' }),
            () => server.once('retrieve', (request) => request.respond({ step: 'listener' })),
            () => {},
            () => a.ontranslate(() => ({ step: 'translator' })),
            () => a.unregister().then(() => add('/a', { step: 'new' })),
            () => server.onretrieve((request) => request.respond({ step: 'fallback' }))
          ];
          next.onupdate(async (request) => request.respond(await steps.shift()() && undefined));
        });
        """
    )

    async def talk(client):
        for step in ["😀", "listener", "😀", "translator", "new", "fallback"]:
            assert (await client.ask(POST, "/next", {})).code == aiocoap.CHANGED
            assert (await client.get("/a"))["step"] == step

    as_client(talk)


def test_every_field_that_an_answer_reads_may_be_assigned_later(bench):  # noqa: F811
    bench.device(
        """
        const { server } = require('ocf');
        const interfaces = ['oic.if.ll', 'oic.if.b'];
        const add = (resourcePath) =>
          server.register({ resourcePath, resourceTypes: ['x.a'], interfaces });
        Promise.all([add('/a'), add('/next')]).then(([a, next]) => {
          const steps = [
            { links: [next] },
            { interfaces: ['oic.if.b'] },
            { interfaces: ['oic.if.baseline'], properties: 'text' },
            { links: undefined },
            { properties: { n: 1 }, floatProperties: ['n'] }
          ];
          next.onupdate((request) => {
            Object.assign(a, steps.shift());
            request.respond();
          });
        });
        """
    )
    link = {"href": "/next", "rt": ["x.a"], "if": ["oic.if.ll", "oic.if.b"]}

    async def talk(client):
        assert await client.get("/a") == {}
        for body in [[link], [{"href": "/next", "rep": {}}], {"links": [link]}, {}, {"n": 1.0}]:
            assert (await client.ask(POST, "/next", {})).code == aiocoap.CHANGED
            assert (await client.ask(GET, "/a")).payload == cbor2.dumps(body)

    as_client(talk)


def datagram(code, path, kind, number, body=None):
    request = message(code, f"coap://{GROUP}{path}", body)
    request.mtype, request.mid, request.token = kind, number, number.to_bytes(2)
    return request.encode()


def address_of_device():
    async def talk(client):
        return urlsplit(client.origin)

    origin = as_client(talk)
    return origin.hostname, origin.port


def test_a_repeated_update_runs_once(server):
    address = address_of_device()
    with server.socket() as plain:
        answers = []
        for number in (1, 1, 1, 2):
            plain.sendto(datagram(POST, "/a/lamp", aiocoap.NON, number, {}), address)
        for _ in range(2):
            answer = aiocoap.Message.decode(plain.recv(2000))
            answers.append((answer.token, content(answer)["updates"]))
    assert answers == [(b"\0\1", 1), (b"\0\2", 2)]


def test_a_repeated_retrieve_runs_no_handler_or_translator_again(bench):  # noqa: F811
    bench.device(
        """
        const { server } = require('ocf');
        const add = (resourcePath) =>
          server.register({ resourcePath, resourceTypes: ['x.a'], interfaces: ['oic.if.b'] });
        Promise.all(['/handled', '/translated', '/batch'].map(add)).then(([a, b, c]) => {
          let runs = 0;
          a.onretrieve((request) => request.respond([++runs]));
          c.links = [b.ontranslate(() => [++runs])];
        });
        """
    )
    address = address_of_device()
    expected = {
        "/handled": [1],
        "/translated": [2],
        "/batch": [{"href": "/translated", "rep": [3]}],
    }
    with bench.socket() as plain:
        for number, (path, body) in enumerate(expected.items()):
            for _ in range(2):
                plain.sendto(datagram(GET, path, aiocoap.CON, number), address)
                assert content(aiocoap.Message.decode(plain.recv(2000))) == body


def test_multicast_draws_no_error(server):
    address = address_of_device()
    with server.socket() as plain:
        bad = [(GET, "/none"), (GET, "/oic/res?rt=none"), (POST, "/oic/d"), (POST, "/more/1")]
        for number, (code, path) in enumerate(bad):
            plain.sendto(datagram(code, path, aiocoap.NON, number), (GROUP, 5683))
            plain.sendto(datagram(code, path, aiocoap.CON, number + 10), (GROUP, 5683))
        plain.sendto(b"\x40\x00\x00\x63", (GROUP, 5683))
        plain.sendto(datagram(GET, "/oic/d", aiocoap.NON, 100), (GROUP, 5683))
        answer, sender = plain.recvfrom(2000)
        assert (aiocoap.Message.decode(answer).token, sender) == (b"\0\x64", address)
        plain.settimeout(1)
        with pytest.raises(TimeoutError):
            plain.recv(2000)


def test_every_ipv6_group_is_answered(server, network):
    if not server.interface:
        pytest.skip(
            "loopback has no IPv6 multicast; test_ocf.py covers the simulator's --interface"
        )
    address_of_device()
    with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as plain:
        index = socket.if_nametoindex(server.interface)
        plain.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, index)
        plain.bind((network.peer[6], 0))
        plain.settimeout(30)
        for scope in (2, 3, 5):
            search = datagram(GET, "/oic/res?rt=oic.wk.d", aiocoap.NON, scope)
            plain.sendto(search, (f"ff0{scope}::158", 5683, 0, index))
            answer, sender = plain.recvfrom(2000)
            [link] = content(aiocoap.Message.decode(answer))
            assert link["eps"] == [{"ep": f"coap://[{network.device[6]}]:{sender[1]}"}]


def test_damaged_datagrams_leave_it_working(server):
    address = address_of_device()
    chance = random.Random(1)
    seeds = [(POST, "/a/lamp", {"a": [1, {"b": 2.5}]}), (GET, "/oic/res?rt=x.lamp", None)]
    with server.socket() as plain, server.socket() as probe:
        for number in range(2000):
            code, path, body = chance.choice(seeds)
            damaged = bytearray(datagram(code, path, aiocoap.CON, number, body))
            for _ in range(chance.randint(1, 3)):
                damaged[chance.randrange(4, len(damaged))] = chance.randrange(256)
            plain.sendto(damaged, address)
            if number % 20 == 19:
                probe.sendto(datagram(GET, "/oic/p", aiocoap.CON, number), address)
                assert content(aiocoap.Message.decode(probe.recv(2000)))["mnmn"] == "Gust"
