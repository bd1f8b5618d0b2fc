//! `http.serveFiles`. A file is read a piece at a time, each once the last has been taken.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::{Call, errors};
use gust_engine::{Result, Value, ValueExt};
use gust_http::files;
use gust_http::text::split_before;

use crate::Host;
use crate::fs::driver::{Entry, MAX_PATH, Path};
use crate::fs::{self, Failure};
use crate::http_message::{Role, headers};
use crate::net::link::CHUNK;
use crate::net::text::{fill, latin1, native_copy};
use crate::sockets::record::{Field, Record, closure};
use crate::sockets::script::{has_text, invoke, property};

/// The field of a handler.
const FOLDER: Field = 0;

// The fields of the callback that sends a file.
const REPLY: Field = 0;
const PATH: Field = 1;
const SIZE: Field = 2;
const POSITION: Field = 3;

/// A function of a request, a response and perhaps what to call if there is no such file.
pub fn handler<H: Host>(folder: &H::Value) -> Result<H::Value> {
    fs::path::<H>(folder).map_err(|failure| match failure {
        Failure::Code(code) => fs::throw::<H>(code, "serveFiles", folder),
        Failure::Thrown(thrown) => thrown,
    })?;
    Ok(closure::<H>(&[folder], |handler, call| serve::<H>(&handler.get(FOLDER), call)))
}

/// `None` if the volume refused.
#[inline(never)]
fn found<T>(result: fs::Result<T>) -> Result<Option<T>> {
    match result {
        Err(Failure::Thrown(thrown)) => Err(thrown),
        other => Ok(other.ok()),
    }
}

/// The path that a target names in a folder, and what is there.
#[inline(never)]
fn look_up<H: Host>(folder: &H::Value, target: &[u8]) -> Result<Option<(Path, Entry)>> {
    let mut room = [0; MAX_PATH];
    let Some(within) = files::path(target, &mut room) else {
        return Ok(None);
    };
    // This is the check that keeps a script from Gust's own files.
    let Some(path) = found(fs::path::<H>(&fill("%%", &[folder, &H::Value::string(within)])?))?
    else {
        return Ok(None);
    };
    Ok(found(fs::stat::<H>(&path))?.map(|entry| (path, entry)))
}

fn serve<H: Host>(folder: &H::Value, call: &Call<H>) -> Result {
    let (request, object, next) = (call.arg(0), call.arg(1), call.arg(2));
    let reply = Role::Reply.find::<H>(object);
    let reply =
        reply.ok_or_else(|| errors::must_be::<H>("serveFiles: the response", "a server's"))?;
    let add = |name, value: H::Value| headers::add_default(&reply, name, &value);
    let is_get = has_text(request, "method", "GET")?;
    let is_allowed = is_get || has_text(request, "method", "HEAD")?;
    let target =
        native_copy(&Encoding::Latin1.to_byte_array(&property(request, "url")?)?, usize::MAX)?;
    let status = match if is_allowed { look_up::<H>(folder, &target)? } else { None } {
        Some((path, Entry::File(size))) => {
            let (media_type, size) =
                (files::media_type(path.as_str()), H::Value::uint(size as u32));
            let template = if media_type.starts_with("text") { "%; charset=utf-8" } else { "%" };
            add("Content-Type", fill(template, &[&H::Value::string(media_type)])?)?;
            add("X-Content-Type-Options", H::Value::string("nosniff"))?;
            invoke(object, "setHeader", &[H::Value::string("Content-Length"), size.clone()])?;
            let size = if is_get { size } else { H::Value::undefined() };
            let fields = [object, &H::Value::string(path.as_str()), &size];
            let sender = closure::<H>(&fields, |sender, call| send(sender, call.arg(0)));
            return sender.call(call.undefined, &[]).map(drop);
        }
        // With a slash at its end, the links of its page lead into it. A valid path starts with just
        // one slash, so this cannot name another host.
        Some((_, Entry::Directory)) if !split_before(&target, b"?#").0.ends_with(b"/") => {
            let (path, query) = split_before(&target, b"?#");
            add("Location", fill("%/%", &[&latin1(path)?, &latin1(query)?])?)?;
            301
        }
        _ if next.is_function() => return next.call(call.undefined, &[]).map(drop),
        _ if is_allowed => 404,
        _ => add("Allow", H::Value::string("GET, HEAD")).map(|()| 405)?,
    };
    object.put("statusCode", H::Value::int(status));
    invoke(object, "end", &[]).map(drop)
}

fn send<H: Host>(sender: &Record<H>, error: &H::Value) -> Result {
    let (reply, position) = (sender.get(REPLY), sender.number(POSITION).unwrap_or(0));
    let count = sender.number(SIZE).unwrap_or(0).saturating_sub(position).min(CHUNK as u32);
    let step = || {
        if error.is_truthy() {
            return invoke(&reply, "destroy", &[]);
        } else if count == 0 {
            return invoke(&reply, "end", &[]);
        }
        let piece = buffer::allocate::<H>(count as usize)?;
        let path = fs::path::<H>(&sender.get(PATH));
        let read = path.and_then(|path| fs::read_part::<H>(&path, position, contents(&piece)));
        if found(read)? != Some(count as usize) {
            // It has been shortened or removed.
            return invoke(&reply, "destroy", &[]);
        }
        sender.set_number(POSITION, position + count);
        invoke(&reply, "write", &[piece, sender.0.clone()])
    };
    step().map(drop).map_err(H::Value::take_exception).or_else(|error| {
        invoke(&reply, "destroy", &[])?;
        Err(error.throw())
    })
}
