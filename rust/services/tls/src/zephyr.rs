//! Mbed TLS, through `glue/`.
//!
//! Each call there takes any number for a socket, and uses the pointers that it is passed only
//! until it returns. That is what "as above" means below.

use gust_hal::posix::{self, Code};
use gust_hal::{Bytes, Platform};
use gust_services::ids::sockets::resource;
use gust_services::sockets::driver::{Readiness, Socket};
use gust_services::tls::driver::{Detail, Part, Progress, Settings, Tls};
use gust_services::tls::model::failure::{Failure, Reason};

use super::posix_call;
use crate::host::Zephyr;
use crate::supervisor::{self, unkillable};
use crate::sys::{self, gust_tls_outcome, gust_tls_settings, gust_tls_status};

pub struct Driver;

#[inline(never)]
fn progress(status: gust_tls_status, number: i32) -> Result<Progress, Failure> {
    Err(Failure::Tls(match status {
        sys::GUST_TLS_DONE => return Ok(Progress::Done),
        sys::GUST_TLS_BUSY => return Ok(Progress::Busy),
        sys::GUST_TLS_WANTS_READ => return Ok(Progress::Waits(Readiness::READ)),
        sys::GUST_TLS_WANTS_WRITE => return Ok(Progress::Waits(Readiness::WRITE)),
        sys::GUST_TLS_SOCKET_FAILED => {
            let code = posix_call(Code::NetworkDown, || number).err();
            return Err(Failure::Socket(code.unwrap_or(Code::Io)));
        }
        sys::GUST_TLS_ALERTED => return Err(Failure::Alert(number as u8)),
        sys::GUST_TLS_UNKNOWN_ISSUER => Reason::untrusted(false, number == 0),
        sys::GUST_TLS_SELF_SIGNED => Reason::untrusted(true, number == 0),
        sys::GUST_TLS_FORGED => Reason::Forged,
        sys::GUST_TLS_EXPIRED => Reason::Expired,
        sys::GUST_TLS_NOT_YET_VALID => Reason::NotYetValid,
        sys::GUST_TLS_WRONG_PURPOSE => Reason::WrongPurpose,
        sys::GUST_TLS_WRONG_NAME => Reason::WrongName,
        sys::GUST_TLS_UNUSABLE_CERTIFICATE => Reason::UnusableCertificate,
        sys::GUST_TLS_NO_CERTIFICATE => Reason::NoCertificate,
        sys::GUST_TLS_UNUSABLE_CREDENTIALS => Reason::UnusableCredentials,
        sys::GUST_TLS_NOT_TLS => Reason::NotTls,
        sys::GUST_TLS_NO_SHARED_VERSION => Reason::NoSharedVersion,
        sys::GUST_TLS_NO_SHARED_CIPHER => Reason::NoSharedCipher,
        sys::GUST_TLS_NO_SHARED_PROTOCOL => Reason::NoSharedProtocol,
        sys::GUST_TLS_HUNG_UP => Reason::HungUp,
        sys::GUST_TLS_TOO_LONG => Reason::TooLong,
        sys::GUST_TLS_NO_MEMORY => Reason::NoMemory,
        _ => Reason::Broken,
    }))
}

impl Tls for Driver {
    fn now() -> Option<i64> {
        let mut seconds = 0;
        // SAFETY: as above.
        unkillable(|| unsafe { sys::gust_tls_now(&mut seconds) }).then_some(seconds)
    }

    fn has_credentials(tag: i32) -> Option<bool> {
        // SAFETY: takes any number.
        Some(unkillable(|| unsafe { sys::gust_tls_has_credentials(tag) }))
    }

    fn open(socket: Socket, settings: &Settings) -> Result<(), Failure> {
        let settings = gust_tls_settings {
            now: settings.now.unwrap_or(0),
            has_date: settings.now.is_some(),
            tag: settings.tag.unwrap_or(0),
            has_tag: settings.tag.is_some(),
            is_server: settings.is_server,
            verifies_peer: settings.verifies_peer,
            host_is_address: settings.host_is_address,
        };
        // SAFETY: as above.
        progress(unkillable(|| unsafe { sys::gust_tls_open(socket.0, &settings) }), 0).map(drop)
    }

    fn add(socket: Socket, part: Part, bytes: &Bytes) -> Result<(), Failure> {
        let part = match part {
            Part::Authority => sys::GUST_TLS_AUTHORITY,
            Part::Certificate => sys::GUST_TLS_CHAIN,
            Part::Key => sys::GUST_TLS_KEY,
            Part::Protocol => sys::GUST_TLS_OFFER,
            Part::Host => sys::GUST_TLS_HOST,
        };
        // SAFETY: as above.
        let add =
            || unsafe { sys::gust_tls_add(socket.0, part, bytes.as_ptr().cast(), bytes.len()) };
        progress(unkillable(add), 0).map(drop)
    }

    fn shake_hands(socket: Socket) -> Result<Progress, Failure> {
        let mut outcome = gust_tls_outcome { status: sys::GUST_TLS_BROKEN, number: 0 };
        // SAFETY: as above.
        unkillable(|| unsafe { sys::gust_tls_shake_hands(socket.0, &mut outcome) });
        progress(outcome.status, outcome.number)
    }

    fn send(socket: Socket, bytes: &Bytes) -> posix::Result<usize> {
        // SAFETY: as above.
        posix_call(Code::NetworkDown, || unsafe {
            sys::gust_tls_send(socket.0, bytes.as_ptr().cast(), bytes.len())
        })
    }

    fn receive(socket: Socket, into: &Bytes) -> posix::Result<usize> {
        // SAFETY: as above; cells may be written through a shared reference.
        posix_call(Code::NetworkDown, || unsafe {
            sys::gust_tls_receive(socket.0, into.as_ptr().cast_mut().cast(), into.len())
        })
    }

    fn has_input(socket: Socket) -> bool {
        // SAFETY: as above.
        unsafe { sys::gust_tls_has_input(socket.0) }
    }

    fn describe(socket: Socket, detail: Detail, into: &Bytes) -> usize {
        let detail = match detail {
            Detail::Protocol => sys::GUST_TLS_PROTOCOL,
            Detail::ServerName => sys::GUST_TLS_SERVER_NAME,
            Detail::Cipher => sys::GUST_TLS_CIPHER,
            Detail::Version => sys::GUST_TLS_VERSION,
            Detail::Peer => sys::GUST_TLS_PEER,
        };
        let start = into.as_ptr().cast_mut().cast();
        // SAFETY: as above; cells may be written through a shared reference.
        unsafe { sys::gust_tls_describe(socket.0, detail, start, into.len()) }
    }

    fn close(socket: Socket) {
        // SAFETY: as above.
        unkillable(|| unsafe { sys::gust_tls_close(socket.0) });
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_tls_stepped(socket: u8) {
    Zephyr::with_mailbox(|mailbox| mailbox.notify(resource::SOCKET.of(socket)));
    supervisor::wake();
}
