//! The macro that declares a stored type.

/// Declares a stored type that may gain fields, and a hidden twin with the same fields that may not.
/// Another crate cannot write out a `#[non_exhaustive]` struct, so the runner writes out the twin
/// and converts it. The compiler then still finds a field that was forgotten.
macro_rules! stored {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident, built from $parts:ident {
            $($(#[$field_attribute:meta])* pub $field:ident: $type:ty,)*
        }
    ) => {
        $(#[$attribute])*
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_attribute])* pub $field: $type,)*
        }

        #[doc(hidden)]
        pub struct $parts {
            $(pub $field: $type,)*
        }

        impl From<$parts> for $name {
            fn from(parts: $parts) -> Self {
                Self { $($field: parts.$field,)* }
            }
        }
    };
}
pub(crate) use stored;
