//! The traits of a device, in memory.

use std::collections::BTreeMap;

use gust_upload::Bulletin;
use gust_upload::device::{
    Clock, Crypto, Device, Fault, Policy, Progress, Result, Runner, Script, Storage,
};
use gust_upload::seal::{self, DeviceId, Signature};
use gust_upload::stored::File;
use sha2::{Digest, Sha256, Sha512};

pub const TRIAL_TIME: u64 = Board::TRIAL_TIME as u64;
/// The one file that is not Gust's own. Its text is `chosen`.
pub const USERS_FILE: &[u8] = b"start.js";
pub const ID: [u8; 3] = [0x1a, 0, 0xff];

/// What goes wrong at one step of storage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    /// That step and all later ones do nothing.
    PowerCut,
    /// That step alone fails.
    Fault(Fault),
}

#[derive(Default)]
pub struct Board {
    pub files: BTreeMap<File, Vec<u8>>,
    /// The most bytes that the files may have in all.
    pub capacity: Option<usize>,
    pub is_unmountable: bool,
    pub has_key: bool,
    pub policy: Policy,
    pub steps: usize,
    pub mishap: Option<(usize, Mishap)>,
    pub open_files: usize,
    pub writes: usize,

    pub time: u64,
    pub run_number: u32,
    pub name: Vec<u8>,
    pub text: Vec<u8>,
    /// Which upload that is, if it is one.
    pub upload: Option<File>,
    pub progress: Progress,
    /// How many more times a REPL will start a script just as another has been stopped.
    pub intrusions: u32,
    pub console: Vec<u8>,
    pub bulletin: Bulletin,
    pub is_watched: bool,
}

/// Stands in for ECDSA, which would leave a fuzzer no time for anything else.
pub fn signature_of(message: &[u8]) -> Signature {
    Sha512::digest(message).into()
}

impl Board {
    pub fn with_files(files: BTreeMap<File, Vec<u8>>) -> Self {
        Self { files, ..Self::default() }
    }

    pub fn after_reset(&self) -> Self {
        let (capacity, has_key, policy) = (self.capacity, self.has_key, self.policy);
        Self { capacity, has_key, policy, ..Self::with_files(self.files.clone()) }
    }

    /// Has it happen after `steps` more have gone well.
    pub fn plan(&mut self, steps: usize, mishap: Mishap) {
        self.mishap = Some((self.steps + steps, mishap));
    }

    pub fn has_had_its_mishap(&self) -> bool {
        self.mishap.is_some_and(|(step, _)| step < self.steps)
    }

    fn step(&mut self) -> Result {
        self.steps += 1;
        match self.mishap {
            Some((step, Mishap::PowerCut)) if step < self.steps => Err(Fault::IO),
            Some((step, Mishap::Fault(fault))) if step + 1 == self.steps => Err(fault),
            _ => Ok(()),
        }
    }

    pub fn begin_run(&mut self, name: &[u8], text: Vec<u8>, upload: Option<File>) {
        (self.name, self.text, self.upload) = (name.to_vec(), text, upload);
        self.run_number += 1;
        self.progress = Progress::default();
        self.bulletin.begin_run();
    }
}

/// As in littlefs, what is written reaches the file only when it is closed.
pub struct Open {
    file: File,
    bytes: Vec<u8>,
    is_written: bool,
}

impl Storage for Board {
    type Open = Open;

    fn mount(&mut self) -> Result {
        if self.is_unmountable { Err(Fault::IO) } else { Ok(()) }
    }

    fn size(&mut self, file: File) -> Result<usize> {
        self.step()?;
        self.files.get(&file).map(Vec::len).ok_or(Fault::MISSING)
    }

    fn open(&mut self, file: File) -> Result<Open> {
        self.step()?;
        let bytes = self.files.get(&file).ok_or(Fault::MISSING)?.clone();
        self.open_files += 1;
        Ok(Open { file, bytes, is_written: false })
    }

    fn create(&mut self, file: File) -> Result<Open> {
        self.step()?;
        self.writes += 1;
        self.files.insert(file, Vec::new());
        self.open_files += 1;
        Ok(Open { file, bytes: Vec::new(), is_written: true })
    }

    fn read(&mut self, open: &mut Open, offset: usize, into: &mut [u8]) -> Result {
        self.step()?;
        into.copy_from_slice(&open.bytes[offset..offset + into.len()]);
        Ok(())
    }

    fn write(&mut self, open: &mut Open, bytes: &[u8]) -> Result {
        self.step()?;
        let used = self.files.values().map(Vec::len).sum::<usize>() + open.bytes.len();
        if self.capacity.is_some_and(|capacity| used + bytes.len() > capacity) {
            return Err(Fault::FULL);
        }
        open.bytes.extend(bytes);
        Ok(())
    }

    fn close(&mut self, open: Open) -> Result {
        self.open_files -= 1;
        self.step()?;
        if open.is_written {
            self.files.insert(open.file, open.bytes);
        }
        Ok(())
    }

    fn rename(&mut self, from: File, to: File) -> Result {
        self.step()?;
        let bytes = self.files.remove(&from).ok_or(Fault::MISSING)?;
        self.files.insert(to, bytes);
        Ok(())
    }

    fn remove(&mut self, file: File) -> Result {
        self.step()?;
        self.files.remove(&file);
        Ok(())
    }
}

impl Crypto for Board {
    fn sha256(fill: &mut dyn FnMut(&mut [u8]) -> usize) -> seal::Digest {
        let (mut state, mut block) = (Sha256::new(), [0; 128]);
        while let count @ 1.. = fill(&mut block) {
            state.update(&block[..count]);
        }
        state.finalize().into()
    }

    fn has_key(&self) -> bool {
        self.has_key
    }

    fn verify(&self, message: &[u8], signature: &Signature) -> bool {
        *signature == signature_of(message)
    }

    fn id(&self) -> DeviceId {
        ID.into()
    }
}

impl Clock for Board {
    fn now(&self) -> u64 {
        self.time
    }
}

impl Runner for Board {
    fn start(&mut self, script: Script) -> Result {
        if self.intrusions > 0 {
            self.intrusions -= 1;
            self.begin_run(b"repl", Vec::new(), None);
        }
        if self.is_running() {
            return Err(Fault::BUSY);
        }
        match script {
            Script::Upload(file, name) => {
                self.begin_run(name, self.files[&file].clone(), Some(file))
            }
            Script::Path(USERS_FILE) => self.begin_run(USERS_FILE, b"chosen".into(), None),
            Script::Path(_) => return Err(Fault::MISSING),
            Script::BuiltIn => self.begin_run(b"src/main.js", b"built-in".into(), None),
        }
        Ok(())
    }

    fn stop(&mut self) {
        self.progress =
            Progress { has_ended: true, was_stopped: true, awaits_restart: false, ..self.progress };
    }

    fn is_running(&self) -> bool {
        self.run_number > 0 && !self.progress.has_ended
    }

    fn run_number(&self) -> u32 {
        self.run_number
    }

    fn progress(&self) -> Progress {
        self.progress
    }

    fn script_name(&self, room: &mut [u8]) -> usize {
        room[..self.name.len()].copy_from_slice(&self.name);
        self.name.len()
    }

    fn say(&mut self, text: &[u8]) {
        self.console.extend(text);
    }

    fn output_end(&self) -> u32 {
        self.console.len() as u32
    }

    fn with_bulletin<R>(&mut self, action: impl FnOnce(&mut Bulletin) -> R) -> R {
        action(&mut self.bulletin)
    }

    fn begin_watch(&mut self) {
        self.is_watched = true;
    }
}

impl Device for Board {
    const MAX_SIZE: u32 = 2048;
    const TRIAL_TIME: u32 = 10_000;
    const HANG_TIME: u32 = 5000;

    fn policy(&self) -> Policy {
        self.policy
    }
}
