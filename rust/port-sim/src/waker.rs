//! Lets another thread end the wait of the script thread, whether that is a sleep or a `poll`.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::thread::{self, Thread};

/// Wakes the thread that made it.
#[derive(Clone)]
pub struct Waker {
    thread: Thread,
    /// The end to write to, and the end that the thread polls.
    bell: Arc<(UnixStream, UnixStream)>,
}

thread_local! {
    static CURRENT: Waker = {
        let bell = UnixStream::pair()
            .and_then(|(near, far)| {
                near.set_nonblocking(true)?;
                far.set_nonblocking(true)?;
                Ok((near, far))
            })
            .expect("the process can open two more descriptors");
        Waker { thread: thread::current(), bell: Arc::new(bell) }
    };
}

impl Waker {
    /// The one for this thread.
    pub fn current() -> Self {
        CURRENT.with(Self::clone)
    }

    /// Ends its wait, or its next one.
    pub fn wake(&self) {
        // If there is no room, the bell is ringing already.
        let _ = (&self.bell.0).write(&[0]);
        self.thread.unpark();
    }

    /// What becomes readable when it is woken.
    pub(crate) fn bell(&self) -> &UnixStream {
        &self.bell.1
    }

    pub(crate) fn silence(&self) {
        while let Ok(1..) = self.bell().read(&mut [0; 64]) {}
    }
}
