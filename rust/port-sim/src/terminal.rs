//! What the emulated serial port is plugged into: this process's streams, or a pseudo-terminal.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use crate::waker::Waker;

pub struct Terminal {
    /// Our side of the pseudo-terminal, and the other, held open so that clients may come and go.
    pty: Option<(File, File)>,
    /// From the reading thread, which starts with the first look at the input. It waits while a
    /// chunk is untaken, which holds the sender back.
    chunks: Option<Receiver<Vec<u8>>>,
    unread: VecDeque<u8>,
    has_ended: bool,
    /// The thread that last looked at the input. After `runJS`, that is another.
    reader: Arc<Mutex<Option<Waker>>>,
}

impl Terminal {
    pub fn new(use_pty: bool) -> io::Result<Self> {
        let pty = use_pty.then(open_pty).transpose()?;
        Ok(Self { pty, has_ended: false, ..Self::without_input() })
    }

    /// One that leaves standard input alone.
    pub fn without_input() -> Self {
        Self {
            pty: None,
            chunks: None,
            unread: VecDeque::new(),
            has_ended: true,
            reader: Arc::default(),
        }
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
        if self.unread.is_empty() && !self.has_ended {
            *self.reader.lock().unwrap_or_else(PoisonError::into_inner) = Some(Waker::current());
            let (pty, reader) = (self.pty.as_ref(), &self.reader);
            match self.chunks.get_or_insert_with(|| start_reading(pty, reader.clone())).try_recv() {
                Ok(chunk) => self.unread = chunk.into(),
                Err(error) => self.has_ended = error == TryRecvError::Disconnected,
            }
        }
        self.unread.drain(..limit.min(self.unread.len())).collect()
    }
}

fn start_reading(
    pty: Option<&(File, File)>,
    reader: Arc<Mutex<Option<Waker>>>,
) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let pty = pty.and_then(|(ours, _)| ours.try_clone().ok());
    let wake =
        move || reader.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(Waker::wake);
    thread::spawn(move || {
        let mut input: Box<dyn Read> =
            pty.map_or_else(|| Box::new(io::stdin()) as _, |pty| Box::new(pty) as _);
        let mut chunk = [0; 4096];
        while let Ok(count @ 1..) = input.read(&mut chunk)
            && sender.send(chunk[..count].to_vec()).is_ok()
        {
            wake();
        }
        drop(sender);
        wake();
    });
    receiver
}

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
