//! Bluetooth. What runs on the host's threads is in its glue, as GATT is built with macros.

pub struct Driver;

#[cfg(not(CONFIG_GUST_BLE_RADIO))]
impl gust_services::ble::driver::Ble for Driver {}

#[cfg(CONFIG_GUST_BLE_RADIO)]
mod radio {
    use gust_hal::{Bytes, Platform, Result};
    use gust_services::ble::driver::{
        Address, Advertisement, Attribute, Ble, Event, EventKind, Identity, MAX_VALUE,
    };
    use gust_services::ids::ble::resource;

    use crate::drivers::call;
    use crate::host::Zephyr;
    use crate::shared::c_text;
    use crate::supervisor::{self, outside};
    use crate::sys;

    const _: () = assert!(sys::GUST_BLE_MAX_VALUE as usize == MAX_VALUE);
    const _: () = assert!(sys::GUST_BLE_EXPIRED as usize == EventKind::Expired as usize);

    impl Ble for super::Driver {
        fn has_controller() -> bool {
            // SAFETY: may be called from anywhere.
            unsafe { sys::gust_ble_has_controller() }
        }

        fn name() -> &'static str {
            // SAFETY: it is a constant string.
            unsafe { c_text((&raw const sys::gust_ble_name).cast()) }.unwrap_or_default()
        }

        fn start(address: Option<Address>) -> Result<Identity> {
            let wanted = address.as_ref().map_or(core::ptr::null(), |address| address.as_ptr());
            let mut identity = [0; 7];
            // SAFETY: reads six bytes unless `wanted` is null, and writes seven.
            call(|| unsafe { sys::gust_ble_start(wanted, identity.as_mut_ptr()) })?;
            let [address @ .., is_random] = identity;
            Ok(Identity { address, is_random: is_random != 0 })
        }

        fn stop() {
            // SAFETY: may be called from any thread.
            outside(|| unsafe { sys::gust_ble_stop() });
        }

        fn is_reachable() -> bool {
            // SAFETY: only reads flags.
            unsafe { sys::gust_ble_is_reachable() }
        }

        fn next_event(data: &mut [u8; MAX_VALUE]) -> Option<Event> {
            let mut event = sys::gust_ble_event::default();
            // SAFETY: `data` has the size that the call may fill.
            let is_found =
                outside(|| unsafe { sys::gust_ble_next_event(&mut event, data.as_mut_ptr()) });
            let sys::gust_ble_event { kind, peer, attribute, value, length, request } = event;
            is_found.then_some(Event {
                kind,
                peer,
                attribute,
                value,
                length: length.into(),
                request,
            })
        }

        fn advertise(advertisement: &Advertisement) -> Result<bool> {
            let &Advertisement { data, response, is_connectable, interval } = advertisement;
            let mut result = 0;
            call(|| {
                // SAFETY: only reads the two slices, and keeps neither.
                result = unsafe {
                    sys::gust_ble_advertise(
                        data.as_ptr().cast(),
                        data.len(),
                        response.as_ptr().cast(),
                        response.len(),
                        is_connectable,
                        interval.0,
                        interval.1,
                    )
                };
                result
            })?;
            Ok(result > 0)
        }

        fn stop_advertising() -> Result {
            // SAFETY: this is the script thread.
            call(|| unsafe { sys::gust_ble_stop_advertising() })
        }

        fn tx_power() -> Result<i8> {
            let mut dbm = 0;
            // SAFETY: only writes `dbm`.
            call(|| unsafe { sys::gust_ble_tx_power(&mut dbm) })?;
            Ok(dbm)
        }

        fn define(index: u16, &Attribute { kind, uuid, detail }: &Attribute) -> Result {
            // SAFETY: only reads `uuid`, and checks the numbers.
            call(|| unsafe {
                sys::gust_ble_define(index, kind, uuid.as_ptr().cast(), uuid.len(), detail)
            })
        }

        fn publish(first: u16, count: u16) -> Result {
            // SAFETY: it checks the range.
            call(|| unsafe { sys::gust_ble_publish(first, count) })
        }

        fn withdraw(first: u16) {
            // SAFETY: it checks the index.
            outside(|| unsafe { sys::gust_ble_withdraw(first) });
        }

        fn answer(request: u32, error: u8, data: &Bytes) -> bool {
            // SAFETY: only reads `data`.
            outside(|| unsafe {
                sys::gust_ble_answer(request, error, data.as_ptr().cast(), data.len())
            })
        }

        fn send(peer: u8, attribute: u16, is_indication: bool, data: &Bytes) -> bool {
            // SAFETY: copies `data`, and checks the numbers.
            outside(|| unsafe {
                sys::gust_ble_send(peer, attribute, is_indication, data.as_ptr().cast(), data.len())
            })
        }

        fn mtu(peer: u8) -> u16 {
            // SAFETY: it checks the number.
            outside(|| unsafe { sys::gust_ble_mtu(peer) })
        }

        fn rssi(peer: u8) -> Result<i8> {
            let mut dbm = 0;
            // SAFETY: only writes `dbm`, and checks the number.
            call(|| unsafe { sys::gust_ble_rssi(peer, &mut dbm) })?;
            Ok(dbm)
        }

        fn disconnect(peer: u8) {
            // SAFETY: it checks the number.
            outside(|| unsafe { sys::gust_ble_disconnect(peer) });
        }
    }

    #[unsafe(no_mangle)]
    extern "C" fn gust_rust_ble_has_news() {
        Zephyr::with_mailbox(|mailbox| mailbox.notify(resource::BLUETOOTH.of(0)));
        supervisor::wake();
    }
}
