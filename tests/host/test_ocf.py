"""OCF between Gust and itself: the API, the samples and `gust ocf`.

The peer is always the simulator. So under Twister, these run firmware against it, both ways round.
"""

import json
import re

import pytest
from networks import ip
from ocf_bench import ROOT, bench  # noqa: F401 (fixture)

# ruff: noqa: F811

SCRIPTS = ROOT / "tests/ocf/scripts"
LIGHT, TEMPERATURE, CLIENT = (
    ROOT / f"samples/ocf-{name}/src/main.js" for name in ("light", "temperature", "client")
)


def passes(process):
    lines = process.rest()
    assert lines[-1:] == ["# all passed"], "\n".join(lines) + process.errors.read_text()


def only_on_the_simulator(bench):
    if bench.target.is_firmware:
        pytest.skip("this is about the simulator alone")


def outcome(tool):
    lines = tool.rest()
    return tool.process.wait(), "\n".join(lines), tool.errors.read_text()


def test_the_module_alone(bench):
    passes(bench.device(SCRIPTS / "module.test.js"))


PAIRS = [("server.js", "client.test.js"), ("contract_server.js", "contract.test.js")]


@pytest.mark.parametrize(("server", "client"), PAIRS)
def test_the_api_as_a_client(bench, server, client):
    assert bench.simulator(SCRIPTS / server).line() == "ready"
    passes(bench.device(SCRIPTS / client))


@pytest.mark.parametrize(("server", "client"), PAIRS)
def test_the_api_as_a_server(bench, server, client):
    if not bench.target.is_firmware:
        pytest.skip("with two simulators, this is the test before it")
    assert bench.device(SCRIPTS / server).line() == "ready"
    passes(bench.simulator(SCRIPTS / client))


def test_the_client_sample_toggles_the_light_sample(bench):
    client, light = bench.device(CLIENT), bench.simulator(LIGHT)
    assert client.line() == light.line().replace("the light is", "found")
    assert [light.line(), light.line()] == ["on", "off"]
    assert [client.line().split()[-1] for _ in range(3)] == ["off", "on", "off"]


def test_the_command_on_the_light_sample(bench):
    light = bench.device(LIGHT)
    uri = light.line().split()[-1]
    observer = bench.tool("observe", uri, "--count", "2", "--timeout", "30")
    assert observer.json() == {"value": False}
    assert outcome(bench.tool("post", "/light", '{"value": true}')) == (0, '{"value":true}', "")
    assert (light.line(), outcome(observer)) == ("on", (0, '{"value":true}', ""))

    [found] = json.loads(outcome(bench.tool("discover", "--type", "oic.r.switch.binary"))[1])
    assert f"ocf://{found['deviceId']}{found['resourcePath']}" == uri
    for origin in found["endpoints"]:
        assert bench.tool("get", f"{origin}/light?if=oic.if.baseline").json()["value"] is True

    for words, complaint in [
        (["get", f"{origin}/none"], "4.04 (not found)"),
        (["get", "/none", "--timeout", "0.2"], "no device answered"),
        (["get", "light"], "none of /PATH"),
        (["get", "coaps://127.0.0.1/light"], "no OCF security"),
        (["post", f"{origin}/light", "{value: 1}"], "not JSON"),
        (["post", f"{origin}/light", '{"value": 1}'], "5.00"),
        (["observe", f"{origin}/oic/d"], "sends no notifications"),
    ]:
        status, _, errors = outcome(bench.tool(*words))
        assert status == 1 and complaint in errors, words


def test_the_command_does_not_guess_between_two_devices(bench):
    uris = [start(LIGHT).line().split()[-1] for start in (bench.device, bench.simulator)]
    assert bench.tool("get", uris[0], "--timeout", "30").json() == {"value": False}
    status, _, errors = outcome(bench.tool("post", "/light", '{"value": true}'))
    assert status == 1 and all(uri in errors for uri in uris)


def test_the_temperature_sample_sends_a_float(bench):
    assert bench.device(TEMPERATURE).line() == "21 C"
    assert '"temperature":21.0' in bench.tool("get", "/temperature", "--timeout", "4").line()


def test_two_simulators_on_a_link_with_only_ipv6(bench):
    only_on_the_simulator(bench)
    ip("link add near type veth peer name far")
    ip("link set near addrgenmode none up")
    ip("link set far up")
    ip("address add fe80::1/64 dev near nodad")
    bench.interface = "near"
    client, light = bench.simulator(CLIENT), bench.simulator(LIGHT)
    assert client.line() == light.line().replace("the light is", "found")
    assert light.line() == "on"
    found = json.loads(outcome(bench.tool("discover"))[1])
    assert re.fullmatch(r"coap://\[fe80::1\]:\d+", *found[0]["endpoints"])
    bench.interface = None
    assert outcome(bench.tool("discover", "--timeout", "1"))[:2] == (0, "[]")


def test_a_secure_resource_is_served_in_the_clear_only_when_allowed(bench):
    only_on_the_simulator(bench)
    server = bench.device(
        """
        const init = { resourceTypes: ['x.a'], interfaces: [], discoverable: true, secure: true };
        const { server } = require('ocf');
        const register = (resourcePath) => server.register({ resourcePath, ...init });
        register('/a').then(() => register('/b')).then(() => console.log('ready'));
        """,
        "--allow-insecure-ocf",
    )
    assert server.line() == "ready"
    found = json.loads(outcome(bench.tool("discover", "--type", "x.a"))[1])
    assert [link["secure"] for link in found] == [False, False]
    assert server.errors.read_text().count("unencrypted") == 1


def test_fifty_devices_of_ten_resources_are_each_found_once(bench):
    only_on_the_simulator(bench)
    device = """
        const { server } = require('ocf');
        const init = { resourceTypes: ['x.a'], interfaces: ['oic.if.r'], discoverable: true };
        for (let n = 0; n < 10; n++) server.register({ resourcePath: `/r/${n}`, ...init });
        setTimeout(() => console.log('ready'), 1);
    """
    for process in [bench.simulator(device) for _ in range(50)]:
        assert process.line() == "ready"
    # It ends five seconds after the last, so that the test holds on a slow machine.
    client = bench.simulator(
        """
        let count = 0;
        require('ocf').client.findResources({ timeout: 60000 }, (resource) => {
          console.log(resource.deviceId + resource.resourcePath);
          if (++count === 500) setTimeout(process.exit, 5000, 0);
        });
        """
    )
    found = client.rest()
    assert len(found) == len(set(found)) == 500
