//! Files that earlier releases wrote must work in every later one. Never write the fixtures again.

mod common;

use common::*;
use gust_upload::seal::Seal;
use gust_upload::stored::File;
use p256::ecdsa::signature::Verifier;
use p256::ecdsa::{Signature, VerifyingKey};
use p256::pkcs8::DecodePublicKey;

/// By `gust sign`, with the key of this public one.
const SIGNED: &[u8] = include_bytes!("fixtures/signed.txt");
const KEY: &str = include_str!("fixtures/key.pub.pem");

#[test]
fn a_seal_of_gust_sign_is_read_verified_and_written_alike() {
    let mut seal = Seal::BLANK;
    let length = seal.parse(&SIGNED[SIGNED.len() - 212..]).unwrap();
    assert_eq!(seal.line(), SIGNED[SIGNED.len() - length..]);

    let signature = Signature::from_slice(&seal.signature.unwrap()).unwrap();
    VerifyingKey::from_public_key_pem(KEY).unwrap().verify(&seal.message(), &signature).unwrap();
}

#[test]
fn it_runs_as_the_last_good_upload() {
    let rig = Rig::with_good(SIGNED);
    assert_eq!((&rig.board.text[..], &rig.board.name[..]), (SIGNED, name_of(SIGNED).as_bytes()));
}

#[test]
fn the_files_keep_their_names() {
    let names = ["part", "trial", "good", "reason", "boot", "count", "prior", "pboot"];
    let names = names.map(|name| format!(".gust.v1.{name}"));
    assert_eq!(File::ALL.map(File::name), names);
}
