//! The file's types belong to this crate and are converted to the libraries' types, so that
//! neither freezes the other. These macros write the conversions.

/// A value of the file as a library's `T`.
pub(crate) trait Convert<T> {
    fn convert(&self) -> T;
}

macro_rules! unchanged {
    ($($type:ty),*) => {$(
        impl Convert<$type> for $type {
            fn convert(&self) -> $type { *self }
        }
    )*};
}
unchanged!(bool, u32, u64, usize, f32, f64, (f32, f32));

impl<T, S: Convert<T>> Convert<Option<T>> for Option<S> {
    fn convert(&self) -> Option<T> {
        self.as_ref().map(S::convert)
    }
}

impl<T, S: Convert<T>> Convert<Vec<T>> for Vec<S> {
    fn convert(&self) -> Vec<T> {
        self.iter().map(S::convert).collect()
    }
}

/// A struct of the file, with a default for each field. With `=> Target`, the fields before any
/// `;` are copied into that type's.
macro_rules! settings {
    ($(#[$doc:meta])* struct $name:ident { $($field:ident: $type:ty = $default:expr),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub(crate) struct $name { $(pub(crate) $field: $type),* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),* }
            }
        }
    };
    ($(#[$doc:meta])* struct $name:ident => $target:ty {
        $($field:ident: $type:ty = $default:expr),* $(; $($own:ident: $own_type:ty = $own_default:expr),*)? $(,)?
    }) => {
        $crate::syntax::settings! { $(#[$doc])* struct $name { $($field: $type = $default,)* $($($own: $own_type = $own_default),*)? } }

        impl $crate::syntax::Convert<$target> for $name {
            fn convert(&self) -> $target {
                let mut target = <$target>::default();
                $(target.$field = $crate::syntax::Convert::convert(&self.$field);)*
                target
            }
        }
    };
}
pub(crate) use settings;

/// An enum of the file whose variants are the library's. A variant with fields holds a
/// [`settings!`] struct, and lists that struct's fields in the library's order.
macro_rules! choices {
    (enum $name:ident => $target:ty { $($variant:ident $(($settings:ident { $($field:ident),* }))?),* $(,)? }) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) enum $name { $($variant $(($settings))?),* }

        impl $crate::syntax::Convert<$target> for $name {
            fn convert(&self) -> $target {
                type Target = $target;
                match self {
                    $(Self::$variant $(($settings { $($field),* }))? => Target::$variant $(($($crate::syntax::Convert::convert($field)),*))?),*
                }
            }
        }
    };
}
pub(crate) use choices;
