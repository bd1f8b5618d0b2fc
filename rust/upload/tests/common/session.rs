//! Takes any bytes as things that happen to a device, and checks what must hold throughout.

use gust_upload::device::{Failure, Fault, Runner};
use gust_upload::stored::File;
use sha2::{Digest, Sha256};

use super::{Board, Mishap, Rig, USERS_FILE, sealed, signature_of};

/// Whether a device may run this file, by `docs/upload-protocol.md` and with none of the crate's code.
pub fn is_acceptable(file: &[u8], needs_signature: bool) -> bool {
    let before_last = &file[..file.len().saturating_sub(1)];
    let start = before_last.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let (text, line) = file.split_at(start);
    let is_seal = start > 0 && line.starts_with(b"//# gustUpload=") && line.len() <= 211;
    if !is_seal {
        return !needs_signature;
    }
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let digest = Sha256::digest(text);
    let signature = hex(&signature_of(&[b"gust-upload-1", &digest[..]].concat()));
    let fields = String::from_utf8_lossy(&line[15..]).to_ascii_lowercase();
    match fields.strip_prefix(&format!("1,{}", hex(&digest))).and_then(|it| it.strip_suffix('\n')) {
        Some(rest) if needs_signature => rest == format!(",{signature}"),
        Some(rest) => rest.strip_prefix(',').map_or(rest.is_empty(), |digits| {
            digits.len() == 128 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        }),
        None => false,
    }
}

/// A file is accepted if the protocol says so, and otherwise leaves no trace.
pub fn check_file(file: &[u8], has_key: bool) {
    let mut rig = Rig::boot(Board { has_key, ..Board::default() });
    if (1..=2048).contains(&file.len()) {
        let is_accepted = rig.push(file).is_ok();
        assert_eq!(is_accepted, is_acceptable(file, has_key));
        assert_eq!(rig.board.text, if is_accepted { file } else { b"built-in" });
        assert_eq!(rig.files(), &[File::Trial][..is_accepted.into()]);
    }
}

struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn bytes(&mut self) -> &'a [u8] {
        let length = usize::from(self.byte()).min(self.0.len());
        self.0.split_off(..length).unwrap()
    }
}

pub fn run(input: &[u8]) {
    let mut input = Input(input);
    let setup = input.byte();
    let capacity = (setup & 2 != 0).then_some(usize::from(setup) * 4);
    let mut rig = Rig::boot(Board { has_key: setup & 1 != 0, capacity, ..Board::default() });
    let mut next = 0;
    while !input.0.is_empty() {
        act(&mut rig, &mut input, &mut next);
        check(&rig);
    }
    rig.reset();
    check(&rig);
    assert!(rig.board.is_running());
    assert!(!rig.files().contains(&File::Partial) && !rig.files().contains(&File::Trial));
}

fn act(rig: &mut Rig, input: &mut Input, next: &mut u32) {
    const FAILURES: [Failure; 4] =
        [Failure::FailedToStart, Failure::OutOfMemory, Failure::Crashed, Failure::ErrorStatus];
    let (action, amount) = (input.byte(), input.byte());
    match action % 16 {
        0..=2 => {
            let offset =
                [0, *next, u32::from(amount) << (action >> 4) << 9][usize::from(action % 16)];
            let total = usize::from(amount) << (action >> 5);
            *next = rig.send(offset, total, input.bytes()).unwrap_or(0);
        }
        3..=5 => {
            let mut upload = sealed(&[input.bytes(), b"\n"].concat(), action & 16 == 0);
            if action % 16 == 5 {
                let from_end = usize::from(amount) % upload.len();
                *upload.iter_mut().nth_back(from_end).unwrap() = input.byte();
            }
            _ = rig.push(&upload);
        }
        6 => rig.pass(u64::from(amount) * 100),
        7 => rig.board.progress.busy_time = u32::from(amount) * 50,
        8 => rig.end(FAILURES.get(usize::from(amount % 5)).copied()),
        9 => rig.confirm(),
        10 => {
            rig.board.bulletin.note_uncaught();
            rig.board.bulletin.note_error_output(input.bytes());
        }
        11 => _ = rig.trial.roll_back(&mut rig.board),
        12 => {
            rig.board.stop();
            if amount & 1 != 0 {
                rig.trial.start_stored(&mut rig.board).unwrap();
            }
        }
        13 => {
            let mishaps = [Mishap::PowerCut, Mishap::Fault(Fault::IO), Mishap::Fault(Fault::FULL)];
            rig.board.plan(usize::from(amount % 32), mishaps[usize::from(action >> 4) % 3]);
        }
        14 => {
            let file = [File::Boot, File::Reason][usize::from(amount & 1)];
            let text = if amount & 2 == 0 { USERS_FILE } else { input.bytes() };
            rig.board.files.insert(file, text.to_vec());
        }
        _ => rig.reset(),
    }
}

fn check(rig: &Rig) {
    let board = &rig.board;
    let stored = [File::Trial, File::Good].map(|file| board.files.get(&file));
    for upload in stored.into_iter().flatten().chain(board.upload.map(|_| &board.text)) {
        assert!(is_acceptable(upload, board.has_key));
    }
    assert!(board.open_files <= 1, "only an upload that is arriving stays open");
    if board.bulletin.is_on_trial() {
        assert!(board.is_watched && board.upload == Some(File::Trial));
    }
}
