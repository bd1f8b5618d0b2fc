//! The REPL's context on a device, through `js eval --plain` in its shell.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use gust_port_sim::Answer;
use serialport::SerialPort;

use super::{Context, Event, Listener};
use crate::{Result, port};

/// Ctrl-X, which leaves the REPL or `js load`.
const LEAVE: &[u8] = b"\x18";
/// Ctrl-U first clears what may have been typed at the shell's prompt.
const ENTER: &[u8] = b"\x15js eval --plain\r";
const CTRL_C: &[u8] = b"\x03";
const END_OF_QUESTION: &[u8] = b"\0";
/// This and one more byte end an answer.
const MARK: u8 = 0x1e;

const ATTEMPTS: usize = 3;
const TIME_PER_ATTEMPT: Duration = Duration::from_secs(1);

pub struct Shell {
    port: Box<dyn SerialPort>,
    path: String,
    listener: Arc<Listener>,
    /// When Ctrl-C was first sent for the latest question.
    interrupted: Option<Instant>,
}

pub fn connect(path: &str, baud: u32, listener: Listener) -> Result<Shell> {
    let mut port = port::open(path, baud)?;
    if !enter(port.as_mut()).map_err(|error| lost(path, &error))? {
        return Err(format!(
            "no device answers at {path}; is it on, and built with CONFIG_GUST_SHELL?"
        ));
    }

    let mut reader = port.try_clone().map_err(|error| lost(path, &error.into()))?;
    let listener = Arc::new(listener);
    let shell = Shell { port, path: path.into(), listener: listener.clone(), interrupted: None };
    let path = path.to_owned();
    thread::spawn(move || {
        let Err(error) = relay(reader.as_mut(), &listener);
        listener.tell(Event::End(Err(lost(&path, &error))));
    });
    Ok(shell)
}

fn lost(path: &str, error: &io::Error) -> String {
    format!("lost the device at {path}: {error}")
}

/// The next byte, if one comes soon.
fn next_byte(port: &mut dyn Read) -> io::Result<Option<u8>> {
    let mut byte = [0];
    match port.read_exact(&mut byte) {
        Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(None),
        result => result.map(|()| Some(byte[0])),
    }
}

/// Opens the device's REPL, and says whether that answered.
fn enter(port: &mut dyn SerialPort) -> io::Result<bool> {
    for _ in 0..ATTEMPTS {
        port.write_all(&[LEAVE, ENTER].concat())?;
        let (deadline, mut previous) = (Instant::now() + TIME_PER_ATTEMPT, 0);
        while Instant::now() < deadline {
            match next_byte(port)? {
                Some(b'>') if previous == MARK => return Ok(true),
                byte => previous = byte.unwrap_or(previous),
            }
        }
    }
    Ok(false)
}

fn relay(port: &mut dyn SerialPort, listener: &Listener) -> io::Result<std::convert::Infallible> {
    let (mut port, mut previous) = (io::BufReader::new(port), 0);
    loop {
        let Some(byte) = next_byte(&mut port)? else {
            continue;
        };
        match (std::mem::replace(&mut previous, byte), byte) {
            (_, MARK) => {}
            (MARK, b'>') => listener.tell(Event::Answer(Answer::Done)),
            (MARK, b'+') => listener.tell(Event::Answer(Answer::Incomplete)),
            (MARK, _) => listener.tell(Event::Answer(Answer::Failed)),
            _ => listener.show(&[byte]),
        }
    }
}

impl Shell {
    fn send(&mut self, bytes: &[u8]) -> Result {
        self.port.write_all(bytes).map_err(|error| lost(&self.path, &error))
    }
}

impl Context for Shell {
    fn ask(&mut self, text: &str) -> Result {
        self.interrupted = None;
        if text.bytes().any(|byte| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r')) {
            self.listener
                .show(b"gust: a control character cannot be sent; write it as an escape\n");
            self.listener.tell(Event::Answer(Answer::Failed));
            return Ok(());
        }
        self.send(&[text.as_bytes(), END_OF_QUESTION].concat())
    }

    fn interrupt(&mut self) -> Result {
        // After a reset, the device is no longer in its REPL, and no answer will come.
        if self.interrupted.get_or_insert_with(Instant::now).elapsed() > TIME_PER_ATTEMPT {
            return Err(format!("the device at {} stopped answering", self.path));
        }
        self.send(CTRL_C)
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        // If this is lost, the next `gust repl` or a Ctrl-X leaves it.
        let _ = self.port.write_all(LEAVE).and_then(|()| self.port.flush());
    }
}
