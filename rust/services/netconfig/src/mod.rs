//! `require('netconfig')`, and the natives of `netconfig.js`.

use gust_core::errors::{self, ErrorKind};
use gust_core::{cache, handles};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;

use crate::Host;
use crate::ids::netconfig::cached;
use crate::ids::sockets::resource;
use crate::sockets::driver::Net;
use crate::sockets::{address, shared};

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::NETCONFIG, || {
        let native = H::Value::instance_of(&shared::shared::<H>()?);
        native.method("watchInterface", |call| {
            handles::open::<H>(call.arg(0), resource::INTERFACE.of(0), shared::behaviour::<H>())?;
            Ok(H::Value::undefined())
        });
        native.method("isUp", |_| Ok(H::Value::boolean(H::Net::is_up())));
        native.method("setAddress", |call| {
            match H::Net::set_address(address::argument::<H>(call.arg(0))?) {
                Err(code @ Code::FamilyUnsupported) => {
                    Err(shared::throw::<H>(code, "setStaticIP", ""))
                }
                result => Ok(H::Value::boolean(result.is_ok())),
            }
        });
        native.method("startDhcp", |_| {
            H::Net::start_dhcp().map(|()| H::Value::undefined()).map_err(|_| {
                errors::throw::<H>(ErrorKind::NotSupported, &["dhcp needs CONFIG_NET_DHCPV4"])
            })
        });
        native.method("lease", |_| {
            Ok(H::Net::lease().map_or_else(H::Value::undefined, |lease| {
                let parts = [lease.address, lease.subnet, lease.gateway];
                H::Value::array_of(&parts.map(|part| address::string(part.into())))
            }))
        });
        native.method("setBleAddress", |_call| {
            #[cfg(CONFIG_GUST_BLE)]
            if let Some(bytes) = _call.arg(0).bytes().and_then(<[_]>::first_chunk::<6>) {
                crate::ble::set_address::<H>(bytes.each_ref().map(core::cell::Cell::get));
            }
            Ok(H::Value::undefined())
        });
        cache::run_own::<H>("netconfig.js", native)
    })
}
