//! The heap σ.

use std::sync::Arc;

use crate::{Address, Class, Name, Origin, PathStep, Span, Type, Value};

/// `C{v, ..}`, with what explanations need to know of its past.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Object {
    /// C.
    pub class: Arc<Class>,
    /// Its fields in the class's order. Only a late field can be unset.
    pub fields: Vec<Option<Value>>,
    /// Its elements, if its class has any.
    pub elements: imbl::Vector<Value>,
    /// For a wrapper, the object that it wraps.
    pub wraps: Option<Address>,
    /// The object inside all the wrappers: itself, if it is none.
    pub innermost: Address,
    /// The class that the innermost object was created with.
    pub born: Name,
    /// Where the innermost object was created.
    pub created: Span,
    /// The cast that gave it a generated class.
    pub cause: Option<Cause>,
}

/// A cast that ran: one of the program, or a guard in a method of a generated object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The cast to this type at this place.
    Site(Span, Origin, Type),
    /// The guard at this place in this object's type.
    Guard(Address, PathStep),
}

/// σ. It is persistent: a clone costs nothing, and is not changed by later writes.
#[derive(Clone, Debug, Default)]
pub struct Heap(imbl::Vector<Arc<Object>>);

impl Heap {
    /// σ(a).
    pub fn get(&self, address: Address) -> Option<&Object> {
        self.0.get(address.0).map(|object| &**object)
    }

    /// The objects, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (Address, &Object)> {
        self.0.iter().enumerate().map(|(index, object)| (Address(index), &**object))
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no objects.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn get_mut(&mut self, address: Address) -> Option<&mut Object> {
        self.0.get_mut(address.0).map(Arc::make_mut)
    }

    /// Allocates an object of `class` at the place `created`, with `args` in the fields that are not late.
    pub(crate) fn instantiate(&mut self, class: Arc<Class>, args: &[Value], created: Span) -> Address {
        let mut args = args.iter().cloned();
        let fields = class.fields.iter().map(|field| if field.late { None } else { args.next() }).collect();
        let (elements, innermost, born) = (imbl::Vector::new(), Address(self.len()), class.name);
        self.allocate(Object { class, fields, elements, wraps: None, innermost, born, created, cause: None })
    }

    pub(crate) fn allocate(&mut self, object: Object) -> Address {
        self.0.push_back(Arc::new(object));
        Address(self.len() - 1)
    }
}

/// What operators and outcomes see of a heap: the object inside all the wrappers at an address.
pub trait Objects {
    /// Its identity.
    fn innermost(&self, address: Address) -> Address;

    /// The class that it was created with.
    fn class_name(&self, address: Address) -> Name;

    /// Its elements, if its class has any.
    fn elements(&self, address: Address) -> Option<Vec<Value>>;

    /// How many they are.
    fn length(&self, address: Address) -> Option<usize> {
        self.elements(address).map(|elements| elements.len())
    }

    /// Its class, and its fields in that order.
    fn fields(&self, _: Address) -> Option<(Arc<Class>, Vec<Option<Value>>)> {
        None
    }
}

impl Objects for Heap {
    fn innermost(&self, address: Address) -> Address {
        self.get(address).map_or(address, |object| object.innermost)
    }

    fn class_name(&self, address: Address) -> Name {
        self.get(address).map_or_else(|| address.to_string().into(), |object| object.born)
    }

    fn elements(&self, address: Address) -> Option<Vec<Value>> {
        let object = self.get(self.innermost(address))?;
        object.class.elements.map(|_| object.elements.iter().cloned().collect())
    }

    fn length(&self, address: Address) -> Option<usize> {
        self.get(self.innermost(address))
            .and_then(|object| object.class.elements.map(|_| object.elements.len()))
    }

    fn fields(&self, address: Address) -> Option<(Arc<Class>, Vec<Option<Value>>)> {
        self.get(self.innermost(address)).map(|object| (object.class.clone(), object.fields.clone()))
    }
}
