//! An application's service beside Gust's own, and each mistake that its manifest can have.

use std::fs;

use gust_manifest::{Catalog, Port, Result};

fn with_service(name: &str, manifest: impl AsRef<[u8]>) -> (tempfile::TempDir, Result<Catalog>) {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join(name);
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("src/mod.rs"), "").unwrap();
    fs::write(folder.join("service.yml"), manifest).unwrap();
    let catalog = Catalog::read(&[folder]);
    (parent, catalog)
}

const PUMP: &str = "option: CONFIG_PUMP\nneeds: [pwm]\nmodules:\n  pump: module\n";

#[test]
fn a_service_that_is_off_leaves_only_its_option() {
    let (_folder, catalog) = with_service("pump", PUMP);
    let registry = catalog.unwrap().registry();
    assert!(registry.contains(r#"("pump", Builtin::Absent("PUMP"))"#));
    assert!(!registry.contains("pump::") && !registry.contains("mod pump"));
}

#[test]
fn a_service_that_is_on_is_named_however_its_manifest_was_saved() {
    for text in [PUMP.to_owned(), format!("\u{feff}{}", PUMP.replace('\n', "\r\n"))] {
        let (_folder, catalog) = with_service("pump", text);
        let mut catalog = catalog.unwrap();
        catalog.configure("CONFIG_PUMP=y\nCONFIG_GUST_PWM=y\n").unwrap();
        assert!(catalog.registry().contains(r#"("pump", Builtin::Present(pump::module::<H>))"#));
    }
}

#[test]
fn firmware_must_have_on_what_a_service_needs() {
    let (_folder, catalog) = with_service("pump", PUMP);
    let error = catalog.unwrap().configure("CONFIG_PUMP=y\n# CONFIG_GUST_PWM is not set\n");
    assert!(error.unwrap_err().ends_with("service.yml: this needs pwm; enable CONFIG_GUST_PWM"));
}

#[test]
fn the_simulator_turns_on_what_a_service_needs() {
    let (_folder, catalog) = with_service("pump", PUMP);
    let mut catalog = catalog.unwrap();
    catalog.simulate(vec!["pump".into()]).unwrap();
    let optional = catalog.enabled().filter(|service| service.manifest.option.is_some());
    assert_eq!(optional.map(|service| service.name.as_str()).collect::<Vec<_>>(), ["pwm", "pump"]);
}

#[test]
fn a_driver_needs_its_file_in_each_port() {
    let (_folder, catalog) = with_service("pump", "driver: Pump");
    assert!(catalog.unwrap().drivers(Port::Sim).unwrap_err().ends_with("needs src/sim.rs"));
}

#[test]
fn each_mistake_is_named_with_its_file() {
    let cases: [(&str, &[u8], &str); 9] = [
        ("pump", b"module: {pump: module}", "unknown field `module`"),
        ("pump", b"modules: [pump]", "line 1"),
        ("pump", b"\xff\xfeo\0", "UTF-8"),
        ("pump", b"modules: {gpio: module}", "also has the module gpio"),
        ("pump", b"globals: {Buffer: class}", "also has the global Buffer"),
        ("pump", b"needs: [valve]", "there is no service called valve"),
        ("pump", b"resources: [MOTOR]", "need a `service`"),
        ("gpio", b"{}", "also has the folder gpio"),
        ("my-pump", b"{}", "use only a-z"),
    ];
    for (name, manifest, expected) in cases {
        let error = with_service(name, manifest).1.unwrap_err();
        assert!(error.contains("service.yml: ") && error.contains(expected), "{error}");
    }
}
