//! What a connection runs over.

use embedded_io::{ErrorKind, ErrorType, Read, Write};
use gust_hal::Bytes;
use gust_hal::posix::Code;

/// The error of a [`Transport`]. `embedded-io` has no kind for a call that would have to wait, so
/// that is told by [`Code::WouldBlock`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure(pub Code);

impl embedded_io::Error for Failure {
    fn kind(&self) -> ErrorKind {
        match self.0 {
            Code::BrokenPipe => ErrorKind::BrokenPipe,
            Code::ConnectionAborted => ErrorKind::ConnectionAborted,
            Code::ConnectionRefused => ErrorKind::ConnectionRefused,
            Code::ConnectionReset => ErrorKind::ConnectionReset,
            Code::NoBuffers => ErrorKind::OutOfMemory,
            Code::NotConnected => ErrorKind::NotConnected,
            Code::TimedOut => ErrorKind::TimedOut,
            Code::Tls => ErrorKind::InvalidData,
            _ => ErrorKind::Other,
        }
    }
}

/// A stream whose calls never wait.
pub trait Transport: ErrorType<Error = Failure> + Read + Write {
    /// [`Write::write`] for bytes in a script's memory, which cannot be borrowed as a slice.
    /// A stream that can take them where they lie saves the copy.
    fn write_cells(&mut self, bytes: &Bytes) -> Result<usize, Failure> {
        let (mut staging, mut written) = ([0; 128], 0);
        for part in bytes.chunks(staging.len()) {
            staging.iter_mut().zip(part).for_each(|(byte, cell)| *byte = cell.get());
            match self.write(staging.get(..part.len()).unwrap_or_default()) {
                Ok(count) if count < part.len() => return Ok(written + count),
                Ok(count) => written += count,
                Err(failure) if written == 0 => return Err(failure),
                Err(_) => break,
            }
        }
        Ok(written)
    }
}
