//! The checks of a peer's chain. They are webpki's, but where firmware differs from a browser:
//! it trusts a self-signed certificate that is listed, takes X.509's version 1 and a common name,
//! checks the authority's own dates and constraints, and checks no dates until its clock is set.

use std::sync::Arc;
use std::time::Duration;

use gust_services::tls::model::failure::{Failure, Reason};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, CryptoProvider, WebPkiSupportedAlgorithms};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::server::{ParsedCertificate, WebPkiClientVerifier};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, InvalidMessage, OtherError,
    PeerIncompatible, RootCertStore, SignatureScheme,
};

use super::facts::Facts;

/// A reason of Gust's, on its way through rustls.
#[derive(Debug)]
struct Refusal(Reason);

impl std::fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.0.words().1)
    }
}

impl std::error::Error for Refusal {}

/// What an error of rustls is to a script.
pub fn failure(error: &Error) -> Failure {
    use CertificateError as Fault;
    use PeerIncompatible as Lack;
    Failure::Tls(match error {
        Error::AlertReceived(alert) => return Failure::Alert(u8::from(*alert)),
        Error::InvalidCertificate(fault) => match fault {
            Fault::Other(OtherError(other)) => {
                other.downcast_ref().map_or(Reason::UnusableCertificate, |Refusal(reason)| *reason)
            }
            Fault::BadSignature => Reason::Forged,
            Fault::Expired | Fault::ExpiredContext { .. } => Reason::Expired,
            Fault::NotValidYet | Fault::NotValidYetContext { .. } => Reason::NotYetValid,
            Fault::InvalidPurpose | Fault::InvalidPurposeContext { .. } => Reason::WrongPurpose,
            Fault::NotValidForName | Fault::NotValidForNameContext { .. } => Reason::WrongName,
            _ => Reason::UnusableCertificate,
        },
        Error::NoCertificatesPresented => Reason::NoCertificate,
        Error::NoApplicationProtocol => Reason::NoSharedProtocol,
        Error::InvalidMessage(
            InvalidMessage::InvalidContentType | InvalidMessage::UnknownProtocolVersion,
        ) => Reason::NotTls,
        Error::PeerIncompatible(
            Lack::ServerDoesNotSupportTls12Or13
            | Lack::ServerTlsVersionIsDisabledByOurConfig
            | Lack::Tls12NotOffered
            | Lack::Tls12NotOfferedOrEnabled,
        ) => Reason::NoSharedVersion,
        Error::PeerIncompatible(_) => Reason::NoSharedCipher,
        _ => Reason::Broken,
    })
}

fn refusal(reason: Reason) -> Error {
    CertificateError::Other(OtherError(Arc::new(Refusal(reason)))).into()
}

#[derive(Debug)]
pub struct Verifier {
    authorities: Vec<CertificateDer<'static>>,
    provider: Arc<CryptoProvider>,
    now: Option<i64>,
}

type Path<'a> = &'a dyn Fn(RootCertStore, UnixTime) -> Result<(), Error>;

impl Verifier {
    pub fn new(
        authorities: Vec<CertificateDer<'static>>,
        provider: Arc<CryptoProvider>,
        now: Option<i64>,
    ) -> Self {
        Self { authorities, provider, now }
    }

    fn algorithms(&self) -> &WebPkiSupportedAlgorithms {
        &self.provider.signature_verification_algorithms
    }

    /// `find_path` has webpki find a way from the chain to one of some roots, at some time.
    fn check_chain(
        &self,
        own: &CertificateDer,
        others: &[CertificateDer],
        find_path: Path,
    ) -> Result<Facts, Error> {
        let first = Facts::of(own).ok_or(CertificateError::BadEncoding)?;
        if first.subject == first.issuer && self.authorities.contains(own) {
            return first.check_dates(self.now).map(|()| first);
        }
        let others = Vec::from_iter(others.iter().filter_map(Facts::of));
        let chain = || std::iter::once(&first).chain(&others);
        let known = self.authorities.iter().filter_map(|der| Some((der, Facts::of(der)?)));
        let known = known.filter(|(_, it)| it.may_issue);
        let issuers = known.filter(|(_, it)| chain().any(|link| link.issuer == it.subject));
        let (current, outdated): (Vec<_>, Vec<_>) =
            issuers.partition(|(_, it)| it.check_dates(self.now).is_ok());
        let last = others.last().unwrap_or(&first);
        let untrusted =
            || refusal(Reason::untrusted(last.subject == last.issuer, others.is_empty()));

        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(current.iter().map(|(der, _)| (*der).clone()));
        if roots.is_empty() {
            outdated.iter().try_for_each(|(_, it)| it.check_dates(self.now))?;
            return Err(untrusted());
        }
        if first.is_version_1 {
            let mut above = current.iter().filter(|(_, it)| it.subject == first.issuer).peekable();
            above.peek().ok_or_else(|| refusal(Reason::UnusableCertificate))?;
            return match above.any(|(_, it)| it.has_signed(own, self.algorithms().all)) {
                true => first.check_dates(self.now).map(|()| first),
                false => Err(CertificateError::BadSignature.into()),
            };
        }
        // webpki cannot do without a time, so it gets one at which the whole chain had begun.
        let time = self.now.or_else(|| chain().map(|it| it.not_before).max()).unwrap_or(0);
        match find_path(roots, UnixTime::since_unix_epoch(Duration::from_secs(time.max(0) as u64)))
        {
            Err(Error::InvalidCertificate(CertificateError::UnknownIssuer)) => Err(untrusted()),
            verdict => verdict.map(|()| first),
        }
    }
}

/// Whether a common name is the host, or a wildcard for its first label.
fn covers(name: &[u8], host: &str) -> bool {
    let parent = host.split_once('.').map(|(_, parent)| parent.as_bytes());
    let wildcard = name.strip_prefix(b"*.").zip(parent);
    let (name, host) = wildcard.unwrap_or((name, host.as_bytes()));
    name.eq_ignore_ascii_case(host)
}

/// The members that the two kinds of verifier have in common.
macro_rules! signatures {
    () => {
        fn verify_tls12_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            let Some(old) = Facts::of(certificate).filter(|it| it.is_version_1) else {
                return crypto::verify_tls12_signature(
                    message,
                    certificate,
                    signature,
                    self.algorithms(),
                );
            };
            let offered = self.algorithms().mapping.iter().filter(|it| it.0 == signature.scheme);
            match offered
                .flat_map(|it| it.1)
                .any(|it| old.verifies(*it, message, signature.signature()))
            {
                true => Ok(HandshakeSignatureValid::assertion()),
                false => Err(CertificateError::BadSignature.into()),
            }
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            crypto::verify_tls13_signature(message, certificate, signature, self.algorithms())
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            self.algorithms().supported_schemes()
        }
    };
}

impl ServerCertVerifier for Verifier {
    signatures!();

    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        others: &[CertificateDer],
        host: &ServerName,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let (parse, all) = (|| ParsedCertificate::try_from(own), self.algorithms().all);
        let facts = self.check_chain(own, others, &|roots, time| {
            verify_server_cert_signed_by_trust_anchor(&parse()?, &roots, others, time, all)
        })?;
        match facts.common_names {
            None => verify_server_name(&parse()?, host)?,
            Some(names) if names.iter().any(|name| covers(name, &host.to_str())) => {}
            Some(_) => return Err(CertificateError::NotValidForName.into()),
        }
        Ok(ServerCertVerified::assertion())
    }
}

impl ClientCertVerifier for Verifier {
    signatures!();

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        own: &CertificateDer,
        others: &[CertificateDer],
        _: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        let find_path = |roots: RootCertStore, time| {
            let builder =
                WebPkiClientVerifier::builder_with_provider(roots.into(), self.provider.clone());
            let verifier = builder.build().map_err(|_| refusal(Reason::UnusableCredentials))?;
            verifier.verify_client_cert(own, others, time).map(drop)
        };
        self.check_chain(own, others, &find_path).map(|_| ClientCertVerified::assertion())
    }
}
