//! Hashes and signs a script, for its seal.

use gust_upload::seal::{Scope, Seal};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use sha2::{Digest, Sha256};

/// A script as it is uploaded.
pub struct Sealed {
    /// The whole file.
    pub text: String,
    /// What the device will call it.
    pub name: String,
    /// Empty if it is not signed.
    pub signature: Vec<u8>,
}

/// With a scope, which needs a key, the seal is of version 2.
pub fn seal(code: &str, key: Option<&SigningKey>, scope: Option<Scope>) -> Sealed {
    let mut text = code.to_owned();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let mut seal = Seal { digest: Sha256::digest(&text).into(), scope, signature: None };
    seal.signature =
        key.map(|key| Signer::<Signature>::sign(key, &seal.message()).to_bytes().into());
    text += &String::from_utf8_lossy(&seal.line());
    Sealed {
        text,
        name: String::from_utf8_lossy(&seal.name()).into_owned(),
        signature: seal.signature.map(Vec::from).unwrap_or_default(),
    }
}
