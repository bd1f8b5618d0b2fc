//! What a client is told of a refusal.

use core::ffi::CStr;

use gust_upload::Refusal;

use crate::sys;

pub fn refuse(receipt: &mut sys::gust_receipt, refusal: Refusal) {
    let (code, sentence) = explain(refusal);
    (receipt.code, receipt.refusal) = (code, sentence.as_ptr());
}

/// SMP's code for a refusal, and the sentence that goes with it.
fn explain(refusal: Refusal) -> (sys::mcumgr_err_t, &'static CStr) {
    const TOO_LARGE: &str = concat!(
        "the script is over CONFIG_GUST_UPLOAD_MAX_SIZE, which is ",
        env!("CONFIG_GUST_UPLOAD_MAX_SIZE"),
        " KiB\0"
    );
    const TOO_LARGE_IN_C: &CStr = match CStr::from_bytes_with_nul(TOO_LARGE.as_bytes()) {
        Ok(sentence) => sentence,
        Err(_) => unreachable!(),
    };
    match refusal {
        Refusal::NotBegun => (sys::MGMT_ERR_EBADSTATE, c"no upload is under way"),
        Refusal::Empty => (sys::MGMT_ERR_EINVAL, c"the script is empty"),
        Refusal::TooLarge => (sys::MGMT_ERR_EMSGSIZE, TOO_LARGE_IN_C),
        Refusal::Overrun => (sys::MGMT_ERR_EINVAL, c"there is more data than announced"),
        Refusal::NoVolume => (sys::MGMT_ERR_EBADSTATE, c"the volume did not mount"),
        Refusal::Full => (sys::MGMT_ERR_ENOMEM, c"the volume is full"),
        Refusal::RoomMade => (
            sys::MGMT_ERR_EBUSY,
            c"the volume was full, so an earlier script was removed; try again",
        ),
        Refusal::Unwritable => (sys::MGMT_ERR_EUNKNOWN, c"the volume cannot be written"),
        Refusal::Damaged => (sys::MGMT_ERR_ECORRUPT, c"the script does not match its hash"),
        Refusal::TooNew => {
            (sys::MGMT_ERR_EINVAL, c"the script was sealed for a newer version of Gust")
        }
        Refusal::NotSigned => (
            sys::MGMT_ERR_EACCESSDENIED,
            c"the script is not signed, and this firmware needs that (see --key)",
        ),
        Refusal::NotTrusted => {
            (sys::MGMT_ERR_EACCESSDENIED, c"the signature was not made with this firmware's key")
        }
        // Only a build with a key comes to the rest, so no other needs their words.
        _ if !cfg!(CONFIG_GUST_UPLOAD_SIGNED) => (sys::MGMT_ERR_EACCESSDENIED, c""),
        Refusal::NoCounter => (
            sys::MGMT_ERR_EACCESSDENIED,
            c"CONFIG_GUST_UPLOAD_REQUIRE_COUNTER needs a seal with a counter (see --counter)",
        ),
        Refusal::OtherDevice => {
            (sys::MGMT_ERR_EACCESSDENIED, c"the script was signed for another device")
        }
        Refusal::Replayed => (
            sys::MGMT_ERR_EACCESSDENIED,
            c"this is a replay: its counter is not above the device's; sign the script again",
        ),
        Refusal::CounterUnreadable => (
            sys::MGMT_ERR_EBADSTATE,
            c"the device's counter is damaged; `js rm .gust.v1.count` starts it from 0",
        ),
    }
}
