//! Follows a script that a device has taken: its output, and how its trial ends.

use std::time::{Duration, Instant};

use gust_bundler::SourceMap;

use crate::device::Device;
use crate::lines::{self, Lines};
use crate::seal::Sealed;
use crate::smp::Status;
use crate::{Result, say};

const STATUS_PERIOD: Duration = Duration::from_millis(100);
/// Output is read for no longer than this at a time, since a script may never stop printing.
const READING_TIME: Duration = Duration::from_millis(300);
/// How often that is done in search of the end of a script's output.
const READINGS_AT_END: usize = 20;

enum Piece {
    Line(String),
    /// What the user is told of output that cannot be had.
    Gap(String),
}

pub struct Pushed {
    device: Device,
    script: Sealed,
    map: SourceMap,
    /// Of the next output, while the device lets that be read.
    position: Option<u32>,
    lines: Lines,
    next_status: Instant,
    /// Whether output is wanted after the trial, whichever script's it is.
    follows: bool,
    /// How the trial ended, once it has.
    pub is_kept: Option<bool>,
}

impl Pushed {
    pub fn new(device: Device, script: Sealed, map: SourceMap, start: u32, follows: bool) -> Self {
        let (position, lines, next_status) = (Some(start), Lines::default(), Instant::now());
        Self { device, script, map, position, lines, next_status, follows, is_kept: None }
    }

    /// Shows the output so far, and the end of the trial when that comes.
    pub fn poll(&mut self) -> Result {
        let mut pieces = Vec::new();
        self.read(&mut pieces)?;
        if self.is_kept.is_some() || pieces.is_empty() && Instant::now() < self.next_status {
            return self.show(&pieces);
        }
        // Only a status from after the output tells whose that is.
        let status = self.device.status()?;
        self.next_status = Instant::now() + STATUS_PERIOD;
        let name = self.script.name.clone();
        let reason = status.rollback.as_ref().map(|reason| lines::printable(reason));
        if let Some(reason) = reason.filter(|reason| reason.starts_with(&name)) {
            return self.end_in_rollback(pieces, &reason, &status);
        } else if status.trial.is_some() {
            return self.show(&pieces);
        }
        self.read(&mut pieces)?;
        self.show(&pieces)?;
        match status.script == name.as_bytes() {
            true => say(&format!("kept {name}")),
            false => say(&format!("kept {name}, though another script has taken over")),
        }
        self.is_kept = Some(true);
        Ok(())
    }

    /// The device announces a rollback between the output of this script and that of the next.
    fn end_in_rollback(&mut self, mut pieces: Vec<Piece>, reason: &str, status: &Status) -> Result {
        let mark = format!("gust: rolled back: {}", self.script.name);
        let is_mark = |piece: &Piece| matches!(piece, Piece::Line(line) if line.contains(&mark));
        for _ in 0..READINGS_AT_END {
            if pieces.iter().any(is_mark) || !self.read(&mut pieces)? {
                break;
            }
        }
        // If that line is lost, it was in a gap, or else the device has reset unnoticed.
        let end = pieces.iter().position(is_mark);
        let end = end.or_else(|| pieces.iter().position(|piece| matches!(piece, Piece::Gap(_))));
        let (ours, others) = pieces.split_at(end.map_or(0, |end| end + 1));
        self.show(ours)?;

        let located = self.map.map_line(&self.script.name, reason);
        say(&format!("rolled back: {}", located.as_deref().unwrap_or(reason)));
        self.is_kept = Some(false);
        if !self.follows {
            return Ok(());
        }
        if status.running {
            say(&format!("what follows is from {}", lines::printable(&status.script)));
        }
        self.show(others)
    }

    /// Adds the output that is waiting, and says whether there may be more.
    fn read(&mut self, pieces: &mut Vec<Piece>) -> Result<bool> {
        let end = Instant::now() + READING_TIME;
        while let Some(wanted) = self.position {
            let Some(output) = self.device.output(wanted, &self.script.signature)? else {
                let why = "the device has reset, or had another upload";
                pieces.push(Piece::Gap(format!("the output is no longer ours to read: {why}")));
                self.position = None;
                break;
            };
            pieces.extend(match output.off.wrapping_sub(wanted) as i32 {
                0 => None,
                ..0 => Some(Piece::Gap("the device has reset".into())),
                lost => Some(Piece::Gap(format!(
                    "{lost} bytes of output were lost; raise CONFIG_GUST_UPLOAD_OUTPUT_SIZE"
                ))),
            });
            self.position = Some(output.off.wrapping_add(output.data.len() as u32));
            pieces.extend(self.lines.add(&output.data).into_iter().map(Piece::Line));
            if output.data.is_empty() {
                break;
            } else if Instant::now() >= end {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn show(&self, pieces: &[Piece]) -> Result {
        let name = &self.script.name;
        for piece in pieces {
            let mut line = match piece {
                Piece::Line(line) => line.as_str(),
                Piece::Gap(notice) => {
                    say(notice);
                    continue;
                }
            };
            // `poll` gives the verdict, which this output may have missed.
            let verdicts = ["kept", "rolled back:"].map(|words| format!("gust: {words} {name}"));
            let verdict = verdicts.iter().find_map(|verdict| line.find(verdict));
            match verdict.filter(|_| self.is_kept.is_none()) {
                Some(0) => continue,
                Some(start) => line = &line[..start],
                None => {}
            }
            self.map.map_line(name, line).map_or(Ok(()), |line| lines::print(&(line + "\n")))?;
        }
        Ok(())
    }
}
