"""Writes the certificates that main.c adds to Zephyr's store, and a public key for uploads."""

import json
import sys
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import PublicFormat

sys.path.append(str(Path(__file__).resolve().parents[1] / "host"))
import certificates

# The keys of the root, and of all below it.
KINDS = {
    "P-256": [lambda: ec.generate_private_key(ec.SECP256R1())] * 2,
    "P-384": [lambda: ec.generate_private_key(ec.SECP384R1())] * 2,
    "RSA-2048": [lambda size=size: rsa.generate_private_key(65537, size) for size in (4096, 2048)],
}

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
public = certificates.key(5).public_key()
(folder / "upload.pub.pem").write_bytes(
    public.public_bytes(certificates.PEM, PublicFormat.SubjectPublicKeyInfo)
)
rows = []
for kind, (root_key, key) in KINDS.items():
    root = certificates.self_signed("root", private=root_key())
    middle = root.issue("middle", private=key(), extensions=[certificates.IS_AUTHORITY])
    server = middle.issue("server", "127.0.0.1", private=key())
    client = root.issue("client", private=key())
    texts = [kind, root.cert, server.cert, server.key, client.cert, client.key]
    rows.append("{" + ", ".join(map(json.dumps, texts)) + "},\n")
(folder / "chains.h").write_text("".join(rows))
