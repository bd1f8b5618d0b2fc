//! The one place where a request is let in or refused.
//!
//! There is no access control list yet. With one, its entries would be read here.

use super::Policy;
use crate::{Code, Endpoint, Transport};

/// Decides whether `peer` may use `method` on a resource, or on a path that has none.
pub fn decide(peer: &Endpoint, _method: Code, resource: Option<Policy>) -> Result<(), Code> {
    if resource.is_some_and(|policy| policy.secure) && peer.transport != Transport::Secure {
        return Err(Code::UNAUTHORIZED);
    }
    Ok(())
}
