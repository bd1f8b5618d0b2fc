//! What the simulator's checks need of a certificate, beyond what webpki tells.

use gust_services::tls::model::certificate::{Certificate, attributes};
use gust_services::tls::model::der::{BITS, SEQUENCE, Values};
use rustls::pki_types::{CertificateDer, SignatureVerificationAlgorithm};
use rustls::{CertificateError, Error};

use super::cells;
use crate::posix::copy_out;

pub struct Facts {
    pub subject: Vec<u8>,
    pub issuer: Vec<u8>,
    pub not_before: i64,
    not_after: i64,
    /// They count only if it has no alternative names.
    pub common_names: Option<Vec<Vec<u8>>>,
    /// webpki does not read such a one.
    pub is_version_1: bool,
    /// If it is trusted.
    pub may_issue: bool,
    algorithm: Vec<u8>,
    public_key: Vec<u8>,
}

impl Facts {
    pub fn of(der: &CertificateDer) -> Option<Self> {
        let bytes = cells(der);
        let it = Certificate::parse(&bytes)?;
        let names = attributes(it.subject).filter(|(key, _)| *key == "CN");
        let names = names.map(|(_, name)| copy_out(name));
        Some(Self {
            subject: copy_out(it.subject.0),
            issuer: copy_out(it.issuer.0),
            not_before: it.not_before.seconds(),
            not_after: it.not_after.seconds(),
            common_names: it.alternative_names().is_none().then(|| names.collect()),
            is_version_1: it.is_version_1,
            may_issue: it.is_version_1 || it.is_authority(),
            algorithm: copy_out(it.algorithm.0),
            public_key: copy_out(it.public_key),
        })
    }

    pub fn check_dates(&self, now: Option<i64>) -> Result<(), Error> {
        match now {
            Some(now) if now > self.not_after => Err(CertificateError::Expired.into()),
            Some(now) if now < self.not_before => Err(CertificateError::NotValidYet.into()),
            _ => Ok(()),
        }
    }

    /// Whether its key made this signature, by this algorithm.
    pub fn verifies(
        &self,
        algorithm: &dyn SignatureVerificationAlgorithm,
        message: &[u8],
        signature: &[u8],
    ) -> bool {
        *algorithm.public_key_alg_id() == *self.algorithm
            && algorithm.verify_signature(&self.public_key, message, signature).is_ok()
    }

    /// Whether its key signed another certificate, by one of these algorithms.
    pub fn has_signed(
        &self,
        child: &CertificateDer,
        algorithms: &[&dyn SignatureVerificationAlgorithm],
    ) -> bool {
        signed_parts(child).is_some_and(|[message, identifier, signature]| {
            let mut named = algorithms.iter().filter(|it| *it.signature_alg_id() == *identifier);
            named.any(|algorithm| self.verifies(*algorithm, &message, &signature))
        })
    }
}

/// What was signed, the identifier of the algorithm, and the signature.
fn signed_parts(der: &CertificateDer) -> Option<[Vec<u8>; 3]> {
    let bytes = cells(der);
    let whole = Values(&bytes).enter(SEQUENCE)?;
    let mut rest = whole;
    rest.enter(SEQUENCE)?;
    let message = &whole.0[..whole.0.len() - rest.0.len()];
    Some([message, rest.enter(SEQUENCE)?.0, rest.enter(BITS)?.0.get(1..)?].map(copy_out))
}
