//! Lists the names that the services give to scripts, with the option that each needs.

use gust_manifest::{Catalog, Manifest};

type Rows<'a> = Vec<(&'a String, Option<&'a String>)>;

fn table<'a>(catalog: &'a Catalog, name: &str, rows: fn(&'a Manifest) -> Rows<'a>) -> String {
    let rows: Vec<_> = catalog.services.iter().flat_map(|it| rows(&it.manifest)).collect();
    format!("const {name}: Table = &{rows:?};\n")
}

fn with_option<'a>(manifest: &'a Manifest, names: impl Iterator<Item = &'a String>) -> Rows<'a> {
    names.map(|name| (name, manifest.option.as_ref())).collect()
}

fn main() {
    gust_manifest::build(|catalog| {
        let tables = [
            table(catalog, "MODULES", |it| with_option(it, it.modules.keys())),
            table(catalog, "RESERVED", |it| {
                with_option(it, it.modules.keys().filter(|_| it.reserved))
            }),
            table(catalog, "GLOBALS", |it| with_option(it, it.global_names())),
            table(catalog, "BOARD_METHODS", |it| with_option(it, it.board_methods.iter())),
            table(catalog, "FILES", |it| it.files.iter().map(|(a, b)| (a, Some(b))).collect()),
        ];
        gust_manifest::write_output("names.rs", &tables.concat())
    });
}
