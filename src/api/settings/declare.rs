//! The macro that turns the table into types.

/// The type of a field of the options: optional, unless it has a default.
macro_rules! field_type {
    ($type:ty) => { Option<$type> };
    ($type:ty, $default:expr) => { $type };
}

/// What a field of the options starts as.
macro_rules! field_default {
    () => {
        None
    };
    ($default:expr) => {
        $default
    };
}

/// The row of one setting.
macro_rules! row {
    ($group:ident, [$($doc:literal),+], $name:ident, $type:ty, [$($default:expr)?], $kind:expr, $form:expr) => {
        Row {
            name: stringify!($name),
            group: Group::$group,
            form: $form,
            doc: &[$($doc),+],
            expected: || Kind::<$type>::expected(&$kind),
            schema: || Kind::<$type>::schema(&$kind),
            default: || {
                let default: Option<$type> = field_default!($(Some($default))?);
                default.map_or(Vec::new(), |value| $kind.words(&value))
            },
            read: |all, given| {
                let value = $kind.read(given).filter(|value: &$type| $kind.allows(value));
                value.map(|value| all.$name = Some(value)).is_some()
            },
            restore: |all, given| $kind.restore(given).map(|value| all.$name = Some(value)).is_some(),
            is_in_range: |all| all.$name.as_ref().is_none_or(|value| $kind.allows(value)),
            json: |all| all.$name.as_ref().map(|value| $kind.json(value)),
            words: |all| all.$name.as_ref().map(|value| $kind.words(value)),
            paths: |all| all.$name.as_mut().map_or(&mut [], |value| $kind.paths(value)),
        }
    };
}

/// Declares `Settings` with a field for every setting, `Options` with one for each under `options`,
/// and `TABLE` with a row for every setting.
///
/// A setting is its description, and then `name: Type = default, kind, form;`. Without a default,
/// its field in the options is optional.
macro_rules! declare {
    (
        $(#[$settings_doc:meta])*
        pub struct Settings {$(
            $other_group:ident {$(
                $(#[doc = $other_doc:literal])+
                $other:ident: $other_type:ty, $other_kind:expr, $other_form:expr;
            )*}
        )*}

        $(#[$options_doc:meta])*
        pub struct Options {$(
            $group:ident {$(
                $(#[doc = $doc:literal])+
                $name:ident: $type:ty $(= $default:expr)?, $kind:expr, $form:expr;
            )*}
        )*}

        $($(#[doc = $own_doc:literal])+ $own_reach:vis $own:ident: $own_type:ty = $own_default:expr;)*
    ) => {
        $(#[$settings_doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Settings {
            $($(pub(crate) $other: Option<$other_type>,)*)*
            $($(pub(crate) $name: Option<$type>,)*)*
        }

        $(#[$options_doc])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Options {
            $($($(#[doc = $doc])+ pub $name: field_type!($type $(, $default)?),)*)*
            $($(#[doc = $own_doc])+ $own_reach $own: $own_type,)*
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    $($($name: field_default!($($default)?),)*)*
                    $($own: $own_default,)*
                }
            }
        }

        /// Every setting. A recipe states them in this order.
        pub static TABLE: &[Setting] = &[
            $($(row!(
                $other_group, [$($other_doc),+], $other, $other_type, [], $other_kind, $other_form
            ),)*)*
            $($(row!($group, [$($doc),+], $name, $type, [$($default)?], $kind, $form),)*)*
        ];

        // Every field is treated alike, whether or not its type is `Copy` or optional.
        #[allow(clippy::clone_on_copy, clippy::useless_conversion)]
        impl Settings {
            /// Gives each setting that it lacks the value of a lower layer, and merges lists.
            pub(super) fn fill_from(&mut self, lower: &Self) {
                $($(self.$other = match (self.$other.take(), lower.$other.clone()) {
                    (Some(upper), Some(lower)) => Some($other_kind.merge(upper, lower)),
                    (upper, lower) => upper.or(lower),
                };)*)*
                $($(self.$name = match (self.$name.take(), lower.$name.clone()) {
                    (Some(upper), Some(lower)) => Some($kind.merge(upper, lower)),
                    (upper, lower) => upper.or(lower),
                };)*)*
            }

            /// Only those of its settings whose group is wanted.
            pub(crate) fn only(&self, is_wanted: impl Fn(Group) -> bool) -> Self {
                Self {
                    $($($other: self.$other.clone().filter(|_| is_wanted(Group::$other_group)),)*)*
                    $($($name: self.$name.clone().filter(|_| is_wanted(Group::$group)),)*)*
                }
            }

            /// The settings in some options that a recipe states.
            pub(crate) fn stated_in(options: &Options) -> Self {
                let mut stated = Self::default();
                $($(if Group::$group.is_stored() {
                    let default: field_type!($type $(, $default)?) = field_default!($($default)?);
                    if $form.stored == Stored::Always || options.$name != default {
                        stated.$name = options.$name.clone().into();
                    }
                })*)*
                stated
            }

            /// Sets each option that it has a value for.
            pub(crate) fn copy_to(&self, options: &mut Options) {
                $($(if let Some(value) = &self.$name {
                    options.$name = value.clone().into();
                })*)*
            }
        }

        impl Options {
            /// Sets each option that changes the pixels to its default.
            pub(crate) fn reset_pixels(&mut self) {
                $($(if Group::$group == Group::Pixels {
                    self.$name = field_default!($($default)?);
                })*)*
            }
        }
    };
}

pub(super) use {declare, field_default, field_type, row};
