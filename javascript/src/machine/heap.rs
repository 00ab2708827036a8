//! The heap of objects and scopes, with its collector.

use kafka_core::{Name, Span};

use super::value::{Address, Key, Properties, Value};
use crate::syntax::tree::{Class, Expr, Function, Program, ScopeId, Var};

pub(crate) struct Object<'p> {
    pub sort: Sort<'p>,
    pub properties: Properties,
    /// Those of an array. A hole has none.
    pub elements: Vec<Option<Value>>,
    /// Without one it inherits from `Object.prototype`, unless it `is_bare`.
    pub prototype: Option<Address>,
    pub is_bare: bool,
    /// Its number in a trace.
    pub serial: usize,
    pub born: Span,
}

impl Default for Object<'_> {
    fn default() -> Self {
        let (properties, elements, prototype, is_bare, serial) = Default::default();
        Self { sort: Sort::Global, properties, elements, prototype, is_bare, serial, born: Span::NONE }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Sort<'p> {
    /// Made by this object literal.
    Literal(&'p Expr),
    /// Made by this array literal, or by the library.
    Array(Option<&'p Expr>),
    Instance(Name),
    /// Made by `new` on this function.
    Made(&'p Function),
    /// The `prototype` that this function starts with.
    Shared(&'p Function),
    Closure(&'p Function, Place),
    /// A class, with its scope and the prototype of its instances. Its own prototype is its parent.
    Class(&'p Class, Place, Address),
    Prototype,
    /// An error of this name. JavaScript itself has thrown it unless it `is_made` by the program.
    Error {
        name: &'static str,
        is_made: bool,
    },
    Global,
}

/// A scope's place in the heap.
#[derive(Clone, Copy)]
pub(crate) struct Place(usize);

#[derive(Default)]
pub(crate) struct Scope {
    pub id: ScopeId,
    /// A slot is empty until its `let`, `const` or `class` has run.
    pub slots: Vec<Option<Value>>,
    pub parent: Option<Place>,
    /// In the constructor of a subclass, the object that `super(..)` makes `this`.
    pub unborn: Option<Address>,
    /// Whether something may need it after its code has run.
    pub is_captured: bool,
}

/// Cells that are used again once they are free, with the room that they have.
#[derive(Default)]
struct Arena<T> {
    cells: Vec<T>,
    is_used: Vec<bool>,
    free: Vec<usize>,
}

impl<T: Default> Arena<T> {
    #[inline]
    fn take(&mut self) -> usize {
        let index = self.free.pop().unwrap_or_else(|| {
            self.cells.push(T::default());
            self.is_used.push(false);
            self.cells.len() - 1
        });
        self.is_used[index] = true;
        index
    }

    fn used(&self) -> impl Iterator<Item = (usize, &T)> {
        self.cells.iter().enumerate().filter(|&(index, _)| self.is_used[index])
    }

    /// Frees those that are not `live`.
    fn sweep(&mut self, live: Vec<bool>, clear: impl Fn(&mut T)) {
        self.free.clear();
        for index in (0..live.len()).rev().filter(|&index| !live[index]) {
            clear(&mut self.cells[index]);
            self.free.push(index);
        }
        self.is_used = live;
    }
}

/// What a property costs beside its name and its text, and what an element or a variable does.
const PROPERTY_BYTES: usize = 2 * size_of::<(Key, Value)>();
pub(super) const SLOT_BYTES: usize = size_of::<Option<Value>>();

#[derive(Default)]
pub(crate) struct Heap<'p> {
    objects: Arena<Object<'p>>,
    scopes: Arena<Scope>,
    made: usize,
    /// What was live at the last collection, and all that has been allocated since.
    pub bytes: usize,
}

impl<'p> Heap<'p> {
    #[inline]
    pub fn allocate(&mut self, sort: Sort<'p>, prototype: Option<Address>, born: Span) -> Address {
        let index = self.objects.take();
        let object = &mut self.objects.cells[index];
        (object.sort, object.prototype, object.is_bare, object.serial, object.born) =
            (sort, prototype, false, self.made, born);
        self.made += 1;
        self.bytes += size_of::<Object>();
        if let Sort::Closure(_, scope) | Sort::Class(_, scope, _) = sort {
            self.capture(scope);
        }
        Address(index)
    }

    #[inline]
    pub fn open(&mut self, id: ScopeId, slots: &[Option<Value>], parent: Option<Place>) -> Place {
        let index = self.scopes.take();
        let scope = &mut self.scopes.cells[index];
        (scope.id, scope.parent, scope.unborn, scope.is_captured) = (id, parent, None, false);
        scope.slots.extend(slots.iter().cloned());
        self.bytes += size_of::<Scope>() + size_of_val(slots);
        Place(index)
    }

    /// Keeps a scope, and those around it, for as long as something points to it.
    pub fn capture(&mut self, place: Place) {
        let mut next = Some(place);
        while let Some(scope) = next.map(|place| self.scope_mut(place)).filter(|scope| !scope.is_captured) {
            (scope.is_captured, next) = (true, scope.parent);
        }
    }

    /// Frees a scope whose code has run, unless it is captured.
    #[inline]
    pub fn close(&mut self, Place(index): Place) {
        let scope = &mut self.scopes.cells[index];
        if !scope.is_captured {
            self.bytes -= size_of::<Scope>() + size_of_val(&scope.slots[..]);
            scope.slots.clear();
            self.scopes.is_used[index] = false;
            self.scopes.free.push(index);
        }
    }

    #[inline]
    pub fn object(&self, address: Address) -> &Object<'p> {
        &self.objects.cells[address.0]
    }

    #[inline]
    pub fn object_mut(&mut self, address: Address) -> &mut Object<'p> {
        &mut self.objects.cells[address.0]
    }

    #[inline]
    pub fn scope(&self, place: Place) -> &Scope {
        &self.scopes.cells[place.0]
    }

    #[inline]
    pub fn scope_mut(&mut self, place: Place) -> &mut Scope {
        &mut self.scopes.cells[place.0]
    }

    /// Sets an own property.
    #[inline]
    pub fn define(&mut self, address: Address, key: &Key, value: Value) {
        if self.object_mut(address).properties.set(key, value) {
            self.bytes += PROPERTY_BYTES + key.len();
        }
    }

    /// The object at `address`, and then its prototypes.
    pub fn chain(&self, address: Address) -> impl Iterator<Item = Address> {
        std::iter::successors(Some(address), |&address| self.object(address).prototype)
    }

    /// A property of the object or of one of its prototypes.
    #[inline]
    pub fn find(&self, address: Address, key: &str) -> Option<&Value> {
        self.chain(address).find_map(|address| self.object(address).properties.get(key))
    }

    /// What kind of object `value` is, if it is one.
    #[inline]
    pub fn sort(&self, value: &Value) -> Option<Sort<'p>> {
        Some(self.object(value.address()?).sort)
    }

    pub fn objects(&self) -> impl Iterator<Item = Address> {
        self.objects.used().map(|(index, _)| Address(index))
    }

    /// The variables that have a value, in every scope.
    pub fn variables(&self, program: &Program) -> impl Iterator<Item = (Var, &Value)> {
        let slots =
            self.scopes.used().flat_map(|(_, scope)| program.scopes[scope.id.0].iter().zip(&scope.slots));
        slots.filter_map(|(&var, slot)| Some((var, slot.as_ref()?)))
    }

    /// Frees whatever cannot be reached from `objects`, `scopes` or `values`.
    pub fn collect(&mut self, mut objects: Vec<Address>, mut scopes: Vec<Place>, values: &[Value]) {
        let mut live = (vec![false; self.objects.cells.len()], vec![false; self.scopes.cells.len()]);
        let reach = |value: &Value, objects: &mut Vec<Address>| {
            objects.extend(value.address());
            value.bytes()
        };
        self.bytes = values.iter().map(|value| reach(value, &mut objects)).sum();
        while !(objects.is_empty() && scopes.is_empty()) {
            if let Some(Place(index)) = scopes.pop().filter(|it| !std::mem::replace(&mut live.1[it.0], true))
            {
                let scope = &self.scopes.cells[index];
                self.bytes += size_of::<Scope>() + size_of_val(&scope.slots[..]);
                self.bytes +=
                    scope.slots.iter().flatten().map(|value| reach(value, &mut objects)).sum::<usize>();
                objects.extend(scope.unborn);
                scopes.extend(scope.parent);
            }
            if let Some(Address(index)) =
                objects.pop().filter(|it| !std::mem::replace(&mut live.0[it.0], true))
            {
                let object = &self.objects.cells[index];
                self.bytes += size_of::<Object>() + size_of_val(&object.elements[..]);
                self.bytes +=
                    object.elements.iter().flatten().map(|value| reach(value, &mut objects)).sum::<usize>();
                for (key, value) in object.properties.iter() {
                    self.bytes += PROPERTY_BYTES + key.len() + reach(value, &mut objects);
                }
                objects.extend(object.prototype);
                if let Sort::Closure(_, scope) | Sort::Class(_, scope, _) = object.sort {
                    scopes.push(scope);
                }
                if let Sort::Class(.., prototype) = object.sort {
                    objects.push(prototype);
                }
            }
        }
        self.scopes.sweep(live.1, |scope| scope.slots.clear());
        self.objects.sweep(live.0, |object| {
            object.properties.clear();
            object.elements = Vec::new();
        });
    }
}
