//! The last line of an upload, which gives its hash and may give a signature.

use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use sha2::{Digest, Sha256};

/// Signed along with the hash, so that a signature made for anything else is of no use.
const PURPOSE: &[u8] = b"gust-upload-1";

/// A script as it is uploaded.
pub struct Sealed {
    /// The whole file.
    pub text: String,
    /// What the device will call it.
    pub name: String,
    /// Empty if it is not signed.
    pub signature: Vec<u8>,
}

pub fn seal(code: &str, key: Option<&SigningKey>) -> Sealed {
    let mut text = code.to_owned();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let digest = Sha256::digest(&text);
    let signature = key.map_or_else(Vec::new, |key| {
        Signer::<Signature>::sign(key, &[PURPOSE, &digest].concat()).to_vec()
    });
    let comma = if key.is_some() { "," } else { "" };
    text +=
        &format!("//# gustUpload=1,{}{comma}{}\n", hex::encode(digest), hex::encode(&signature));
    Sealed { text, name: format!("upload-{}.js", hex::encode(&digest[..4])), signature }
}
