//! From a host's name to its address, for a service that has no link.
//!
//! Zephyr's resolver makes only a few searches at once, so the rest wait their turn.

use gust_core::{cache, handles};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;
use gust_stream::dial::{self, Step};

use super::address;
use super::driver::{Family, Net, Readiness};
use super::owned::{self, READY};
use super::record::{Field, Record, task};
use crate::Host;
use crate::ids::sockets::{cached, resource};

/// One more than this many that wait fails with `EMFILE`.
const MOST_WAITING: u32 = 32;

// The fields of a search.
const HOST: Field = owned::FIRST_FREE;
const OWNER: Field = HOST + 1;
const DONE: Field = HOST + 2;
const IS_V6: Field = HOST + 3;
const TAKES_EITHER: Field = HOST + 4;
/// The resolver's number for it, while that has it.
const NUMBER: Field = HOST + 5;

/// The field of the queue.
const WAITING: Field = owned::FIRST_FREE;

/// Whether a value is a string in the form of a host's name, and so not an address.
#[inline(never)]
pub fn is_host_name<V: Value>(value: &V) -> Result<bool> {
    Ok(value.is_string() && dial::is_host_name(value.to_utf8()?.as_bytes()))
}

/// Finds an address for a string, of either family if none is given. In a later turn, the [`task`]
/// `done` gets `owner`, and the address as a string or else an error.
#[inline(never)]
pub fn start<H: Host>(
    host: &H::Value,
    family: Option<Family>,
    owner: &Record<H>,
    done: &H::Value,
) -> Result {
    let search = Record::<H>::private();
    search.set(HOST, host);
    search.set(OWNER, &owner.0);
    search.set(DONE, done);
    search.set_flag(TAKES_EITHER, family.is_none());
    let name = host.to_utf8()?;
    follow(&search, dial::start(&name, name.len(), family == Some(Family::V6)))
}

#[inline(never)]
fn follow<H: Host>(search: &Record<H>, step: Step) -> Result {
    let outcome = match step {
        Step::Connect(address) => Ok(address::string(address)),
        Step::Fail(code) => Err(failure(search, code)),
        Step::Search { is_v6 } => {
            search.set_flag(IS_V6, is_v6);
            match enqueue(search) {
                Ok(()) => return Ok(()),
                Err(thrown) => Err(thrown),
            }
        }
    };
    finish(search, &outcome.unwrap_or_else(H::Value::take_exception))
}

#[inline(never)]
fn finish<H: Host>(search: &Record<H>, outcome: &H::Value) -> Result {
    search.child(OWNER).later(search.get(DONE), outcome)
}

#[inline(never)]
fn failure<H: Host>(search: &Record<H>, code: Code) -> gust_engine::Thrown {
    let operation =
        if H::Net::HAS_RESOLVER { "look up" } else { "with no CONFIG_DNS_RESOLVER, look up" };
    owned::throw::<H>(code, operation, &search.get(HOST).to_name())
}

fn enqueue<H: Host>(search: &Record<H>) -> Result {
    let queue = Record::<H>(cache::once::<H>(cached::SEARCHES, || Ok(H::Value::array()))?);
    if queue.length(WAITING) >= MOST_WAITING {
        return Err(failure(search, Code::TooManyOpen));
    }
    let serve = task::<H>(|queue, _| serve(queue));
    queue.later(serve.clone(), &H::Value::undefined())?;
    if !queue.has(READY) {
        handles::open::<H>(&queue.0, resource::RESOLVER.of(0), owned::behaviour::<H>())?;
        queue.set(READY, &serve);
        queue.watch(Readiness::READ);
    }
    queue.push(WAITING, &search.0);
    Ok(())
}

/// Starts as many of the searches that wait as the resolver takes.
fn serve<H: Host>(queue: &Record<H>) -> Result {
    while queue.has(WAITING) {
        let search = Record::<H>(queue.element(WAITING, 0));
        let begun = begin(&search).map_err(H::Value::take_exception);
        if let Ok(Err(Code::TooManyOpen)) = begun {
            return Ok(());
        }
        queue.remove(WAITING, 1, None);
        match begun {
            Ok(Ok(())) => {}
            Ok(Err(code)) => conclude(&search, Err(code))?,
            Err(error) => finish(&search, &error)?,
        }
    }
    queue.close();
    queue.clear(READY);
    Ok(())
}

fn begin<H: Host>(search: &Record<H>) -> Result<gust_hal::posix::Result> {
    let name = search.get(HOST).to_utf8()?;
    let take_result = task::<H>(|search, _| {
        match search.number(NUMBER).map(|it| H::Net::lookup_result(it as u8)) {
            None | Some(Err(Code::WouldBlock)) => Ok(()),
            Some(found) => conclude(search, found),
        }
    });
    search.set(READY, &take_result);
    search.watch(Readiness::READ);
    let mut start = || H::Net::start_lookup(&name, Family::new(search.has(IS_V6)));
    let owner = Some((&search.0, owned::behaviour::<H>()));
    let acquired = handles::acquire::<H>(owner, resource::LOOKUP, &mut start)?;
    Ok(acquired.map(|(_, number)| search.set_number(NUMBER, number.into())))
}

#[inline(never)]
fn conclude<H: Host>(
    search: &Record<H>,
    found: gust_hal::posix::Result<core::net::IpAddr>,
) -> Result {
    search.close();
    search.clear(NUMBER);
    follow(search, dial::after_search(found, search.has(IS_V6), search.has(TAKES_EITHER)))
}
