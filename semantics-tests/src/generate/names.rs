//! The names in generated programs. They are few, so that unrelated classes share methods by accident.

use std::sync::LazyLock;

use kafka_core::Name;

type Pool<const N: usize> = LazyLock<[Name; N]>;

pub static CLASSES: Pool<8> = Pool::new(|| ["A", "B", "C", "D", "E", "F", "G", "H"].map(Name::new));
/// The aliases of function, array and object types.
pub static ALIASES: Pool<3> = Pool::new(|| ["S", "T", "U"].map(Name::new));
/// A body seldom calls a method or a function that comes before its own here, so most programs end.
pub static METHODS: Pool<3> = Pool::new(|| ["m", "n", "k"].map(Name::new));
pub static FUNCTIONS: Pool<2> = Pool::new(|| ["go", "step"].map(Name::new));
pub static FIELDS: Pool<2> = Pool::new(|| ["f", "g"].map(Name::new));
/// The one field that is reached from outside.
pub static PUBLIC: LazyLock<Name> = LazyLock::new(|| Name::new("p"));
pub static PARAMETERS: Pool<3> = Pool::new(|| ["x", "y", "z"].map(Name::new));
pub static LOCALS: Pool<16> = Pool::new(|| {
    ["a", "b", "c", "d", "e", "h", "i", "j", "l", "o", "q", "r", "s", "t", "u", "v"].map(Name::new)
});

/// How far down the order of calls the body of `name` is. The main expression is at 0.
pub fn rank(name: Name) -> Option<usize> {
    let position = |pool: &[Name]| pool.iter().position(|&known| known == name);
    position(&*METHODS).map(|index| 2 * index + 1).or(position(&*FUNCTIONS).map(|index| 2 * index + 2))
}
