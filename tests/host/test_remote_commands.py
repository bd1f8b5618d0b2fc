"""gust repl in the simulator, keys, and what gust push says when there is no device.

tests/remote has the tests that need one.
"""

import os
import pty
import select
import socket
import stat
import subprocess
import termios
import threading
import time

import pytest
from project import TIME_LIMIT, project_fixture  # noqa: F401


@pytest.fixture(autouse=True)
def needs_only_the_command(target, monkeypatch):
    if target.is_firmware:
        pytest.skip("this tests the gust command alone")
    monkeypatch.delenv("GUST_PORT", raising=False)
    monkeypatch.delenv("GUST_KEY", raising=False)


def repl(project, text, *arguments):
    return subprocess.run(
        [project.command, "repl", *arguments],
        cwd=project.folder,
        input=text,
        capture_output=True,
        encoding="utf-8",
        timeout=TIME_LIMIT,
        check=False,
    )


def one_line(result):
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1
    return result.stderr


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("1 + 1\n'é😀'\n", "2\n'é😀'\n"),
        ("let a = {\n  b: [1,\n2] }\n\na\n", "undefined\n{ b: [ 1, 2 ] }\n"),
        ("{a: 1}\n{ let b = 2; b + 1 }\n", "{ a: 1 }\n3\n"),
        ("`a\nb`.length\n/[(]/.test('(')\n", "3\ntrue\n"),
        ("Promise.resolve().then(() => print('job')), '%d'\n", "'%d'\njob\n"),
        ("process.on('uncaughtException', print), 0\nthrow 7\n", "0\nUncaught 7\n"),
        ("1\n.exit\n2\n", "1\n"),
    ],
)
def test_the_repl_shows_values(project, typed, shown):
    result = repl(project, typed)
    assert (result.stdout, result.stderr, result.returncode) == (shown, "", 0)


def test_the_repl_goes_on_after_an_error_and_ends_with_process_exit(project):
    result = repl(project, "var a = 5\n1 +* 2\na\nprocess.exit(3)\n'not reached'\n")
    lines = result.stdout.splitlines()
    assert lines[1].startswith("Uncaught SyntaxError")
    assert (lines[-1], result.returncode) == ("5", 3)


def test_the_repl_works_in_a_scripts_context(project):
    project.write({"main.js": "var led = require('gpio').open('LED0'); const answer = 42;"})
    assert repl(project, "answer\ntypeof led.write\n", "main.js").stdout == "42\n'function'\n"


def test_input_that_ends_within_a_statement_is_an_error(project):
    assert "ends within a statement" in one_line(repl(project, "f(1,\n"))


class Typist:
    """Runs gust repl on a terminal."""

    def __init__(self, project):
        self.process, self.terminal = pty.fork()
        if self.process == 0:
            history = str(project.folder / "history")
            environment = {"TERM": "xterm", "GUST_REPL_HISTORY": history}
            os.execve(project.command, ["gust", "repl"], environment)

    def expect(self, text):
        seen = b""
        while text not in seen:
            assert select.select([self.terminal], [], [], 30)[0], seen
            seen += os.read(self.terminal, 1)

    def type(self, keys, until):
        # The line editor takes the terminal out of its canonical mode.
        deadline = time.monotonic() + 60
        while termios.tcgetattr(self.terminal)[3] & termios.ICANON and time.monotonic() < deadline:
            time.sleep(0.01)
        os.write(self.terminal, keys)
        self.expect(until)

    def leave(self):
        self.expect(b"js> ")
        os.write(self.terminal, b"\x04")
        status = os.waitpid(self.process, 0)[1]
        os.close(self.terminal)
        return status


def test_ctrl_c_ends_a_busy_loop_and_the_history_outlasts_the_command(project):
    first = Typist(project)
    first.expect(b"js> ")
    first.type(b"print('loop' + 'ing'); for (;;);\r", until=b"looping")
    os.write(first.terminal, b"\x03")
    first.expect(b"the script has ended")
    first.type(b"6 * 7\r", until=b"42\r\n")
    assert first.leave() == 0

    second = Typist(project)
    second.expect(b"js> ")
    second.type(b"\x1b[A\r", until=b"42\r\n")
    assert second.leave() == 0


def test_output_appears_above_the_line_that_is_being_typed(project):
    typist = Typist(project)
    typist.expect(b"js> ")
    typist.type(b"setInterval(print, 50, 'ti' + 'ck')\r", until=b"tick\r\njs> ")
    typist.type(b"half", until=b"tick\r\njs> half")
    os.write(typist.terminal, b"\x15")
    typist.expect(b"tick\r\njs> \x1b")
    assert typist.leave() == 0


def test_keygen_keeps_the_key_private_and_never_overwrites(project):
    assert project.gust("keygen").returncode == 0
    key = project.folder / "gust-key.pem"
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
    before = key.read_text()
    assert "never overwritten" in one_line(project.gust("keygen"))
    assert key.read_text() == before

    key.unlink()
    assert "gust-key.pub.pem exists" in one_line(project.gust("keygen"))
    assert not key.exists()


def test_sign_takes_only_a_private_key_and_spares_its_inputs(project):
    project.write({"main.js": "print(1)", "junk.pem": b"\xff\x00"})
    project.gust("keygen", "k.pem")

    def refusal(*arguments):
        return one_line(project.gust("sign", "main.js", "--key", *arguments))

    assert "is the public key" in refusal("k.pub.pem")
    assert "gust keygen makes one" in refusal("junk.pem")
    assert "cannot read the key none.pem" in refusal("none.pem")
    for own in ("./main.js", "k.pem"):
        assert "one of the inputs" in refusal("k.pem", "-o", own)
    assert project.gust("sign", "main.js", "--key", "k.pem", "-o", "signed.js").returncode == 0
    assert project.gust("run", "signed.js").stdout == "1\n"


def test_a_key_is_read_however_it_was_saved(project):
    project.gust("keygen", "k.pem")
    saved = project.read("k.pem").replace("\n", " \r\n").encode("utf-16")
    project.write({"main.js": "print(1)", "saved.pem": saved})
    first, second = (project.gust("sign", "main.js", "--key", k) for k in ("k.pem", "saved.pem"))
    assert "gustUpload=1," in first.stdout
    assert second.stdout == first.stdout


def test_a_wrong_port_gets_one_line(project):
    project.write({"main.js": "1"})
    assert "no serial port ttyNone" in one_line(project.gust("push", "main.js", "--port=ttyNone"))
    assert "not a serial port" in one_line(project.gust("push", "main.js", "--port=main.js"))
    assert "--port or --udp" in one_line(project.gust("push", "main.js"))
    assert project.read("main.js") == "1"


@pytest.mark.parametrize("command", [["push", "main.js"], ["repl"]])
def test_a_port_that_chatters_but_is_no_device_gets_one_line(project, command):
    project.write({"main.js": "1"})
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    done = threading.Event()

    def chatter():
        while not done.wait(0.01):
            if select.select([], [ours], [], 0)[1]:
                os.write(ours, b"$GPGGA,0*00\r\n")

    thread = threading.Thread(target=chatter)
    thread.start()
    try:
        result = project.gust(*command, "--port", os.ttyname(theirs))
    finally:
        done.set()
        thread.join()
        os.close(ours)
        os.close(theirs)
    assert "no device answers at /dev/" in one_line(result)


def test_an_absent_device_on_udp_gets_one_line(project):
    project.write({"main.js": "1"})
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        result = project.gust("push", "main.js", "--udp", address)
    assert f"no device answers at {address}" in one_line(result)


def test_an_unresolvable_import_gets_one_line_before_the_port_is_opened(project):
    project.write({"main.js": "\nimport x from 'nowhere'; x()"})
    line = one_line(project.gust("push", "main.js", "--port=ttyNone"))
    assert line.startswith("gust: main.js:2:") and "nowhere" in line
