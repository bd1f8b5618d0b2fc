//! Subscribing and unsubscribing, and what is kept in order to subscribe again.

use gust_core::Call;
use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::{elements, is_object};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_mqtt::reason::FAILURE;
use gust_mqtt::{Kind, property, topic};

use super::client::{Client, OPTIONS, OUTBOX, SUBSCRIPTIONS, When, entry};
use super::options::{self, flag};
use super::packets;
use super::requests::invalid_topic;
use crate::Host;
use crate::sockets::record::{Field, Record};
use crate::sockets::script;

// The fields of a subscription.
const FILTER: Field = 0;
/// The byte that follows the filter in a SUBSCRIBE.
const CHOICES: Field = 1;
const PROPERTIES: Field = 2;
const IS_GRANTED: Field = 3;

/// Visits each record of a list.
#[inline(never)]
fn each_record<H: Host>(list: &H::Value, visit: &mut dyn FnMut(&Record<H>)) {
    elements(list).for_each(|element| visit(&Record(element)));
}

impl<H: Host> Client<H> {
    #[inline(never)]
    pub fn subscribe(&self, call: &Call<H>, reply: &H::Value) -> Result {
        let (filters, given) = (call.arg(0), options::given::<H>(call.arg(1))?);
        let properties = self.properties(given, property::OF_SUBSCRIBE)?;
        let is_map = is_object(filters) && filters.array_length().is_none();
        let is_repeated = is_map && flag(filters, "resubscribe", false)?;
        let (wanted, mut is_known) = (H::Value::array(), false);
        let mut add = |filter: &H::Value, given: &H::Value| {
            packets::field::<H>(filter, "the topic", false)?;
            let choices = H::Value::uint(self.choices(given)?);
            let old = self.subscription(filter);
            // As in MQTT.js, so that a listener for 'connect' does not get retained messages twice.
            if old.is_some_and(|old| old.has(IS_GRANTED) && old.get(CHOICES).is(&choices))
                && !is_repeated
                && properties.is_undefined()
                && !self.session().is_ending()
            {
                is_known = true;
            } else {
                wanted.push(&H::Value::array_of(&[filter.clone(), choices, properties.clone()]));
            }
            Ok(())
        };
        if is_map {
            filters.each_entry(&mut |filter, given| match filter.to_name() == "resubscribe"
                && !is_object(given)
            {
                true => Ok(()),
                false => add(filter, given),
            })?;
        } else {
            packets::each(filters, &mut |filter| add(filter, given))?;
        }
        if is_known && wanted.array_length() == Some(0) {
            return self.reply(reply, &[H::Value::null(), wanted], When::Later);
        }
        let is_kept = flag(&self.get(OPTIONS), "resubscribe", true)?;
        self.request_change(Kind::Subscribe, &wanted, &properties, reply, is_kept)
    }

    /// The byte for the options of one filter, which may be just its QoS.
    #[inline(never)]
    fn choices(&self, given: &H::Value) -> Result<u32> {
        if given.as_number().is_some() {
            return script::whole::<H>(given, "qos", 2);
        }
        let mut choices = options::whole::<H>(given, "qos", 0, 2)?;
        if self.session().is_v5() {
            choices |= u32::from(flag(given, "nl", false)?) << 2
                | u32::from(flag(given, "rap", false)?) << 3
                | options::whole::<H>(given, "rh", 0, 2)? << 4;
        }
        Ok(choices)
    }

    #[inline(never)]
    pub fn unsubscribe(&self, call: &Call<H>, reply: &H::Value) -> Result {
        let given = options::given::<H>(call.arg(1))?;
        let (properties, unwanted) =
            (self.properties(given, property::OF_UNSUBSCRIBE)?, H::Value::array());
        packets::each(call.arg(0), &mut |filter| {
            packets::field::<H>(filter, "the topic", false)?;
            unwanted.push(&H::Value::array_of(core::slice::from_ref(filter)));
            Ok(())
        })?;
        self.request_change(Kind::Unsubscribe, &unwanted, &properties, reply, false)
    }

    /// Asks for a list of subscriptions to begin or end. They replace any with the same filters.
    #[inline(never)]
    fn request_change(
        &self,
        kind: Kind,
        list: &H::Value,
        properties: &H::Value,
        reply: &H::Value,
        is_kept: bool,
    ) -> Result {
        let mut invalid =
            (list.array_length() == Some(0)).then(|| H::Value::string("empty_topic_list"));
        for subscription in elements(list) {
            let filter = Record::<H>(subscription).get(FILTER);
            if !topic::is_valid(contents(&Encoding::Utf8.to_byte_array(&filter)?), true) {
                invalid = Some(filter);
            }
        }
        if let Some(filter) = invalid {
            return self.reply(reply, &[invalid_topic::<H>(&filter)?], When::Now);
        }
        self.submit(self.packet(kind, list, properties)?, reply, &|entry| {
            entry.set(entry::SUBSCRIPTIONS, list);
            each_record::<H>(list, &mut |new| {
                self.subscription(&new.get(FILTER)).inspect(|old| self.forget(old));
                if is_kept {
                    self.push(SUBSCRIPTIONS, &new.0);
                }
            });
        })
    }

    #[inline(never)]
    fn packet(&self, kind: Kind, list: &H::Value, properties: &H::Value) -> Result<H::Value> {
        let mut filters = H::Value::undefined();
        for subscription in elements(list).map(Record::<H>) {
            let filter = Encoding::Utf8.to_byte_array(&subscription.get(FILTER))?;
            let choices = subscription.number(CHOICES);
            filters = self.build(&|writer| {
                writer.bytes(contents(&filters));
                writer.binary(contents(&filter));
                writer.number(choices.unwrap_or(0), choices.is_some().into());
            })?;
        }
        self.build(&|writer| writer.filters(kind, contents(properties), contents(&filters)))
    }

    #[inline(never)]
    fn subscription(&self, filter: &H::Value) -> Option<Record<H>> {
        elements(&self.get(SUBSCRIPTIONS)).map(Record::<H>).find(|it| it.get(FILTER).is(filter))
    }

    #[inline(never)]
    fn forget(&self, subscription: &Record<H>) {
        self.remove(SUBSCRIPTIONS, 0, Some(&subscription.0));
    }

    /// Takes the codes of a SUBACK, and gives the list for the script. `worst` follows them.
    pub fn grant(&self, entry: &Record<H>, codes: &Bytes, worst: &mut u8) -> H::Value {
        let (granted, mut codes) = (H::Value::array(), codes.iter());
        each_record::<H>(&entry.get(entry::SUBSCRIPTIONS), &mut |subscription| {
            let (code, grant) =
                (codes.next().map_or(FAILURE, |code| code.get()), H::Value::object());
            *worst = code.max(*worst);
            subscription.set_flag(IS_GRANTED, code < FAILURE);
            grant.put("topic", subscription.get(FILTER));
            grant.put("qos", H::Value::int(code.into()));
            if self.session().is_v5() {
                let choices = subscription.number(CHOICES).unwrap_or(0);
                grant.put("nl", H::Value::boolean(choices & 4 != 0));
                grant.put("rap", H::Value::boolean(choices & 8 != 0));
                grant.put("rh", H::Value::uint(choices >> 4));
            }
            granted.push(&grant);
        });
        granted
    }

    /// A request is over, so those of its subscriptions that are not granted never will be.
    pub fn forget_ungranted(&self, entry: &Record<H>) {
        each_record::<H>(&entry.get(entry::SUBSCRIPTIONS), &mut |subscription| {
            if !subscription.has(IS_GRANTED) {
                self.forget(subscription);
            }
        });
    }

    /// Subscribes again, ahead of all that waits, so that no answer to a queued message is missed.
    /// Each has a packet of its own, since their properties differ and brokers limit a packet's filters.
    #[inline(never)]
    pub fn renew_subscriptions(&self) -> Result {
        let packets = H::Value::array();
        for subscription in elements(&self.get(SUBSCRIPTIONS)).map(Record::<H>) {
            if subscription.has(IS_GRANTED) {
                let list = H::Value::array_of(core::slice::from_ref(&subscription.0));
                packets.push(&self.packet(
                    Kind::Subscribe,
                    &list,
                    &subscription.get(PROPERTIES),
                )?);
                packets.push(&list);
            }
        }
        // Those of the last connection are still at the front, if they had no answer.
        while self.has(OUTBOX) && self.entry(0).has(entry::IS_RENEWAL) {
            self.session().remove(0);
        }
        let (waiting, mut packets) = (self.length(OUTBOX), elements(&packets));
        while let (Some(packet), Some(list)) = (packets.next(), packets.next()) {
            if let Some(entry) = self.enqueue(packet, false) {
                entry.set(entry::SUBSCRIPTIONS, &list);
                entry.set_flag(entry::IS_RENEWAL, true);
            }
        }
        (0..waiting).for_each(|position| self.push(OUTBOX, &self.element(OUTBOX, position)));
        self.remove(OUTBOX, waiting, None);
        Ok(())
    }
}
