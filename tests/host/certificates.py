"""Certificates for the TLS tests.

The authority's key is derived from a small number, so it is no secret and must never be trusted
outside these tests. Twister builds its certificate, test-authority.pem, into the runner. Running
this file writes that again.
"""

import datetime
import ipaddress
import ssl
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

AUTHORITY = Path(__file__).with_name("test-authority.pem")
PEM = serialization.Encoding.PEM


def key(number):
    return ec.derive_private_key(number, ec.SECP256R1())


def certificate(subject, subject_key, issuer_key, extension):
    def name(text):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])

    return (
        x509.CertificateBuilder()
        .subject_name(name(subject))
        .issuer_name(name("Gust tests"))
        .public_key(subject_key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime.datetime(2020, 1, 1))
        .not_valid_after(datetime.datetime(2120, 1, 1))
        .add_extension(extension, critical=isinstance(extension, x509.BasicConstraints))
        .sign(issuer_key, hashes.SHA256())
    )


def server_context(folder, host, *, is_trusted=True, server_key=None):
    """For a server whose certificate names `host`. An untrusted one has a forged signature."""
    try:
        name = x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        name = x509.DNSName(host)
    server_key = server_key or key(2)
    issued = certificate(
        "server", server_key, key(1 if is_trusted else 3), x509.SubjectAlternativeName([name])
    )
    path = folder / "server.pem"
    path.write_bytes(
        issued.public_bytes(PEM)
        + server_key.private_bytes(
            PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


if __name__ == "__main__":
    is_authority = x509.BasicConstraints(ca=True, path_length=None)
    AUTHORITY.write_bytes(certificate("Gust tests", key(1), key(1), is_authority).public_bytes(PEM))
