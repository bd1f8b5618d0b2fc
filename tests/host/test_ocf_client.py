"""Gust as an OCF client, with aiocoap and cbor2 as the device that it finds."""

import asyncio
import socket
import struct
import threading

import aiocoap
import aiocoap.resource
import cbor2
import pytest
from ocf_bench import GROUP, OCF, OIC, bench  # noqa: F401 (fixture)

DEVICE_ID = "11111111-2222-3333-4444-555555555555"
HEADER = """
const ocf = require('ocf');
const say = (value) => console.log(JSON.stringify(value));
process.on('unhandledRejection', (error) => say(String(error)));
const find = () => ocf.client.findResources({ resourceType: 'x.lamp', timeout: 30000 });
"""


class Served(aiocoap.resource.ObservableResource):
    """Speaks one generation only. Unlike Gust, it writes containers of indefinite length."""

    def __init__(self, generation, body):
        super().__init__()
        self.generation = generation
        self.body = body
        self.written = []
        self.observers = 0

    def update_observation_count(self, count):
        self.observers = count

    async def render_get(self, request):
        if request.opt.accept != self.generation:
            return aiocoap.Message(code=aiocoap.NOT_ACCEPTABLE)
        payload = self.body
        if not isinstance(payload, bytes):
            payload = cbor2.dumps(payload, indefinite_containers=True)
        return aiocoap.Message(payload=payload, content_format=self.generation)

    async def render_post(self, request):
        if request.opt.content_format != self.generation:
            return aiocoap.Message(code=aiocoap.UNSUPPORTED_CONTENT_FORMAT)
        self.written.append(request.payload)
        self.body = cbor2.loads(request.payload)
        # Long enough for aiocoap to acknowledge first, and answer separately.
        await asyncio.sleep(0.3)
        self.updated_state()
        return aiocoap.Message(code=aiocoap.CHANGED)


class Device:
    """aiocoap on the discovery port, in a thread of its own."""

    def __init__(self, link, generation, fillers=20):
        def describe(href, kind):
            common = {"href": href, "rt": [kind], "if": ["oic.if.rw"], "p": {"bm": 3}}
            endpoints = [{"ep": "coap+tcp://[::1]:1"}, {"ep": f"coap://{link.address}:5683"}]
            modern = {"anchor": f"ocf://{DEVICE_ID}", "rel": "hosts", "eps": endpoints}
            return common | modern if generation == OCF else common

        links = [describe(f"/filler/{index}", "x.filler") for index in range(fillers)]
        links += [describe("/oc/con", "oic.wk.con"), describe("/lamp", "x.lamp")]
        bodies = {
            "oic/res": links if generation == OCF else [{"di": DEVICE_ID, "links": links}],
            "oic/d": {"di": DEVICE_ID, "n": "Other", "icv": "ocf.1.0.0", "dmv": "a,b", "x.y": 1},
            "oc/con": {},
            "lamp": {"rt": ["x.lamp"], "level": 7.0, "count": 1},
            "garbage": b"\xbf\x61",
        }
        self.resources = {path: Served(generation, body) for path, body in bodies.items()}
        site = aiocoap.resource.Site()
        for path, resource in self.resources.items():
            site.add_resource(path.split("/"), resource)
        self.loop = asyncio.new_event_loop()
        self.context = self.loop.run_until_complete(
            aiocoap.Context.create_server_context(
                site, multicast=[(GROUP, link.interface or "lo")], transports=["udp6"]
            )
        )
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()

    def stop(self):
        if self.thread.is_alive():
            asyncio.run_coroutine_threadsafe(self.context.shutdown(), self.loop).result()
            self.loop.call_soon_threadsafe(self.loop.stop)
            self.thread.join()
            self.loop.close()


@pytest.fixture
def other(bench):  # noqa: F811
    devices = []

    def start(*args, **options):
        devices.append(Device(bench, *args, **options))
        return devices[-1]

    yield start
    for device in devices:
        device.stop()


@pytest.mark.parametrize("generation", [OCF, OIC])
def test_a_whole_conversation(bench, other, generation):  # noqa: F811
    device = other(generation)
    script = bench.device(
        HEADER
        + """
        find().then(async (lamp) => {
          const { client } = ocf;
          say([lamp.deviceId, lamp.observable, lamp.endpoints]);
          say(await client.getDeviceInfo(lamp.deviceId));
          say((await client.retrieve(lamp)).properties);
          await client.update(Object.assign(lamp, { properties: { level: 8, count: 2 } }));
          await client.configure(lamp.deviceId, { deviceName: 'Hall' });
          for (const resourcePath of ['/garbage', '/none']) {
            say(await client.retrieve({ ...lamp, resourcePath }).catch((error) => error.name));
          }

          let heard;
          const listener = ({ properties }) => heard && heard(properties);
          await client.retrieve(lamp, listener);
          const next = new Promise((resolve) => (heard = resolve));
          await client.update({ ...lamp, properties: { level: 9 } });
          say(await next);
          await client.retrieve(lamp, listener, true);

          await client.update({ ...lamp, properties: { text: 'x'.repeat(5000) } });
          say((await client.retrieve(lamp)).properties.text.length);
        });
        """
    )
    endpoints = [{"origin": f"coap://{bench.address}:5683", "priority": 1}]
    assert script.json() == [DEVICE_ID, True, endpoints]
    assert script.json() == {
        "uuid": DEVICE_ID,
        "url": f"oic://{DEVICE_ID}",
        "name": "Other",
        "coreSpecVersion": "ocf.1.0.0",
        "dataModels": "a,b",
        "types": [],
    }
    assert script.json() == {"level": 7, "count": 1}
    assert [script.json(), script.json()] == ["OcfResourceError", "OcfResourceNotFound"]
    assert [script.json(), script.json()] == [{"level": 9}, 5000]
    lamp = device.resources["lamp"]
    assert lamp.written[0] == b"\xa2\x65level\xfb" + struct.pack(">d", 8) + b"\x65count\x02"
    assert (lamp.observers, device.resources["oc/con"].body) == (0, {"n": "Hall"})


def test_a_device_that_comes_and_goes(bench, other):  # noqa: F811
    script = bench.device(
        HEADER
        + """
        ocf.start('client').then((client) => {
          client.on('devicefound', (device) => {
            say(['found', device.dataModels]);
            setTimeout(async () => {
              const dest = { deviceId: device.uuid, resourcePath: '/lamp' };
              say(await client.retrieve(dest).catch((error) => error.name));
            }, 3000);
          });
          client.on('devicelost', (device) => say(['lost', device.name]));
          say('listening');
        });
        """
    )
    assert script.json() == "listening"
    device = other(OCF, fillers=0)
    assert script.json() == ["found", ["a", "b"]]
    device.stop()
    assert sorted([script.json(), script.json()], key=str) == ["TimeoutError", ["lost", "Other"]]


def joined(bench):  # noqa: F811
    """A socket that hears searches."""
    group = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    group.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    group.bind((GROUP, 5683))
    membership = socket.inet_aton(GROUP) + socket.inet_aton(bench.address)
    group.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    group.settimeout(60)
    return group


def replier(group, plain):
    """Waits for a search, and gives a function that answers it."""
    search, sender = group.recvfrom(2000)

    def reply(number, payload):
        answer = aiocoap.Message(code=aiocoap.CONTENT, payload=payload)
        answer.mtype, answer.mid = aiocoap.CON, number
        answer.token = aiocoap.Message.decode(search).token
        plain.sendto(answer.encode(), sender)
        assert plain.recv(2000) == b"\x60\x00" + number.to_bytes(2)

    return reply


def link(number):
    return {"anchor": f"ocf://{number}", "href": "/a", "rt": ["x.a"], "if": []}


def test_bad_and_endless_discovery_replies_are_errors(bench):  # noqa: F811
    with joined(bench) as group, bench.socket() as plain:
        script = bench.device(
            HEADER
            + """
            let found = 0;
            const search = () => ocf.client.findResources({ timeout: 60000 }).catch(() => {});
            ocf.client.once('error', (error) => {
              say([error.name, found]);
              ocf.client.on('error', ({ message }) =>
                message.includes('too many') && setTimeout(() => say([message, found]), 500));
              ocf.client.findDevices({ deviceId: 'none' }).then(() => say('again'));
            });
            ocf.client.on('resourcefound', () => found++);
            search();
            """
        )
        reply = replier(group, plain)
        for number, payload in enumerate([b"\x81" * 900, b"\x07", cbor2.dumps([{"href": 7}])]):
            reply(number, payload)
        assert [script.json(), script.json()] == [["OcfDiscoveryError", 0], "again"]
        for number in range(10, 30):
            reply(number, cbor2.dumps([link(10 * number + index) for index in range(10)]))
        assert script.json() == ["too many devices; raise CONFIG_GUST_OCF_MAX_DEVICES", 128]


def test_at_the_device_limit_a_silent_device_without_listeners_gives_way(bench):  # noqa: F811
    with joined(bench) as group, bench.socket() as plain:
        script = bench.device(
            HEADER
            + """
            const { client } = ocf;
            const resources = [];
            const isKnown = ({ deviceId }) =>
              client.getDeviceInfo(deviceId).catch((error) => error.name !== 'OcfDeviceNotFound');
            client.on('error', ({ message }) => say(message));
            client.findResources({ timeout: 600000 }, (resource) => {
              const count = resources.push(resource);
              // Listening for 'delete' would have silent devices dropped without any limit.
              if (count === 1) resource.on('error', say);
              if (count === 128) setTimeout(say, 21000, 'silent');
              if (count > 128) say(resource.deviceId);
              if (count === 129) isKnown(resources[2]).then(say);
            });
            """
        )
        reply = replier(group, plain)
        for number in range(16):
            reply(number, cbor2.dumps([link(8 * number + index) for index in range(8)]))
        assert script.json() == "silent"
        # Device 0 has a listener and device 1 speaks again, so device 2 is the one to go.
        reply(16, cbor2.dumps([link(1), link(128)]))
        assert [script.json(), script.json()] == ["128", False]
        # Only the one that was forgotten is news.
        reply(17, cbor2.dumps([link(0), link(1), link(3), link(2)]))
        assert script.json() == "2"
