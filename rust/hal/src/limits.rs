//! Capacities. Zephyr's build passes its Kconfig values in the environment.

/// Resources a script can hold at once.
pub const HANDLES: usize = setting(option_env!("CONFIG_GUST_MAX_HANDLES"), 128);

/// Events that can wait for the script thread.
pub const EVENTS: usize = setting(option_env!("CONFIG_GUST_EVENT_QUEUE_SIZE"), 32);

/// The value of a Kconfig option from `option_env!`, or `default` outside Zephyr's build.
pub const fn setting(text: Option<&str>, default: usize) -> usize {
    match text {
        None => default,
        Some(text) => match usize::from_str_radix(text, 10) {
            Ok(value) => value,
            Err(_) => panic!("a limit must be a decimal number"),
        },
    }
}
