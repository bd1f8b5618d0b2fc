//! Each service's `sim.rs`, and the JavaScript of the core and the services.

include!(concat!(env!("OUT_DIR"), "/drivers.rs"));
