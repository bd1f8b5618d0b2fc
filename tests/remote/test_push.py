"""gust push and a standard SMP client, over the pseudo-terminal."""

import asyncio
import hashlib
import os
import pty
import re
import select
import subprocess

import pytest
from rig import GUST, TIME_LIMIT, one_line, script, wait_for_text
from smpclient import SMPClient
from smpclient.exceptions import SMPUploadError
from smpclient.requests.file_management import FileUpload
from smpclient.transport.serial import SMPSerialTransport


def with_client(device, action):
    async def session():
        async with SMPClient(SMPSerialTransport(), device.port, timeout_s=20) as client:
            return await action(client)

    return asyncio.run(session())


def upload(device, data, name="/upload.js"):
    async def send(client):
        async for _ in client.upload_file(data, name):
            pass

    with_client(device, send)


def test_a_pushed_script_runs_is_kept_and_outlasts_a_reboot(device):
    more = "setTimeout(() => print('later', require('upload').isOnTrial()), 100);"
    result = device.push(script("new", more, size=10_000))
    assert (result.stdout, result.returncode) == ("running new\nlater true\n", 0)
    assert re.fullmatch(r"gust: main.js is on trial as (\S+) .*\ngust: kept \1\n", result.stderr)
    assert device.command("js eval require('upload').isOnTrial()") == "false"
    assert device.power_on() == "new"


def test_a_terminal_gets_a_progress_bar(device):
    (device.folder / "main.js").write_text(script("new", size=20_000))
    ours, theirs = pty.openpty()
    command = [GUST, "push", "main.js", "--no-wait", "--port", device.port]
    shown = b""
    with subprocess.Popen(command, cwd=device.folder, stderr=theirs, env={"TERM": "xterm"}):
        while b"on trial" not in shown and select.select([ours], [], [], TIME_LIMIT)[0]:
            shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert re.search(r"█+░+ \S+ KiB of 19\.\d+ KiB", shown.decode())


def test_errors_show_the_authors_file_and_line(device):
    (device.folder / "lib.ts").write_text("\nexport function f(): never {\n  throw Error('no');\n}")
    result = device.push("import { f } from './lib';\nf();", name="main.ts")
    assert result.returncode == 1
    assert "at lib.ts:3:" in result.stdout
    assert re.search(r"rolled back: .* failed to start: .*no at lib.ts:3:", result.stderr)


def test_the_output_of_a_script_that_comes_back_is_kept_apart(device):
    device.install("good")
    assert device.push("print('mine'); process.exit(1)").stdout == "mine\n"
    with device.watching("main.js", "--port", device.port) as log:
        wait_for_text(log, r"mine\ngust: rolled back: .*\ngust: what follows .*\nrunning good\n")


def test_watch_pushes_on_each_save_and_outlives_a_mistake(device):
    library = device.folder / "lib.js"
    library.write_text("export const who = 'first';")
    (device.folder / "main.js").write_text("import { who } from './lib.js'; print('running', who)")
    with device.watching("main.js", "--port", device.port) as log:
        wait_for_text(log, "running first")
        library.write_text("export const = ;")
        wait_for_text(log, "gust: lib.js:1:")
        library.write_text("export const who = 'second';")
        wait_for_text(log, "(?s)running second.*gust: kept")


def test_a_script_that_floods_the_port_can_be_replaced(device):
    device.push("require('upload').confirm(); for (;;) print('x'.repeat(70))", "--no-wait")
    device.install("quiet")
    assert device.command("js eval who") == "'quiet'"


def test_a_full_volume_gets_one_line_and_changes_nothing(device):
    device.install("old")
    device.command("js eval fs = require('fs'); b = Buffer(8000); n = 0")
    assert "ENOSPC" in device.command("js eval for (;;) fs.writeFileSync('f' + n++, b)")
    assert "the volume is full" in one_line(device.push(script("new", size=30_000)))
    assert device.command("js eval [who, n > 9]") == "[ 'old', true ]"
    assert device.power_on() == "old"


def test_too_large_a_script_gets_one_line(device):
    assert "CONFIG_GUST_UPLOAD_MAX_SIZE" in one_line(device.push(script("new", size=300_000)))


def test_the_largest_script_runs(device):
    device.install("large", size=255 * 1024)
    assert device.power_on() == "large"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_standard_client_uploads_a_plain_file(device, encoding):
    upload(device, script("é", size=5000).replace("\n", "\r\n").encode(encoding))
    device.wait_for("(?s)running é.*kept")
    assert device.power_on() == "é"


def test_a_standard_client_can_write_no_other_file(device):
    with pytest.raises(SMPUploadError, match="only /upload.js"):
        upload(device, b"1", "/lfs/other.js")
    assert device.command("js ls") == ""


@pytest.mark.parametrize(
    ("seal", "reason"),
    [
        ("1," + hashlib.sha256(b"other").hexdigest(), "does not match its hash"),
        ("1,12", "does not match its hash"),
        ("2,anything", "newer version"),
        ("3," + hashlib.sha256(b"other").hexdigest(), "newer version"),
    ],
)
def test_a_wrong_seal_is_refused_and_the_script_goes_on(device, seal, reason):
    with pytest.raises(SMPUploadError, match=reason):
        upload(device, f"{script('new')}//# gustUpload={seal}\n".encode())
    assert device.command("js status") == "src/main.js is running"
    assert device.command("js ls") == ""


@pytest.mark.parametrize(
    ("offset", "size", "data", "code", "reason"),
    [
        (1, None, b"1", 6, "no upload is under way"),
        (0, 0, b"", 3, "the script is empty"),
        (0, 1, b"12", 3, "there is more data than announced"),
        (0, 2**18 + 1, b"1", 7, "the script is over CONFIG_GUST_UPLOAD_MAX_SIZE, which is 256 KiB"),
        (0, 18, b"\n//# gustUpload=1,", 9, "the script does not match its hash"),
        (0, 18, b"\n//# gustUpload=2,", 3, "the script was sealed for a newer version of Gust"),
    ],
)
def test_a_refusal_has_smps_code_and_a_sentence(device, offset, size, data, code, reason):
    request = FileUpload(name="/upload.js", off=offset, len=size, data=data)
    answer = with_client(device, lambda client: client.request(request))
    assert (answer.rc, answer.rsn) == (code, reason)


def test_chunks_may_be_repeated_but_not_overrun(device):
    text = script("again").encode()

    async def send(client):
        async def chunk(start, end, data=text, **first):
            request = FileUpload(name="/upload.js", off=start, data=data[start:end], **first)
            answer = await client.request(request)
            return answer.off if hasattr(answer, "off") else answer.rsn

        return [
            await chunk(5, 9),
            await chunk(0, 9, len=8),
            await chunk(0, 10, len=len(text)),
            await chunk(10, 20),
            await chunk(10, 20),
            await chunk(30, 40),
            await chunk(20, None),
            await chunk(20, None),
        ]

    refusals = ["no upload is under way", "there is more data than announced"]
    assert with_client(device, send) == [*refusals, 10, 20, 20, 20, len(text), len(text)]
    device.wait_for("kept")
    assert device.log.read_text().count("running again") == 1
