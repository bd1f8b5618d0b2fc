"""mqtt against Mosquitto, with Mosquitto's own clients at the far end."""

import json
import random
import re
import signal
import subprocess
from collections import Counter

import certificates
import pytest
from brokers import PORTS, RELAY_PORT, Mosquitto, find, relay

pytestmark = pytest.mark.usefixtures("namespace")

PRELUDE = """
const mqtt = require('mqtt');
const next = (client, event) => new Promise((done) => client.once(event, (...all) => done(all)));
const main = (body) => body().then(
  () => process.exit(0),
  (error) => { console.log(`${error.code}`); process.exit(1); }
);
"""


def script(url, options, body):
    constants = f"const url = {json.dumps(url)}, options = {json.dumps(options)};"
    return f"{PRELUDE}{constants} main(async () => {{ {body} }});"


def lines(target, *parts):
    result = target.run(script(*parts), real_time=True)
    assert result.stderr == ""
    return result.stdout.splitlines()


@pytest.fixture
def mosquitto(tmp_path, network):
    """Starts the broker, with a listener for the device by each scheme."""
    brokers = []

    def start(schemes=("mqtt",), each="allow_anonymous true\n", settings=""):
        for scheme in schemes:
            settings += f"listener {PORTS[scheme]} {network.peer[4]}\nsocket_domain ipv4\n{each}"
            if scheme.startswith("ws"):
                settings += "protocol websockets\n"
            if scheme in ("mqtts", "wss"):
                certificates.server_context(tmp_path, network.peer[4])
                settings += f"cafile {certificates.AUTHORITY}\nrequire_certificate true\n"
                settings += f"certfile {tmp_path}/server.pem\nkeyfile {tmp_path}/server.pem\n"
        brokers.append(Mosquitto(tmp_path, settings))
        return brokers[-1]

    yield start
    for broker in brokers:
        broker.stop()


def url(network, scheme="mqtt", port=None):
    return f"{scheme}://{network.peer[4]}:{port or PORTS[scheme]}"


def credentials(issuer=1):
    """A device's options for mutual TLS. Only the key 1 is the authority's."""
    device = certificates.Identity("Gust tests", certificates.key(issuer), []).issue(
        "device", "a.test"
    )
    return {"ca": certificates.AUTHORITY.read_text(), **device.options}


def keep_session(broker, name, topic):
    """Has the broker keep what comes to a topic, for a client that will connect later."""
    broker.client("sub", "-c", "-i", name, "-q", "2", "-t", topic, "-E")


def collect(broker, name, topic):
    """All that the broker has kept for that client."""
    broker.client("pub", "-q", "2", "-t", topic.replace("#", "last"), "-m", "last")
    command = broker.command("sub", "-c", "-i", name, "-q", "2", "-t", topic, "-W", "60")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        found = []
        while (line := process.stdout.readline()) not in ("last\n", ""):
            found.append(line.strip())
        process.kill()
    return found


@pytest.mark.parametrize("version", [4, 5])
@pytest.mark.parametrize("scheme", PORTS)
def test_each_transport_carries_each_qos(target, network, mosquitto, scheme, version):
    broker = mosquitto([scheme])
    keep_session(broker, "observer", "up/#")
    broker.client("pub", "-r", "-q", "1", "-t", "down/huge", "-m", "x" * 100_000)
    broker.client("pub", "-r", "-q", "2", "-t", "down/kept", "-m", "é😀")
    options = {"protocolVersion": version, **(credentials() if scheme in ("mqtts", "wss") else {})}
    body = """
    const client = await mqtt.connectAsync(url, options);
    client.subscribe('down/huge', { qos: 1 });
    console.log((await next(client, 'error'))[0].code);
    client.subscribe(['down/kept', 'echo'], { qos: 2 });
    const [topic, message, packet] = await next(client, 'message');
    console.log(topic, `${message}`, packet.qos, packet.retain);
    const bytes = Buffer.from(Array.from({ length: 5000 }, (_, index) => index));
    for (const qos of [0, 1, 2]) {
      client.publish('echo', bytes, { qos });
      const [, back, packet] = await next(client, 'message');
      console.log(packet.qos, back.equals(bytes));
    }
    client.publish('up/a', 'one', { qos: 1 }).publish('up/a', 'two', { qos: 2 });
    await client.publish('state', 'kept', { retain: true }).endAsync();
    """
    assert lines(target, url(network, scheme), options, body) == [
        "EMSGSIZE",
        "down/kept é😀 2 true",
        *(f"{qos} true" for qos in range(3)),
    ]
    assert collect(broker, "observer", "up/#") == ["one", "two"]
    assert broker.client("sub", "-t", "state", "-C", "1") == ["kept"]
    assert "Received DISCONNECT from gust" in broker.log.read_text()


@pytest.mark.parametrize("case", ["no certificate", "a forged one", "another name"])
def test_tls_is_checked_both_ways(target, network, mosquitto, case):
    broker = mosquitto(["mqtts"])
    options = {
        "no certificate": {"ca": certificates.AUTHORITY.read_text()},
        "a forged one": credentials(issuer=3),
        "another name": {**credentials(), "servername": "another.test"},
    }[case]
    [code] = lines(target, url(network, "mqtts"), options, "await mqtt.connectAsync(url, options)")
    assert code == "ERR_TLS_CERT_ALTNAME_INVALID" if case == "another name" else code[0] == "E"
    assert "New client connected" not in broker.log.read_text()


@pytest.mark.parametrize(("version", "code"), [(4, "5"), (5, "135")])
def test_a_password_is_checked(target, network, mosquitto, tmp_path, version, code):
    passwords = tmp_path / "passwords"
    subprocess.run([find("mosquitto_passwd"), "-c", "-b", passwords, "me", "p@ss"], check=True)
    mosquitto(each=f"password_file {passwords}\n")
    body = """
    console.log((await mqtt.connectAsync(url.replace('//', '//me:p%40ss@'), options)).connected);
    await mqtt.connectAsync(url, { ...options, username: 'me', password: 'wrong' });
    """
    assert lines(target, url(network), {"protocolVersion": version}, body) == ["true", code]


def test_a_will_is_for_a_client_that_does_not_say_goodbye(target, network, mosquitto):
    broker = mosquitto()
    keep_session(broker, "observer", "will/#")
    body = """
    for (const force of [false, true]) {
      const will = { topic: 'will/a', payload: `forced: ${force}`, qos: 1 };
      await (await mqtt.connectAsync(url, { clientId: `${force}`, will })).endAsync(force);
    }
    // This gives firmware the time to close its socket.
    await mqtt.connectAsync(url);
    """
    assert lines(target, url(network), {}, body) == []
    assert collect(broker, "observer", "will/#") == ["forced: true"]


def test_pings_keep_an_idle_client_connected(network, mosquitto, started):
    broker = mosquitto()
    body = "await next(await mqtt.connectAsync(url, options), 'message')"
    started(script(url(network), {"keepalive": 2, "clientId": "idle"}, body))
    broker.wait_for("Received PINGREQ from idle", 2)
    assert broker.log.read_text().count("as idle") == 1


def test_version_5_properties_and_limits(target, network, mosquitto):
    broker = mosquitto(each="allow_anonymous true\nmax_qos 1\n", settings="max_packet_size 200\n")
    asked = [
        "-D",
        "publish",
        "user-property",
        "k",
        "v",
        "-D",
        "publish",
        "response-topic",
        "answer",
    ]
    broker.client("pub", "-V", "5", "-r", "-t", "ask", "-m", "?", *asked)
    body = """
    const client = await mqtt.connectAsync(url, options);
    for (const [size, qos] of [[1, 2], [200, 1]]) {
      await client.publishAsync('a', 'x'.repeat(size), { qos })
        .catch((error) => console.log(error.message));
    }
    const { properties } = (await next(client.subscribe('ask'), 'message'))[2];
    await client.publishAsync(properties.responseTopic, '!', {
      qos: 1,
      retain: true,
      properties: { userProperties: properties.userProperties, contentType: 'text/plain' }
    });
    """
    assert lines(target, url(network), {"protocolVersion": 5}, body) == [
        "Publish error: QoS not supported",
        "Publish error: Packet too large",
    ]
    shown = broker.client("sub", "-V", "5", "-t", "answer", "-C", "1", "-F", "%p %C %P")
    assert shown == ["! text/plain k:v"]


COUNT = 60
SENDING = f"""
const client = mqtt.connect(url, {{ ...options, reconnectPeriod: 20, maxReconnectPeriod: 200 }});
client.on('error', () => {{}}).on('message', (_, message) => console.log(`got ${{message}}`));
const publish = (name, qos) => client.publishAsync(`up/${{name}}`, name, {{ qos }})
  .catch((error) => console.log(`${{error.code}} ${{name}}`));
const sent = [];
const send = () => {{
  for (let number = 0; number < {COUNT}; number++) {{
    sent.push(publish(`1-${{number}}`, 1), publish(`2-${{number}}`, 2));
  }}
  return Promise.all(sent);
}};
"""
NAMES = {qos: [f"{qos}-{number}" for number in range(COUNT)] for qos in (1, 2)}


@pytest.mark.parametrize(
    "seed", [4, 5, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 26))]
)
def test_cuts_and_restarts_lose_and_repeat_nothing(target, network, mosquitto, tmp_path, seed):
    broker = mosquitto([], settings=f"persistence true\npersistence_location {tmp_path}/\n")
    keep_session(broker, "observer", "up/#")
    keep_session(broker, "device", "down")
    for qos, names in NAMES.items():
        broker.client("pub", "-q", str(qos), "-t", "down", "-l", text="\n".join(names))
    generator, cuts = random.Random(seed), []

    def on_cut():
        cuts.append(1)
        if len(cuts) % 5 == 0:
            broker.stop(signal.SIGTERM)
            broker.start()

    options = {"clientId": "device", "clean": False, "protocolVersion": 4 + seed % 2}
    options["properties"] = {"sessionExpiryInterval": 600}
    body = """
    const isOver = new Promise((done) => client.on('message', (_, it) => it == 'last' && done()));
    await send();
    await Promise.all([client.publishAsync('down', 'last', { qos: 2 }), isOver]);
    await client.endAsync();
    """
    with relay(network.peer[4], (generator.randrange(1, 700) for _ in range(20)), on_cut):
        told = lines(target, url(network, port=RELAY_PORT), options, SENDING + body)
    assert len(cuts) >= 10
    down = Counter(line.removeprefix("got ") for line in told if line != "got last")
    for arrived in (Counter(collect(broker, "observer", "up/#")), down):
        assert set(arrived) == {*NAMES[1], *NAMES[2]}
        assert [name for name in NAMES[2] if arrived[name] != 1] == []


@pytest.mark.parametrize("seed", [4, 5])
def test_a_broker_that_is_killed_and_forgets_all(target, network, mosquitto, seed):
    broker, generator = mosquitto([]), random.Random(seed)

    def kill():
        broker.stop()
        broker.start()

    body = """
    await client.subscribeAsync('down', { qos: 1 });
    await send();
    await next(client.publish('down', 'subscribed again', { qos: 1 }), 'message');
    """
    with relay(network.peer[4], (generator.randrange(60, 500) for _ in range(5)), kill):
        told = lines(
            target, url(network, port=RELAY_PORT), {"protocolVersion": seed}, SENDING + body
        )
    assert (broker.starts, told.pop()) == (6, "got subscribed again")
    in_doubt = {line.removeprefix("ERR_MQTT_SESSION_LOST ") for line in told}
    arrived = Counter(re.findall(r"Received PUBLISH .* 'up/(.+)'", broker.log.read_text()))
    assert set() < in_doubt < set(NAMES[2])
    assert set(arrived) | in_doubt == {*NAMES[1], *NAMES[2]}
    assert [name for name in NAMES[2] if arrived[name] > 1] == []


@pytest.mark.parametrize("state", ["down", "silent"])
def test_the_network_fails_in_mid_flow(target, network, mosquitto, state):
    broker = mosquitto()
    keep_session(broker, "observer", "up/#")
    options = {"clientId": "device", "clean": False, "keepalive": 1, "connectTimeout": 1000}
    body = f"""
    const {{ net }} = require('sim');
    await next(client, 'connect');
    let left = {random.Random(state).randrange(10, 100)};
    client.on('packetreceive', () => --left === 0 && net.setLink('{state}'));
    client.once('offline', () => (console.log('offline'), net.setLink('up')));
    await send();
    await client.endAsync();
    """
    assert lines(target, url(network), options, SENDING + body) == ["offline"]
    arrived = Counter(collect(broker, "observer", "up/#"))
    assert set(arrived) == {*NAMES[1], *NAMES[2]}
    assert [name for name in NAMES[2] if arrived[name] != 1] == []


def test_a_flood_is_sent_in_order_or_reported(target, network, mosquitto):
    broker = mosquitto(settings="max_queued_messages 0\n")
    keep_session(broker, "observer", "up/#")
    body = """
    const client = await mqtt.connectAsync(url);
    client.on('error', (error) => console.log(error.code, error.count));
    for (let number = 0; number < 5000; number++) {
      client.publish('up/a', `${number}`.padStart(100), { qos: 1 });
    }
    await client.endAsync();
    """
    fitting = 131072 // (110 + 96)
    assert lines(target, url(network), {}, body) == [f"ENOBUFS {5000 - fitting}"]
    assert collect(broker, "observer", "up/#") == [str(number) for number in range(fitting)]
