//! Values, and the properties of one object.

use std::ops::Deref;
use std::rc::Rc;

use kafka_core::Name;
use rustc_hash::FxHashMap;

use crate::syntax::library::Builtin;
use crate::syntax::tree::Literal;
use crate::syntax::types::Ty;

/// An object's place in the heap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address(pub(super) usize);

/// Its tag is a whole word, since a processor is slow to copy what it has just written in smaller pieces.
#[derive(Clone)]
#[repr(u64)]
pub(crate) enum Value {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    String(Rc<str>),
    Object(Address),
    /// A function of the library.
    Native(&'static Builtin),
}

impl From<&Literal> for Value {
    #[inline]
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Undefined => Self::Undefined,
            Literal::Null => Self::Null,
            Literal::Bool(b) => Self::Bool(*b),
            Literal::Number(n) => Self::Number(*n),
            Literal::String(text) => Self::String(text.clone()),
            Literal::Native(builtin) => Self::Native(builtin),
        }
    }
}

impl Value {
    /// `clone_from`, which writes the commonest values straight into their place.
    #[inline(always)]
    pub(super) fn assign(&mut self, value: &Self) {
        match *value {
            Self::Number(n) => *self = Self::Number(n),
            Self::Object(address) => *self = Self::Object(address),
            _ => *self = value.clone(),
        }
    }

    pub fn address(&self) -> Option<Address> {
        if let Self::Object(address) = self { Some(*address) } else { None }
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Self::Undefined | Self::Null)
    }

    /// The type of a primitive value.
    pub fn primitive_type(&self) -> Option<Ty> {
        Some(match self {
            Self::Undefined => Ty::UNDEFINED,
            Self::Null => Ty::NULL,
            Self::Bool(_) => Ty::BOOLEAN,
            Self::Number(_) => Ty::NUMBER,
            Self::String(_) => Ty::STRING,
            Self::Object(_) | Self::Native(_) => return None,
        })
    }

    /// Its share of the memory that its text takes.
    pub(super) fn bytes(&self) -> usize {
        if let Self::String(text) = self { text.len() / Rc::strong_count(text) } else { 0 }
    }
}

/// The name of a property. One that is written in the program takes no memory of its own.
#[derive(Clone)]
pub(crate) enum Key {
    Written(&'static str),
    Computed(Rc<str>),
}

impl From<Name> for Key {
    fn from(name: Name) -> Self {
        Self::Written(name.as_str())
    }
}

impl Deref for Key {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Written(text) => text,
            Self::Computed(text) => text,
        }
    }
}

/// Properties, in the order in which they were made. Only many of them get a table of their places.
#[derive(Default)]
pub(crate) struct Properties {
    entries: Vec<(Key, Value)>,
    places: FxHashMap<Box<str>, usize>,
}

impl Properties {
    const FEW: usize = 12;

    #[inline(always)]
    fn place(&self, key: &str) -> Option<usize> {
        if self.entries.len() > Self::FEW {
            return self.places.get(key).copied();
        }
        let is = |own: &str| {
            std::ptr::eq(own, key) || own.as_bytes().first() == key.as_bytes().first() && own == key
        };
        self.entries.iter().position(|(own, _)| is(own))
    }

    #[inline]
    pub fn get(&self, key: &str) -> Option<&Value> {
        Some(&self.entries[self.place(key)?].1)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.place(key).map(|place| &mut self.entries[place].1)
    }

    /// Says whether the property is new.
    #[inline]
    pub(super) fn set(&mut self, key: &Key, value: Value) -> bool {
        if let Some(place) = self.place(key) {
            self.entries[place].1 = value;
            return false;
        }
        if self.entries.capacity() == 0 {
            self.entries.reserve_exact(2);
        }
        self.entries.push((key.clone(), value));
        if self.entries.len() > Self::FEW {
            let unplaced = self.entries.iter().enumerate().skip(self.places.len());
            self.places.extend(unplaced.map(|(place, (key, _))| ((**key).into(), place)));
        }
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Key, &Value)> {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    /// Keeps the room for a few, for the next object at this address.
    pub(super) fn clear(&mut self) {
        if self.entries.len() > Self::FEW { *self = Self::default() } else { self.entries.clear() }
    }
}
