//! Why a handshake failed, with the `code` that Node.js gives it and what to do.

use gust_hal::posix::Code;

macro_rules! reasons {
    ($($reason:ident $code:literal $text:literal,)+) => {
        /// What this side found wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Reason {
            $(#[doc = concat!("`", $code, "`: ", $text, ".")] $reason,)+
        }

        /// One string, since a table of slices would take more flash than the text does.
        const WORDS: &str = concat!($($code, "|", $text, "|"),+);
    };
}

reasons! {
    UnknownIssuer "UNABLE_TO_VERIFY_LEAF_SIGNATURE"
        "no trusted authority issued its certificate; pass that as ca",
    UnknownRoot "UNABLE_TO_GET_ISSUER_CERT_LOCALLY"
        "its chain leads to no trusted authority; pass that as ca",
    SelfSigned "DEPTH_ZERO_SELF_SIGNED_CERT" "its certificate is self-signed; pass that as ca",
    SelfSignedRoot "SELF_SIGNED_CERT_IN_CHAIN"
        "its chain ends in a self-signed certificate that is not trusted; pass that as ca",
    Forged "CERT_SIGNATURE_FAILURE" "a certificate lacks the signature of the issuer that it names",
    Expired "CERT_HAS_EXPIRED" "a certificate has expired, if the clock is right",
    NotYetValid "CERT_NOT_YET_VALID" "a certificate is not yet valid, if the clock is right",
    WrongPurpose "INVALID_PURPOSE" "its certificate is not for this purpose",
    WrongName "ERR_TLS_CERT_ALTNAME_INVALID"
        "its certificate is not for that name; check the host, or pass servername",
    UnusableCertificate "CERT_REJECTED"
        "a certificate is malformed, or its key or signature is weak or of a kind that is not built in",
    NoCertificate "ERR_SSL_PEER_DID_NOT_RETURN_A_CERTIFICATE" "it sent no certificate",
    UnusableCredentials "ERR_OSSL_UNSUPPORTED"
        "this side's own certificates or key are damaged, or of a kind that is not built in",
    NotTls "ERR_SSL_WRONG_VERSION_NUMBER" "it does not speak TLS; check the port",
    NoSharedVersion "ERR_SSL_UNSUPPORTED_PROTOCOL" "it does not speak TLS 1.2",
    NoSharedCipher "ERR_SSL_NO_SHARED_CIPHER" "it has no cipher suite in common with this side",
    NoSharedProtocol "ERR_SSL_NO_APPLICATION_PROTOCOL" "it has none of the ALPNProtocols",
    HungUp "ECONNRESET" "it closed the connection",
    TimedOut "ERR_TLS_HANDSHAKE_TIMEOUT" "it took longer than the handshakeTimeout",
    Crowded "ENOBUFS" "it was the slowest of too many at once",
    TooLong "EMSGSIZE"
        "a message is too long; see CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN and CONFIG_GUST_TLS_SEND_SIZE",
    NoMemory "ENOMEM" "out of memory; close a connection, or raise CONFIG_MBEDTLS_HEAP_SIZE",
    Broken "EPROTO" "it broke the rules of TLS",
}

impl Reason {
    /// For a chain that leads to no trusted authority, by what its last certificate is.
    pub fn untrusted(is_self_signed: bool, is_the_first: bool) -> Self {
        match (is_self_signed, is_the_first) {
            (true, true) => Self::SelfSigned,
            (true, false) => Self::SelfSignedRoot,
            (false, true) => Self::UnknownIssuer,
            (false, false) => Self::UnknownRoot,
        }
    }

    /// Whether it is a check of the peer's certificates.
    pub fn is_a_check(self) -> bool {
        self as u8 <= Self::NoCertificate as u8
    }

    /// The code, and a few words about the peer.
    #[inline(never)]
    pub fn words(self) -> (&'static str, &'static str) {
        let all = WORDS.as_bytes().split(|&byte| byte == b'|');
        let mut own = all.skip(2 * self as usize).map(|it| str::from_utf8(it).unwrap_or_default());
        (own.next().unwrap_or_default(), own.next().unwrap_or_default())
    }
}

/// How a handshake ended, if not well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// This side gave up.
    Tls(Reason),
    /// The peer did, with this alert.
    Alert(u8),
    /// The connection beneath it failed.
    Socket(Code),
}

/// The code of an alert without its `ERR_SSL_`, and a few words about the peer that sent it.
pub fn alert_words(alert: u8) -> (&'static str, &'static str) {
    const REFUSED: &str = "it refused this side's certificate";
    match alert {
        40 => (
            "SSLV3_ALERT_HANDSHAKE_FAILURE",
            "it has no cipher suite in common with this side, or wants a cert and key",
        ),
        42 => ("SSLV3_ALERT_BAD_CERTIFICATE", REFUSED),
        43 => ("SSLV3_ALERT_UNSUPPORTED_CERTIFICATE", REFUSED),
        45 => ("SSLV3_ALERT_CERTIFICATE_EXPIRED", REFUSED),
        46 => ("SSLV3_ALERT_CERTIFICATE_UNKNOWN", REFUSED),
        48 => ("TLSV1_ALERT_UNKNOWN_CA", REFUSED),
        70 => ("TLSV1_ALERT_PROTOCOL_VERSION", Reason::NoSharedVersion.words().1),
        112 => ("TLSV1_UNRECOGNIZED_NAME", "it does not serve that name"),
        120 => ("TLSV1_ALERT_NO_APPLICATION_PROTOCOL", Reason::NoSharedProtocol.words().1),
        _ => ("TLS_ALERT", "it gave up"),
    }
}
