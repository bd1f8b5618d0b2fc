//! The command line decides.

pub struct Driver;

impl gust_services::ocf::driver::OcfPolicy for Driver {
    fn allows_insecure() -> bool {
        crate::host::options().allow_insecure_ocf
    }
}
