extern crate std;

use core::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec::Vec;

use gust_hal::Bytes;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::fs::driver::{Entry, OPEN_FILES, Space};

/// Like littlefs, it gives each opener a copy of the file, which is saved when it is closed.
#[derive(Default)]
struct Disk {
    /// `None` is a directory.
    entries: BTreeMap<String, Option<Vec<u8>>>,
    open: BTreeMap<u8, (String, Vec<u8>)>,
    is_full: bool,
}

std::thread_local! {
    static DISK: RefCell<Disk> = RefCell::default();
}

/// The disk, for a use of `path` that its open files must be out of the way of.
fn settled<T>(path: &str, action: impl FnOnce(&mut Disk) -> T) -> T {
    DISK.with_borrow_mut(|disk| {
        let is_in_way = |open: &String| open == path || open.starts_with(&[path, "/"].concat());
        assert!(!disk.open.values().any(|(open, _)| is_in_way(open)), "{path} is open");
        action(disk)
    })
}

fn with_copy<T>(file: File, action: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    DISK.with_borrow_mut(|disk| action(&mut disk.open.get_mut(&file.0).unwrap().1))
}

impl Fs for Disk {
    fn open(path: &str, access: Access) -> posix::Result<File> {
        settled(path, |disk| {
            if access == Access::Create {
                disk.entries.entry(path.into()).or_insert(Some(Vec::new()));
            }
            let copy = disk.entries.get(path).ok_or(Code::NoEntry)?.clone();
            let number = (0..).find(|number| !disk.open.contains_key(number)).unwrap();
            disk.open.insert(number, (path.into(), copy.ok_or(Code::IsDirectory)?));
            Ok(File(number))
        })
    }

    fn close(file: File) -> posix::Result {
        DISK.with_borrow_mut(|disk| {
            let (path, copy) = disk.open.remove(&file.0).unwrap();
            disk.entries.insert(path, Some(copy));
        });
        Ok(())
    }

    fn read(file: File, position: u32, into: &Bytes) -> posix::Result<usize> {
        let rest = with_copy(file, |copy| copy.get(position as usize..).unwrap_or(&[]).to_vec());
        into.iter().zip(&rest).for_each(|(cell, &byte)| cell.set(byte));
        Ok(rest.len().min(into.len()))
    }

    fn write(file: File, position: Option<u32>, bytes: &Bytes) -> posix::Result {
        if DISK.with_borrow(|disk| disk.is_full) {
            return Err(Code::NoSpace);
        }
        with_copy(file, |copy| {
            let start = position.map_or(copy.len(), |position| position as usize);
            copy.resize(copy.len().max(start + bytes.len()), 0);
            copy[start..].iter_mut().zip(bytes).for_each(|(byte, cell)| *byte = cell.get());
        });
        Ok(())
    }

    fn truncate(file: File, length: u32) -> posix::Result {
        with_copy(file, |copy| copy.resize(length as usize, 0));
        Ok(())
    }

    fn replace(path: &str, bytes: &Bytes) -> posix::Result {
        let contents = bytes.iter().map(Cell::get).collect();
        settled(path, |disk| disk.entries.insert(path.into(), Some(contents)));
        Ok(())
    }

    fn stat(path: &str) -> posix::Result<Entry> {
        DISK.with_borrow(|disk| match disk.entries.get(path).ok_or(Code::NoEntry)? {
            Some(contents) => Ok(Entry::File(contents.len() as u64)),
            None => Ok(Entry::Directory),
        })
    }

    fn space() -> posix::Result<Space> {
        Err(Code::Unsupported)
    }

    fn list(path: &str, sink: &mut dyn FnMut(&str)) -> posix::Result {
        DISK.with_borrow(|disk| {
            let split = disk.entries.keys().map(|key| key.rsplit_once('/').unwrap_or(("", key)));
            let inside = split.filter(|&(parent, name)| parent == path && !name.is_empty());
            inside.for_each(|(_, name)| sink(name));
        });
        Ok(())
    }

    fn make_directory(path: &str) -> posix::Result {
        Self::stat(path.rsplit_once('/').map_or("", |(parent, _)| parent))?;
        DISK.with_borrow_mut(|disk| disk.entries.insert(path.into(), None));
        Ok(())
    }

    fn remove(path: &str) -> posix::Result {
        settled(path, |disk| disk.entries.remove(path)).map(drop).ok_or(Code::NoEntry)
    }

    fn rename(from: &str, to: &str) -> posix::Result {
        settled(to, |disk| disk.entries.remove(to));
        settled(from, |disk| {
            let moved = |(key, entry): (String, _)| match key.strip_prefix(from) {
                Some(rest) if rest.is_empty() || rest.starts_with('/') => {
                    ([to, rest].concat(), entry)
                }
                _ => (key, entry),
            };
            disk.entries = core::mem::take(&mut disk.entries).into_iter().map(moved).collect();
        });
        Ok(())
    }
}

impl Store for Disk {
    type Fs = Self;
    type Listing = ();

    fn open(path: &Path, access: Access) -> Result<((), File)> {
        Ok(((), <Self as Fs>::open(path.as_str(), access)?))
    }

    fn close(opened: ((), File)) -> posix::Result {
        <Self as Fs>::close(opened.1)
    }

    fn out_of_memory() -> Thrown {
        Thrown
    }
}

fn empty_volume() -> Volume<Disk> {
    DISK.set(Disk { entries: [(String::new(), None)].into(), ..Disk::default() });
    Volume::default()
}

fn path(text: &str) -> Path {
    script_path(text).unwrap()
}

fn cells(text: &str) -> Vec<Cell<u8>> {
    text.bytes().map(Cell::new).collect()
}

fn contents(volume: &mut Volume<Disk>, name: &str) -> Option<String> {
    let into = cells(&" ".repeat(volume.file_size(&path(name)).ok()?));
    assert_eq!(volume.read_whole(&path(name), &into).unwrap(), into.len());
    Some(into.iter().map(|cell| char::from(cell.get())).collect())
}

fn code<T>(outcome: Result<T>) -> Option<Code> {
    if let Err(Failure::Code(code)) = outcome { Some(code) } else { None }
}

#[test]
fn an_omitted_position_warns_once_when_it_overwrites() {
    let mut volume = empty_volume();
    let fd = volume.open(path("a"), Mode::WRITE, false).unwrap();
    let writes = [
        ("one", Position::Omitted),
        ("+", Position::Cursor),
        ("O", Position::At(0)),
        ("", Position::Omitted),
        ("X", Position::Omitted),
        ("Y", Position::Omitted),
    ];
    let warnings = writes.map(|(text, at)| volume.write(fd, at, &cells(text)).unwrap());
    assert_eq!(warnings, [false, false, false, false, true, false]);
    assert_eq!(contents(&mut volume, "a").unwrap(), "Yne+");
}

#[test]
fn a_brief_descriptor_may_go_one_over_the_limit() {
    let mut volume = empty_volume();
    let mut open = |is_brief| volume.open(path("a"), Mode::APPEND, is_brief);
    (3..).take(OPEN_FILES).for_each(|number| assert_eq!(open(false).unwrap(), number));
    assert_eq!([false, true].map(|is_brief| code(open(is_brief))), [Some(Code::TooManyOpen), None]);
    volume.close(4).unwrap();
    assert_eq!(code(volume.close(4)), Some(Code::BadDescriptor));
    assert_eq!(volume.open(path("a"), Mode::READ, false).unwrap(), 4);
    assert_eq!(code(volume.truncate(4, 0)), Some(Code::BadDescriptor));
}

#[test]
fn a_failed_write_lets_go_of_its_file() {
    let mut volume = empty_volume();
    let fd = volume.open(path("a"), Mode::WRITE, false).unwrap();
    DISK.with_borrow_mut(|disk| disk.is_full = true);
    assert_eq!(code(volume.write(fd, Position::Cursor, &cells("lost"))), Some(Code::NoSpace));
    settled("a", |disk| disk.is_full = false);
    volume.write(fd, Position::Cursor, &cells("kept")).unwrap();
    assert_eq!(contents(&mut volume, "a").unwrap(), "kept");
}

#[test]
fn a_rename_takes_descriptors_along_and_loses_nothing() {
    let mut volume = empty_volume();
    assert_eq!(code(Volume::<Disk>::make_directory(&path("d/e"), false)), Some(Code::NoEntry));
    Volume::<Disk>::make_directory(&path("d/e"), true).unwrap();
    let [inside, beside] = ["d/a", "da"].map(|name| volume.open(path(name), Mode::WRITE, false));
    for (from, to, refusal) in [
        ("d", "d/e/f", Code::Invalid),
        ("/", "x", Code::Invalid),
        ("d", "da", Code::NotDirectory),
        ("da", "d", Code::IsDirectory),
        ("x", "y", Code::NoEntry),
    ] {
        assert_eq!(code(volume.rename(&path(from), &path(to))), Some(refusal));
    }
    volume.rename(&path("d"), &path("x")).unwrap();
    assert_eq!(volume.path_of(inside.unwrap()), Some(path("x/a")));
    assert_eq!(volume.path_of(beside.unwrap()), Some(path("da")));
}

#[test]
fn gusts_own_files_are_out_of_reach() {
    empty_volume();
    for name in [".gust-script", "a", "d/.gust"] {
        <Disk as Fs>::replace(name, &[]).unwrap();
    }
    let mut names = Vec::new();
    for folder in ["/", "d"] {
        Volume::<Disk>::list(&path(folder), &mut |name| names.push(name.to_string())).unwrap();
    }
    assert_eq!(names, ["a", ".gust"]);
    assert_eq!(script_path("//d/./../../.Gust-script"), Err(Code::Access));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_path_is_made_normal_or_refused(text in r"(/|\.|\.\.|\.gust|a|é| |\\|\x00|x{40}){0,12}") {
        if let Ok(normal) = script_path(&text) {
            let normal = normal.as_str();
            let is_plain = |part| !["", ".", ".."].contains(&part);
            prop_assert!(normal.is_empty() || normal.split('/').all(is_plain));
            prop_assert!(!normal.starts_with(".gust") && !normal.contains('\0'));
            prop_assert!(normal.is_empty() || path(normal).as_str() == normal);
        }
    }

    /// The reference keeps each descriptor's name, and one text for each name.
    #[test]
    fn every_reader_sees_every_write(steps in prop::collection::vec((0..7, 0..3_usize, 0..3_usize), 0..60)) {
        const NAMES: [&str; 3] = ["a", "ab", "b"];
        let mut volume = empty_volume();
        let mut texts: [Option<String>; 3] = Default::default();
        let mut open: Vec<(u32, Option<usize>)> = Vec::new();
        for (action, one, other) in steps {
            let here = path(NAMES[one]);
            match action {
                0 if open.len() < OPEN_FILES => {
                    open.push((volume.open(here, Mode::APPEND, false).unwrap(), Some(one)));
                    texts[one].get_or_insert_default();
                }
                1 | 2 if one < open.len() => {
                    let outcome = volume.write(open[one].0, Position::Cursor, &cells(NAMES[other]));
                    prop_assert_eq!(code(outcome), open[one].1.is_none().then_some(Code::NoEntry));
                    if let Some(name) = open[one].1 {
                        texts[name].as_mut().unwrap().push_str(NAMES[other]);
                    }
                }
                3 if one < open.len() => volume.close(open.remove(one).0).unwrap(),
                4 => {
                    prop_assert_eq!(volume.remove(&here).is_ok(), texts[one].take().is_some());
                    open.iter_mut().for_each(|(_, name)| *name = name.filter(|&name| name != one));
                }
                5 if texts[one].is_some() && one != other => {
                    volume.rename(&here, &path(NAMES[other])).unwrap();
                    texts[other] = texts[one].take();
                    for (_, name) in &mut open {
                        *name = if *name == Some(one) { Some(other) } else { name.filter(|&name| name != other) };
                    }
                }
                _ => prop_assert_eq!(&contents(&mut volume, NAMES[one]), &texts[one]),
            }
        }
        open.iter().for_each(|&(number, _)| volume.close(number).unwrap());
        prop_assert!(DISK.with_borrow(|disk| disk.open.is_empty()));
        prop_assert_eq!(NAMES.map(|name| contents(&mut volume, name)), texts);
    }
}
