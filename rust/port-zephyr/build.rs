//! Binds Gust's C glue, and the drivers that the `zephyr` crate does not.

use std::env;
use std::error::Error;
use std::path::Path;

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

fn main() -> Result<(), Box<dyn Error>> {
    // GCC makes enums as small as it can on bare-metal Arm, and Clang must be told to.
    let short_enums = env::var("TARGET")?.starts_with("thumb").then_some("-fshort-enums");
    let wrappers = Path::new(&setting("BUILD_DIR")?).join("gust_wrappers.c");
    // bindgen writes this only if there is something to wrap.
    std::fs::write(&wrappers, "")?;

    bindgen::builder()
        .header(format!("{}/src/bindings.h", setting("GUST_ZEPHYR_DIR")?))
        .clang_arg(format!("-I{}/lib/libc/minimal/include", setting("ZEPHYR_BASE")?))
        .clang_args(flags("-I", &setting("INCLUDE_DIRS")?))
        .clang_args(flags("-D", &setting("INCLUDE_DEFINES")?))
        .clang_arg("-DGUST_BINDGEN")
        .clang_args(short_enums)
        .allowlist_item("gust_.*|GUST_.*|sys_heap_(alloc|free)")
        .allowlist_function("adc_(channel_setup|read)|i2c_(configure|read|write|write_read)")
        .allowlist_function("pwm_(get_cycles_per_sec|set_cycles)|spi_transceive")
        .allowlist_function("sensor_(attr_set|sample_fetch)")
        .allowlist_item("I2C_SPEED_.*|uart_config_(parity|stop_bits|data_bits|flow_control)")
        .allowlist_function("display_(blanking_off|get_capabilities|read|write)")
        .allowlist_type("display_screen_info")
        // Implemented in Rust.
        .blocklist_function("gust_(thread_main|engine_failed|rust_.*|start_host_file|answer_.*|webusb_received|terminal_room)")
        // These are the zephyr crate's.
        .blocklist_type("device|k_thread|k_sem|k_mutex")
        .raw_line("use zephyr::raw::{device, k_mutex, k_sem, k_thread};")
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
