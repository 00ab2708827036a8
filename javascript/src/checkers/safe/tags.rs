//! The tag heap: `combine`, `fieldType`, `shallowTag` and `checkAndTag`, from the paper's appendix.

use crate::syntax::tree::PROTO;
use std::rc::Rc;

use kafka_core::{Name, grow};
use rustc_hash::FxHashMap;

use super::Subtyping;
use crate::machine::{Address, Heap, Sort, Value};
use crate::syntax::library::{self, Lookup};
use crate::syntax::types::{ELEMENTS, Kind, Member, Shape, Signature, Ty};

/// Why a check ends in `die`.
pub(crate) struct Death {
    /// What is wrong with the thing that was checked, as the rest of a sentence.
    pub predicate: String,
    pub notes: Vec<String>,
    pub object: Option<Address>,
}

impl Death {
    fn new(predicate: String, value: &Value) -> Self {
        Self { predicate, notes: Vec::new(), object: value.address() }
    }
}

/// Why a value does not have a type.
struct Mismatch {
    /// The fields that lead to the part that is wrong, the innermost first.
    path: Vec<Name>,
    /// What is wrong with that part, as the rest of a sentence.
    predicate: String,
    notes: Vec<String>,
}

pub(crate) struct Tags {
    pub relation: Subtyping,
    /// The tag at each address, with the serial number of its object, since an address is used again.
    tags: FxHashMap<Address, (usize, Rc<Shape>)>,
    /// The objects whose tags have grown since the last step, if anyone asks.
    grown: Option<Vec<Address>>,
}

impl Tags {
    pub fn new(relation: Subtyping, traced: bool) -> Self {
        Self { relation, tags: FxHashMap::default(), grown: traced.then(Vec::new) }
    }

    /// `tag(ℓ)`.
    pub fn tag(&self, heap: &Heap, address: Address) -> Option<Rc<Shape>> {
        self.tags
            .get(&address)
            .filter(|(serial, _)| *serial == heap.object(address).serial)
            .map(|(_, tag)| tag.clone())
    }

    pub fn set_tag(&mut self, heap: &Heap, address: Address, tag: Rc<Shape>) {
        self.tags.insert(address, (heap.object(address).serial, tag));
    }

    pub fn show(&self, ty: Ty) -> String {
        self.relation.types.show(ty)
    }

    pub fn show_tag(&self, tag: &Shape) -> String {
        self.relation.types.show_shape(tag)
    }

    pub fn take_grown(&mut self) -> Vec<Address> {
        let mut grown = self.grown.as_mut().map(std::mem::take).unwrap_or_default();
        grown.dedup();
        grown
    }

    /// `comb(tag, more)`: the members of the tag and those of `more`, unless the tag has them all.
    fn combine(&self, tag: Option<&Rc<Shape>>, more: Ty) -> Option<Rc<Shape>> {
        let more = self.relation.types.shape(more).filter(|more| **more != Shape::default())?;
        let Some(tag) = tag else { return Some(more) };
        let find = tag.index();
        let new: Vec<_> = more.members.iter().filter(|member| find(member.name).is_none()).copied().collect();
        if new.is_empty() && (tag.call.is_some() || more.call.is_none()) {
            return None;
        }
        let members = tag.members.iter().copied().chain(new).collect();
        Some(Rc::new(Shape { members, call: tag.call.clone().or_else(|| more.call.clone()) }))
    }

    /// All that is known of `value`, from its tag and its static type `ty`.
    fn known(&mut self, heap: &Heap, value: &Value, ty: Ty) -> Ty {
        let root = match (value, heap.sort(value)) {
            (_, Some(Sort::Instance(class))) => Kind::Nominal(class),
            (Value::Object(address), _) => {
                let tag = self.tag(heap, *address);
                Kind::Object(self.combine(tag.as_ref(), ty).or(tag).unwrap_or_default())
            }
            _ => return value.primitive_type().unwrap_or(Ty::EMPTY),
        };
        self.relation.types.intern(root)
    }

    /// `shallowTag(value, loss)`, which never fails and does not look inside the object.
    pub fn shallow_tag(&mut self, heap: &Heap, value: &Value, loss: Ty) {
        let Some(address) = value.address() else { return };
        let tag = self.combine(self.tag(heap, address).as_ref(), loss);
        if let Some(tag) = tag.filter(|_| !matches!(heap.object(address).sort, Sort::Instance(_))) {
            self.set_tag(heap, address, tag);
            self.grown.iter_mut().for_each(|grown| grown.push(address));
        }
    }

    /// `fieldType(key, comb(tag(object), ty))`.
    pub fn field_type(&mut self, heap: &Heap, object: &Value, ty: Ty, key: &str) -> Result<Ty, Death> {
        let known = self.known(heap, object, ty);
        let predicate = match library::lookup(&self.relation.types, known, key) {
            _ if key == PROTO || key == ELEMENTS => "is a reserved name",
            Lookup::Own(member) if !member.method => return Ok(member.ty),
            Lookup::Own(_) | Lookup::Library(_) => "is a method, which can only be called",
            // Any other key of an array may be what a `number` spells.
            Lookup::Unmodelled | Lookup::Absent => {
                return Ok(self.relation.types.element(known).unwrap_or(Ty::ANY));
            }
        };
        Err(Death::new(predicate.into(), object))
    }

    /// The δ of `ty <: any ⇝ δ`.
    pub fn loss_to_any(&mut self, ty: Ty) -> Result<Option<Ty>, Death> {
        if self.relation.holds(ty, Ty::ANY) {
            return Ok(self.relation.loss(ty, Ty::ANY));
        }
        let predicate = format!("has the erased type `{}`, which cannot become `any`", self.show(ty));
        Err(Death::new(predicate, &Value::Undefined))
    }

    /// The type of the method `key` of `object`, in a call with `count` arguments.
    pub fn method(
        &mut self,
        heap: &Heap,
        object: &Value,
        ty: Ty,
        key: &str,
        count: usize,
    ) -> Option<Signature> {
        let known = self.known(heap, object, ty);
        match library::lookup(&self.relation.types, known, key) {
            Lookup::Own(member) if member.method => self.relation.types.signature(member.ty),
            Lookup::Library(builtin) => Some(builtin.signature(&mut self.relation.types, known, count)),
            _ => None,
        }
    }

    /// The call signature in the tag of `function`.
    pub fn signature(&self, heap: &Heap, function: &Value) -> Option<Signature> {
        self.tag(heap, function.address()?)?.call.clone()
    }

    /// `checkAndTag(value, from, to)`.
    pub fn check_and_tag(&mut self, heap: &Heap, value: &Value, from: Ty, to: Ty) -> Result<(), Death> {
        self.check(heap, value, from, to).map_err(|Mismatch { path, predicate, notes }| {
            let mut names: Vec<&str> = path.iter().rev().map(|name| name.as_str()).collect();
            if names.len() > 8 {
                names.splice(4..names.len() - 3, ["…"]);
            }
            let predicate = match names.join(".") {
                path if path.is_empty() => predicate,
                path => format!("does not have the type `{}`: its `{path}` {predicate}", self.show(to)),
            };
            Death { predicate, notes, object: value.address() }
        })
    }

    fn check(&mut self, heap: &Heap, value: &Value, from: Ty, to: Ty) -> Result<(), Mismatch> {
        // CT-DOT.
        let to = self.relation.types.unerased(to);
        let known = self.known(heap, value, from);
        match (self.relation.types.kind(known), self.relation.types.kind(to)) {
            // CT-UNDEF.
            _ if matches!(value, Value::Undefined) => Ok(()),
            // CT-SREC and CT-RREC.
            (Kind::Object(have), Kind::Object(wanted)) => {
                let find = have.index();
                // Only its tag can say that something is an array, and an array gets no new fields.
                let is_array = matches!(heap.sort(value), Some(Sort::Array(_)));
                let is_new =
                    |m: &&Member| !(m.method || is_array || m.name == ELEMENTS) && find(m.name).is_none();
                let (new, shared) = wanted.members.iter().partition(is_new);
                let shared = self.relation.types.object(Shape { members: shared, call: wanted.call.clone() });
                self.upcast(heap, value, known, shared, to)?;
                self.add_fields(heap, value, Shape { members: new, call: None })
            }
            // CT-PRIM, CT-ANY, CT-CLS and CT-IFACE.
            _ => self.upcast(heap, value, known, to, to),
        }
    }

    /// Checks `known <: above ⇝ δ` on the way to `to`, and tags the value with δ.
    fn upcast(&mut self, heap: &Heap, value: &Value, known: Ty, above: Ty, to: Ty) -> Result<(), Mismatch> {
        if self.relation.holds(known, above) {
            self.relation.loss(known, above).into_iter().for_each(|loss| self.shallow_tag(heap, value, loss));
            return Ok(());
        }
        let mut notes = self.relation.derivation(known, above);
        notes.retain(|premise| !premise.is_empty());
        let reason = notes.last().and_then(|premise| premise.split_once("] "));
        let reason = reason.map(|(_, reason)| format!(": {reason}")).unwrap_or_default();
        let predicate = format!("is {}, where `{}` is needed{reason}", heap.a(value), self.show(to));
        Err(Mismatch { path: Vec::new(), predicate, notes })
    }

    /// Tags the object with fields that had the type `any`, and checks them. The tag comes first, so that a
    /// cycle in the heap ends the check and cannot give one field two types.
    fn add_fields(&mut self, heap: &Heap, value: &Value, new: Shape) -> Result<(), Mismatch> {
        let Some(address) = value.address() else { return Ok(()) };
        let loss = self.relation.types.object(new.clone());
        self.shallow_tag(heap, value, loss);
        for field in new.members {
            let name = field.name.as_str();
            let content = heap.find(address, name).cloned().or_else(|| heap.function_property(value, name));

            let inherited =
                || library::Builtin::method("Object", name).map_or(Value::Undefined, Value::Native);
            grow(|| self.check(heap, &content.unwrap_or_else(inherited), Ty::ANY, field.ty)).map_err(
                |mut mismatch| {
                    mismatch.path.push(field.name);
                    mismatch
                },
            )?;
        }
        Ok(())
    }
}
