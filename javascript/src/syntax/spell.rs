//! How JavaScript spells numbers and the names of properties.

use kafka_core::text::quote;

/// How JavaScript spells a number.
pub(crate) fn number_text(n: f64) -> String {
    ryu_js::Buffer::new().format(n).to_owned()
}

/// The name of a property, quoted if it must be.
pub(crate) fn key(name: &str) -> String {
    let plain = name.starts_with(|c: char| !c.is_numeric())
        && name.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
    if plain { name.to_owned() } else { quote(name, '"') }
}
