//! Checks a script's service, and takes note of its shape.
//!
//! The extra values of its record are its dialect, and then the script's object for each part.

use gust_core::errors::{self, ErrorKind};
use gust_engine::{Result, Value, ValueExt};

use super::values::{self, Stored};
use super::{Dialect, Owner};
use crate::Host;
use crate::ble::model::Record;
use crate::ble::model::access::{Access, Properties};
use crate::ble::model::service::{Kind, Objection, Part};
use crate::ble::model::uuid::Uuid;

/// The script's object for the part at `place`.
#[inline(never)]
pub fn owner<V: Value>(service: &Stored<V>, place: usize) -> Owner<V> {
    let is_peripheral = cfg!(CONFIG_GUST_BLE_PERIPHERAL_API) && service.extra(0).is_truthy();
    let dialect = if is_peripheral { Dialect::Peripheral } else { Dialect::Bleno };
    Owner { object: service.extra(1 + place), dialect }
}

/// A service that is being described.
pub struct Description<H: Host> {
    record: Stored<H::Value>,
    count: usize,
    is_peripheral: bool,
}

impl<H: Host> Description<H> {
    /// Starts with the service's own part.
    pub fn new(source: &H::Value, kind: Kind, dialect: Dialect) -> Result<Self> {
        let is_peripheral = dialect == Dialect::Peripheral;
        let record = Stored::new(Part::SIZE, H::Value::boolean(is_peripheral))?;
        let mut description = Self { record, count: 0, is_peripheral };
        description.add(kind, source, Access::default())?;
        Ok(description)
    }

    #[inline(never)]
    fn add(&mut self, kind: Kind, object: &H::Value, access: Access) -> Result {
        self.add_with(kind, values::uuid_of::<H>(object)?.0, object, access)
    }

    /// Adds a part whose UUID is known.
    pub fn add_with(
        &mut self,
        kind: Kind,
        uuid: Uuid,
        object: &H::Value,
        access: Access,
    ) -> Result {
        let part = Part { kind, uuid, access };
        match part.objection() {
            Some(Objection::Automatic) => return Ok(()),
            Some(Objection::Reserved) => {
                let parts = ["ble: the UUID ", &uuid.text(), " belongs to GATT itself"];
                return Err(errors::throw::<H>(ErrorKind::Type, &parts));
            }
            None => {}
        }
        if self.record.bytes().len() == self.count * Part::SIZE {
            self.record.resize(2 * self.count * Part::SIZE)?;
        }
        part.store(self.record.bytes(), self.count);
        self.record.fields.push(object);
        self.count += 1;
        Ok(())
    }

    /// Adds the characteristics of `source`, and gives the record.
    pub fn finish(mut self, source: &H::Value) -> Result<Stored<H::Value>> {
        values::each_of::<H>(source, "characteristics", &mut |each| self.characteristic(each))?;
        self.record.resize(self.count * Part::SIZE)?;
        Ok(self.record)
    }

    fn characteristic(&mut self, object: &H::Value) -> Result {
        let is_peripheral = cfg!(CONFIG_GUST_BLE_PERIPHERAL_API) && self.is_peripheral;
        let mut properties =
            named::<H>(object, if is_peripheral { "flags" } else { "properties" })?;
        // That API has one flag for both kinds of write.
        if is_peripheral && properties.has_any(Properties::WRITE) {
            properties = properties | Properties::WRITES;
        }
        let secure = named::<H>(object, SECURE)?;
        self.add(Kind::Characteristic, object, Access { properties, secure })?;
        values::each_of::<H>(object, "descriptors", &mut |descriptor| {
            let properties =
                if is_peripheral { named::<H>(descriptor, "flags")? } else { Properties::READ };
            let value = values::member(descriptor, "value")?;
            if !value.is_nullish() {
                values::data::<H>(&value)?;
            }
            self.add(Kind::Descriptor, descriptor, Access { properties, secure: Properties::NONE })
        })
    }
}

const SECURE: &str = "secure";

/// The properties that `object[key]` lists.
#[inline(never)]
pub fn named<H: Host>(object: &H::Value, key: &str) -> Result<Properties> {
    let mut properties = Properties::NONE;
    values::each_of::<H>(object, key, &mut |name| {
        match Properties::named(&name.to_name()) {
            Some(property) => properties = properties | property,
            // Ignoring a misspelt one would leave the data open.
            None if key == SECURE => {
                let parts = ["ble: secure has the unknown property ", &name.to_text()?.to_utf8()?];
                return Err(errors::throw::<H>(ErrorKind::Type, &parts));
            }
            None => {}
        }
        Ok(())
    })?;
    Ok(properties)
}
