//! The part of a heap that is worth drawing.

use std::collections::{BTreeSet, VecDeque};

use kafka_core::{Address, Cast, Expr, ExprKind, Generated, Machine, Object, Origin, Owner, Value};
use serde::Serialize;

use super::code::shorten;

const MOST_OBJECTS: usize = 24;
const MOST_SLOTS: usize = 12;

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct ObjectView {
    pub address: usize,
    pub class: String,
    /// For a generated class, the cast that made it.
    pub cast: Option<String>,
    pub wrapping: Option<Wrapping>,
    /// Its fields and elements, but for a wrapper's one field.
    pub slots: Vec<Slot>,
    /// The number of those that are left out.
    pub more: usize,
}

/// What a wrapper holds.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Wrapping {
    pub inner: usize,
    pub innermost: usize,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Slot {
    pub name: String,
    pub value: String,
    pub target: Option<usize>,
}

/// `<|t|>`, for a class that such a cast generated.
pub(super) fn cast_of(made: Generated) -> String {
    Cast::new(made.kind, made.target, Origin::Check).to_string()
}

impl ObjectView {
    pub fn new(address: Address, object: &Object) -> Self {
        let slot = |name, value: Option<&Value>| Slot {
            name,
            value: value.map_or_else(|| "unset".to_owned(), |value| shorten(value).to_string()),
            target: value.and_then(address_in).map(|a| a.0),
        };
        let fields = object.class.fields.iter().zip(&object.fields);
        let fields = fields.map(|(field, value)| slot(field.name.to_string(), value.as_ref()));
        let elements =
            object.elements.iter().enumerate().map(|(index, v)| slot(format!("[{index}]"), Some(v)));
        let all = if object.wraps.is_some() { 0 } else { object.fields.len() + object.elements.len() };
        Self {
            address: address.0,
            class: object.class.name.to_string(),
            cast: object.class.generated.map(cast_of),
            wrapping: object.wraps.map(|inner| Wrapping { inner: inner.0, innermost: object.innermost.0 }),
            slots: fields.chain(elements).take(all.min(MOST_SLOTS)).collect(),
            more: all.saturating_sub(MOST_SLOTS),
        }
    }
}

fn address_in(value: &Value) -> Option<Address> {
    if let Value::Address(a) = value { Some(*a) } else { None }
}

/// The addresses in `e`, from left to right.
pub(super) fn mentioned(e: &Expr) -> Vec<Address> {
    let (mut pending, mut found) = (vec![e], Vec::new());
    while let Some(e) = pending.pop() {
        match e.kind() {
            ExprKind::Value(Value::Address(a))
            | ExprKind::Read(Owner::Address(a), _)
            | ExprKind::Write(Owner::Address(a), ..)
            | ExprKind::Elements(Owner::Address(a), ..) => found.push(*a),
            _ => {}
        }
        pending.extend(e.parts().collect::<Vec<_>>().into_iter().rev());
    }
    found
}

/// The objects to draw: those at `first`, then those that the term mentions, what they hold, and the newest.
/// A wrapper always comes with its innermost object.
pub(super) fn chosen(machine: &Machine, first: &[Address]) -> BTreeSet<Address> {
    let (heap, mut chosen) = (machine.heap(), BTreeSet::new());
    let mut queue = VecDeque::from([first, &mentioned(&machine.term_within(16).expr)].concat());
    let mut newest = (0..heap.len()).rev().map(Address);
    while chosen.len() < MOST_OBJECTS
        && let Some(a) = queue.pop_front().or_else(|| newest.next())
    {
        let innermost = heap.get(a).map(|object| object.innermost);
        for a in innermost.into_iter().chain([a]).filter(|&a| chosen.insert(a)) {
            let values = heap.get(a).into_iter().flat_map(|o| o.fields.iter().flatten().chain(&o.elements));
            queue.extend(values.take(MOST_SLOTS).filter_map(address_in));
        }
    }
    chosen
}
