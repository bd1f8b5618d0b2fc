//! A script's services, as the host's attributes. Only rows that are not published are written.

use core::ops::Range;

use gust_hal::{Errno, Result};
use gust_services::ble::driver::ATTRIBUTES;
use gust_services::ble::model::access::{Access, Permission, Properties};
use gust_services::ble::model::table::{Attribute, Role};

use super::host::{Static, with_links, without_switching};
use super::peers::{self, Connection};
use super::requests;
use crate::drivers::call;
use crate::supervisor::unkillable;
use crate::sys;

const NO_HANDLES_LEFT: Errno = Errno(28);

/// Which member of [`Data`] is to be looked at again.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Use {
    Other = 0,
    Service,
    Configuration,
}

#[repr(C)]
union Data {
    /// It is published if it has attributes.
    service: sys::bt_gatt_service,
    declaration: sys::bt_gatt_chrc,
    configuration: sys::bt_gatt_ccc_managed_user_data,
}

/// What the row of the same index points to.
#[repr(C)]
struct Slot {
    /// Or a narrower one. It is first, which aligns those.
    uuid: sys::bt_uuid_128,
    used_as: Use,
    access: Access,
    data: Data,
}

static ROWS: Static<[sys::bt_gatt_attr; ATTRIBUTES]> = Static::zeroed();
static SLOTS: Static<[Slot; ATTRIBUTES]> = Static::zeroed();

/// A pointer to one of GATT's own types.
macro_rules! gatt_type {
    ($value:ident) => {{
        static TYPE: sys::bt_uuid_16 = sys::bt_uuid_16 {
            uuid: sys::bt_uuid { type_: sys::BT_UUID_TYPE_16 as u8 },
            val: sys::$value as u16,
        };
        (&raw const TYPE).cast::<sys::bt_uuid>()
    }};
}

pub fn row(index: u16) -> Option<*mut sys::bt_gatt_attr> {
    ROWS.at(index)
}

pub fn index_of(row: *const sys::bt_gatt_attr) -> u16 {
    ((row.addr() - ROWS.get().addr()) / size_of::<sys::bt_gatt_attr>()) as u16
}

/// The host's permission to read a row, or to write it.
#[inline(never)]
fn permission(access: Access, operations: Properties) -> u16 {
    (match (access.permission(operations), operations == Properties::READ) {
        (Permission::Nobody, _) => sys::BT_GATT_PERM_NONE,
        (Permission::Anybody, true) => sys::BT_GATT_PERM_READ,
        (Permission::Anybody, false) => sys::BT_GATT_PERM_WRITE,
        (Permission::Encrypted, true) => {
            sys::BT_GATT_PERM_READ_ENCRYPT | sys::BT_GATT_PERM_READ_LESC
        }
        (Permission::Encrypted, false) => {
            sys::BT_GATT_PERM_WRITE_ENCRYPT | sys::BT_GATT_PERM_WRITE_LESC
        }
    }) as u16
}

extern "C" fn configuration_written(
    _: Connection,
    _: *const sys::bt_gatt_attr,
    value: u16,
) -> isize {
    // The host stores the value before the script thread can run.
    peers::gust_rust_ble_subscriptions_changed();
    size_of_val(&value) as isize
}

pub fn define(index: u16, &Attribute { role, uuid, access }: &Attribute) -> Result {
    let (row, slot) = ROWS.at(index).zip(SLOTS.at(index)).ok_or(Errno::INVALID)?;
    if access.secure != Properties::NONE && sys::GUST_BLE_CAN_PAIR == 0 {
        return Err(Errno::UNSUPPORTED);
    }
    let (own_uuid, bytes) = (slot.cast::<sys::bt_uuid>(), uuid.in_gatt());
    let mut permissions = sys::BT_GATT_PERM_READ as u16;
    // SAFETY: the row is not published, so only this thread has it and its slot. Zeros are valid in
    // both, and the slot has room for any UUID.
    unsafe {
        row.write_bytes(0, 1);
        slot.write_bytes(0, 1);
        sys::bt_uuid_create(own_uuid, bytes.as_ptr(), bytes.len() as u8);
        let row = &mut *row;
        row.user_data = (&raw mut (*slot).data).cast();
        match role {
            Role::Primary | Role::Secondary => {
                (*slot).used_as = Use::Service;
                row.uuid = match role {
                    Role::Primary => gatt_type!(BT_UUID_GATT_PRIMARY_VAL),
                    _ => gatt_type!(BT_UUID_GATT_SECONDARY_VAL),
                };
                row.read = Some(sys::bt_gatt_attr_read_service);
                row.user_data = own_uuid.cast();
            }
            Role::Include(service) => {
                row.uuid = gatt_type!(BT_UUID_GATT_INCLUDE_VAL);
                row.read = Some(sys::bt_gatt_attr_read_included);
                row.user_data = ROWS.at(service).ok_or(Errno::INVALID)?.cast();
            }
            Role::Declaration => {
                (*slot).data.declaration.uuid = own_uuid;
                (*slot).data.declaration.properties = access.properties.0;
                row.uuid = gatt_type!(BT_UUID_GATT_CHRC_VAL);
                row.read = Some(sys::bt_gatt_attr_read_chrc);
            }
            Role::Value => {
                row.uuid = own_uuid;
                row.read = Some(requests::read);
                row.write = Some(requests::write);
                permissions = permission(access, Properties::WRITES);
                if permissions != 0 {
                    permissions |= sys::BT_GATT_PERM_PREPARE_WRITE as u16;
                }
                permissions |= permission(access, Properties::READ);
            }
            Role::Configuration => {
                ((*slot).used_as, (*slot).access) = (Use::Configuration, access);
                (*slot).data.configuration.cfg_write = Some(configuration_written);
                row.uuid = gatt_type!(BT_UUID_GATT_CCC_VAL);
                row.read = Some(sys::bt_gatt_attr_read_ccc);
                row.write = Some(sys::bt_gatt_attr_write_ccc);
                permissions |= permission(access, Properties::UPDATES);
            }
        }
        row.set_perm(permissions);
    }
    Ok(())
}

#[inline(never)]
fn slot_used_as(index: u16, used_as: Use) -> Option<*mut Slot> {
    // SAFETY: only `define` and `withdraw` write this field, and neither is running.
    SLOTS.at(index).filter(|&slot| unsafe { (*slot).used_as } == used_as)
}

pub fn publish(rows: Range<u16>) -> Result {
    let slot = slot_used_as(rows.start, Use::Service).filter(|_| !rows.is_empty());
    let (slot, last) = slot.zip(row(rows.end.wrapping_sub(1))).ok_or(Errno::INVALID)?;
    let count = rows.end - rows.start;
    // SAFETY: the caller has defined these rows, and they are within the table.
    unkillable(|| unsafe {
        let service = &raw mut (*slot).data.service;
        (*service).attrs = last.sub(usize::from(count) - 1);
        (*service).attr_count = count.into();
        call(|| sys::bt_gatt_service_register(service))
            .inspect_err(|_| (*service).attr_count = 0)?;
        // The host numbers each service after the last, without looking for the end.
        if (*last).handle <= count {
            withdraw(rows.start);
            return Err(NO_HANDLES_LEFT);
        }
        Ok(())
    })
}

/// Takes away the service that starts here, if one is published.
#[inline(never)]
pub fn withdraw(first: u16) {
    let Some(slot) = slot_used_as(first, Use::Service) else { return };
    // SAFETY: the slot is a service's, with as many rows as `publish` gave it. Once it is off the
    // host's list, nothing else has their slots.
    unsafe {
        let service = &raw mut (*slot).data.service;
        let count = (*service).attr_count;
        if count > 0 {
            without_switching(|| {
                with_links(|links| links.withdraw(&(first..first + count as u16)));
                // This may sleep, to store subscriptions, but takes the service off the list first.
                sys::bt_gatt_service_unregister(service);
            });
            slot.write_bytes(0, count);
        }
    }
}

/// The updates that a peer has asked for of the value with this index.
pub fn wanted(peer: u8, index: u16) -> Properties {
    let ask = || {
        let slot = slot_used_as(index + 1, Use::Configuration)?;
        let (row, connection) = (row(index + 1)?, peers::held(peer)?);
        let is_encrypted = peers::info_of(connection)?.security.level >= sys::BT_SECURITY_L2;
        let mut value = [0_u8; 2];
        // SAFETY: the row is a client configuration, and reading it fills two bytes without sleeping.
        unsafe {
            sys::bt_gatt_attr_read_ccc(connection, row, value.as_mut_ptr().cast(), 2, 0);
            Some((*slot).access.subscription(value[0], is_encrypted))
        }
    };
    ask().unwrap_or_default()
}
