"""Networks that a test has to itself. Nothing sent in one can leave it."""

import ctypes
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

CLONE_NEWUSER = 0x10000000
CLONE_NEWNET = 0x40000000


def ip(arguments):
    subprocess.run(["ip", *arguments.split()], check=True)


def wait_for_tap():
    """Linux drops what is sent to a TAP device for up to a second after a program attaches."""
    for _ in range(100):
        shown = subprocess.run(["ip", "link", "show", "zeth", "up"], capture_output=True, text=True)
        if "state DOWN" not in shown.stdout:
            return
        time.sleep(0.05)


def become_root_of_own_users(libc):
    user, group = os.getuid(), os.getgid()
    if libc.unshare(CLONE_NEWUSER) == 0:
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"0 {user} 1")
        Path("/proc/self/gid_map").write_text(f"0 {group} 1")


@pytest.fixture
def namespace():
    """Moves the test, and all that it starts, into a new network namespace with only loopback."""
    if sys.platform != "linux":
        pytest.skip("network namespaces are Linux's")
    libc = ctypes.CDLL(None, use_errno=True)
    if os.getuid() != 0:
        become_root_of_own_users(libc)
    with open("/proc/thread-self/ns/net") as original:
        if libc.unshare(CLONE_NEWNET) != 0:
            pytest.skip(f"cannot make a network namespace: {os.strerror(ctypes.get_errno())}")
        ip("link set lo up")
        yield
        # Only root may go back. For others, later tests have loopback alone.
        libc.setns(original.fileno(), CLONE_NEWNET)


@dataclass
class Network:
    """The addresses of the script's device and of the test, by version of IP."""

    device: dict
    peer: dict

    def once_up(self, source):
        """Delays a script that speaks first. Linux can take a second to send on a TAP device, and
        Zephyr 4.3 may never repeat a neighbour solicitation that went unanswered."""
        is_tap = self.device != self.peer
        return f"setTimeout(() => {{ {source} }}, {1500 if is_tap else 0})"


@pytest.fixture
def network(target):
    """Loopback for the simulator. For firmware, the TAP device zeth in the test's namespace."""
    if not target.is_firmware:
        loopback = {4: "127.0.0.1", 6: "::1"}
        return Network(loopback, loopback)
    ip("tuntap add zeth mode tap")
    ip("address add 192.0.2.2/24 dev zeth")
    ip("address add 2001:db8::2/64 dev zeth nodad")
    ip("link set zeth up")
    return Network({4: "192.0.2.1", 6: "2001:db8::1"}, {4: "192.0.2.2", 6: "2001:db8::2"})
