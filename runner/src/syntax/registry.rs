//! The lists of what a file can name.

use serde::Serialize;
use serde::de::VariantAccess;

/// An enum of the file whose variants all implement one trait. [`registry!`] writes it.
pub(crate) trait Registry: Serialize + Sized {
    /// The trait, as `dyn`.
    type Entry: ?Sized;
    const NAMES: &[&str];

    fn entry(&self) -> &Self::Entry;

    fn entry_mut(&mut self) -> &mut Self::Entry;

    /// Each variant, with its default settings.
    fn defaults() -> Vec<Self>;

    /// Reads the settings of the variant called `name`.
    fn read<'de, A: VariantAccess<'de>>(name: &str, settings: A) -> Result<Self, A::Error>;
}

/// An enum with a variant for each module's struct of the same name, each of which implements `entry`.
macro_rules! registry {
    (enum $name:ident: $entry:ident { $($module:ident::$variant:ident),* $(,)? }) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) enum $name { $($variant($module::$variant)),* }

        impl $crate::syntax::Registry for $name {
            type Entry = dyn $entry;
            const NAMES: &[&str] = &[$(stringify!($variant)),*];

            fn entry(&self) -> &Self::Entry {
                match self { $(Self::$variant(entry) => entry),* }
            }

            fn entry_mut(&mut self) -> &mut Self::Entry {
                match self { $(Self::$variant(entry) => entry),* }
            }

            fn defaults() -> Vec<Self> {
                vec![$(Self::$variant(Default::default())),*]
            }

            fn read<'de, A: serde::de::VariantAccess<'de>>(
                name: &str,
                settings: A,
            ) -> std::result::Result<Self, A::Error> {
                match name {
                    $(stringify!($variant) => settings.newtype_variant().map(Self::$variant),)*
                    _ => Err(serde::de::Error::unknown_variant(name, Self::NAMES)),
                }
            }
        }
    };
}
pub(crate) use registry;
