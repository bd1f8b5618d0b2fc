#!/usr/bin/env python3
"""Counts the instructions that the simulator spends on one OCF GET, with callgrind.

Each figure is that of 1,000 requests less that of 500, so that starting and stopping cancel out.
Usage: unshare -rn sh -c 'ip link set lo up && tests/ocf/instructions.py target/release/gust'
"""

import re
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

# With the four core resources, /oic/res has six links.
SERVER = """
const { server } = require('ocf');
const register = (resourcePath) => server.register({
  resourcePath, resourceTypes: ['oic.r.switch.binary'], interfaces: ['oic.if.a'],
  discoverable: true, observable: true, properties: { value: true }
});
register('/handled').then((resource) => resource.onretrieve((request) => request.respond()));
register('/light').then((light) => setTimeout(() => console.log(light.endpoints[0].origin), 100));
"""

# After Uri-Path: Accept 10000, and option 2049 with version 1.0.0.
OCF_OPTIONS = bytes.fromhex("622710 e206e30800")
CONTENT = 0x45


def request(path: str, number: int) -> bytes:
    """A confirmable GET with a token of eight bytes."""
    options = b"".join(
        bytes([(0 if index else 11) << 4 | len(segment)]) + segment.encode()
        for index, segment in enumerate(path.split("/")[1:])
    )
    return b"\x48\x01" + number.to_bytes(2) + number.to_bytes(8) + options + OCF_OPTIONS


def count(gust: str, path: str, requests: int, folder: Path) -> int:
    script, profile = folder / "server.js", folder / "callgrind.out"
    script.write_text(SERVER)
    command = ["valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={profile}"]
    with subprocess.Popen([*command, gust, "run", script], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            port = int(server.stdout.readline().rsplit(b":", 1)[1])
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
                client.settimeout(60)
                for number in range(requests):
                    client.sendto(request(path, number), ("127.0.0.1", port))
                    if client.recv(2000)[1] != CONTENT:
                        sys.exit(f"GET {path} was not answered with 2.05")
        finally:
            server.terminate()
    return int(re.findall(r"^summary: (\d+)", profile.read_text(), re.M)[0])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for path in ["/light", "/handled", "/oic/d", "/oic/res"]:
            few, many = (count(sys.argv[1], path, total, Path(folder)) for total in (500, 1000))
            print(f"GET {path}: {(many - few) // 500} instructions")


if __name__ == "__main__":
    main()
