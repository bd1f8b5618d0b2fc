//! `gust keygen` and `gust sign`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use p256::SecretKey;
use p256::ecdsa::SigningKey;
use p256::elliptic_curve::rand_core::OsRng;
use p256::pkcs8::{DecodePrivateKey, EncodePrivateKey, EncodePublicKey, LineEnding};

use crate::{Result, lines, scope, seal};

/// Far more than a key's file holds.
const LONGEST_KEY_FILE: u64 = 16 * 1024;

#[derive(clap::Args)]
pub struct KeygenArguments {
    /// Where the private key goes. The public one goes beside it, as NAME.pub.pem
    #[arg(default_value = "gust-key.pem")]
    file: PathBuf,
}

#[derive(clap::Args)]
pub struct SignArguments {
    /// The script, which is bundled as by gust build
    file: PathBuf,

    /// The private key, from gust keygen
    #[arg(long, value_name = "FILE", env = "GUST_KEY")]
    key: PathBuf,

    #[command(flatten)]
    scope: scope::Arguments,

    /// Where to write the signed script, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    bundling: gust_bundler::Arguments,
}

pub fn generate(arguments: &KeygenArguments) -> Result {
    let (private_path, public_path) = (&arguments.file, arguments.file.with_extension("pub.pem"));
    let key = SecretKey::random(&mut OsRng);
    let private = key.to_pkcs8_pem(LineEnding::LF).map_err(|error| error.to_string())?;
    let public = key.public_key().to_public_key_pem(LineEnding::LF);
    let public = public.map_err(|error| error.to_string())?;

    create(private_path, &private, true)?;
    create(&public_path, &public, false).inspect_err(|_| drop(fs::remove_file(private_path)))?;
    lines::print(&format!(
        "Wrote {private}. Keep it secret, and give it to gust push with --key.\n\
         Wrote {public}. Build it into the firmware with CONFIG_GUST_UPLOAD_KEY.\n",
        private = private_path.display(),
        public = public_path.display(),
    ))
}

fn create(path: &Path, text: &str, is_secret: bool) -> Result {
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_secret { 0o600 } else { 0o666 });
    let written = options.open(path).and_then(|mut file| {
        file.write_all(text.as_bytes())
            .and_then(|()| file.sync_all())
            .inspect_err(|_| drop(fs::remove_file(path)))
    });
    written.map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            format!("{} exists, and a key is never overwritten", path.display())
        }
        _ => format!("cannot write {}: {error}", path.display()),
    })
}

/// Reads a P-256 private key as PKCS #8 or SEC 1, in PEM or DER.
pub fn read(path: &Path) -> Result<SigningKey> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LONGEST_KEY_FILE).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read the key {}: {error}", path.display()))?;
    // It may have been through an editor, or a shell that writes UTF-16.
    let text = gust_core::source::decode(&bytes).unwrap_or_default();
    let key = match &private_blocks(&text)[..] {
        [] => SecretKey::from_pkcs8_der(&bytes).ok().or(SecretKey::from_sec1_der(&bytes).ok()),
        [pem] => SecretKey::from_pkcs8_pem(pem).ok().or(SecretKey::from_sec1_pem(pem).ok()),
        _ => return Err(format!("{} has several private keys; keep only one", path.display())),
    };
    key.map(SigningKey::from).ok_or_else(|| {
        if text.contains("PUBLIC KEY") && !text.contains("PRIVATE KEY") {
            format!("{} is the public key, and signing takes the private one", path.display())
        } else {
            format!(
                "{} is not an unencrypted P-256 private key; gust keygen makes one",
                path.display()
            )
        }
    })
}

/// The private keys in PEM. Around them, openssl may write the curve's parameters, a certificate, or
/// a description in plain text.
fn private_blocks(text: &str) -> Vec<String> {
    let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let is_start = |line: &&str| line.starts_with("-----BEGIN") && line.contains("PRIVATE KEY");
    let mut blocks = Vec::new();
    while let Some(start) = lines.find(is_start) {
        let mut block = format!("{start}\n");
        for line in lines.by_ref() {
            block.extend([line, "\n"]);
            if line.starts_with("-----END") {
                break;
            }
        }
        blocks.push(block);
    }
    blocks
}

pub fn sign(arguments: &SignArguments) -> Result {
    let key = read(&arguments.key)?;
    let bundle = gust_bundler::bundle(&arguments.file, &arguments.bundling.options())
        .map_err(|error| error.to_string())?;
    crate::warn(&bundle.warnings);
    let text = seal::seal(&bundle.code, Some(&key), arguments.scope.given()).text;
    let Some(output) = &arguments.output else {
        return lines::print(&text);
    };

    let mut inputs = bundle.inputs.iter().chain([&arguments.key]);
    if let Ok(target) = output.canonicalize()
        && inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        return Err(format!("{} is one of the inputs, and was left as it is", output.display()));
    }
    fs::write(output, text).map_err(|error| format!("cannot write {}: {error}", output.display()))
}
