//! `Hash` and `Hmac`. An object keeps its state in a byte array that scripts cannot reach.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::classes::coded;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{self, Which, named, table};
use gust_core::{Call, args, cache, tags};
use gust_engine::{Bytes, Result, Value, ValueExt};

use super::data;
use crate::Host;
use crate::crypto::model::{self, Sha256};
use crate::ids::crypto::{cached, class};

pub fn names<V: Value>() -> V {
    V::array_of(&[V::string("sha256")])
}

#[inline(never)]
fn check_algorithm<H: Host>(given: &H::Value, which: Which) -> Result {
    let mut name = given.to_name();
    name.make_ascii_lowercase();
    if args::position(&name, "sha256 sha-256 sha2-256 rsa-sha256").is_some() {
        return Ok(());
    }
    let kind = if given.is_string() { ErrorKind::NotSupported } else { ErrorKind::Type };
    Err(coded::<H>(
        kind,
        "ERR_CRYPTO_INVALID_DIGEST",
        &[which.name(), ": the algorithm must be 'sha256'"],
    ))
}

/// The hash in a state, and for an HMAC the outer one, which follows it.
fn hashes(state: &Bytes) -> (Sha256<'_>, Option<Sha256<'_>>) {
    let (inner, outer) = state.split_at_checked(Sha256::SIZE).unwrap_or_default();
    (Sha256::within(inner), (!outer.is_empty()).then(|| Sha256::within(outer)))
}

#[inline(never)]
fn object_for<H: Host>(state: &H::Value) -> Result<H::Value> {
    let prototype = cache::once::<H>(cached::HASH, || {
        let prototype = H::Value::lazy_object();
        let methods = table![
            named("update", update::<H>),
            named("digest", digest::<H>),
            named("copy", copy::<H>)
        ];
        members::promise::<H>(&prototype, methods);
        Ok(prototype)
    })?;
    let object = H::Value::instance_of(&prototype);
    tags::mark(&object, class::HASH, 0);
    object.set_internal(state);
    Ok(object)
}

/// `createHash(algorithm)` and `createHmac(algorithm, key, {encoding}?)`.
pub fn create<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    check_algorithm::<H>(call.arg(0), which)?;
    let state = buffer::allocate::<H>(Sha256::SIZE * (1 + which.index))?;
    match hashes(contents(&state)) {
        (hash, None) => hash.reset(),
        (inner, Some(outer)) => {
            let encoding =
                args::Options::<H>::lenient(call.arg(2), "createHmac").get("encoding")?;
            let key = data::<H>(
                call.arg(1),
                encoding.as_ref().unwrap_or(call.undefined),
                "createHmac: the key",
            )?;
            inner.start_hmac(outer, contents(&key));
        }
    }
    object_for::<H>(&state)
}

#[inline(never)]
fn state_of<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    if !tags::is_class(call.this, class::HASH) {
        return Err(errors::must_be::<H>("this", "a Hash or an Hmac"));
    }
    Some(call.this.internal()).filter(|state| !state.is_undefined()).ok_or_else(|| {
        let parts = [which.name(), ": digest() has been called; create another hash"];
        coded::<H>(ErrorKind::Error, "ERR_CRYPTO_HASH_FINALIZED", &parts)
    })
}

fn update<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (state, bytes) =
        (state_of::<H>(call, which)?, data::<H>(call.arg(0), call.arg(1), "update: the data")?);
    hashes(contents(&state)).0.update(contents(&bytes));
    Ok(call.this.clone())
}

fn digest<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let state = state_of::<H>(call, which)?;
    call.this.set_internal(call.undefined);
    let digest = match hashes(contents(&state)) {
        (hash, None) => hash.finish(),
        (inner, Some(outer)) => inner.finish_hmac(outer),
    };
    encode::<H>(&digest, Encoding::find(call.arg(0)))
}

fn copy<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    object_for::<H>(&buffer::copy_of::<H>(&state_of::<H>(call, which)?, "copy")?)
}

/// `hash(algorithm, data, encoding = 'hex')`.
pub fn at_once<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    check_algorithm::<H>(call.arg(0), which)?;
    let bytes = data::<H>(call.arg(1), call.undefined, "hash: the data")?;
    let encoding = match call.arg(2) {
        given if given.is_undefined() => Some(Encoding::Hex),
        given if given.to_name() == "buffer" => None,
        given => Some(Encoding::named::<H>(given)?),
    };
    encode::<H>(&model::sha256(contents(&bytes)), encoding)
}

#[inline(never)]
fn encode<H: Host>(digest: &[u8], encoding: Option<Encoding>) -> Result<H::Value> {
    let bytes = buffer::from_slice::<H>(digest)?;
    encoding.map_or_else(|| Ok(bytes.clone()), |encoding| encoding.read(contents(&bytes)))
}
