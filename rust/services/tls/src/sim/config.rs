//! From the parts of a session to a connection of rustls.

use std::sync::{Arc, LazyLock};

use gust_services::tls::driver::{Part, Settings};
use gust_services::tls::model::failure::{Failure, Reason};
use rustls::client::Resumption;
use rustls::crypto::{CryptoProvider, WebPkiSupportedAlgorithms, ring};
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, alg_id};
use rustls::server::NoServerSessionStorage;
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{ClientConfig, ClientConnection, Connection, ServerConfig, ServerConnection};

use super::verify::Verifier;

const UNUSABLE: Failure = Failure::Tls(Reason::UnusableCredentials);

/// The PC's, or else those that `SSL_CERT_FILE` or `SSL_CERT_DIR` names.
static AUTHORITIES: LazyLock<Vec<CertificateDer>> =
    LazyLock::new(|| rustls_native_certs::load_native_certs().certs);

static FIRMWARE_VERSIONS: &[&rustls::SupportedProtocolVersion] = &[&rustls::version::TLS12];

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but neither has firmware")]
fn everything() -> CryptoProvider {
    ring::default_provider()
}

/// What `CONFIG_GUST_TLS` turns on in Mbed TLS, as far as rustls has it.
static AS_FIRMWARE: LazyLock<Arc<CryptoProvider>> = LazyLock::new(|| {
    use ring::cipher_suite::*;
    use rustls::SignatureScheme as Scheme;
    let signatures = [
        alg_id::ECDSA_SHA256,
        alg_id::ECDSA_SHA384,
        alg_id::RSA_PKCS1_SHA256,
        alg_id::RSA_PKCS1_SHA384,
    ];
    let schemes = [
        Scheme::ECDSA_NISTP256_SHA256,
        Scheme::ECDSA_NISTP384_SHA384,
        Scheme::RSA_PKCS1_SHA256,
        Scheme::RSA_PKCS1_SHA384,
    ];
    let whole = everything();
    let WebPkiSupportedAlgorithms { all, mapping } = whole.signature_verification_algorithms;
    let all = all.iter().copied().filter(|it| signatures.contains(&it.signature_alg_id()));
    let mapping = mapping.iter().copied().filter(|(scheme, _)| schemes.contains(scheme));
    Arc::new(CryptoProvider {
        cipher_suites: vec![
            TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
            TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
            TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,
            TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
        ],
        kx_groups: vec![ring::kx_group::SECP256R1, ring::kx_group::SECP384R1],
        signature_verification_algorithms: WebPkiSupportedAlgorithms {
            all: Vec::from_iter(all).leak(),
            mapping: Vec::from_iter(mapping).leak(),
        },
        ..whole
    })
});

/// What a session was opened with, and what has been added to it.
pub struct Parts {
    pub settings: Settings,
    pub added: Vec<(Part, Vec<u8>)>,
}

impl Parts {
    pub fn all(&self, wanted: Part) -> impl Iterator<Item = Vec<u8>> {
        self.added.iter().filter(move |(part, _)| *part == wanted).map(|(_, bytes)| bytes.clone())
    }

    fn identity(
        &self,
        provider: &CryptoProvider,
    ) -> Result<Option<Arc<SingleCertAndKey>>, Failure> {
        let Some(key) = self.all(Part::Key).next() else {
            return Ok(None);
        };
        let key = PrivateKeyDer::try_from(key).map_err(|_| UNUSABLE)?;
        let key = provider.key_provider.load_private_key(key).map_err(|_| UNUSABLE)?;
        let chain = self.all(Part::Certificate).map(CertificateDer::from).collect();
        Ok(Some(Arc::new(CertifiedKey::new(chain, key).into())))
    }

    pub fn connection(&self) -> Result<Connection, Failure> {
        let (provider, versions) = match self.settings.may_exceed_firmware {
            true => (Arc::new(everything()), rustls::DEFAULT_VERSIONS),
            false => (AS_FIRMWARE.clone(), FIRMWARE_VERSIONS),
        };
        let mut authorities = Vec::from_iter(self.all(Part::Authority).map(CertificateDer::from));
        if authorities.is_empty() && !self.settings.is_server {
            authorities.clone_from(&AUTHORITIES);
        }
        let verifier = Arc::new(Verifier::new(authorities, provider.clone(), self.settings.now));
        let (identity, protocols) = (self.identity(&provider)?, self.all(Part::Protocol).collect());

        if self.settings.is_server {
            let builder = ServerConfig::builder_with_provider(provider);
            let builder = builder.with_protocol_versions(versions).map_err(|_| UNUSABLE)?;
            let builder = match self.settings.verifies_peer {
                true => builder.with_client_cert_verifier(verifier),
                false => builder.with_no_client_auth(),
            };
            let mut config = builder.with_cert_resolver(identity.ok_or(UNUSABLE)?);
            config.alpn_protocols = protocols;
            config.ignore_client_order = true;
            config.session_storage = Arc::new(NoServerSessionStorage {});
            return ServerConnection::new(config.into())
                .map(Connection::from)
                .map_err(|_| UNUSABLE);
        }
        let host = self.all(Part::Host).next().and_then(|host| String::from_utf8(host).ok());
        let host = host.and_then(|host| ServerName::try_from(host).ok());
        let builder = ClientConfig::builder_with_provider(provider);
        let builder = builder.with_protocol_versions(versions).map_err(|_| UNUSABLE)?;
        let builder = builder.dangerous().with_custom_certificate_verifier(verifier);
        let mut config = match identity {
            Some(identity) => builder.with_client_cert_resolver(identity),
            None => builder.with_no_client_auth(),
        };
        config.alpn_protocols = protocols;
        config.resumption = Resumption::disabled();
        let host = host.ok_or(Failure::Tls(Reason::WrongName))?;
        ClientConnection::new(config.into(), host).map(Connection::from).map_err(|_| UNUSABLE)
    }
}
