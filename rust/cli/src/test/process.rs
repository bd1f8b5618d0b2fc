//! Runs a program for a limited time.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// A longer line is passed on in pieces.
const MAX_LINE: u64 = 64 << 10;

/// Gives each line of both its streams to `hear`, in order. The status is `None` if time ran out.
pub fn run(
    mut command: Command,
    limit: Duration,
    mut hear: impl FnMut(&str),
) -> io::Result<Option<ExitStatus>> {
    let (output, writer) = io::pipe()?;
    let mut child =
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // It holds the pipe open.
    drop(command);

    let (sender, lines) = mpsc::sync_channel(64);
    thread::spawn(move || {
        let mut output = BufReader::new(output);
        loop {
            let mut line = Vec::new();
            let size = output.by_ref().take(MAX_LINE).read_until(b'\n', &mut line);
            if size.unwrap_or(0) == 0 || sender.send(line).is_err() {
                break;
            }
        }
    });

    let start = Instant::now();
    while let Some(left) = limit.checked_sub(start.elapsed()) {
        match lines.recv_timeout(left) {
            Ok(line) => hear(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n'])),
            Err(RecvTimeoutError::Disconnected) => return child.wait().map(Some),
            Err(RecvTimeoutError::Timeout) => break,
        }
    }
    child.kill()?;
    child.wait().map(|_| None)
}
