//! Capacities. Zephyr's build passes its Kconfig values in the environment; the defaults are a PC's.

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident = $option:literal or $default:expr;)+) => {$(
        $(#[$doc])*
        pub const $name: usize = match option_env!($option) {
            None => $default,
            Some(text) => match usize::from_str_radix(text, 10) {
                Ok(value) => value,
                Err(_) => panic!("a limit must be a decimal number"),
            },
        };
    )+};
}

settings! {
    /// Resources that the application can register.
    RESOURCES = "CONFIG_GUST_OCF_MAX_RESOURCES" or 128;
    /// Observers of all resources together.
    OBSERVERS = "CONFIG_GUST_OCF_MAX_OBSERVERS" or 64;
    /// Each of: requests that await the application, multicast requests that await their turn, and
    /// block-wise transfers of the server.
    EXCHANGES = "CONFIG_GUST_OCF_MAX_EXCHANGES" or 32;
    /// Requests and observations of the client.
    REQUESTS = "CONFIG_GUST_OCF_MAX_REQUESTS" or 128;
    /// Messages that are remembered, so that their duplicates are known.
    RECENT = "CONFIG_GUST_OCF_RECENT_MESSAGES" or 64;
    /// Bytes in a body.
    BODY = "CONFIG_GUST_OCF_MAX_BODY_SIZE" or 32768;
    /// Keys and values in a representation that a peer sends.
    ITEMS = "CONFIG_GUST_OCF_MAX_ITEMS" or 4096;
    /// KiB of memory for all data of variable length.
    BUFFER_KIB = "CONFIG_GUST_OCF_BUFFER_SIZE" or 384;
    /// The longest wait before the answer to a multicast request, in milliseconds.
    LEISURE = "CONFIG_GUST_OCF_LEISURE" or 250;
    /// The scope of the IPv6 group that searches go to.
    SCOPE = "CONFIG_GUST_OCF_IPV6_SCOPE" or 2;
}

/// Whether this build can serve. A role with no table is left out, and takes no flash.
pub const HAS_SERVER: bool = EXCHANGES != 0;

/// Whether this build can ask.
pub const HAS_CLIENT: bool = REQUESTS != 0;

/// Levels of arrays and maps in a body.
pub const DEPTH: usize = 16;

/// Bytes in the path of a resource.
pub const PATH: usize = 255;

/// Bytes in the path and query of a request, percent-encoded.
pub const URI: usize = 512;

/// Terms in a query, and types, interfaces or endpoints in a link.
pub const LIST: usize = 32;

/// Bytes in the largest block.
pub(crate) const BLOCK: usize = 1024;

/// Room for a header and options: a URI grows by less than an eighth as options.
pub(crate) const HEAD: usize = URI + 128;

/// Bytes in a datagram. Receive into one more, so that a longer one shows.
pub const DATAGRAM: usize = HEAD + BLOCK;

/// Bytes of memory to give a stack.
pub const MEMORY: usize = DATAGRAM + BUFFER_KIB * 1024;

const _: () = assert!(BODY <= u16::MAX as usize);
