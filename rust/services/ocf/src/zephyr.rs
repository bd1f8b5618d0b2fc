//! Kconfig decides.

pub struct Driver;

impl gust_services::ocf::driver::OcfPolicy for Driver {
    fn allows_insecure() -> bool {
        cfg!(CONFIG_GUST_OCF_ALLOW_INSECURE)
    }
}
