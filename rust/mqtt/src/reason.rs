//! Reason codes (section 2.4 of MQTT 5), and the return codes of a CONNACK in 3.1.1.

use crate::word;

/// The first code that is a failure, and the one that gives no reason.
pub const FAILURE: u8 = 0x80;

const RETURN_CODES: &str = ",Unacceptable protocol version,Identifier rejected,\
    Server unavailable,Bad username or password,Not authorized";

const FAILURES: &str = "Unspecified error,Malformed Packet,Protocol Error,\
    Implementation specific error,Unsupported Protocol Version,Client Identifier not valid,\
    Bad User Name or Password,Not authorized,Server unavailable,Server busy,Banned,,\
    Bad authentication method,,,Topic Filter invalid,Topic Name invalid,\
    Packet identifier in use,,Receive Maximum exceeded,,Packet too large,,Quota exceeded,,\
    Payload format invalid,Retain not supported,QoS not supported,Use another server,\
    Server moved,Shared Subscriptions not supported,Connection rate exceeded,,\
    Subscription Identifiers not supported,Wildcard Subscriptions not supported";

/// The name of a code that a request can fail with. Those that only a DISCONNECT has are left out.
pub fn name(code: u8) -> &'static str {
    let words = if code < FAILURE { RETURN_CODES } else { FAILURES };
    match word(words, (code & !FAILURE).into()) {
        "" => word(FAILURES, 0),
        name => name,
    }
}

/// Whether a broker that refuses a connection with this code is only unable to take it now.
pub(crate) fn is_passing(code: u8) -> bool {
    matches!(code, 3 | 0x88 | 0x89 | 0x9f)
}
