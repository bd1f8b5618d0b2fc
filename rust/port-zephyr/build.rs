//! Joins the services' drivers to the port, and binds their C and the port's own.

use std::env;
use std::error::Error;
use std::path::Path;

use gust_manifest::{Catalog, Port};

fn setting(name: &str) -> Result<String, String> {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name).map_err(|_| format!("{name} is not set; this crate is built by `west build`"))
}

fn flags(prefix: &str, list: &str) -> Vec<String> {
    list.split(';')
        .filter(|entry| !entry.is_empty())
        .map(|entry| format!("{prefix}{entry}"))
        .collect()
}

fn main() {
    gust_manifest::build(|catalog| {
        gust_manifest::write_output("drivers.rs", &catalog.drivers(Port::Zephyr)?)?;
        bind(catalog).map_err(|error| error.to_string())
    });
}

fn bind(catalog: &Catalog) -> Result<(), Box<dyn Error>> {
    // GCC makes enums as small as it can on bare-metal Arm, and Clang must be told to.
    let short_enums = env::var("TARGET")?.starts_with("thumb").then_some("-fshort-enums");
    let wrappers = Path::new(&setting("BUILD_DIR")?).join("gust_wrappers.c");
    // bindgen writes this only if there is something to wrap.
    std::fs::write(&wrappers, "")?;

    let zephyr_dir = setting("GUST_ZEPHYR_DIR")?;
    let mut builder = bindgen::builder().header(format!("{zephyr_dir}/src/bindings.h"));
    for service in catalog.enabled() {
        if let Some(bindings) = &service.manifest.bindings {
            builder = builder.header(service.folder.join(&bindings.header).to_string_lossy());
            builder = bindings.items.iter().fold(builder, bindgen::Builder::allowlist_item);
        }
    }
    builder
        .clang_args([format!("-I{zephyr_dir}/src"), format!("-I{zephyr_dir}/../rust/services")])
        .clang_arg(format!("-I{}/lib/libc/minimal/include", setting("ZEPHYR_BASE")?))
        .clang_args(flags("-I", &setting("INCLUDE_DIRS")?))
        .clang_args(flags("-D", &setting("INCLUDE_DEFINES")?))
        .clang_arg("-DGUST_BINDGEN")
        .clang_args(short_enums)
        .allowlist_item("gust_.*|GUST_.*|sys_heap_(alloc|free)")
        // Implemented in Rust.
        .blocklist_function("gust_(thread_main|engine_failed|rust_.*|start_host_file)")
        // These are the zephyr crate's.
        .blocklist_type("device|k_thread|k_sem")
        .raw_line("use zephyr::raw::{device, k_sem, k_thread};")
        .wrap_static_fns(true)
        .wrap_static_fns_path(wrappers)
        .wrap_static_fns_suffix("__gust")
        .prepend_enum_name(false)
        .derive_default(true)
        .generate_comments(false)
        .layout_tests(false)
        .use_core()
        .parse_callbacks(Box::new(bindgen::CargoCallbacks::new()))
        .generate()?
        .write_to_file(Path::new(&env::var("OUT_DIR")?).join("bindings.rs"))?;
    Ok(())
}
