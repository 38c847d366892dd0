//! A registry that a program can add its own types to. In a file they look like the built-in ones.

use std::fmt;
use std::marker::PhantomData;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, PoisonError, RwLock};

use serde::de::{self, DeserializeSeed, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::registry::Registry;
use super::source;

pub(crate) trait Extensible: Registry<Entry: 'static> {
    /// For messages: `game`, `learner`.
    const KIND: &str;

    fn additions() -> &'static Additions<Self::Entry>;
}

/// The settings of a user's type, seen in the two ways that are needed.
pub(crate) struct Added<Entry: ?Sized> {
    pub(crate) name: &'static str,
    pub(crate) settings: Arc<dyn erased_serde::Serialize + Send + Sync>,
    pub(crate) entry: Arc<Entry>,
}

type Reader<Entry> =
    fn(&mut dyn erased_serde::Deserializer) -> Result<Added<Entry>, erased_serde::Error>;

/// The types that this process has added to one registry.
pub(crate) struct Additions<Entry: ?Sized> {
    readers: RwLock<Vec<(&'static str, Reader<Entry>)>>,
    /// The built-in names and these. It is leaked, since serde's errors want it static.
    all_names: RwLock<Option<&'static [&'static str]>>,
}

impl<Entry: ?Sized> Additions<Entry> {
    pub(crate) const fn new() -> Self {
        Self { readers: RwLock::new(Vec::new()), all_names: RwLock::new(None) }
    }

    fn reader(&self, name: &str) -> Option<Reader<Entry>> {
        let readers = self.readers.read().unwrap_or_else(PoisonError::into_inner);
        readers.iter().find(|(known, _)| *known == name).map(|(_, reader)| *reader)
    }
}

/// One of a registry's built-in types, or one that was added.
pub(crate) enum Open<R: Extensible> {
    BuiltIn(R),
    /// Settings never change, so a panic cannot leave them broken.
    Added(AssertUnwindSafe<Arc<Added<R::Entry>>>),
}

impl<R: Extensible> Open<R> {
    /// Lets files name one more type. Commands ignore case, so names must differ by more than that.
    pub(crate) fn add(name: &'static str, reader: Reader<R::Entry>) -> Result<(), String> {
        let kind = R::KIND;
        if !name.starts_with(|c: char| c.is_ascii_uppercase())
            || !name.chars().all(|c| c.is_ascii_alphanumeric())
        {
            return Err(format!(
                "a {kind} cannot be called {name:?}: use letters and digits, with a capital first"
            ));
        }
        let additions = R::additions();
        let mut readers = additions.readers.write().unwrap_or_else(PoisonError::into_inner);
        let names = Self::names();
        if let Some(taken) = names.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            return Err(format!("a {kind} cannot be called {name:?}: `{taken}` is taken"));
        }
        readers.push((name, reader));
        let longer = [names, &[name]].concat().leak();
        *additions.all_names.write().unwrap_or_else(PoisonError::into_inner) = Some(longer);
        Ok(())
    }

    pub(crate) fn names() -> &'static [&'static str] {
        R::additions().all_names.read().unwrap_or_else(PoisonError::into_inner).unwrap_or(R::NAMES)
    }

    pub(crate) fn entry(&self) -> &R::Entry {
        match self {
            Self::BuiltIn(built_in) => built_in.entry(),
            Self::Added(added) => &added.entry,
        }
    }

    /// `None` for an added type, whose settings are its own business.
    pub(crate) fn entry_mut(&mut self) -> Option<&mut R::Entry> {
        match self {
            Self::BuiltIn(built_in) => Some(built_in.entry_mut()),
            Self::Added(_) => None,
        }
    }
}

impl<R: Extensible + Clone> Clone for Open<R> {
    fn clone(&self) -> Self {
        match self {
            Self::BuiltIn(built_in) => Self::BuiltIn(built_in.clone()),
            Self::Added(added) => Self::Added(AssertUnwindSafe(Arc::clone(added))),
        }
    }
}

impl<R: Extensible + PartialEq> PartialEq for Open<R> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::BuiltIn(one), Self::BuiltIn(other)) => one == other,
            _ => source::write(self) == source::write(other),
        }
    }
}

impl<R: Extensible> fmt::Debug for Open<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(source::write(self).trim())
    }
}

impl<R: Extensible> Serialize for Open<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::BuiltIn(built_in) => built_in.serialize(serializer),
            Self::Added(added) => {
                serializer.serialize_newtype_variant(R::KIND, 0, added.name, &*added.settings)
            }
        }
    }
}

impl<'de, R: Extensible> Deserialize<'de> for Open<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum(R::KIND, Self::names(), OpenVisitor(PhantomData))
    }
}

struct OpenVisitor<R>(PhantomData<R>);

impl<'de, R: Extensible> Visitor<'de> for OpenVisitor<R> {
    type Value = Open<R>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a {}", R::KIND)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Open<R>, A::Error> {
        let (name, settings) = access.variant_seed(NameAmong(Open::<R>::names()))?;
        let Some(reader) = R::additions().reader(name) else {
            return R::read(name, settings).map(Open::BuiltIn);
        };
        let added = settings.newtype_variant_seed(ReadWith(reader))?;
        Ok(Open::Added(AssertUnwindSafe(Arc::new(added))))
    }
}

/// Reads a variant's name, which must be one of these.
struct NameAmong(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for NameAmong {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for NameAmong {
    type Value = &'static str;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a name")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        let known = self.0.iter().find(|known| **known == name);
        known.copied().ok_or_else(|| E::unknown_variant(name, self.0))
    }
}

struct ReadWith<Entry: ?Sized>(Reader<Entry>);

impl<'de, Entry: ?Sized> DeserializeSeed<'de> for ReadWith<Entry> {
    type Value = Added<Entry>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        (self.0)(&mut <dyn erased_serde::Deserializer>::erase(deserializer))
            .map_err(de::Error::custom)
    }
}
