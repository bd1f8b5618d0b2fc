//! Which files a device may run, by `docs/upload-protocol.md` and with none of the crate's code.

use sha2::{Digest, Sha256};

use super::{Board, ID, signature_of};

/// The text and the seal after its mark, if there is one.
fn split(file: &[u8]) -> Option<(&[u8], String)> {
    let start = file[..file.len().saturating_sub(1)].iter().rposition(|&byte| byte == b'\n')? + 1;
    let (text, line) = file.split_at(start);
    let fields = line.strip_prefix(b"//# gustUpload=").filter(|_| line.len() <= 261)?;
    Some((text, String::from_utf8_lossy(fields).into_owned()))
}

fn bytes(digits: &str) -> Option<Vec<u8>> {
    let digits: Vec<_> = digits.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let (pairs, odd) = digits.as_chunks();
    odd.is_empty().then(|| pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect())
}

pub fn counter_of(file: &[u8]) -> Option<u64> {
    let (_, seal) = split(file)?;
    u64::from_str_radix(seal.strip_prefix("2,")?.split(',').nth(1)?, 16).ok()
}

/// On a device that has yet to accept any counter.
pub fn is_acceptable(file: &[u8], board: &Board) -> bool {
    let Some((text, seal)) = split(file) else { return !board.has_key };
    let Some((version, fields)) = seal.strip_suffix('\n').and_then(|seal| seal.split_once(','))
    else {
        return false;
    };
    let fields: Vec<_> = fields.split(',').map(bytes).collect::<Option<_>>().unwrap_or_default();
    let (digest, signature, is_in_scope) = match (version, &fields[..]) {
        ("1", [digest]) => (digest, None, false),
        ("1", [digest, signature]) => (digest, Some(signature), !board.policy.requires_counter),
        ("2", [digest, counter, id, signature]) if counter.len() == 8 && id.len() <= 16 => {
            (digest, Some(signature), *counter != [0; 8] && (id.is_empty() || *id == ID))
        }
        _ => return false,
    };
    let claims = fields[..fields.len() - 1].concat();
    let expected = signature_of(&[b"gust-upload-", version.as_bytes(), &claims].concat());
    *digest == Sha256::digest(text)[..]
        && signature.is_none_or(|signature| signature.len() == 64)
        && (!board.has_key || is_in_scope && signature.is_some_and(|it| *it == expected))
}
