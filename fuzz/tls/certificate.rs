//! No file or certificate makes its reader panic, or give more than it was given.

#![no_main]

// By itself, so that the other services need not be built.
#[allow(dead_code)]
#[path = "../../rust/services/tls/src/model/mod.rs"]
mod model;

use std::cell::Cell;

use model::certificate::{Certificate, attributes};
use model::pem;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let bytes: Vec<_> = input.iter().copied().map(Cell::new).collect();
    let blocks = pem::blocks(&bytes).filter(|block| block.is("KEY") || !block.is_encrypted());
    assert!(blocks.map(|block| block.body.len()).sum::<usize>() <= bytes.len());

    if let Some(certificate) = Certificate::parse(&bytes) {
        let names = attributes(certificate.subject).chain(attributes(certificate.issuer));
        let others = certificate.alternative_names().into_iter().flatten();
        let lengths = names.map(|(_, name)| name.len()).chain(others.map(|(_, name)| name.len()));
        assert!(lengths.sum::<usize>() <= bytes.len());
        assert!(certificate.not_after.seconds() < 1 << 40);
        _ = certificate.has_usable_key() && certificate.may_have_key(&bytes);
    }
});
