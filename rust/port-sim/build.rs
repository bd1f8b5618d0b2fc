//! `include_dir!` does not tell Cargo about files that are added to its folder.

fn main() {
    println!("cargo:rerun-if-changed=../../js");
}
