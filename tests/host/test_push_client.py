"""gust push and gust sign, against a stand-in for a device on loopback, and openssl's keys."""

import hashlib
import shutil
import socket
import struct
import subprocess
import threading
import time

import cbor2
import pytest
from project import project_fixture  # noqa: F401
from test_remote_commands import needs_only_the_command, one_line  # noqa: F401

STATUS, UPLOAD, OUTPUT, SCOPE = 0, 1, 2, 4
NO_MEMORY, BUSY = 2, 10


class StandIn:
    """It speaks as the first release does, unless it is given a `scope`."""

    def __init__(self):
        self.scope = None
        self.interference = lambda command: None
        self.printed = "mine\ngust: kept NAME\n"
        self.lost = 0
        self.reason = None
        self.file = b""
        self.name = ""

    def status(self, _):
        script = "before.js" if self.reason else self.name
        status = {"version": 1, "buf_size": 512, "script": script.encode(), "running": True}
        status |= {"rollback": f"{self.name} {self.reason}".encode()} if self.reason else {}
        return status | ({"seal": 2} if self.scope else {})

    def upload(self, request):
        self.file = self.file[: request["off"]] + request["data"]
        if len(self.file) == request["len"]:
            self.name = f"upload-{self.seal()[1][:8]}.js"
        return {"off": len(self.file), "accepted": self.name, "output": 0}

    def output(self, request):
        start = max(request["off"], self.lost)
        printed = self.printed.replace("NAME", self.name).encode()
        return {"off": start, "data": printed[start - self.lost :][:7]}

    def answer(self, command, request):
        handlers = {STATUS: self.status, UPLOAD: self.upload, OUTPUT: self.output}
        handlers[SCOPE] = lambda _: self.scope or {"rc": 8}
        return self.interference(command) or handlers[command](request)

    def seal(self):
        return self.file.decode().splitlines()[-1].partition("=")[2].split(",")


@pytest.fixture
def device(project):
    project.write({"main.js": "print('mine')"})
    project.gust("keygen", "k.pem")
    device, done = StandIn(), threading.Event()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as port:
        port.bind(("127.0.0.1", 0))
        port.settimeout(0.05)

        def serve():
            while not done.is_set():
                try:
                    packet, peer = port.recvfrom(2048)
                except TimeoutError:
                    continue
                body = cbor2.dumps(device.answer(packet[7], cbor2.loads(packet[8:])))
                header = struct.pack(">BBH", packet[0] + 1, 0, len(body)) + packet[4:8]
                port.sendto(header + body, peer)

        address = f"127.0.0.1:{port.getsockname()[1]}"
        device.push = lambda *options: project.gust("push", "main.js", "--udp", address, *options)
        thread = threading.Thread(target=serve)
        thread.start()
        yield device
        done.set()
        thread.join()


def test_every_request_is_made_again_while_mcumgr_is_out_of_buffers(device):
    asked = []

    def refuse_two_in_three(command):
        asked.append(command)
        return {"rc": NO_MEMORY} if len(asked) % 3 else None

    device.interference, device.scope = refuse_two_in_three, {"counter": 0, "id": b""}
    result = device.push("--key", "k.pem")
    assert (result.stdout, result.returncode) == ("mine\n", 0)
    assert set(asked) == {STATUS, UPLOAD, OUTPUT, SCOPE}


def test_a_device_that_stays_out_of_buffers_gets_one_line(device):
    device.interference = lambda _: {"rc": NO_MEMORY}
    assert "raise CONFIG_MCUMGR_TRANSPORT_NETBUF_COUNT" in one_line(device.push())


def test_a_full_volume_is_not_asked_again_but_one_that_has_made_room_is(device):
    answers = [{"rc": NO_MEMORY, "rsn": "the volume is full"}, {"rc": BUSY, "rsn": "try again"}]
    device.interference = lambda command: command == UPLOAD and answers and answers.pop(0)
    assert "the volume is full" in one_line(device.push())
    assert device.push().returncode == 0


@pytest.mark.parametrize(
    ("printed", "lost", "shown"),
    [
        ("mine\ngust: rolled back: NAME hung\ntheirs\n", 0, "mine\n"),
        ("unfinishedgust: rolled back: NAME hung\ntheirs\n", 0, "unfinished\n"),
        ("mine\ngust: rolled back: NAME hung\ntheirs\n", 50, "mine\n"),
        ("theirs\n", 50, ""),
        ("theirs, after a reset\n", 0, ""),
    ],
)
def test_the_script_that_comes_back_is_not_shown_as_the_new_one(device, printed, lost, shown):
    device.printed, device.lost, device.reason = printed, lost, "hung"
    result = device.push()
    assert (result.stdout, result.returncode) == (shown, 1)
    assert result.stderr.endswith(f"gust: rolled back: {device.name} hung\n")
    assert ("50 bytes of output were lost" in result.stderr) == (lost > 0)


def test_firmware_that_keeps_no_counter_gets_seal_1(device):
    assert "cannot check --counter" in one_line(device.push("--key", "k.pem", "--counter", "5"))
    assert device.push("--key", "k.pem").returncode == 0
    assert (device.seal()[0], len(device.seal())) == ("1", 3)


def test_other_firmware_gets_the_time_and_its_own_id(device):
    start = time.time_ns() // 10**6
    device.scope = {"counter": 7, "id": b"\x0a\xbc"}
    assert device.push("--key", "k.pem").returncode == 0
    version, _, counter, device_id, _ = device.seal()
    assert (version, device_id) == ("2", "0abc") and int(counter, 16) >= start


def test_a_false_report_cannot_use_the_counter_up(device):
    device.scope = {"counter": 2**64 - 2, "id": b""}
    assert "far ahead of this PC's clock" in one_line(device.push("--key", "k.pem"))
    assert device.file == b""


def test_sign_writes_seal_2_when_it_is_given_a_counter_or_a_device(project, device):
    def fields(*options):
        signed = project.gust("sign", "main.js", "--key", "k.pem", *options).stdout
        text, _, seal = signed.partition("//# gustUpload=")
        version, digest, *rest, _ = seal.split(",")
        assert digest == hashlib.sha256(text.encode()).hexdigest()
        return [version, *rest]

    assert fields() == ["1"]
    assert fields("--counter", "255") == ["2", "00000000000000ff", ""]
    assert fields("--device", "0A1b")[::2] == ["2", "0a1b"]
    for wrong in (["--counter", "0"], ["--counter", str(2**64)], ["--device", "abc"]):
        result = project.gust("sign", "main.js", "--key", "k.pem", *wrong)
        assert (result.returncode, result.stdout) == (2, "") and "expected" in result.stderr


@pytest.fixture
def openssl(project):
    if not shutil.which("openssl"):
        pytest.skip("this needs openssl")
    project.write({"main.js": "print(1)"})

    def run(arguments):
        command = ["openssl", *arguments.split()]
        return subprocess.run(command, cwd=project.folder, capture_output=True, check=True).stdout

    return run


def test_a_key_is_read_as_openssl_writes_it(project, openssl):
    openssl("ecparam -name prime256v1 -genkey -out k.pem")
    assert project.read("k.pem").startswith("-----BEGIN EC PARAMETERS-----")
    forms = {
        "bare": openssl("ec -in k.pem"),
        "described": openssl("ec -in k.pem -text"),
        "pkcs8": openssl("pkey -in k.pem -text"),
        "pair": openssl("ec -in k.pem -pubout") + openssl("ec -in k.pem"),
        "sec1.der": openssl("ec -in k.pem -outform DER"),
        "pkcs8.der": openssl("pkcs8 -topk8 -nocrypt -in k.pem -outform DER"),
    }
    project.write(forms)
    signed = {project.gust("sign", "main.js", "--key", key).stdout for key in ["k.pem", *forms]}
    assert len(signed) == 1 and "gustUpload=1," in signed.pop()


def test_a_key_that_cannot_sign_uploads_gets_one_line(project, openssl):
    ours = openssl("ecparam -name prime256v1 -genkey")
    project.write({"k.pem": ours})
    for key, words in [
        (openssl("ecparam -name secp256k1 -genkey"), "not an unencrypted P-256"),
        (openssl("ecparam -name secp384r1 -genkey"), "not an unencrypted P-256"),
        (openssl("ecparam -name prime256v1"), "not an unencrypted P-256"),
        (openssl("ec -in k.pem -aes128 -passout pass:test"), "not an unencrypted P-256"),
        (ours + openssl("ecparam -name prime256v1 -genkey"), "several private keys"),
    ]:
        project.write({"wrong.pem": key})
        assert words in one_line(project.gust("sign", "main.js", "--key", "wrong.pem"))
