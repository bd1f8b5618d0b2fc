//! What a build or a command line decides about OCF.

/// Those decisions.
pub trait OcfPolicy {
    /// Whether resources that ask for security are served without it.
    fn allows_insecure() -> bool;
}
