//! One sensor object: it carries out the steps of its life cycle, and delivers its readings.

use gust_core::args::Options;
use gust_core::errors::Decimal;
use gust_core::members::Which;
use gust_core::{event_loop, pins, report, require, tags, timers};
use gust_engine::{Property, Result, Value, ValueExt};

use super::super::model::{
    Chips, DEFAULT_HERTZ, Field, Input, Kind, Life, Measure, Step, grove_illuminance,
};
use super::chips;
use super::words::{Word, Words};
use crate::ids::sensors::class;
use crate::{Call, Host};

// The places in a record.
const TIMER: u32 = 0;
const MAX_HERTZ: u32 = 1;
const FIRST_SOURCE: u32 = 2;

type Visitor<'a, V> = &'a mut dyn FnMut(&V, &V) -> Result<bool>;

/// An array of the places above, and then the key of each value, followed by its source: a packed
/// [`Field`], or an analog pin. It is the internal value of `_private`, whose tag is the [`Life`].
pub struct Record<H: Host>(H::Value);

impl<H: Host> Record<H> {
    pub fn new(kind: &Kind) -> Self {
        Self(H::Value::array_of(&[H::Value::undefined(), H::Value::int(kind.max_hertz.into())]))
    }

    #[inline(never)]
    pub fn add_source(&self, key: &H::Value, source: &H::Value) {
        self.0.push(key);
        self.0.push(source);
    }

    pub fn add_field(&self, key: &H::Value, field: Field) {
        self.add_source(key, &H::Value::int(field.pack()));
    }

    pub fn is_empty(&self) -> bool {
        self.0.array_length() == Some(FIRST_SOURCE)
    }

    /// Passes on each key and its source, until `visit` gives `false`. Says whether none did.
    #[inline(never)]
    fn all(&self, visit: Visitor<H::Value>) -> Result<bool> {
        for pair in FIRST_SOURCE / 2..self.0.array_length().unwrap_or(0) / 2 {
            if !visit(&self.0.get_index(2 * pair)?, &self.0.get_index(2 * pair + 1)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes `object` an idle sensor.
    pub fn attach(
        self,
        object: &H::Value,
        chip: u8,
        controller: Option<H::Value>,
        options: &Options<H>,
    ) -> Result {
        let (private, words, life) = (H::Value::object(), Words::get()?, Life::new(chip));
        let sensor = Sensor { object, private, record: self, words };
        sensor.set_life(life);
        sensor.private.set_internal(&sensor.record.0);
        sensor.words.define(object, Word::Private, &sensor.private, Property::Permanent)?;
        let hertz = options.get("frequency")?.unwrap_or(H::Value::int(DEFAULT_HERTZ.into()));
        sensor.words.define(object, Word::Frequency, &hertz, Property::Plain)?;
        sensor.usable_hertz()?;
        for word in [Word::Name, Word::Controller, Word::Board, Word::Pins, Word::Pin] {
            let given = match word {
                Word::Controller => controller.clone(),
                _ => options.get(word.text())?,
            };
            sensor.show(word, given.unwrap_or_else(H::Value::undefined))?;
        }
        sensor.show(Word::State, H::Value::string(life.phase.name()))?;
        sensor.show(Word::Timestamp, H::Value::null())?;
        sensor.forget_reading()
    }
}

struct Sensor<'a, H: Host> {
    object: &'a H::Value,
    private: H::Value,
    record: Record<H>,
    words: Words<H>,
}

pub fn start<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let sensor = Sensor::<H>::of(call.this)?;
    tags::open_state::<H>(&sensor.private, class::SENSOR, "start")?;
    if !sensor.life().is_active() {
        let hertz = H::Value::number(sensor.usable_hertz()?);
        sensor.advance(Input::Start, &hertz)?;
    }
    Ok(H::Value::undefined())
}

pub fn stop<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let sensor = Sensor::<H>::of(call.this)?;
    if sensor.life().is_active() {
        sensor.advance(Input::Stop, call.undefined)?;
    }
    Ok(H::Value::undefined())
}

/// The timer's callback, whose internal value is the sensor. Samples are taken only as they are
/// delivered, so a script that lags gets just the newest.
fn deliver<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let object = call.callee.internal();
    let sensor = Sensor::<H>::of(&object)?;
    if let Some(reading) = sensor.sample()? {
        let (mut life, now) = (sensor.life(), H::Value::number(H::now() as f64 / 1e3));
        let is_first = !life.has_reading;
        chips::<H>().note_delivery(&mut life);
        sensor.set_life(life);
        sensor.record.all(&mut |key, _| {
            sensor.object.define_by(key, &reading.get_by(key)?, Property::ReadOnly);
            Ok(true)
        })?;
        sensor.words.define(&reading, Word::ReadingTime, &now, Property::Plain)?;
        sensor.show(Word::Reading, reading.clone())?;
        if is_first {
            sensor.show(Word::HasReading, H::Value::boolean(true))?;
        }
        sensor.show(Word::Timestamp, now)?;
        notify::<H>(sensor.object, &sensor.words.key(Word::OnReading)?, &[])?;
        // The handler may have stopped the sensor, and even started it again.
        if sensor.record.0.get_index(TIMER)?.is(call.this) {
            let detail = [sensor.words.key(Word::Reading)?, reading];
            notify::<H>(sensor.object, &sensor.words.key(Word::OnChange)?, &detail)?;
        }
    }
    Ok(H::Value::undefined())
}

/// Calls a handler if there is one, with an event if `detail` is a key and a value for it. Its
/// exception is reported by a promise job, after the next handler has run.
#[inline(never)]
fn notify<H: Host>(object: &H::Value, handler: &H::Value, detail: &[H::Value]) -> Result<H::Value> {
    let outcome = object.get_by(handler).and_then(|handler| match detail {
        _ if !handler.is_function() => Ok(handler),
        [key, value] => {
            let event = H::Value::object();
            event.define_by(key, value, Property::Plain);
            handler.call(object, &[event])
        }
        _ => handler.call(object, &[]),
    });
    outcome.or_else(|thrown| {
        let error = H::Value::take_exception(thrown);
        timers::queue_job::<H>(
            &H::Value::function(|call| Err(H::Value::throw(call.arg(0).clone()))),
            &[error],
        )
    })
}

impl<'a, H: Host> Sensor<'a, H> {
    /// Any other object passes for an idle sensor with no record.
    #[inline(never)]
    fn of(object: &'a H::Value) -> Result<Self> {
        let words = Words::<H>::get()?;
        let private: H::Value = words.read(object, Word::Private)?;
        Ok(Self { object, record: Record(private.internal()), private, words })
    }

    #[inline(never)]
    fn life(&self) -> Life {
        tags::state(&self.private, class::SENSOR).map_or(Life::new(0), Life::unpack)
    }

    #[inline(never)]
    fn set_life(&self, life: Life) {
        tags::mark(&self.private, class::SENSOR, life.pack());
    }

    /// Defines a property that scripts can read but not assign.
    #[inline(never)]
    fn show(&self, word: Word, value: H::Value) -> Result {
        self.words.define(self.object, word, &value, Property::ReadOnly)
    }

    #[inline(never)]
    fn forget_reading(&self) -> Result {
        self.show(Word::Reading, H::Value::null())?;
        self.show(Word::HasReading, H::Value::boolean(false))?;
        self.show(Word::Activated, H::Value::boolean(false))?;
        let forget = &mut |key: &H::Value, _: &H::Value| {
            self.object.define_by(key, &H::Value::null(), Property::ReadOnly);
            Ok(true)
        };
        self.record.all(forget).map(drop)
    }

    /// The sensor's `frequency`, which is first set to the default if it is not valid.
    #[inline(never)]
    fn usable_hertz(&self) -> Result<f64> {
        let max = self.record.0.get_index(MAX_HERTZ)?.as_small_int().unwrap_or(0);
        let given = self.words.read(self.object, Word::Frequency)?.as_number();
        if let Some(hertz) = given.filter(|hertz| (1.0..=f64::from(max)).contains(hertz)) {
            return Ok(hertz);
        }
        let (max, default) = (Decimal::new(max as u32), Decimal::new(DEFAULT_HERTZ.into()));
        let start = "a sensor frequency must be from 1 to ";
        report::warn::<H>(&[start, max.as_str(), " Hz; using ", default.as_str()]);
        let hertz = H::Value::int(DEFAULT_HERTZ.into());
        self.words.define(self.object, Word::Frequency, &hertz, Property::Plain)?;
        Ok(DEFAULT_HERTZ.into())
    }

    /// `given` is the frequency of a start, or the error of a failure.
    #[inline(never)]
    fn advance(&self, input: Input, given: &H::Value) -> Result {
        let mut life = self.life();
        let steps = life.advance(input);
        self.set_life(life);
        let hertz = given.as_number().unwrap_or(DEFAULT_HERTZ.into());
        for step in steps {
            match step {
                Step::Halt => {
                    timers::clear::<H>(&self.record.0.get_index(TIMER)?);
                    self.record.0.define_index(TIMER, &H::Value::undefined());
                    self.forget_reading()?;
                }
                Step::AnnounceState => {
                    let state = H::Value::string(life.phase.name());
                    self.show(Word::State, state.clone())?;
                    self.notify_later(Word::OnStateChange, Some((Word::State, &state)))?;
                }
                Step::Try => {
                    chips::<H>().join(&mut life);
                    self.set_life(life);
                    self.record.all(&mut |_, source| {
                        if let Some(field) = source.as_small_int().map(Field::unpack) {
                            chips::<H>().request_rate::<H::Sensors>(
                                life.chip,
                                field.channel,
                                hertz,
                            );
                        }
                        Ok(true)
                    })?;
                    self.sample()?;
                    self.advance(Input::TrialPassed, given)?;
                }
                Step::Activate => {
                    self.show(Word::Activated, H::Value::boolean(true))?;
                    self.notify_later(Word::OnActivate, None)?;
                    let (callback, period) =
                        (H::Value::function(deliver::<H>), H::Value::number(1000.0 / hertz));
                    require::number_function(&callback, 0);
                    callback.set_internal(self.object);
                    let timer = timers::set_interval::<H>(&callback, &period, &[])?;
                    self.record.0.define_index(TIMER, &timer);
                }
                Step::AnnounceError => {
                    self.notify_later(Word::OnError, Some((Word::Error, given)))?
                }
            }
        }
        Ok(())
    }

    /// The handler is read only when its turn comes.
    #[inline(never)]
    fn notify_later(&self, handler: Word, detail: Option<(Word, &H::Value)>) -> Result {
        let callback =
            H::Value::function(|call| notify::<H>(call.arg(0), call.arg(1), call.rest(2)));
        let (key, value) = detail.unwrap_or((handler, self.object));
        let args =
            [self.object.clone(), self.words.key(handler)?, self.words.key(key)?, value.clone()];
        let args = if detail.is_some() { &args } else { &args[..2] };
        event_loop::defer::<H>(&callback, &H::Value::undefined(), args)
    }

    /// The values, unless there is no new sample, or sampling failed and has ended.
    #[inline(never)]
    fn sample(&self) -> Result<Option<H::Value>> {
        self.read_values().or_else(|thrown| {
            let error = H::Value::take_exception(thrown);
            error.put_hidden("name", H::Value::string("SensorError"));
            self.advance(Input::SamplingFailed, &error).map(|()| None)
        })
    }

    fn read_values(&self) -> Result<Option<H::Value>> {
        let (life, values) = (self.life(), H::Value::object());
        let failed = |errno| pins::failed::<H, H::Sensors>("sampling", life.chip, errno);
        // The channel that was last read, since several values may come from one.
        let mut last = None;
        let is_whole = self.record.all(&mut |key, source| {
            let measure = match source.as_small_int().map(Field::unpack) {
                Some(field) => {
                    if last.is_none() && !chips::<H>().sample::<H::Sensors>(life).map_err(failed)? {
                        return Ok(false);
                    }
                    let micros = match last {
                        Some((channel, micros)) if channel == field.channel => Some(micros),
                        _ => Chips::value::<H::Sensors>(life, field.channel).map_err(failed)?,
                    };
                    let Some(micros) = micros else { return Ok(false) };
                    last = Some((field.channel, micros));
                    field.measure(micros)
                }
                None => Measure::Number(read_grove_pin(source)?),
            };
            let value = match measure {
                Measure::Number(number) => H::Value::number(number),
                Measure::Truth(truth) => H::Value::boolean(truth),
                Measure::Unknown => H::Value::null(),
            };
            values.define_by(key, &value, Property::Plain);
            Ok(true)
        })?;
        Ok(is_whole.then_some(values))
    }
}

#[inline(never)]
fn read_grove_pin<V: Value>(pin: &V) -> Result<f64> {
    grove_illuminance(pin.get("read")?.call(pin, &[])?.coerce_to_number()?, |base, exponent| {
        let power = V::global().get("Math")?.get("pow")?;
        power.call(&power, &[V::number(base), V::number(exponent)])?.coerce_to_number()
    })
}
