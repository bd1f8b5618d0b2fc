//! `require('pme')`. Every argument is read in full before the network is touched.

mod network;

use alloc::vec::Vec;
use core::cell::{RefCell, RefMut};

use gust_core::buffer::contents;
use gust_core::errors::{self, ErrorKind};
use gust_core::{Service, args, cache};
use gust_engine::{Grow, Kind, Result, Value, ValueExt};
use network::{MAX_NEURONS, MAX_VECTOR, Neuron, Settings};

use crate::ids::pme::cached;
use crate::{Call, Host};

use network::Network;

const NO_MATCH: u16 = 32767;
const MAX_CONTEXT: u16 = 127;

const CONSTANTS: [(&str, u16); 11] = [
    ("RBF_MODE", 0),
    ("KNN_MODE", 1),
    ("L1_DISTANCE", 0),
    ("LSUP_DISTANCE", 1),
    ("NO_MATCH", NO_MATCH),
    ("MIN_CONTEXT", 0),
    ("MAX_CONTEXT", MAX_CONTEXT),
    ("MAX_VECTOR_SIZE", MAX_VECTOR as u16),
    ("FIRST_NEURON_ID", 1),
    ("LAST_NEURON_ID", MAX_NEURONS as u16),
    ("MAX_NEURONS", MAX_NEURONS as u16),
];

type Pattern = heapless::Vec<u8, MAX_VECTOR, u8>;

/// The network of one run.
#[derive(Default)]
pub struct State(RefCell<Network>);

impl<H: Host> Service<H> for State {}

fn network<H: Host>() -> RefMut<'static, Network> {
    H::runtime().services.pme.0.borrow_mut()
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::PME, || {
        let pme = H::Value::object();
        CONSTANTS
            .iter()
            .for_each(|&(name, value)| pme.put_readonly(name, H::Value::int(value.into())));
        pme.method("begin", |_| change::<H>(|network| *network = Network::default()));
        pme.method("forget", |_| change::<H>(|network| network.neurons = Vec::new()));
        pme.method("configure", configure::<H>);
        pme.method("learn", learn::<H>);
        pme.method("classify", |call| {
            let pattern = pattern::<H>(call.arg(0))?;
            Ok(H::Value::int(network::<H>().classify(&pattern).unwrap_or(NO_MATCH).into()))
        });
        pme.method("writeVector", |call| {
            pattern::<H>(call.arg(0))?;
            if !network::<H>().settings.is_knn {
                return Err(errors::throw::<H>(
                    ErrorKind::NotSupported,
                    &["pme.writeVector needs KNN_MODE"],
                ));
            }
            Ok(H::Value::undefined())
        });
        pme.method("readNeuron", |call| {
            let id = within::<H>(call.arg(0), 1, MAX_NEURONS as u16, "pme: the id")?;
            Ok(describe::<H>(usize::from(id) - 1, MAX_VECTOR))
        });
        pme.method("getCommittedCount", |_| Ok(H::Value::int(network::<H>().neurons.len() as i32)));
        pme.method("getGlobalContext", |_| {
            Ok(H::Value::int(network::<H>().settings.context.into()))
        });
        pme.method("getClassifierMode", |_| {
            Ok(H::Value::int(network::<H>().settings.is_knn.into()))
        });
        pme.method("getDistanceMode", |_| {
            Ok(H::Value::int(network::<H>().settings.is_lsup.into()))
        });
        pme.method("setClassifierMode", |call| {
            let is_knn = mode::<H>(call.arg(0))?;
            change::<H>(|network| network.settings.is_knn = is_knn)
        });
        pme.method("setDistanceMode", |call| {
            let is_lsup = mode::<H>(call.arg(0))?;
            change::<H>(|network| network.settings.is_lsup = is_lsup)
        });
        pme.method("saveNeurons", |_| {
            let (saved, count) = (H::Value::array(), network::<H>().neurons.len());
            (0..count).for_each(|index| saved.push(&describe::<H>(index, 0)));
            Ok(saved)
        });
        pme.method("restoreNeurons", restore::<H>);
        Ok(pme)
    })
}

fn change<H: Host>(action: impl FnOnce(&mut Network)) -> Result<H::Value> {
    action(&mut network::<H>());
    Ok(H::Value::undefined())
}

#[inline(never)]
fn within<H: Host>(value: &H::Value, min: u16, max: u16, label: &str) -> Result<u16> {
    let number = u16::try_from(args::integer::<H>(value, label)?).ok();
    number
        .filter(|number| (min..=max).contains(number))
        .ok_or_else(|| errors::out_of_range::<H>(label))
}

fn mode<H: Host>(value: &H::Value) -> Result<bool> {
    Ok(within::<H>(value, 0, 1, "pme: the mode")? == 1)
}

fn influence<H: Host>(value: &H::Value) -> Result<u16> {
    within::<H>(value, 0, u16::MAX, "pme: an influence")
}

#[inline(never)]
fn pattern<H: Host>(value: &H::Value) -> Result<Pattern> {
    let length = value.array_length().or(value.bytes().map(|_| contents(value).len() as u32));
    let length = length.ok_or_else(|| errors::must_be::<H>("pme: a pattern", "an array"))?;
    if length as usize > MAX_VECTOR {
        return Err(errors::throw::<H>(
            ErrorKind::Range,
            &["pme: a pattern has at most 128 numbers"],
        ));
    }
    let mut pattern = Pattern::new();
    for index in 0..length {
        let number = args::wrapped(&value.get_index(index)?);
        let _ =
            pattern
                .push(number.ok_or_else(|| errors::must_be::<H>("pme: a pattern", "all numbers"))?
                    as u8);
    }
    Ok(pattern)
}

fn configure<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let settings = Settings {
        context: within::<H>(call.arg(0), 1, MAX_CONTEXT, "pme: the context")? as u8,
        is_knn: mode::<H>(call.arg(1))?,
        is_lsup: mode::<H>(call.arg(2))?,
        min_influence: influence::<H>(call.arg(3))?,
        max_influence: influence::<H>(call.arg(4))?,
    };
    change::<H>(|network| network.settings = settings)
}

fn learn<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let pattern = pattern::<H>(call.arg(0))?;
    let category = within::<H>(call.arg(1), 0, NO_MATCH - 1, "pme: the category")?;
    let learned = network::<H>().learn(&pattern, category);
    H::Value::if_room(learned.map(|()| H::Value::undefined()))
}

/// A neuron as an object, with its vector padded to `length`. One that is not in use is all zeros.
fn describe<H: Host>(index: usize, length: usize) -> H::Value {
    // Copied out first: filling an array can run a setter that a script put on its prototype.
    let mut bytes = Pattern::new();
    let fields = network::<H>().neurons.get(index).map_or([0; 4], |neuron| {
        let _ = bytes.extend_from_slice(&neuron.vector);
        [neuron.category, neuron.context.into(), neuron.influence, neuron.min_influence]
    });
    let (object, vector) = (H::Value::object(), H::Value::array());
    for (key, value) in ["category", "context", "AIF", "minIF"].into_iter().zip(fields) {
        object.put(key, H::Value::int(value.into()));
    }
    for position in 0..bytes.len().max(length) {
        vector.push(&H::Value::int(bytes.get(position).map_or(0, |&byte| byte.into())));
    }
    object.put("vector", vector);
    object
}

fn restore<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let count = call
        .arg(0)
        .array_length()
        .ok_or_else(|| errors::must_be::<H>("pme: the neurons", "an array"))?;
    if count as usize > MAX_NEURONS {
        return Err(errors::throw::<H>(ErrorKind::Range, &["pme: there are at most 128 neurons"]));
    }
    let mut neurons = Vec::new();
    H::Value::if_room(neurons.grow_exactly(count as usize))?;
    for index in 0..count {
        let saved = call.arg(0).get_index(index)?;
        if saved.kind() != Kind::Object {
            return Err(errors::must_be::<H>("pme: a neuron", "an object"));
        }
        neurons.push(Neuron {
            category: within::<H>(&saved.get("category")?, 0, NO_MATCH - 1, "pme: the category")?,
            context: within::<H>(&saved.get("context")?, 0, MAX_CONTEXT, "pme: the context")? as u8,
            influence: influence::<H>(&saved.get("AIF")?)?,
            min_influence: influence::<H>(&saved.get("minIF")?)?,
            vector: H::Value::if_room(network::copy(&pattern::<H>(&saved.get("vector")?)?))?,
        });
    }
    change::<H>(|network| network.neurons = neurons)
}
