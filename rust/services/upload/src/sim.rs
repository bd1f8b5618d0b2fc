//! Nothing is uploaded to the simulator.

pub struct Driver;

impl gust_services::upload::driver::Trial for Driver {}
