//! The volume: one folder of the PC. cap-std resolves each path, so no symbolic link leads out of it.

use std::cell::{OnceCell, RefCell};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process;

use cap_std::fs::{Dir, OpenOptions};
use gust_hal::Bytes;
use gust_hal::posix::{Code, Result};
use gust_services::fs::driver::{Access, Entry, File, Fs};

use crate::host;
use crate::posix::{code, copy_in, copy_out};
use crate::slots::Slots;

struct Opened {
    file: cap_std::fs::File,
    is_changed: bool,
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
        FILES.with_borrow_mut(|files| files.insert(Opened { file, is_changed: false })).map(File)
    }

    fn close(file: File) -> Result {
        match FILES.with_borrow_mut(|files| files.remove(file.0)) {
            Some(opened) if opened.is_changed => opened.file.sync_data().map_err(code),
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
        with_file(file, |opened| {
            opened.is_changed = true;
            opened.file.seek(position.map_or(SeekFrom::End(0), |at| SeekFrom::Start(at.into())))?;
            opened.file.write_all(&copy_out(bytes))
        })
    }

    fn truncate(file: File, length: u32) -> Result {
        with_file(file, |opened| {
            opened.is_changed = true;
            opened.file.set_len(length.into())
        })
    }

    fn replace(path: &str, bytes: &Bytes) -> Result {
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

    fn list(path: &str, sink: &mut dyn FnMut(&str)) -> Result {
        let entries: Vec<_> = with_root(|root| root.read_dir(or_root(path))?.collect())?;
        entries.iter().for_each(|entry| sink(&entry.file_name().to_string_lossy()));
        Ok(())
    }

    fn make_directory(path: &str) -> Result {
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
