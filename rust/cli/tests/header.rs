//! `gust.h` is committed, so that building firmware does not need cbindgen. This keeps it current.

use std::path::Path;
use std::{env, fs};

#[test]
fn gust_h_is_what_cbindgen_makes() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let port = root.join("rust/port-zephyr");
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(port.join("cbindgen.toml")).unwrap())
        .with_src(port.join("src/capi/control.rs"))
        .with_src(port.join("src/capi/recovery.rs"))
        .with_src(port.join("src/capi/modules.rs"))
        .with_src(port.join("src/capi/calls.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);

    let header = root.join("zephyr/include/gust.h");
    if env::var_os("GUST_UPDATE_HEADER").is_some() {
        fs::write(&header, &generated).unwrap();
    }
    let committed = fs::read_to_string(header).unwrap().replace("\r\n", "\n");
    assert!(
        committed.as_bytes() == generated,
        "gust.h is stale; run this test with GUST_UPDATE_HEADER=1"
    );
}
