//! The formats of certificates and keys, and the reasons why a handshake fails.
//!
//! Trust is the driver's to decide. What is read here is for checking a script's options, and for
//! showing it a peer's certificate.

pub mod certificate;
pub mod der;
pub mod failure;
pub mod pem;
#[cfg(test)]
mod tests;
