//! What a platform knows of an uploaded script.

/// The trial that a platform puts an uploaded script through. The defaults suit one that has none.
pub trait Trial {
    /// Whether the script would be rolled back if it failed now.
    fn is_on() -> bool {
        false
    }

    /// Ends the trial, if there is one, and keeps the script.
    fn confirm() {}

    /// Lends `reader` the reason for the last rollback, which is empty if there has been none.
    fn with_last_reason<R>(reader: impl FnOnce(&str) -> R) -> R {
        reader("")
    }
}
