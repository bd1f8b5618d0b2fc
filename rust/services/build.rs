//! Joins the services that are on into this crate.

fn main() {
    gust_manifest::build(|catalog| gust_manifest::write_output("registry.rs", &catalog.registry()));
}
