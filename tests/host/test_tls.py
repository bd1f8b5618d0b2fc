"""tls with both ends in one script: its members, its options, and each check of a certificate."""

import json

import certificates
import pytest
from certificates import IS_AUTHORITY, Identity, self_signed
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    PrivateFormat,
)

ROOT = self_signed("root")
SERVER = ROOT.issue("server", "localhost", "127.0.0.1")
CLIENT = ROOT.issue("client")
MIDDLE = ROOT.issue("middle", extensions=[IS_AUTHORITY])
STRANGER = self_signed("stranger")

PRELUDE = """
const tls = require('tls'), net = require('net');
function assert(isTrue) { if (!isTrue) throw new Error('assertion failed'); }
assert.equal = (first, second) => assert(first === second);
const thrownBy = (action) => {
  try { action(); } catch (error) { return error.code ?? error.name; }
};
const once = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const host = '127.0.0.1';
const listen = (options, listener) =>
  tls.createServer({ ...given.server, ...options }, listener).listen(0, host);
const dial = (server, options) =>
  tls.connect({ host, port: server.address().port, ca: given.ca, ...options });

/** What the client and the server each made of one handshake. */
async function attempt(serverOptions, clientOptions) {
  const server = listen(serverOptions), client = dial(server, clientOptions);
  const outcomes = await Promise.all([
    new Promise((resolve) => {
      client.on('secureConnect', () => resolve('ok')).on('error', (error) => resolve(error.code));
    }),
    new Promise((resolve) => {
      server.on('secureConnection', (peer) => resolve(peer.destroy() && 'ok'));
      server.on('tlsClientError', (error) => resolve(error.code));
    })
  ]);
  client.destroy();
  server.close();
  return outcomes;
}
"""


def run(target, body, *, options=(), **given):
    """Runs the body of an async function, and gives what it returns."""
    given = {"ca": ROOT.cert, "server": SERVER.options, **given}
    source = f"""const given = {json.dumps(given)}; {PRELUDE}
    (async () => {{ {body} }})().then((result) => console.log(JSON.stringify(result ?? null)));"""
    result = target.run(source, options=options)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return json.loads(result.stdout)


def outcomes(target, cases, **how):
    """For each name, the options of a server and of its client."""
    body = """const all = {};
    for (const name in given.cases) all[name] = await attempt(...given.cases[name]);
    return all;"""
    return run(target, body, cases=cases, **how)


def purpose(usage):
    return [x509.ExtendedKeyUsage([usage])]


def test_what_both_ends_know_of_a_connection(target):
    body = """
    const server = listen({ ca: given.ca, requestCert: true, ALPNProtocols: ['mqtt', 'h2'] });
    const events = [], options = { ...given.client, ca: given.ca, servername: 'localhost' };
    options.ALPNProtocols = ['h2', 'mqtt'];
    const client = tls.connect(server.address().port, host, options, () => events.push('callback'));
    for (const name of ['connect', 'secureConnect', 'end', 'close']) {
      client.on(name, () => events.push(name));
    }
    assert(client.encrypted && client.connecting && !client.authorized);
    assert(client instanceof tls.TLSSocket && client instanceof net.Socket);
    assert(server instanceof tls.Server && server instanceof net.Server);
    client.write('early');
    const peer = await once(server, 'secureConnection');
    assert.equal(`${await once(peer, 'data')}`, 'early');
    const describe = (socket) => {
      const { raw, ...certificate } = socket.getPeerCertificate();
      const { authorized, alpnProtocol, servername, remoteAddress } = socket;
      const cipher = socket.getCipher();
      const session = [socket.getProtocol(), cipher.name, cipher.standardName];
      return { authorized, alpnProtocol, servername, remoteAddress, session, certificate };
    };
    const both = [describe(client), describe(peer)];
    peer.end();
    await once(client, 'close');
    assert.equal(client.getPeerCertificate(), null);
    server.close();
    return [events, ...both];
    """
    events, client, peer = run(target, body, client=CLIENT.options)
    assert events == ["connect", "secureConnect", "callback", "end", "close"]
    for seen, identity in [(client, SERVER), (peer, CLIENT)]:
        own = identity.chain[0]
        serial = f"{own.serial_number:X}"
        names = {"subjectaltname": "DNS:localhost, IP Address:127.0.0.1"}
        assert seen == {
            "authorized": True,
            "alpnProtocol": "mqtt",
            "servername": "localhost",
            "remoteAddress": "127.0.0.1",
            "session": [
                "TLSv1.2",
                "ECDHE-ECDSA-AES256-GCM-SHA384",
                "TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384",
            ],
            "certificate": {
                "subject": {"CN": identity.subject},
                "issuer": {"CN": "root"},
                **(names if identity is SERVER else {}),
                "valid_from": "Jan  1 00:00:00 2020 GMT",
                "valid_to": "Jan  1 00:00:00 2120 GMT",
                "fingerprint256": own.fingerprint(hashes.SHA256()).hex(":").upper(),
                "serialNumber": serial.zfill(len(serial) + len(serial) % 2),
            },
        }


def test_an_address_is_not_sent_as_a_name_and_a_client_need_prove_nothing(target):
    body = """
    const server = listen(), client = dial(server), peer = await once(server, 'secureConnection');
    const seen = [peer.servername, peer.alpnProtocol, peer.authorized, peer.getPeerCertificate()];
    client.end();
    server.close();
    return seen;
    """
    assert run(target, body) == [False, False, False, {}]


def test_a_client_says_which_check_failed(target):
    pinned, host = self_signed("pinned", "127.0.0.1"), "127.0.0.1"
    with_root = Identity("server", SERVER.private, SERVER.chain + ROOT.chain)
    not_an_authority = ROOT.issue("plain", "plain.test")
    elsewhere = {"ca": STRANGER.cert}
    client_only = purpose(x509.ExtendedKeyUsageOID.CLIENT_AUTH)
    cases = {
        "ok": [
            (SERVER, {}),
            (SERVER, {"ca": [STRANGER.cert, ROOT.cert]}),
            (SERVER, {"ca": STRANGER.cert + "A comment\n" + ROOT.cert}),
            (MIDDLE.issue("server", host), {}),
            (ROOT.issue("server", "*.farm.test"), {"servername": "a.FARM.test"}),
            (ROOT.issue("common.test"), {"servername": "common.test"}),
            (ROOT.issue("server", host, private=ec.generate_private_key(ec.SECP384R1())), {}),
            (ROOT.issue("server", host, private=rsa.generate_private_key(65537, 2048)), {}),
            (pinned, {"ca": pinned.cert}),
        ],
        "UNABLE_TO_VERIFY_LEAF_SIGNATURE": [
            (SERVER, elsewhere),
            (SERVER, {"ca": None}),
            (SERVER, {**elsewhere, "rejectUnauthorized": False}),
        ],
        "UNABLE_TO_GET_ISSUER_CERT_LOCALLY": [(MIDDLE.issue("server", host), elsewhere)],
        "DEPTH_ZERO_SELF_SIGNED_CERT": [(pinned, {})],
        "SELF_SIGNED_CERT_IN_CHAIN": [(with_root, elsewhere)],
        "CERT_SIGNATURE_FAILURE": [(self_signed("root").issue("server", host), {})],
        "ERR_TLS_CERT_ALTNAME_INVALID": [
            (ROOT.issue("server", "127.0.0.2"), {}),
            (SERVER, {"servername": "another.test"}),
            (ROOT.issue("server", "*.farm.test"), {"servername": "a.b.farm.test"}),
            (ROOT.issue("common.test", "other.test"), {"servername": "common.test"}),
            (pinned, {"ca": pinned.cert, "servername": "another.test"}),
        ],
        "refused": [
            (not_an_authority.issue("server", host), {}),
            (not_an_authority.issue("server", host), {"ca": not_an_authority.cert}),
            (ROOT.issue("server", host, extensions=client_only), {}),
        ],
    }
    named = {
        f"{code} {index}": [identity.options, options]
        for code, each in cases.items()
        for index, (identity, options) in enumerate(each)
    }
    for case, (client, server) in outcomes(target, named).items():
        code = case.split()[0]
        assert client == code or (code == "refused" and client != "ok"), case
        assert (server == "ok") == (code == "ok"), case


def test_a_server_says_which_check_failed(target):
    server_only = purpose(x509.ExtendedKeyUsageOID.SERVER_AUTH)
    clients = {
        "ok": MIDDLE.issue("client").options,
        "ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE": {},
        "UNABLE_TO_VERIFY_LEAF_SIGNATURE": certificates.image_authority().issue("client").options,
        "CERT_SIGNATURE_FAILURE": self_signed("root").issue("client").options,
        "INVALID_PURPOSE": ROOT.issue("client", extensions=server_only).options,
    }
    demand = {"ca": ROOT.cert, "requestCert": True, "rejectUnauthorized": False}
    cases = {code: [demand, options] for code, options in clients.items()}
    cases["ERR_SSL_NO_APPLICATION_PROTOCOL"] = [{"ALPNProtocols": ["a"]}, {"ALPNProtocols": ["b"]}]
    seen = outcomes(target, cases)
    for code, (client, server) in seen.items():
        assert (server, client == "ok") == (code, code == "ok")
    assert seen["ERR_SSL_NO_APPLICATION_PROTOCOL"][0].endswith("ALERT_NO_APPLICATION_PROTOCOL")


def test_dates_count_once_the_clock_is_set(target):
    old_root = self_signed("old", years=(2001, 2002))
    old_middle = ROOT.issue("old", extensions=[IS_AUTHORITY], years=(2001, 2021))
    cases = [
        [ROOT.issue("server", "127.0.0.1", years=(2020, 2021)).options, {}],
        [ROOT.issue("server", "127.0.0.1", years=(2100, 2101)).options, {}],
        [old_middle.issue("server", "127.0.0.1").options, {}],
        [old_root.issue("server", "127.0.0.1").options, {"ca": old_root.cert}],
        [SERVER.options, {}],
    ]
    body = """const all = [], time = require('time');
    for (const date of [null, '2030-06-01']) {
      if (date) time.set(new Date(date));
      for (const each of given.cases) all.push((await attempt(...each))[0]);
    }
    return all;"""
    expired, early = "CERT_HAS_EXPIRED", "CERT_NOT_YET_VALID"
    seen = run(target, body, cases=cases, options=["--unset-clock"])
    assert seen == ["ok"] * 5 + [expired, early, expired, expired, "ok"]


def test_a_failure_is_told_in_words_and_a_script_can_add_a_check(target):
    body = """
    const server = listen(), wrong = dial(server, { servername: 'another.test' });
    const error = await once(wrong, 'error'), objection = new Error('not pinned');
    let asked;
    const checkServerIdentity = (name, { subject }) => (asked = [name, subject.CN]) && objection;
    const picky = dial(server, { checkServerIdentity }).on('secureConnect', () => assert(false));
    assert.equal(await once(picky, 'error'), objection);
    const lax = dial(server, { servername: 'another.test', checkServerIdentity() {} });
    assert.equal((await once(lax, 'error')).code, error.code);
    server.close();
    return [error.message, error.host, wrong.authorizationError, asked];
    """
    assert run(target, body) == [
        "TLS handshake with another.test: its certificate is not for that name; check the host,"
        " or pass servername (ERR_TLS_CERT_ALTNAME_INVALID)",
        "another.test",
        "ERR_TLS_CERT_ALTNAME_INVALID",
        ["127.0.0.1", "server"],
    ]


def test_credentials_in_every_form(target):
    old_style = SERVER.key_as(Encoding.PEM, PrivateFormat.TraditionalOpenSSL).decode()
    parameters = "-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n"
    body = """
    const fs = require('fs'), both = given.server.cert + given.server.key;
    const [ca, cert, key] = given.der.map((hex) => Buffer.from(hex, 'hex'));
    fs.writeFileSync('ca.pem', given.ca.replace(/\\n/g, '\\r\\n'));
    const secureContext = tls.createSecureContext({ ca: given.ca });
    const all = [
      await attempt({ cert, key }, { ca: new Uint8Array(ca).buffer }),
      await attempt({ cert: both, key: both }, { ca: fs.readFileSync('ca.pem') }),
      await attempt({ key: given.oldStyle }, { ca: undefined, secureContext }),
      await attempt({ ALPNProtocols: Buffer.from('\\x01a\\x02bc') }, { ALPNProtocols: ['bc'] })
    ];
    const server = listen(given.stranger);
    server.setSecureContext(given.server);
    const client = dial(server);
    await once(client, 'secureConnect');
    client.end();
    server.close();
    return all;
    """
    der = [each.chain[0].public_bytes(Encoding.DER).hex() for each in (ROOT, SERVER)]
    der.append(SERVER.key_as(Encoding.DER, PrivateFormat.PKCS8).hex())
    seen = run(target, body, der=der, oldStyle=parameters + old_style, stranger=STRANGER.options)
    assert seen == [["ok", "ok"]] * 4


def test_the_store_of_credentials(target):
    body = """try { tls.createSecureContext({ secTag: 1 }); } catch (error) {
      return [error.code ?? error.name, given.has && await attempt({}, { ca: null, secTag: 4757 })];
    }"""
    config = target.is_firmware and target.folder.joinpath(target.program).with_name(".config")
    has = bool(config) and "test-authority.pem" in config.read_text()
    server = certificates.image_authority().issue("server", "127.0.0.1").options
    missing = "ENOENT" if target.is_firmware else "NotSupportedError"
    assert run(target, body, server=server, has=has) == [missing, has and ["ok", "ok"]]


def test_bad_options_are_thrown_at_once(target):
    locked = [
        SERVER.private.private_bytes(Encoding.PEM, layout, BestAvailableEncryption(b"word"))
        for layout in (PrivateFormat.PKCS8, PrivateFormat.TraditionalOpenSSL)
    ]
    lines = SERVER.cert.splitlines(keepends=True)
    cases = {
        "ERR_OSSL_PEM_NO_START_LINE": [
            {"ca": "ca.pem"},
            {"ca": ""},
            {"cert": "".join(lines[:2] + lines[3:])},
            {"cert": SERVER.key},
            {"key": SERVER.cert},
        ],
        "ERR_OSSL_X509_KEY_VALUES_MISMATCH": [
            {"key": CLIENT.key},
            {"cert": ROOT.issue("rsa", private=rsa.generate_private_key(65537, 2048)).cert},
        ],
        "NotSupportedError": [
            *({"key": key.decode()} for key in locked),
            ROOT.issue("edwards", private=ed25519.Ed25519PrivateKey.generate()).options,
            {"pfx": "x"},
            {"crl": "x"},
            {"minVersion": "TLSv1.3"},
        ],
        "TypeError": [
            {"ca": 5},
            {"ca": []},
            {"key": None},
            {"cert": None, "key": None},
            {"requestCert": True},
            {"secureContext": {}},
            {"ALPNProtocols": "h2"},
            {"ALPNProtocols": [""]},
            {"ALPNProtocols": ["a\0b"]},
            {"ALPNProtocols": list("123456789")},
        ],
    }
    body = """
    assert.equal(thrownBy(() => tls.connect({ port: 1, servername: 'a\\0b' })), 'TypeError');
    const socket = new net.Socket();
    assert.equal(thrownBy(() => tls.connect({ port: 1, socket })), 'NotSupportedError');
    assert.equal(thrownBy(() => new tls.TLSSocket(socket)), 'NotSupportedError');
    return given.cases.map((options) => thrownBy(() => listen(options).close()));
    """
    seen = run(target, body, cases=[options for each in cases.values() for options in each])
    assert seen == [code for code, each in cases.items() for _ in each]


def test_a_paused_reader_holds_the_writer_back_and_loses_nothing(target):
    body = """
    const hash = () => require('crypto').createHash('sha256'), [sent, received] = [hash(), hash()];
    const server = listen(), client = dial(server), peer = await once(server, 'secureConnection');
    peer.on('data', (data) => {
      received.update(data);
      if (peer.bytesRead % 7 === 0) setTimeout(() => peer.resume(), peer.pause() && 1);
    });
    for (let round = 1; round <= 40; round++) {
      const chunk = Buffer.alloc(round * 631, `round ${round}`);
      sent.update(chunk);
      if (!client.write(chunk)) await once(client, 'drain');
    }
    client.end();
    await once(peer, 'end');
    server.close();
    return [peer.bytesRead, client.bytesWritten, sent.digest('hex') === received.digest('hex')];
    """
    assert run(target, body) == [517420, 517420, True]


def test_silent_clients_hold_nobody_up_and_are_timed_out(target):
    body = """
    const server = listen({ handshakeTimeout: 5000 }, (peer) => peer.end()), errors = [];
    server.on('tlsClientError', (error, socket) => errors.push([error.code, socket.remoteAddress]));
    const idlers = ['', '\\x16', '\\x16\\x03\\x01\\x01\\x00\\x01'].map((start) => {
      const idler = net.connect(server.address().port, host).on('error', () => {});
      idler.write(start, 'latin1');
      return once(idler, 'close');
    });
    await once(dial(server), 'close');
    assert.equal(errors.length, 0);
    await Promise.all(idlers);
    const last = net.connect(server.address().port, host).on('error', () => {});
    await sleep(100);
    await Promise.all([once(last, 'close'), once(server.close(), 'close')]);
    return errors;
    """
    assert run(target, body) == [["ERR_TLS_HANDSHAKE_TIMEOUT", "127.0.0.1"]] * 3


def test_peers_that_do_not_speak_tls(target):
    body = """
    const codes = [], secure = listen();
    const inHttp = (peer) => peer.write('HTTP/1.1 400 No\\r\\n\\r\\n');
    for (const answer of [inHttp, (peer) => peer.end(), () => {}]) {
      const plain = net.createServer((peer) => {
        peer.on('error', () => {}).once('data', () => answer(peer));
      }).listen(0, host);
      codes.push((await once(dial(plain), 'error')).code);
      plain.close();
    }
    const browser = net.connect(secure.address().port, host).on('error', () => {});
    browser.write('GET / HTTP/1.1\\r\\n\\r\\n');
    codes.push((await once(secure, 'tlsClientError')).code);
    secure.close();
    return codes;
    """
    wrong = "ERR_SSL_WRONG_VERSION_NUMBER"
    assert run(target, body) == [wrong, "ECONNRESET", "ETIMEDOUT", wrong]


@pytest.mark.parametrize("victim", ["client", "server"])
def test_a_changed_record_ends_the_connection(target, victim):
    body = """
    const server = listen();
    let isTampering = false;
    const relay = net.createServer((near) => {
      const far = net.connect(server.address().port, host);
      for (const [from, to] of [[near, far], [far, near]]) {
        from.on('error', () => {}).on('close', () => to.end()).on('data', (data) => {
          if (isTampering) data[data.length - 1] ^= 1;
          to.write(data);
        });
      }
    }).listen(0, host);
    const client = dial(relay);
    const [peer] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
    const [reader, writer] = given.victim === 'client' ? [client, peer] : [peer, client];
    isTampering = true;
    writer.on('error', () => {}).write('open the valve');
    const error = await once(reader.on('data', () => assert(false)), 'error');
    relay.close();
    server.close();
    return error.code;
    """
    assert run(target, body, victim=victim) == "EPROTO"


def test_closing_at_any_step_gives_everything_back(target):
    # The runner's heap for TLS holds fewer than 30 sessions, and it has 48 sockets.
    body = """
    const { sockets } = require('sim').net, before = sockets();
    const server = listen({}, (peer) => peer.on('error', () => {}));
    for (let round = 0; round < 120; round++) {
      const client = dial(server).on('error', () => {});
      for (let turn = 0; turn < round % 20; turn++) await new Promise(setImmediate);
      if (round % 3 === 0) await sleep(round % 7);
      client.destroy();
      await sleep(50);
    }
    server.close();
    await sleep(31000);
    assert.equal(sockets(), before);
    return attempt();
    """
    assert run(target, body) == ["ok", "ok"]


def test_a_full_heap_refuses_only_the_new_connection(target):
    if not target.is_firmware:
        pytest.skip("only firmware has a heap for TLS")
    body = """
    const server = listen({}, (peer) => peer.on('error', () => {}).on('data', () => peer.end()));
    const clients = [], errors = [];
    server.maxConnections = 100;
    server.on('tlsClientError', (error) => errors.push(error.code));
    while (errors.length === 0) {
      const client = dial(server).on('error', (error) => errors.push(error.code));
      await Promise.race([once(client, 'secureConnect'), once(client, 'close')]);
      clients.push(client);
    }
    clients.pop();
    await Promise.all(clients.map((client) => client.write('!') && once(client, 'end')));
    server.close();
    await sleep(1000);
    return [errors.includes('ENOMEM'), ...(await attempt())];
    """
    assert run(target, body) == [True, "ok", "ok"]
