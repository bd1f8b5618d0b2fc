//! The body of a create and of its answer: `href`, `rt`, `if`, `p`, `rep`, and Gust's own extras.

use gust_core::args;
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ocf::model::exchange::EXTRAS;
use crate::ocf::script;
use crate::ocf::words::Word;

/// Each key on the wire, with its field in an init.
const FIELDS: [(Word, Word); 4] = [
    (Word::Href, Word::ResourcePath),
    (Word::Rt, Word::ResourceTypes),
    (Word::If, Word::Interfaces),
    (Word::Rep, Word::Properties),
];

#[inline(never)]
pub fn put_kinds<H: Host>(link: &H::Value, resource: &H::Value) -> Result {
    Word::Rt.put::<H>(link, &Word::ResourceTypes.of::<H>(resource)?);
    Word::If.put::<H>(link, &Word::Interfaces.of::<H>(resource)?);
    Ok(())
}

/// The body for an init or a resource.
#[inline(never)]
fn body<H: Host>(init: &H::Value, extras: H::Value) -> Result<H::Value> {
    let body = Word::Href.holding::<H>(&Word::ResourcePath.of::<H>(init)?);
    put_kinds::<H>(&body, init)?;
    let bitmap = i32::from(Word::Discoverable.is_set::<H>(init)?)
        + 2 * i32::from(Word::Observable.is_set::<H>(init)?);
    Word::P.put::<H>(&body, &Word::Bm.holding::<H>(&H::Value::int(bitmap)));
    Word::Rep.put::<H>(&body, &Word::Properties.of::<H>(init)?);
    body.put(EXTRAS, extras);
    Ok(body)
}

/// What a create sends.
pub fn request<H: Host>(init: &H::Value) -> Result<H::Value> {
    let placed = "deviceId endpoint resourcePath resourceTypes interfaces properties";
    body::<H>(init, script::without(script::copy(init)?, placed)?)
}

/// What a create is answered with.
pub fn description<H: Host>(resource: &H::Value) -> Result<H::Value> {
    let extras = Word::Slow.holding::<H>(&Word::Slow.of::<H>(resource)?);
    Word::MediaTypes.put::<H>(&extras, &Word::MediaTypes.of::<H>(resource)?);
    body::<H>(resource, extras)
}

/// `discoverable` and `observable`, as a body's policy has them.
#[inline(never)]
pub fn flags<H: Host>(body: &H::Value) -> Result<H::Value> {
    let bitmap = args::wrap(Word::Bm.of::<H>(&Word::P.of::<H>(body)?)?.coerce_to_number()?);
    let flags = H::Value::object();
    Word::Discoverable.put_flag::<H>(&flags, bitmap & 1 != 0);
    Word::Observable.put_flag::<H>(&flags, bitmap & 2 != 0);
    Ok(flags)
}

/// The init in a body. `path` is the one that was written to, if that is the new resource's.
pub fn init<H: Host>(body: &H::Value, path: Option<&H::Value>) -> Result<H::Value> {
    let extras = body.get(EXTRAS)?;
    let init = if extras.is_truthy() { script::copy(&extras)? } else { flags::<H>(body)? };
    for (key, field) in FIELDS {
        let value = match path {
            Some(path) if key == Word::Href => path.clone(),
            _ => key.of::<H>(body)?,
        };
        if !value.is_undefined() {
            field.put::<H>(&init, &value);
        }
    }
    Ok(init)
}
