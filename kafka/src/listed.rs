//! Enums that list their own variants.

/// Defines an enum, with a constant that lists the variants before the `;`, so that none can be left out.
macro_rules! listed {
    (
        $(#[$meta:meta])* pub enum $Enum:ident { $($(#[$doc:meta])* $Variant:ident,)* $(; $($rest:tt)*)? }
        $(#[$about:meta])* pub const ALL;
    ) => {
        $(#[$meta])*
        pub enum $Enum { $($(#[$doc])* $Variant,)* $($($rest)*)? }

        impl $Enum {
            $(#[$about])*
            pub const ALL: &[Self] = &[$(Self::$Variant),*];
        }
    };
}

pub(crate) use listed;
