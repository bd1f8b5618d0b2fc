"""Seals of version 2, on the image that has a key."""

import hashlib

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils
from networks import namespace, network  # noqa: F401
from rig import EXIT_POWER_CUT, TIME_LIMIT, one_line, script
from smpclient.exceptions import SMPUploadError
from test_network import GUST_GROUP, READ, WRITE, key, request, sealed, target  # noqa: F401
from test_push import upload

pytestmark = pytest.mark.usefixtures("namespace", "network")

CONFIRM = "require('upload').confirm();"
ID = "--device_id=0x00c0ffee"


@pytest.fixture
def sign(key):  # noqa: F811
    """Signs as docs/upload-protocol.md says, without the gust command."""
    private = serialization.load_pem_private_key(key.read_bytes(), None)

    def sign(text, counter, device_id=""):
        fields = [hashlib.sha256(text.encode()).hexdigest(), f"{counter:016x}", device_id]
        message = b"gust-upload-2" + bytes.fromhex("".join(fields))
        r, s = utils.decode_dss_signature(private.sign(message, ec.ECDSA(hashes.SHA256())))
        return f"{text}//# gustUpload=2,{','.join(fields)},{r:064x}{s:064x}\n".encode()

    return sign


def counter():
    return request(READ, GUST_GROUP, 4)["counter"]


def refused(device, file, reason):
    with pytest.raises(SMPUploadError, match=reason):
        upload(device, file)


def test_an_upload_is_of_use_once_whatever_becomes_of_it(device, sign):
    first, second = sign(script("first", CONFIRM), 5), sign("throw 1\n", 6)
    upload(device, first)
    device.wait_for("kept")
    refused(device, first, "is a replay")
    upload(device, second)
    device.wait_for("rolled back")
    assert device.power_on() == "first"
    device.command("js rollback")
    for file in (first, second):
        refused(device, file, "is a replay")
    assert counter() == 6


def test_a_forgery_does_not_move_the_counter_and_nor_does_seal_1(device, sign, key):  # noqa: F811
    file = sign(script("new"), 1)
    refused(device, file.replace(b"0001,,", b"ffff,,"), "not made with")
    refused(device, file.replace(b"new", b"old"), "does not match its hash")
    upload(device, sealed(script("plain"), key))
    device.wait_for("running plain")
    assert counter() == 0
    upload(device, file)
    device.wait_for("running new")


def test_an_upload_may_be_for_one_device(device, sign, key):  # noqa: F811
    device.power_on(ID)
    refused(device, sign(script("new"), 1, "00c0ffef"), "another device")
    wrong = device.push(script("new"), "--key", key, "--device", "c0ffee")
    assert "signed for another device" in one_line(wrong)
    assert request(READ, GUST_GROUP, 4) == {"counter": 0, "id": bytes.fromhex("00c0ffee")}
    upload(device, sign(script("new"), 1, "00c0ffee"))
    device.wait_for("running new")


def test_what_gust_push_sent_is_of_no_use_again_or_elsewhere(device, key):  # noqa: F811
    device.install("same", "--key", key, size=300)
    device.install("same", "--key", key, size=300)
    device.power_off()
    flash = device.flash.read_bytes()
    start = flash.index(b"var who")
    file = flash[start : flash.index(b"\n", flash.index(b"gustUpload=2,", start)) + 1]
    device.power_on()
    refused(device, file, "is a replay")
    device.power_off()
    device.flash.unlink()
    device.power_on(ID)
    refused(device, file, "another device")


def test_the_last_chunk_may_be_repeated(device, sign):
    file = sign(script("once"), 1)
    request(WRITE, GUST_GROUP, 1, off=0, len=len(file), data=file[:9])
    for _ in range(2):
        assert request(WRITE, GUST_GROUP, 1, off=9, data=file[9:])["off"] == len(file)
    device.wait_for("kept")
    assert device.log.read_text().count("running once") == 1


def test_no_power_cut_lowers_the_counter_or_lets_a_script_run_twice(device, key):  # noqa: F811
    def push(who, number):
        return device.push(script(who, CONFIRM), "--key", key, "--counter", str(number))

    assert push("older", 4).returncode == push("old", 5).returncode == 0
    device.power_off()
    flash = device.flash.read_bytes()
    device.power_on()
    assert push("new", 6).returncode == 0

    outcomes = set()
    for point in range(1, device.operations() + 1):
        device.power_off()
        device.flash.write_bytes(flash)
        device.power_on(f"--cut-at={point}", f"--cut-percent={[0, 50, 100, 100][point % 4]}")
        push("new", 6)
        assert device.process.wait(TIME_LIMIT) == EXIT_POWER_CUT
        has_run = "running new" in device.log.read_text()
        who = device.power_on()
        assert "is a replay" in one_line(push("old", 5)), point
        is_accepted_again = push("new", 6).returncode == 0
        assert not (is_accepted_again and (has_run or who == "new")), point
        outcomes.add((who, is_accepted_again))
    assert outcomes == {("old", True), ("old", False), ("new", False)}
