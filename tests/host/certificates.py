"""Certificates for the TLS tests.

The authority's key is derived from a small number, so it is no secret and must never be trusted
outside these tests. Twister builds its certificate, test-authority.pem, into the runner. Running
this file writes that again.
"""

import datetime
import ipaddress
import ssl
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

AUTHORITY = Path(__file__).with_name("test-authority.pem")
PEM = serialization.Encoding.PEM
IS_AUTHORITY = x509.BasicConstraints(ca=True, path_length=None)


def key(number):
    return ec.derive_private_key(number, ec.SECP256R1())


def name(text):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


def certificate(
    subject, subject_key, issuer_key, *extensions, issuer="Gust tests", years=(2020, 2120)
):
    builder = (
        x509.CertificateBuilder()
        .subject_name(name(subject))
        .issuer_name(name(issuer))
        .public_key(subject_key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime.datetime(years[0], 1, 1))
        .not_valid_after(datetime.datetime(years[1], 1, 1))
    )
    for extension in extensions:
        builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
    return builder.sign(issuer_key, hashes.SHA256())


def alternative_name(host):
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)


@dataclass
class Identity:
    """A key, and its certificate followed by those of the intermediate authorities."""

    subject: str
    private: object
    chain: list

    @property
    def cert(self):
        return "".join(link.public_bytes(PEM).decode() for link in self.chain)

    @property
    def key(self):
        return self.key_as(PEM, serialization.PrivateFormat.PKCS8).decode()

    @property
    def options(self):
        return {"cert": self.cert, "key": self.key}

    def key_as(self, encoding, layout):
        return self.private.private_bytes(encoding, layout, serialization.NoEncryption())

    def save(self, folder):
        """Gives the path of one file with both."""
        path = folder / f"{self.subject}.pem"
        path.write_text(self.cert + self.key)
        return path

    def issue(self, subject, *hosts, private=None, extensions=(), **options):
        private = private or ec.generate_private_key(ec.SECP256R1())
        if hosts:
            extensions = [*extensions, x509.SubjectAlternativeName(map(alternative_name, hosts))]
        own = certificate(
            subject, private, self.private, *extensions, issuer=self.subject, **options
        )
        above = [link for link in self.chain if link.issuer != link.subject]
        return Identity(subject, private, [own, *above])


def self_signed(subject, *hosts, private=None, **options):
    """It is marked as an authority, as by `openssl req -x509`."""
    private = private or ec.generate_private_key(ec.SECP256R1())
    return Identity(subject, private, []).issue(
        subject, *hosts, private=private, extensions=[IS_AUTHORITY], **options
    )


def image_authority():
    """The one that the runner trusts."""
    return Identity("Gust tests", key(1), [x509.load_pem_x509_certificate(AUTHORITY.read_bytes())])


def server_context(folder, host, *, is_trusted=True, server_key=None):
    """For a server whose certificate names `host`. An untrusted one has a forged signature."""
    issuer = Identity("Gust tests", key(1 if is_trusted else 3), [])
    path = issuer.issue("server", host, private=server_key or key(2)).save(folder)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


if __name__ == "__main__":
    AUTHORITY.write_bytes(certificate("Gust tests", key(1), key(1), IS_AUTHORITY).public_bytes(PEM))
