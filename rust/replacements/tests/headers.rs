//! Each module's C header is committed, so that building firmware does not need cbindgen. This keeps
//! them current.

use std::path::Path;
use std::{env, fs};

fn header_of(module: &Path, name: &str) -> Vec<u8> {
    let config = cbindgen::Config {
        language: cbindgen::Language::C,
        header: Some("/* SPDX-License-Identifier: Apache-2.0 */".into()),
        autogen_warning: Some(format!(
            "/* Generated from rust/replacements/src/{name}.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */"
        )),
        include_guard: Some(format!("GUST_RUST_{}_H", name.to_uppercase())),
        no_includes: true,
        sys_includes: ["stdbool.h", "stddef.h", "stdint.h"].map(String::from).into(),
        style: cbindgen::Style::Tag,
        usize_is_size_t: true,
        documentation: false,
        ..Default::default()
    };

    let mut text = Vec::new();
    let mut builder = cbindgen::Builder::new().with_config(config).with_src(module);
    if name == "tables" {
        // For its `Shape`.
        builder = builder.with_src(module.with_file_name("../../table/src/lib.rs"));
        builder = builder.rename_item("Shape", "GustTableShape").exclude_item("NONE");
    }
    builder.generate().unwrap().write(&mut text);
    text
}

#[test]
fn the_headers_are_what_cbindgen_makes() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    for entry in fs::read_dir(here.join("src")).unwrap() {
        let module = entry.unwrap().path();
        let name = module.file_stem().unwrap().to_str().unwrap();
        if name == "lib" {
            continue;
        }
        let header = here.join(format!("../../zephyr/engine/rust/{name}.h"));
        let generated = header_of(&module, name);
        if env::var_os("GUST_UPDATE_HEADER").is_some() {
            fs::write(&header, &generated).unwrap();
        }
        let committed = fs::read_to_string(header).unwrap().replace("\r\n", "\n");
        assert!(
            committed.as_bytes() == generated,
            "{name}.h is stale; run this test with GUST_UPDATE_HEADER=1"
        );
    }
}
