//! Makes one script from a project's sources.

#![forbid(unsafe_code)]
