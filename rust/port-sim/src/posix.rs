//! What files and sockets share: the PC's errors as scripts see them, and their bytes as it does.

use std::io::{self, ErrorKind};

use gust_hal::Bytes;
use gust_hal::posix::{Code, Result};
use rustix::io::Errno;

pub fn code(error: io::Error) -> Code {
    match Errno::from_io_error(&error) {
        Some(Errno::MFILE | Errno::NFILE) => return Code::TooManyOpen,
        Some(Errno::AFNOSUPPORT) => return Code::FamilyUnsupported,
        Some(Errno::INPROGRESS) => return Code::WouldBlock,
        Some(Errno::LOOP) => return Code::Invalid,
        Some(Errno::MSGSIZE) => return Code::MessageTooLong,
        Some(Errno::NOBUFS) => return Code::NoBuffers,
        _ => {}
    }
    match error.kind() {
        ErrorKind::AddrInUse => Code::AddressInUse,
        ErrorKind::AddrNotAvailable => Code::AddressNotAvailable,
        ErrorKind::AlreadyExists => Code::Exists,
        ErrorKind::BrokenPipe => Code::BrokenPipe,
        ErrorKind::ConnectionAborted => Code::ConnectionAborted,
        ErrorKind::ConnectionRefused => Code::ConnectionRefused,
        ErrorKind::ConnectionReset => Code::ConnectionReset,
        ErrorKind::DirectoryNotEmpty => Code::NotEmpty,
        ErrorKind::HostUnreachable => Code::HostUnreachable,
        ErrorKind::Interrupted | ErrorKind::WouldBlock => Code::WouldBlock,
        ErrorKind::InvalidFilename => Code::NameTooLong,
        ErrorKind::InvalidInput => Code::Invalid,
        ErrorKind::IsADirectory => Code::IsDirectory,
        ErrorKind::NetworkDown => Code::NetworkDown,
        ErrorKind::NetworkUnreachable => Code::NetworkUnreachable,
        ErrorKind::NotADirectory => Code::NotDirectory,
        ErrorKind::NotConnected => Code::NotConnected,
        ErrorKind::NotFound => Code::NoEntry,
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Code::Access,
        ErrorKind::FileTooLarge | ErrorKind::QuotaExceeded | ErrorKind::StorageFull => {
            Code::NoSpace
        }
        ErrorKind::TimedOut => Code::TimedOut,
        ErrorKind::Unsupported => Code::Unsupported,
        _ => Code::Io,
    }
}

/// A script's bytes as a slice that the PC can read.
pub fn copy_out(bytes: &Bytes) -> Vec<u8> {
    bytes.iter().map(std::cell::Cell::get).collect()
}

/// Has `read` fill a slice the size of `into`, and moves what it counted there.
pub fn copy_in(into: &Bytes, read: impl FnOnce(&mut [u8]) -> Result<usize>) -> Result<usize> {
    let mut staging = vec![0; into.len()];
    let count = read(&mut staging)?;
    into.iter().zip(&staging[..count]).for_each(|(cell, &byte)| cell.set(byte));
    Ok(count)
}
