//! Checks a script's TLS options, and keeps its certificates and key as DER.

use gust_core::args::Options;
use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::classes::coded;
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::tags;
use gust_engine::{Bytes, Result, Thrown, Value, ValueExt};

use crate::Host;
use crate::ids::tls::class::SECURE_CONTEXT;
use crate::sockets::record::{Field, Record};
use crate::sockets::script::{self, property};
use crate::tls::driver::{MAX_PROTOCOLS, Tls};
use crate::tls::model::certificate::Certificate;
use crate::tls::model::{der, pem};
use crate::tls::security::{
    self, AUTHORITIES, CHAIN, CHECK, KEY, NAME, PROTOCOLS, TAG, TIMEOUT, WANTS_CERTIFICATE,
};

const OPERATION: &str = "TLS";
/// Options of Node's that would leave a script less safe than it thinks, if they were passed over.
const UNSUPPORTED: [&str; 4] = ["pfx", "crl", "SNICallback", "pskCallback"];
const LONGEST_NAME: usize = 253;
const LONGEST_PROTOCOL: usize = 255;

/// Whether an object has any option that is for a TLS client.
pub fn has_client_options<H: Host>(options: &H::Value) -> Result<bool> {
    let keys = "ca cert key secTag secureContext servername ALPNProtocols checkServerIdentity";
    Ok(Options::<H>::lenient(options, OPERATION).get(keys)?.is_some())
}

/// Checks a client's options, and gives a value for `Target::set_security`.
#[inline(never)]
pub fn client_options<H: Host>(options: &H::Value) -> Result<H::Value> {
    let kept = shared::<H>(options)?;
    let (name, check) =
        (property(options, "servername")?, property(options, "checkServerIdentity")?);
    if name.is_truthy() {
        if !(name.is_string()
            && fits(contents(&Encoding::Utf8.to_byte_array(&name)?), LONGEST_NAME))
        {
            return Err(errors::must_be::<H>("TLS: servername", "a host name"));
        }
        kept.set(NAME, &name);
    }
    if !check.is_nullish() {
        kept.set(CHECK, gust_core::args::function::<H>(&check, "TLS: checkServerIdentity")?);
    }
    Ok(kept.0)
}

/// Checks a server's options, and gives a value for `Server::set_security`.
#[inline(never)]
pub fn server_options<H: Host>(options: &H::Value) -> Result<H::Value> {
    let (kept, timeout) = (shared::<H>(options)?, property(options, "handshakeTimeout")?);
    kept.set_flag(WANTS_CERTIFICATE, property(options, "requestCert")?.is_truthy());
    kept.set_number(TIMEOUT, script::whole_or_zero::<H>(&timeout, "handshakeTimeout", u32::MAX)?);
    check_server(kept)
}

/// A server's security with the credentials of `options`.
pub fn renewed<H: Host>(security: &H::Value, options: &H::Value) -> Result<H::Value> {
    let kept = credentials::<H>(options)?;
    for field in [PROTOCOLS, WANTS_CERTIFICATE, TIMEOUT] {
        kept.set(field, &security::option::<H>(security, field));
    }
    check_server(kept)
}

#[inline(never)]
fn check_server<H: Host>(kept: Record<H>) -> Result<H::Value> {
    let has_tag = kept.number(TAG).is_some();
    let problem = match () {
        () if !(has_tag || kept.has(CHAIN)) => "TLS: a server needs a cert and a key, or a secTag",
        () if kept.has(WANTS_CERTIFICATE) && !(has_tag || kept.has(AUTHORITIES)) => {
            "TLS: requestCert needs the ca that issues the clients' certificates, or a secTag"
        }
        () => return Ok(kept.0),
    };
    Err(errors::throw::<H>(ErrorKind::Type, &[problem]))
}

#[inline(never)]
fn shared<H: Host>(options: &H::Value) -> Result<Record<H>> {
    let context = property(options, "secureContext")?;
    let kept = match context.is_nullish() {
        true => credentials::<H>(options)?,
        false if tags::is_class(&context, SECURE_CONTEXT) => {
            let (kept, made) = (Record::private(), Record::<H>(context.internal()));
            (0..=TAG).for_each(|field| kept.set(field, &made.get(field)));
            kept
        }
        false => {
            return Err(errors::must_be::<H>("TLS: secureContext", "from createSecureContext"));
        }
    };
    keep_protocols(&kept, &property(options, "ALPNProtocols")?)?;
    Ok(kept)
}

/// Checks the options that a secure context has.
#[inline(never)]
pub fn credentials<H: Host>(options: &H::Value) -> Result<Record<H>> {
    for key in UNSUPPORTED {
        if property(options, key)?.is_truthy() {
            return Err(unsupported::<H>(key));
        }
    }
    if script::has_text(options, "minVersion", "TLSv1.3")? {
        return Err(unsupported::<H>("TLSv1.3"));
    }
    let kept = Record::private();
    for (field, key) in [(AUTHORITIES, "ca"), (CHAIN, "cert"), (KEY, "key")] {
        keep_files(&kept, field, key, &property(options, key)?)?;
    }
    keep_tag(&kept, &property(options, "secTag")?)?;
    check_identity(&kept)?;
    Ok(kept)
}

#[cold]
#[inline(never)]
pub fn unsupported<H: Host>(what: &str) -> Thrown {
    errors::throw::<H>(ErrorKind::NotSupported, &["TLS: ", what, " is not supported"])
}

/// Whether text is short enough, and has no control character that C could take for its end.
fn fits(text: &Bytes, longest: usize) -> bool {
    (1..=longest).contains(&text.len()) && text.iter().all(|byte| byte.get() >= b' ')
}

/// Keeps what is in a string, in bytes, or in an array of either.
#[inline(never)]
fn keep_files<H: Host>(kept: &Record<H>, field: Field, key: &str, given: &H::Value) -> Result {
    if given.is_nullish() {
        return Ok(());
    }
    let length = given.array_length();
    // An empty array is refused like an empty file. It must not come to mean the default.
    for index in 0..length.unwrap_or(1).max(1) {
        let file = if length.is_some() { given.get_index(index)? } else { given.clone() };
        let file = match file.span() {
            Some(span) => H::Value::byte_view(&span)?,
            None if file.is_string() => Encoding::Latin1.to_byte_array(&file)?,
            None => {
                return Err(errors::must_be::<H>(key, "a string or a Buffer, or an array of them"));
            }
        };
        if !keep_file(kept, field, contents(&file))? {
            let expected = if field == KEY { "a private key" } else { "certificates" };
            let parts =
                ["TLS: ", key, " must hold ", expected, " in PEM or DER, and not a file's name"];
            return Err(coded::<H>(ErrorKind::Error, "ERR_OSSL_PEM_NO_START_LINE", &parts));
        }
    }
    Ok(())
}

/// Says whether the file had what the field is for, and all of that was well formed.
fn keep_file<H: Host>(kept: &Record<H>, field: Field, file: &Bytes) -> Result<bool> {
    let keep = |der: H::Value| {
        let bytes = contents(&der);
        kept.push(field, &der);
        der::is_sequence(bytes) && (field == KEY) == Certificate::parse(bytes).is_none()
    };
    if der::is_sequence(file) {
        return buffer::resized::<H>(file, file.len()).map(keep);
    }
    let (label, mut has_any) = (if field == KEY { "PRIVATE KEY" } else { "CERTIFICATE" }, false);
    for block in pem::blocks(file).filter(|block| block.is(label)) {
        if block.is_encrypted() {
            return Err(unsupported::<H>("a key with a passphrase"));
        }
        has_any = keep(Encoding::Base64.to_byte_array(&Encoding::Latin1.read(block.body)?)?);
        if !has_any {
            break;
        }
    }
    Ok(has_any)
}

fn keep_tag<H: Host>(kept: &Record<H>, given: &H::Value) -> Result {
    if given.is_nullish() {
        return Ok(());
    }
    let tag = script::whole::<H>(given, "TLS: secTag", i32::MAX as u32)?;
    match H::Tls::has_credentials(tag as i32) {
        Some(true) => {
            kept.set_number(TAG, tag);
            Ok(())
        }
        Some(false) => {
            let tag = Decimal::new(tag);
            let parts = ["TLS: secTag ", tag.as_str(), " is empty; see tls_credential_add()"];
            Err(coded::<H>(ErrorKind::Error, "ENOENT", &parts))
        }
        None => {
            let message = "TLS: the simulator has no store for secTag; pass ca, cert and key";
            Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
        }
    }
}

fn check_identity<H: Host>(kept: &Record<H>) -> Result {
    if kept.length(KEY) > 1 {
        return Err(unsupported::<H>("more than one key"));
    } else if kept.has(CHAIN) != kept.has(KEY) && kept.number(TAG).is_none() {
        return Err(errors::throw::<H>(ErrorKind::Type, &["TLS: cert and key need each other"]));
    }
    let (own, key) = (kept.element(CHAIN, 0), kept.element(KEY, 0));
    match Certificate::parse(contents(&own)) {
        Some(own) if !own.has_usable_key() => {
            Err(unsupported::<H>("a key other than RSA or ECDSA"))
        }
        Some(own) if kept.has(KEY) && !own.may_have_key(contents(&key)) => {
            let message = "TLS: the key is not that of the first certificate in cert";
            Err(coded::<H>(ErrorKind::Error, "ERR_OSSL_X509_KEY_VALUES_MISMATCH", &[message]))
        }
        _ => Ok(()),
    }
}

/// Takes an array of names, or bytes in which each name follows its length.
fn keep_protocols<H: Host>(kept: &Record<H>, given: &H::Value) -> Result {
    let wrong = || errors::must_be::<H>("TLS: ALPNProtocols", "at most 8 names, of 1 to 255 bytes");
    let keep = |name: Option<&Bytes>| {
        let name =
            name.filter(|it| fits(it, LONGEST_PROTOCOL) && kept.length(PROTOCOLS) < MAX_PROTOCOLS);
        let name = name.ok_or_else(wrong)?;
        buffer::resized::<H>(name, name.len()).map(|name| kept.push(PROTOCOLS, &name))
    };
    if let Some(mut rest) = given.bytes() {
        while let [length, after @ ..] = rest {
            let halves = after.split_at_checked(length.get().into());
            keep(halves.map(|(name, _)| name))?;
            rest = halves.map_or(&[], |(_, rest)| rest);
        }
        return Ok(());
    }
    let length = given.array_length().or(given.is_nullish().then_some(0)).ok_or_else(wrong)?;
    for index in 0..length {
        let name = given.get_index(index)?;
        keep(if name.is_string() { Encoding::Utf8.to_byte_array(&name)? } else { name }.bytes())?;
    }
    Ok(())
}
