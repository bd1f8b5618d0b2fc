//! What the emulated serial port is plugged into: this process's streams, or a pseudo-terminal.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;

pub struct Terminal {
    /// Our side of the pseudo-terminal, and the other, held open so that clients may come and go.
    pty: Option<(File, File)>,
    /// From the reading thread, which starts with the first look at the input. It waits while a
    /// chunk is untaken, which holds the sender back.
    chunks: Option<Receiver<Vec<u8>>>,
    unread: VecDeque<u8>,
    has_ended: bool,
}

impl Terminal {
    pub fn new(use_pty: bool) -> io::Result<Self> {
        let pty = use_pty.then(open_pty).transpose()?;
        Ok(Self { pty, chunks: None, unread: VecDeque::new(), has_ended: false })
    }

    pub fn is_connected(&self) -> bool {
        !self.has_ended
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.pty {
            Some((ours, _)) => ours.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        }
    }

    /// Up to `limit` bytes that have come. When more do, this thread is woken.
    pub fn read(&mut self, limit: usize) -> Vec<u8> {
        if self.unread.is_empty() {
            let pty = self.pty.as_ref();
            match self.chunks.get_or_insert_with(|| start_reading(pty)).try_recv() {
                Ok(chunk) => self.unread = chunk.into(),
                Err(error) => self.has_ended = error == TryRecvError::Disconnected,
            }
        }
        self.unread.drain(..limit.min(self.unread.len())).collect()
    }
}

fn start_reading(pty: Option<&(File, File)>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let pty = pty.and_then(|(ours, _)| ours.try_clone().ok());
    let script = crate::waker::Waker::current();
    thread::spawn(move || {
        let mut input: Box<dyn Read> =
            pty.map_or_else(|| Box::new(io::stdin()) as _, |pty| Box::new(pty) as _);
        let mut chunk = [0; 4096];
        while let Ok(count @ 1..) = input.read(&mut chunk)
            && sender.send(chunk[..count].to_vec()).is_ok()
        {
            script.wake();
        }
        drop(sender);
        script.wake();
    });
    receiver
}

#[cfg(unix)]
fn open_pty() -> io::Result<(File, File)> {
    use rustix::fs::{Mode, OFlags};
    use rustix::{pty, termios};

    let ours = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
    pty::grantpt(&ours)?;
    pty::unlockpt(&ours)?;
    let path = pty::ptsname(&ours, Vec::new())?;
    let theirs = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
    let mut settings = termios::tcgetattr(&theirs)?;
    settings.make_raw();
    termios::tcsetattr(&theirs, termios::OptionalActions::Now, &settings)?;
    eprintln!("gust: tty0 is on {}", path.to_string_lossy());
    Ok((ours.into(), theirs.into()))
}

#[cfg(not(unix))]
fn open_pty() -> io::Result<(File, File)> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "this system has no pseudo-terminals"))
}
