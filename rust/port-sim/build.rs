//! Joins the services' drivers to the simulator, and builds their JavaScript in.

use gust_manifest::Port;

fn main() {
    gust_manifest::build(|catalog| {
        let mut code = catalog.drivers(Port::Sim)? + "pub const SCRIPTS: &[(&str, &str)] = &[\n";
        for path in catalog.scripts() {
            let name = path.file_name().unwrap_or_default();
            code += &format!("({name:?}, include_str!({path:?})),\n");
        }
        gust_manifest::write_output("drivers.rs", &(code + "];\n"))
    });
}
