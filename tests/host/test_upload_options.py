"""The configurations that a firmware build refuses, since uploads would be unsafe in them."""

import base64
import shutil
import subprocess

import pytest
from project import project_fixture  # noqa: F401

SAFE = {
    "GUST_NATIVE_HEAP_SIZE": 28,
    "GUST_THREAD_PRIORITY": 14,
    "GUST_UPLOAD_MAX_SIZE": 16,
    "GUST_UPLOAD_THREAD_PRIORITY": 5,
    "MCUMGR_TRANSPORT_NETBUF_SIZE": 1024,
    "MCUMGR_TRANSPORT_SHELL": "y",
    "MCUMGR_TRANSPORT_WORKQUEUE_THREAD_PRIO": 3,
}
NETWORK = {"GUST_UPLOAD_NETWORK": "y", "GUST_UPLOAD_KEY": "k.pub.pem", "MCUMGR_TRANSPORT_UDP": "y"}


@pytest.fixture
def cmake(root, tmp_path):
    if not shutil.which("cmake"):
        pytest.skip("this needs CMake")

    def run(commands, options=None):
        script = tmp_path / "check.cmake"
        checks = (root / "rust/services/upload/checks.cmake").as_posix()
        script.write_text(f'cmake_minimum_required(VERSION 3.20)\ninclude("{checks}")\n{commands}')
        settings = [f"-DCONFIG_{name}={value}" for name, value in (options or {}).items()]
        command = ["cmake", *settings, "-P", script]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        return result.returncode, " ".join(result.stderr.split())

    return run


@pytest.mark.parametrize("options", [{}, NETWORK, {"MCUMGR_GRP_FS": "y"}])
def test_a_safe_configuration_passes(cmake, options):
    assert cmake("gust_check_upload_options()", SAFE | options) == (0, "")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"MCUMGR_TRANSPORT_UDP": "y"}, "UDP would accept scripts from a network"),
        ({"MCUMGR_TRANSPORT_BT": "y"}, "BT would accept scripts from a network"),
        (NETWORK | {"GUST_UPLOAD_KEY": ""}, "needs a key"),
        (NETWORK | {"MCUMGR_GRP_FS": "y"}, "GRP_FS would let anyone"),
        (NETWORK | {"MCUMGR_GRP_SHELL": "y"}, "GRP_SHELL would let anyone"),
        (NETWORK | {"MCUMGR_TRANSPORT_UDP_MTU": 1500}, "UDP_MTU must not exceed"),
        ({"GUST_THREAD_PRIORITY": 5}, "could not be rolled back"),
        ({"GUST_NATIVE_HEAP_SIZE": 16}, "must be larger"),
    ],
)
def test_an_unsafe_one_is_refused(cmake, options, words):
    status, message = cmake("gust_check_upload_options()", SAFE | options)
    assert status == 1
    assert words in message


def test_only_a_public_key_is_built_in(cmake, project):
    project.gust("keygen", "k.pem")

    def read(name):
        return cmake(f'gust_read_upload_key("{project.folder / name}" point)\nmessage(${{point}})')

    status, point = read("k.pub.pem")
    public_key = base64.b64decode("".join(project.read("k.pub.pem").splitlines()[1:-1]))
    assert (status, base64.b64decode(point)) == (0, public_key[-64:])
    assert "is not a P-256 public key" in read("k.pem")[1]
    assert "there is no file" in read("none.pem")[1]
