//! Failures of files and sockets, which scripts know by their POSIX names.

/// Defines the codes. `zephyr/src/posix.c` converts a C library's numbers to these.
macro_rules! codes {
    ($($code:ident $number:literal $name:literal $text:literal,)+) => {
        /// A failure of a file or a socket.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`: ", $text, ".")] $code,)+
        }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Self] = &[$(Self::$code),+];
        }

        const NUMBERS: &[u8] = &[$($number),+];
        /// One string, since a table of slices would take more flash than the text does.
        const WORDS: &str = concat!($($name, ":", $text, ":"),+);
    };
}

codes! {
    Io 5 "EIO" "input/output error",
    Access 13 "EACCES" "permission denied",
    AddressInUse 112 "EADDRINUSE" "address already in use",
    AddressNotAvailable 125 "EADDRNOTAVAIL" "address not available",
    BadDescriptor 9 "EBADF" "bad file descriptor",
    BrokenPipe 32 "EPIPE" "the socket is closed",
    ConnectionAborted 113 "ECONNABORTED" "connection aborted",
    ConnectionRefused 111 "ECONNREFUSED" "connection refused",
    ConnectionReset 104 "ECONNRESET" "connection reset by peer",
    Exists 17 "EEXIST" "file already exists",
    FamilyUnsupported 106 "EAFNOSUPPORT" "address family not in this build",
    HostUnreachable 118 "EHOSTUNREACH" "host unreachable",
    Invalid 22 "EINVAL" "invalid argument",
    IsDirectory 21 "EISDIR" "is a directory",
    MessageTooLong 122 "EMSGSIZE" "message too long",
    NameTooLong 91 "ENAMETOOLONG" "name too long",
    NetworkDown 115 "ENETDOWN" "network is down",
    NetworkUnreachable 114 "ENETUNREACH" "network unreachable",
    NoBuffers 105 "ENOBUFS" "out of buffers",
    NoEntry 2 "ENOENT" "no such file or directory",
    NoSpace 28 "ENOSPC" "no space left",
    NotConnected 128 "ENOTCONN" "not connected",
    NotDirectory 20 "ENOTDIR" "not a directory",
    NotEmpty 90 "ENOTEMPTY" "directory not empty",
    TimedOut 116 "ETIMEDOUT" "timed out",
    TooManyOpen 24 "EMFILE" "too many are open",
    Unsupported 134 "ENOTSUP" "not supported",
    WouldBlock 11 "EAGAIN" "not ready",
    HostNotFound 200 "ENOTFOUND" "host name not found",
    Tls 71 "EPROTO" "TLS failed, as for a damaged record or an alert",
    NoVolume 5 "EIO" "the volume did not mount, and was left as it is",
}

/// The result of a call on a file or a socket.
pub type Result<T = ()> = core::result::Result<T, Code>;

impl Code {
    /// The code with this number. One that has none is [`Code::Io`].
    pub fn from_number(number: u8) -> Self {
        Self::ALL.iter().copied().find(|code| code.number() == number).unwrap_or(Self::Io)
    }

    /// The number, which is that of Zephyr's C library on every platform.
    pub fn number(self) -> u8 {
        NUMBERS[self as usize]
    }

    /// The POSIX name, such as `ENOENT`.
    pub fn name(self) -> &'static str {
        word(2 * self as usize)
    }

    /// A few words for people.
    pub fn text(self) -> &'static str {
        word(2 * self as usize + 1)
    }
}

#[inline(never)]
fn word(index: usize) -> &'static str {
    let bytes = WORDS.as_bytes().split(|&byte| byte == b':').nth(index).unwrap_or_default();
    str::from_utf8(bytes).unwrap_or_default()
}
