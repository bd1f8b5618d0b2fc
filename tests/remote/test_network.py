"""Signed uploads over UDP, to a TAP device in a network namespace of the test's own."""

import asyncio
import hashlib
import random
import socket
import struct
from types import SimpleNamespace

import cbor2
import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils
from networks import namespace, network  # noqa: F401
from rig import one_line, script
from smpclient import SMPClient
from smpclient.exceptions import SMPUploadError
from smpclient.transport.udp import SMPUDPTransport

ADDRESS = "192.0.2.1"
UDP = ("--udp", ADDRESS)
GUST_GROUP = 0x4A53
READ, WRITE = 0, 2
NO_MEMORY, NOT_SUPPORTED, ACCESS_DENIED = 2, 8, 11

pytestmark = pytest.mark.usefixtures("namespace", "network")


@pytest.fixture
def key(image):
    """The build made it."""
    return image.parents[1] / "gust-key.pem"


@pytest.fixture
def target():
    return SimpleNamespace(is_firmware=True)


def packet(operation, group, command, body):
    return struct.pack(">BBHHBB", 8 | operation, 0, len(body), group, 1, command) + body


def request(operation, group, command, **fields):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as peer:
        peer.settimeout(0.1)
        for _ in range(300):
            peer.sendto(packet(operation, group, command, cbor2.dumps(fields)), (ADDRESS, 1337))
            try:
                answer = cbor2.loads(peer.recv(2048)[8:])
            except TimeoutError:
                continue
            # Repeats that waited for the link arrive together, and can use up MCUmgr's buffers.
            if answer.get("rc") != NO_MEMORY or "rsn" in answer:
                return answer
    raise AssertionError("the device does not answer")


def upload(data):
    async def send():
        async with SMPClient(SMPUDPTransport(), ADDRESS, timeout_s=20) as client:
            async for _ in client.upload_file(data, "/upload.js"):
                pass

    request(READ, GUST_GROUP, 0)
    asyncio.run(send())


def sealed(text, key, purpose=b"gust-upload-1"):
    """Signs as docs/upload-protocol.md says, without the gust command."""
    private = serialization.load_pem_private_key(key.read_bytes(), None)
    digest = hashlib.sha256(text.encode()).digest()
    r, s = utils.decode_dss_signature(private.sign(purpose + digest, ec.ECDSA(hashes.SHA256())))
    return f"{text}//# gustUpload=1,{digest.hex()},{r:064x}{s:064x}\n".encode()


def test_a_signed_script_runs_and_shows_its_output(device, key):
    result = device.push(script("new", size=10_000), *UDP, "--key", key)
    assert (result.stdout, result.returncode) == ("running new\n", 0)
    assert device.power_on() == "new"


def test_ipv6_serves_as_well(device, key):
    device.install("six", "--udp", "2001:db8::1", "--key", key)


def test_a_failure_is_rolled_back_and_its_reason_can_be_read(device, key):
    device.install("good", *UDP, "--key", key)
    result = device.push("throw Error('oops')", *UDP, "--key", key)
    assert result.returncode == 1
    assert "oops at main.js:1:" in result.stderr
    assert "oops" in device.gust("status", *UDP).stdout
    assert device.command("js eval who") == "'good'"


def test_no_signature_or_another_keys_gets_one_line(device):
    device.gust("keygen", "other.pem")
    for address in (UDP, ()):
        assert "is not signed" in one_line(device.push(script("new"), *address))
        refusal = one_line(device.push(script("new"), *address, "--key", "other.pem"))
        assert "not made with this firmware's key" in refusal
    assert device.command("js status") == "src/main.js is running"
    assert device.command("js ls") == ""


def test_a_standard_client_uploads_what_gust_sign_wrote(device, key):
    (device.folder / "main.js").write_text(script("signed", size=5000))
    assert device.gust("sign", "main.js", "--key", key, "-o", "signed.js").returncode == 0
    upload((device.folder / "signed.js").read_bytes())
    device.wait_for("running signed")


def test_only_the_documented_signature_of_the_very_text_is_accepted(device, key):
    good, other = sealed(script("documented"), key), sealed(script("other"), key)
    for forgery, reason in [
        (good.replace(b"documented", b"documenteD"), "does not match its hash"),
        (good + b"print('more')\n", "is not signed"),
        (other[:-129] + good[-129:], "not made with"),
        (good[:-129] + b"0" * 128 + b"\n", "not made with"),
        (sealed(script("documented"), key, purpose=b""), "not made with"),
    ]:
        with pytest.raises(SMPUploadError, match=reason):
            upload(forgery)
    assert device.log.read_text().count("running") == 1
    upload(good)
    device.wait_for("running documented")


def test_files_the_shell_and_resets_are_not_offered(device):
    assert request(READ, 8, 0, name="/lfs/.gust.v1.good", off=0)["rc"] == NOT_SUPPORTED
    assert request(WRITE, 8, 0, name="/lfs/x.js", off=0, len=1, data=b"1")["rc"] == ACCESS_DENIED
    assert request(WRITE, 9, 0, argv=["js", "stop"])["rc"] == NOT_SUPPORTED
    assert request(WRITE, 0, 5)["rc"] == NOT_SUPPORTED


def test_output_is_only_for_the_sender_of_the_latest_upload(device, key):
    assert request(READ, GUST_GROUP, 2, off=0, proof=bytes(64))["rc"] == ACCESS_DENIED
    file = sealed(script("private"), key)
    upload(file)
    device.wait_for("running private")
    for proof in (b"", bytes(64)):
        assert request(READ, GUST_GROUP, 2, off=0, proof=proof)["rc"] == ACCESS_DENIED
    signature = bytes.fromhex(file[-129:-1].decode())
    assert b"running private" in request(READ, GUST_GROUP, 2, off=0, proof=signature)["data"]


def test_malformed_requests_do_no_harm(device, key):
    chance = random.Random(11)
    request(READ, GUST_GROUP, 0)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as peer:
        for number in range(400):
            size = chance.choice([1, 50, 1400])
            fields = {"off": 0, "len": size, "name": "/upload.js", "data": chance.randbytes(size)}
            group, command = chance.choice([(GUST_GROUP, 1), (GUST_GROUP, 2), (8, 0)])
            data = bytearray(
                packet(chance.choice([READ, WRITE]), group, command, cbor2.dumps(fields))
            )
            for _ in range(chance.randrange(3)):
                data[chance.randrange(min(len(data), 48))] = chance.randrange(256)
            peer.sendto(data[: chance.choice([5, 20, None, None])], (ADDRESS, 1337))
            if number % 2 == 0:
                assert request(READ, GUST_GROUP, 0)["script"] == b"src/main.js"
    device.install("after", *UDP, "--key", key)


def test_a_wrong_udp_port_gets_one_line(device):
    assert "no device answers at 192.0.2.1:9" in one_line(device.push("1", "--udp", f"{ADDRESS}:9"))
