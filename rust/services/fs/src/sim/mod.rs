//! The volume: one folder of the PC. cap-std resolves each path, so no symbolic link leads out of it.

mod room;

use std::cell::{OnceCell, RefCell};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process;

use cap_std::fs::{Dir, OpenOptions};
use gust_hal::Bytes;
use gust_hal::posix::{Code, Result};
use gust_services::fs::driver::{Access, Entry, File, Fs, Space};

use crate::host;
use crate::posix::{code, copy_in, copy_out};
use crate::slots::Slots;

struct Opened {
    file: cap_std::fs::File,
    /// Its length when it was opened.
    old_length: u64,
    /// The lowest position that has changed since.
    first_change: Option<u64>,
}

impl Opened {
    fn superseded_blocks(&self) -> u64 {
        self.first_change.map_or(0, |position| room::superseded(self.old_length, position))
    }
}

thread_local! {
    static ROOT: OnceCell<Option<Dir>> = const { OnceCell::new() };
    static FILES: RefCell<Slots<Opened>> = const { RefCell::new(Slots::new()) };
}

/// The volume.
pub struct Driver;

fn with_root<R>(action: impl FnOnce(&Dir) -> io::Result<R>) -> Result<R> {
    ROOT.with(|root| {
        let root = root.get_or_init(|| {
            let folder = host::options().volume.as_deref().unwrap_or(Path::new("."));
            Dir::open_ambient_dir(folder, cap_std::ambient_authority()).ok()
        });
        action(root.as_ref().ok_or(Code::NoVolume)?).map_err(code)
    })
}

fn with_file<R>(file: File, action: impl FnOnce(&mut Opened) -> io::Result<R>) -> Result<R> {
    FILES.with_borrow_mut(|files| action(files.get(file.0)?).map_err(code))
}

/// A board's volume with what the folder holds, if the folder is to have such a size.
fn board_space() -> Result<Option<Space>> {
    let Some(size) = host::options().volume_size else {
        return Ok(None);
    };
    let blocks = u32::try_from(size as u64 / room::BLOCK).unwrap_or(u32::MAX);
    let used = with_root(|root| room::of_directory(root, blocks.into()))?
        + FILES
            .with_borrow(|files| files.iter().map(|(_, one)| one.superseded_blocks()).sum::<u64>());
    let free_blocks = u64::from(blocks).saturating_sub(used) as u32;
    Ok(Some(Space { block_size: room::BLOCK as u32, blocks, free_blocks }))
}

fn check_room(blocks: u64) -> Result {
    match board_space()? {
        Some(space) if blocks > space.free_blocks.into() => Err(Code::NoSpace),
        _ => Ok(()),
    }
}

/// Checks that there is room to change a file from `position` on, and to leave it `new_length` long.
fn begin_change(file: File, position: u64, new_length: u64) -> Result {
    let (first_change, growth) = with_file(file, |opened| {
        let length = opened.file.metadata()?.len();
        let first_change = opened.first_change.unwrap_or(length).min(position);
        let before = room::of_file(length) + opened.superseded_blocks();
        let after = room::of_file(new_length) + room::superseded(opened.old_length, first_change);
        // Shortening a file only lets blocks go.
        Ok((first_change, if new_length < length { 0 } else { after.saturating_sub(before) }))
    })?;
    if growth > 0 {
        check_room(growth)?;
    }
    with_file(file, |opened| {
        opened.first_change = Some(first_change);
        Ok(())
    })
}

fn or_root(path: &str) -> &str {
    if path.is_empty() { "." } else { path }
}

/// Refuses all but a plain file, or nothing. Opening a pipe, for one, would block the script.
fn check_is_file(root: &Dir, path: &str) -> io::Result<()> {
    match root.metadata(or_root(path)) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Err(io::ErrorKind::InvalidInput.into()),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

fn replace(root: &Dir, path: &str, draft: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = root.create(draft)?;
    if let Ok(old) = root.metadata(path) {
        file.set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.sync_data()?;
    root.rename(draft, root, path)
}

impl Fs for Driver {
    fn open(path: &str, access: Access) -> Result<File> {
        let file = with_root(|root| {
            check_is_file(root, path)?;
            let mut options = OpenOptions::new();
            options.read(true).write(access != Access::Read).create(access == Access::Create);
            root.open_with(path, &options)
        })?;
        let old_length = file.metadata().map_err(code)?.len();
        let opened = Opened { file, old_length, first_change: None };
        FILES.with_borrow_mut(|files| files.insert(opened)).map(File)
    }

    fn close(file: File) -> Result {
        match FILES.with_borrow_mut(|files| files.remove(file.0)) {
            Some(opened) if opened.first_change.is_some() => opened.file.sync_data().map_err(code),
            _ => Ok(()),
        }
    }

    fn read(file: File, position: u32, into: &Bytes) -> Result<usize> {
        copy_in(into, |staging| {
            with_file(file, |opened| {
                opened.file.seek(SeekFrom::Start(position.into()))?;
                opened.file.read(staging)
            })
        })
    }

    fn write(file: File, position: Option<u32>, bytes: &Bytes) -> Result {
        let length = with_file(file, |opened| opened.file.metadata())?.len();
        let start = position.map_or(length, u64::from);
        begin_change(file, start, length.max(start + bytes.len() as u64))?;
        with_file(file, |opened| {
            opened.file.seek(position.map_or(SeekFrom::End(0), |at| SeekFrom::Start(at.into())))?;
            opened.file.write_all(&copy_out(bytes))
        })
    }

    fn truncate(file: File, length: u32) -> Result {
        begin_change(file, length.into(), length.into())?;
        with_file(file, |opened| opened.file.set_len(length.into()))
    }

    fn replace(path: &str, bytes: &Bytes) -> Result {
        check_room(room::of_file(bytes.len() as u64))?;
        with_root(|root| {
            check_is_file(root, path)?;
            // A link is written through, as by any other call, and not replaced.
            let target = root.canonicalize(path).unwrap_or_else(|_| path.into());
            let target = target.to_str().unwrap_or(path);
            // Beside the target, since a rename cannot cross from one of the PC's disks to another.
            let draft = Path::new(target).with_file_name(format!(".gust-{}", process::id()));
            replace(root, target, &draft, &copy_out(bytes))
                .inspect_err(|_| drop(root.remove_file(&draft)))
        })
    }

    fn stat(path: &str) -> Result<Entry> {
        let found = with_root(|root| root.metadata(or_root(path)))?;
        Ok(if found.is_dir() { Entry::Directory } else { Entry::File(found.len()) })
    }

    fn space() -> Result<Space> {
        if let Some(space) = board_space()? {
            return Ok(space);
        }
        let disk = with_root(|root| Ok(rustix::fs::fstatvfs(root)?))?;
        let count = |number| u32::try_from(number).unwrap_or(u32::MAX);
        let (blocks, free_blocks) = (count(disk.f_blocks), count(disk.f_bavail));
        Ok(Space { block_size: count(disk.f_frsize), blocks, free_blocks })
    }

    fn list(path: &str, sink: &mut dyn FnMut(&str)) -> Result {
        let entries: Vec<_> = with_root(|root| root.read_dir(or_root(path))?.collect())?;
        entries.iter().for_each(|entry| sink(&entry.file_name().to_string_lossy()));
        Ok(())
    }

    fn make_directory(path: &str) -> Result {
        check_room(room::OF_NEW_DIRECTORY)?;
        with_root(|root| root.create_dir(or_root(path)))
    }

    fn remove(path: &str) -> Result {
        with_root(|root| {
            if root.symlink_metadata(path)?.is_dir() {
                root.remove_dir(path)
            } else {
                root.remove_file(path)
            }
        })
    }

    fn rename(from: &str, to: &str) -> Result {
        with_root(|root| root.rename(from, root, to))
    }
}
