"""The runtime's diagnostics in Zephyr's log, at the level that network.conf sets."""

import re

import pytest
from networks import namespace, network  # noqa: F401
from rig import script
from test_network import key, target  # noqa: F401

pytestmark = pytest.mark.usefixtures("namespace", "network")


def logged(device, last):
    """Gust's messages, once the log has caught up with this one."""
    device.wait_for(f"> gust: .*{last}.*\n")
    found = re.findall(r"<(\w+)> gust: (.*)", device.log.read_text())
    return [re.sub(r"upload-\w+|\d{3,}", "_", f"{level} {text}") for level, text in found]


def test_an_upload_logs_its_steps_but_not_each_chunk(device, key):  # noqa: F811
    device.install("new", "--key", key, size=3000)
    assert sorted(logged(device, "passed its trial")) == [
        "inf _.js is on trial for _ ms",
        "inf _.js passed its trial",
        "inf receiving an upload of _ bytes",
        "inf starting _.js",
        "inf starting src/main.js",
        "inf the run ended: the script was stopped",
    ]


def test_a_refusal_and_a_rollback_say_why(device, key):  # noqa: F811
    device.push(script("unsigned"))
    device.push("setTimeout(() => { for (var a = []; ; a = [a, {}]); })", "--key", key)
    assert [line for line in logged(device, "gave up") if not line.startswith("inf")] == [
        "wrn upload refused: NotSigned",
        "err the run ended: the script's heap is full",
        "wrn gave up: _.js ran out of memory",
    ]


def test_a_drivers_failure_is_logged_even_if_the_script_catches_it(device):
    device.command("js eval try { require('uart').init({port: 'tty1'}) } catch (e) {}")
    assert re.fullmatch(r"wrn .* on tty1: it is in use.*16\)", logged(device, "errno")[-1])


def test_a_long_message_is_cut(device, key):  # noqa: F811
    device.push("throw Error('e'.repeat(200))", "--key", key)
    assert len(device.wait_for("<wrn> gust: (gave up.*)\n")[1]) == 127
