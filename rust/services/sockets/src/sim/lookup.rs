//! Host names. The PC's resolver blocks, so each search has a thread.

use std::cell::RefCell;
use std::net::{IpAddr, ToSocketAddrs};
use std::sync::{Arc, OnceLock};
use std::thread;

use gust_hal::posix::{Code, Result};
use gust_services::sockets::driver::Family;

use crate::slots::Slots;
use crate::waker::Waker;

type Answer = Arc<OnceLock<Result<IpAddr>>>;

thread_local! {
    static SEARCHES: RefCell<Slots<Answer>> = const { RefCell::new(Slots::new()) };
}

pub fn start(name: &str, family: Family) -> Result<u8> {
    let answer = Answer::default();
    let (name, theirs, waker) = (name.to_owned(), answer.clone(), Waker::current());
    let search = move || {
        let found = (name.as_str(), 0).to_socket_addrs().into_iter().flatten();
        let first = found.map(|found| found.ip()).find(|&found| Family::of(found) == family);
        theirs.get_or_init(|| first.ok_or(Code::HostNotFound));
        waker.wake();
    };
    thread::Builder::new().spawn(search).map_err(crate::posix::code)?;
    SEARCHES.with_borrow_mut(|searches| searches.insert(answer))
}

pub fn result(search: u8) -> Result<IpAddr> {
    SEARCHES.with_borrow_mut(|searches| *searches.get(search)?.get().ok_or(Code::WouldBlock)?)
}

pub fn end(search: u8) {
    SEARCHES.with_borrow_mut(|searches| searches.remove(search));
}

/// Each search, and whether it is over.
pub fn all() -> Vec<(u8, bool)> {
    SEARCHES.with_borrow(|searches| {
        searches.iter().map(|(search, answer)| (search, answer.get().is_some())).collect()
    })
}
