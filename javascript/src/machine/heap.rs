//! Values, and the heap of objects and scopes with its collector.

use std::rc::Rc;

use indexmap::IndexMap;
use kafka_core::{Name, Span};
use rustc_hash::FxBuildHasher;

use crate::syntax::library::Builtin;
use crate::syntax::tree::{Class, Expr, Function, Literal, Program, ScopeId, Var};
use crate::syntax::types::Ty;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address(usize);

#[derive(Clone)]
pub(crate) enum Value {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    String(Rc<str>),
    Object(Address),
    /// A method of the library.
    Native(&'static Builtin),
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Undefined => Self::Undefined,
            Literal::Null => Self::Null,
            Literal::Bool(b) => Self::Bool(*b),
            Literal::Number(n) => Self::Number(*n),
            Literal::String(text) => Self::String(text.clone()),
        }
    }
}

impl Value {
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
    fn bytes(&self) -> usize {
        if let Self::String(text) = self { text.len() / Rc::strong_count(text) } else { 0 }
    }
}

pub(crate) struct Object<'p> {
    pub sort: Sort<'p>,
    pub properties: IndexMap<Rc<str>, Value, FxBuildHasher>,
    pub prototype: Option<Address>,

    /// Its number in a trace.
    pub serial: usize,
    pub born: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Sort<'p> {
    /// Made by this object literal.
    Literal(&'p Expr),
    Instance(Name),
    Closure(&'p Function, Address),
    /// A class, with its scope and the prototype of its instances. Its own prototype is its parent.
    Class(&'p Class, Address, Address),
    Prototype,
    Global,
}

pub(crate) struct Scope {
    pub id: ScopeId,
    /// A slot is empty until its `let`, `const` or `class` has run.
    pub slots: Vec<Option<Value>>,
    pub parent: Option<Address>,
    /// In the constructor of a subclass, the object that `super(..)` makes `this`.
    pub unborn: Option<Address>,
}

enum Cell<'p> {
    Object(Object<'p>),
    Scope(Scope),
    Free,
}

/// What a property costs beside its name and its text.
pub(super) const PROPERTY_BYTES: usize = 96;

#[derive(Default)]
pub(crate) struct Heap<'p> {
    cells: Vec<Cell<'p>>,
    free: Vec<Address>,
    objects: usize,
    /// What was live at the last collection, and all that has been allocated since.
    pub bytes: usize,
}

impl<'p> Heap<'p> {
    pub fn allocate(&mut self, sort: Sort<'p>, prototype: Option<Address>, born: Span) -> Address {
        let (properties, serial) = (IndexMap::default(), self.objects);
        self.objects += 1;
        self.place(Cell::Object(Object { sort, properties, prototype, serial, born }))
    }

    pub fn open(&mut self, scope: Scope) -> Address {
        self.place(Cell::Scope(scope))
    }

    fn place(&mut self, cell: Cell<'p>) -> Address {
        self.bytes += cell.bytes();
        let address = self.free.pop().unwrap_or(Address(self.cells.len()));
        match self.cells.get_mut(address.0) {
            Some(free) => *free = cell,
            None => self.cells.push(cell),
        }
        address
    }

    pub fn object(&self, address: Address) -> &Object<'p> {
        let Cell::Object(object) = &self.cells[address.0] else { unreachable!("a value is a live object") };
        object
    }

    pub fn object_mut(&mut self, address: Address) -> &mut Object<'p> {
        let Cell::Object(object) = &mut self.cells[address.0] else {
            unreachable!("a value is a live object")
        };
        object
    }

    pub fn scope(&self, address: Address) -> &Scope {
        let Cell::Scope(scope) = &self.cells[address.0] else { unreachable!("a scope chain is live") };
        scope
    }

    pub fn scope_mut(&mut self, address: Address) -> &mut Scope {
        let Cell::Scope(scope) = &mut self.cells[address.0] else { unreachable!("a scope chain is live") };
        scope
    }

    /// Sets an own property.
    pub fn define(&mut self, address: Address, key: &str, value: Value) {
        let properties = &mut self.object_mut(address).properties;
        match properties.get_mut(key) {
            Some(slot) => *slot = value,
            None => {
                properties.insert(key.into(), value);
                self.bytes += PROPERTY_BYTES + key.len();
            }
        }
    }

    /// The object at `address`, and then its prototypes.
    pub fn chain(&self, address: Address) -> impl Iterator<Item = Address> {
        std::iter::successors(Some(address), |&address| self.object(address).prototype)
    }

    /// A property of the object or of one of its prototypes.
    pub fn find(&self, address: Address, key: &str) -> Option<&Value> {
        self.chain(address).find_map(|address| self.object(address).properties.get(key))
    }

    /// What kind of object `value` is, if it is one.
    pub fn sort(&self, value: &Value) -> Option<Sort<'p>> {
        Some(self.object(value.address()?).sort)
    }

    pub fn objects(&self) -> impl Iterator<Item = Address> {
        (0..self.cells.len()).filter(|&index| matches!(self.cells[index], Cell::Object(_))).map(Address)
    }

    /// The variables that have a value, in every scope.
    pub fn variables(&self, program: &Program) -> impl Iterator<Item = (Var, &Value)> {
        let scopes = self
            .cells
            .iter()
            .filter_map(|cell| if let Cell::Scope(scope) = cell { Some(scope) } else { None });
        let slots = scopes.flat_map(|scope| program.scopes[scope.id.0].iter().zip(&scope.slots));
        slots.filter_map(|(&var, slot)| Some((var, slot.as_ref()?)))
    }

    /// Frees whatever cannot be reached from the addresses `pending` or from `values`.
    pub fn collect(&mut self, mut pending: Vec<Address>, values: &[Value]) {
        pending.extend(values.iter().filter_map(Value::address));
        let mut live = vec![false; self.cells.len()];
        while let Some(address) = pending.pop() {
            if !std::mem::replace(&mut live[address.0], true) {
                self.cells[address.0].point(&mut pending);
            }
        }
        self.free = (0..live.len()).rev().filter(|&index| !live[index]).map(Address).collect();
        self.free.iter().for_each(|address| self.cells[address.0] = Cell::Free);
        let cells = self.cells.iter().filter(|cell| !matches!(cell, Cell::Free));
        self.bytes = cells.map(Cell::bytes).chain(values.iter().map(Value::bytes)).sum();
    }
}

impl Cell<'_> {
    fn point(&self, out: &mut Vec<Address>) {
        match self {
            Self::Object(object) => {
                out.extend(object.properties.values().filter_map(Value::address).chain(object.prototype));
                match object.sort {
                    Sort::Closure(_, scope) => out.push(scope),
                    Sort::Class(_, scope, prototype) => out.extend([scope, prototype]),
                    _ => {}
                }
            }
            Self::Scope(scope) => {
                let values = scope.slots.iter().flatten().filter_map(Value::address);
                out.extend(values.chain(scope.parent).chain(scope.unborn));
            }
            Self::Free => {}
        }
    }

    fn bytes(&self) -> usize {
        let contents = match self {
            Self::Object(object) => {
                object.properties.iter().map(|(key, value)| PROPERTY_BYTES + key.len() + value.bytes()).sum()
            }
            Self::Scope(scope) => {
                size_of_val(&scope.slots[..]) + scope.slots.iter().flatten().map(Value::bytes).sum::<usize>()
            }
            Self::Free => 0,
        };
        size_of::<Self>() + contents
    }
}
