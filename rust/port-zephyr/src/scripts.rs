//! Where scripts come from: the image, the application's memory, the volume, or on `native_sim` the PC.

#[cfg(CONFIG_GUST_HOST)]
pub mod host;
#[cfg(CONFIG_GUST_FS)]
pub mod stored;

use core::slice;

use gust_engine::{Form, Result, Value};
use gust_engine_jerry::{Jerry, Strings};

use crate::shared::c_text;
use crate::sys::{self, gust_file};

/// The main script of a run.
#[derive(Clone, Copy)]
#[allow(clippy::large_enum_variant, reason = "it outlives the native heap, so it cannot be boxed")]
pub enum Main {
    BuiltIn(&'static gust_file),
    /// `load` is a pointer so that an image which never starts text does not link the decoder.
    Text {
        name: &'static str,
        bytes: &'static [u8],
        load: fn(&str, &[u8], Form) -> Result<Jerry>,
    },
    #[cfg(CONFIG_GUST_HOST)]
    HostFile(&'static str),
    #[cfg(CONFIG_GUST_FS)]
    Stored(stored::Script),
}

impl Main {
    pub fn path(&self) -> &str {
        match self {
            Self::BuiltIn(file) => path_of(file),
            Self::Text { name, .. } => name,
            #[cfg(CONFIG_GUST_HOST)]
            Self::HostFile(path) => path,
            #[cfg(CONFIG_GUST_FS)]
            Self::Stored(script) => script.name(),
        }
    }

    pub fn load(&self) -> Option<Result<Jerry>> {
        match self {
            Self::BuiltIn(file) => Some(load_file(file, Form::Script)),
            Self::Text { name, bytes, load } => Some(load(name, bytes, Form::Script)),
            #[cfg(CONFIG_GUST_HOST)]
            Self::HostFile(path) => host::load(path, Form::Script),
            #[cfg(CONFIG_GUST_FS)]
            Self::Stored(script) => script.load(),
        }
    }
}

/// The entries of one of the generated lists.
fn files(list: *const [gust_file; 0]) -> impl Iterator<Item = &'static gust_file> {
    // SAFETY: each list is constant, and `take_while` stops at the null path that ends it.
    (0..)
        .map(move |index| unsafe { &*list.cast::<gust_file>().add(index) })
        .take_while(|file| !file.path.is_null())
}

fn path_of(file: &'static gust_file) -> &'static str {
    // SAFETY: a generated constant.
    unsafe { c_text(file.path) }.unwrap_or_default()
}

#[inline(never)]
fn find(list: *const [gust_file; 0], path: &str) -> Option<&'static gust_file> {
    files(list).find(|file| path_of(file) == path)
}

/// The script of this name, or the first if there is no name.
pub fn find_main(name: Option<&str>) -> Option<Main> {
    let names = (&raw const sys::gust_script_names).cast::<*const core::ffi::c_char>();
    // SAFETY: there is a generated constant name for each script.
    let is_wanted = |index: usize| name.is_none() || unsafe { c_text(*names.add(index)) } == name;
    files(&raw const sys::gust_scripts)
        .enumerate()
        .find(|(index, _)| is_wanted(*index))
        .map(|(_, file)| Main::BuiltIn(file))
}

fn load_file(file: &'static gust_file, form: Form) -> Result<Jerry> {
    // SAFETY: the build compiled each list for the form it is used with. It gives a file either
    // that, or its length and then its text in UTF-8.
    unsafe {
        if file.source.is_null() {
            return gust_engine_jerry::load_snapshot(path_of(file), file.compiled, form);
        }
        let text = slice::from_raw_parts(file.source.add(1).cast(), *file.source as usize);
        Jerry::load_source(path_of(file), str::from_utf8_unchecked(text), form)
    }
}

pub fn load_module(path: &str) -> Option<Result<Jerry>> {
    let built_in =
        find(&raw const sys::gust_modules, path).map(|file| load_file(file, Form::Module));
    #[cfg(CONFIG_GUST_HOST)]
    let built_in = built_in.or_else(|| host::load(path, Form::Module));
    built_in
}

pub fn load_own(name: &str) -> Option<Result<Jerry>> {
    let file = find(&raw const sys::gust_own_modules, name)?;
    // SAFETY: the build made these static, with the strings below.
    Some(unsafe { gust_engine_jerry::load_static_snapshot(file.compiled) })
}

pub fn strings() -> Strings {
    Strings {
        starts: (&raw const sys::gust_strings).cast(),
        lengths: (&raw const sys::gust_string_lengths).cast(),
        // SAFETY: a generated constant.
        count: unsafe { sys::gust_string_count },
    }
}
