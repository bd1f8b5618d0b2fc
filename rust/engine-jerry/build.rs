//! Binds JerryScript's API and the glue beside it.

use std::env;
use std::error::Error;
use std::path::Path;

fn setting(name: &str) -> Result<String, String> {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name).map_err(|_| format!("{name} is not set; this crate is built by `west build`"))
}

fn main() -> Result<(), Box<dyn Error>> {
    // GCC makes enums as small as it can on bare-metal Arm, and Clang must be told to.
    let short_enums = env::var("TARGET")?.starts_with("thumb").then_some("-fshort-enums");
    bindgen::builder()
        .header(format!("{}/engine/glue.h", setting("GUST_ZEPHYR_DIR")?))
        .clang_arg(format!("-I{}/jerry-core/include", setting("GUST_JERRYSCRIPT_DIR")?))
        .clang_arg("-ffreestanding")
        .clang_args(short_enums)
        .allowlist_item("(gust_)?jerry_.*|GUST_JERRY_.*")
        .prepend_enum_name(false)
        .derive_default(true)
        .generate_comments(false)
        .use_core()
        .parse_callbacks(Box::new(bindgen::CargoCallbacks::new()))
        .generate()?
        .write_to_file(Path::new(&env::var("OUT_DIR")?).join("bindings.rs"))?;
    Ok(())
}
