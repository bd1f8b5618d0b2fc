//! Takes any bytes as things that happen to a device, and checks what must hold throughout.

use gust_upload::device::{Failure, Fault, Policy, Runner};
use gust_upload::stored::File;

use super::protocol::{counter_of, is_acceptable};
use super::{Board, ID, Mishap, Rig, USERS_FILE, counted, sealed};

/// A file is accepted if the protocol says so, and otherwise leaves no trace.
pub fn check_file(file: &[u8], has_key: bool, requires_counter: bool) {
    let policy = Policy { requires_counter, ..Policy::default() };
    let mut rig = Rig::boot(Board { has_key, policy, ..Board::default() });
    if (1..=2048).contains(&file.len()) {
        let is_accepted = rig.push(file).is_ok();
        assert_eq!(is_accepted, is_acceptable(file, &rig.board));
        assert_eq!(rig.board.text, if is_accepted { file } else { b"built-in" });
        let counter = counter_of(file).filter(|_| is_accepted && has_key);
        assert_eq!(rig.counter(), counter.unwrap_or(0));
        let count = usize::from(is_accepted) + usize::from(counter.is_some());
        assert_eq!(rig.files(), &[File::Trial, File::Counter][..count]);
        assert_eq!(rig.push(file).is_ok(), is_accepted && counter.is_none(), "a second time");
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
    let policy =
        Policy { requires_counter: setup & 4 != 0, deaths_allowed: u32::from(setup >> 3 & 3) };
    let has_key = setup & 1 != 0;
    let mut rig = Rig::boot(Board { has_key, capacity, policy, ..Board::default() });
    let mut next = 0;
    while !input.0.is_empty() {
        let (counter, run) = (rig.counter(), rig.board.run_number);
        let is_upload = input.0[0] % 16 <= 5;
        act(&mut rig, &mut input, &mut next);
        check(&rig);
        // The counter moves exactly when an upload that has a higher one starts.
        let board = &rig.board;
        let has_begun = is_upload && board.run_number != run && board.upload == Some(File::Trial);
        match counter_of(&board.text).filter(|_| has_begun && has_key) {
            Some(new) => assert!(new > counter && new == rig.counter()),
            None => assert_eq!(rig.counter(), counter),
        }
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
            let text = &[input.bytes(), b"\n"].concat();
            let mut upload = match action >> 5 {
                0..4 => sealed(text, action & 16 == 0),
                more => counted(text, input.byte().into(), &ID[..usize::from(more - 4)]),
            };
            if action % 16 == 5 {
                let from_end = usize::from(amount) % upload.len();
                *upload.iter_mut().nth_back(from_end).unwrap() = input.byte();
            }
            _ = rig.push(&upload);
        }
        6 => rig.pass(u64::from(amount) * 100),
        7 => rig.board.progress.busy_time = u32::from(amount) * 50,
        8 if action & 16 != 0 => rig.die(u32::from(amount % 4)),
        8 => rig.end(FAILURES.get(usize::from(amount % 5)).copied()),
        9 => rig.confirm(),
        10 => {
            rig.board.bulletin.note_uncaught(amount & 1 != 0);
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
    let stored = [File::Trial, File::Good, File::Prior].map(|file| board.files.get(&file));
    for upload in stored.into_iter().flatten().chain(board.upload.map(|_| &board.text)) {
        assert!(is_acceptable(upload, board));
    }
    assert!(board.open_files <= 1, "only an upload that is arriving stays open");
    if board.bulletin.is_on_trial() {
        assert!(board.is_watched && board.upload == Some(File::Trial));
    }
}
