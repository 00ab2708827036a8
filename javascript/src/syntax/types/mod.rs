//! Types, as regular trees in a table. Two types that are written alike have the same [`Ty`].

mod proof;
mod show;

use std::rc::Rc;

use indexmap::IndexSet;
use kafka_core::{Name, grow};
pub(crate) use proof::{Proofs, Prover, Refutation};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ty(usize);

impl Ty {
    pub const ANY: Self = Self(0);
    pub const NUMBER: Self = Self(1);
    pub const STRING: Self = Self(2);
    pub const BOOLEAN: Self = Self(3);
    pub const VOID: Self = Self(4);
    pub const NULL: Self = Self(5);
    pub const UNDEFINED: Self = Self(6);
    /// `{}`.
    pub const EMPTY: Self = Self(7);
    /// `•{}`, about which nothing can be learnt.
    pub const OPAQUE: Self = Self(8);
    /// In the signature of a method of arrays, the type of the elements and that of the array.
    pub const ELEMENT: Self = Self(9);
    pub const ARRAY: Self = Self(10);

    /// Whether its values have properties through a library interface.
    pub fn is_boxable(self) -> bool {
        matches!(self, Self::NUMBER | Self::STRING | Self::BOOLEAN)
    }
}

/// The root of a type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// `any` or a primitive type.
    Leaf(&'static str),
    Object(Rc<Shape>),
    /// An interface or an alias, which stands for its definition.
    Named(Name),
    /// A class, or an interface that is marked nominal.
    Nominal(Name),
    /// `•t`.
    Erased(Ty),
}

/// The members of an object type.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub members: Vec<Member>,
    pub call: Option<Signature>,
}

/// An array's type is an object type with `length` and a field of this name, which stands for every element.
pub(crate) const ELEMENTS: &str = "[index: number]";

impl Shape {
    /// The type of its elements, if it is an array.
    pub fn element(&self) -> Option<Ty> {
        self.member(ELEMENTS).map(|member| member.ty)
    }

    pub fn member(&self, name: &str) -> Option<Member> {
        self.members.iter().find(|member| member.name == name).copied()
    }

    /// Adds `member`, in the place of any of its name.
    pub fn set(&mut self, member: Member) {
        match self.members.iter_mut().find(|known| known.name == member.name) {
            Some(known) => *known = member,
            None => self.members.push(member),
        }
    }

    /// A way to find members by name that stays quick when there are many.
    pub fn index(&self) -> impl Fn(Name) -> Option<Member> {
        let large = self.members.len() > 16;
        let table: FxHashMap<_, _> = self.members.iter().filter(|_| large).map(|m| (m.name, *m)).collect();
        move |name| match large {
            true => table.get(&name).copied(),
            false => self.members.iter().find(|member| member.name == name).copied(),
        }
    }
}

/// A property. The type of a method is that of a function; only SafeTS tells methods from fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    pub name: Name,
    pub ty: Ty,
    pub method: bool,
}

impl Member {
    /// Its name in a message, where it is a `sort` of member.
    pub fn words(&self, sort: &str) -> String {
        if self.name == ELEMENTS {
            "the type of the elements".into()
        } else {
            format!("the {sort} `{}`", self.name)
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub params: Vec<Ty>,
    pub result: Ty,
}

/// A class or a nominal interface.
#[derive(Clone, Default)]
pub(crate) struct Nominal {
    /// Its members, with those that it inherits.
    pub shape: Rc<Shape>,
    /// The nominal types that it extends or implements.
    pub parents: Vec<Name>,
}

#[derive(Clone)]
pub(crate) struct Types {
    kinds: IndexSet<Kind, FxBuildHasher>,
    pub definitions: FxHashMap<Name, Ty>,
    pub nominals: FxHashMap<Name, Nominal>,
    equalities: Proofs<(Ty, Ty)>,
}

impl Default for Types {
    fn default() -> Self {
        let leaves = ["any", "number", "string", "boolean", "void", "Null", "Undefined"].map(Kind::Leaf);
        let kinds = leaves
            .into_iter()
            .chain([Kind::Object(Rc::default()), Kind::Erased(Ty::EMPTY)])
            .chain(["T", "T[]"].map(Kind::Leaf))
            .collect();
        Self { kinds, definitions: <_>::default(), nominals: <_>::default(), equalities: <_>::default() }
    }
}

impl Types {
    pub fn intern(&mut self, kind: Kind) -> Ty {
        Ty(self.kinds.insert_full(kind).0)
    }

    pub fn object(&mut self, shape: Shape) -> Ty {
        self.intern(Kind::Object(Rc::new(shape)))
    }

    /// `{ (params): result }`.
    pub fn function(&mut self, params: Vec<Ty>, result: Ty) -> Ty {
        self.object(Shape { members: Vec::new(), call: Some(Signature { params, result }) })
    }

    /// `element[]`.
    pub fn array(&mut self, element: Ty) -> Ty {
        let members = [(ELEMENTS, element), ("length", Ty::NUMBER)].map(|(name, ty)| Member {
            name: name.into(),
            ty,
            method: false,
        });
        self.object(Shape { members: members.into(), call: None })
    }

    /// The type of the elements of an array type.
    pub fn element(&self, ty: Ty) -> Option<Ty> {
        self.shape(ty)?.element()
    }

    /// The root of `ty` as it is written.
    pub fn written(&self, ty: Ty) -> &Kind {
        &self.kinds[ty.0]
    }

    /// `ty`, or the definition that it names.
    pub fn unfold(&self, mut ty: Ty) -> Ty {
        while let Kind::Named(name) = self.written(ty) {
            ty = self.definitions.get(name).copied().unwrap_or(Ty::EMPTY);
        }
        ty
    }

    /// Whether `ty` stands for this `leaf`.
    pub fn is(&self, ty: Ty, leaf: Ty) -> bool {
        self.unfold(ty) == leaf
    }

    /// The root of the tree that `ty` stands for, which is never a name.
    pub fn kind(&self, ty: Ty) -> Kind {
        self.written(self.unfold(ty)).clone()
    }

    pub fn is_erased(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Erased(_))
    }

    /// `ty` without its `•`.
    pub fn unerased(&self, mut ty: Ty) -> Ty {
        while let Kind::Erased(inner) = self.kind(ty) {
            ty = inner;
        }
        ty
    }

    /// The members of an object type of any sort.
    pub fn shape(&self, ty: Ty) -> Option<Rc<Shape>> {
        match self.kind(self.unerased(ty)) {
            Kind::Object(shape) => Some(shape),
            Kind::Nominal(name) => self.nominals.get(&name).map(|nominal| nominal.shape.clone()),
            _ => None,
        }
    }

    /// `error`, with the member of `ty` that the missing `name` was meant to be.
    pub fn suggesting(&self, error: kafka_core::Diagnostic, ty: Ty, name: Name) -> kafka_core::Diagnostic {
        let shape = self.shape(ty);
        kafka_sources::suggesting(
            error,
            name.as_str(),
            shape.iter().flat_map(|it| &it.members).map(|m| m.name.as_str()),
        )
    }

    /// The call signature of a callable type.
    pub fn signature(&self, ty: Ty) -> Option<Signature> {
        self.shape(ty)?.call.clone()
    }

    /// `S ≡ T`: whether they are the same tree, up to the order of members.
    pub fn equal(&mut self, s: Ty, t: Ty) -> bool {
        let (s, t) = (self.unfold(s), self.unfold(t));
        s == t
            || self.prove((s, t), |types| if types.equal_roots(s, t) { Ok(()) } else { Err(<_>::default()) })
    }

    fn equal_roots(&mut self, s: Ty, t: Ty) -> bool {
        match (self.kind(s), self.kind(t)) {
            (Kind::Erased(s), Kind::Erased(t)) => self.equal(s, t),
            (Kind::Object(s), Kind::Object(t)) => {
                let other = t.index();
                s.members.len() == t.members.len()
                    && s.members.iter().all(|m| other(m.name).is_some_and(|n| self.equal_members(*m, n)))
                    && match (&s.call, &t.call) {
                        (Some(s), Some(t)) => self.equal_signatures(s, t),
                        (s, t) => s.is_none() && t.is_none(),
                    }
            }
            _ => false,
        }
    }

    pub fn equal_members(&mut self, m: Member, n: Member) -> bool {
        m.method == n.method && self.equal(m.ty, n.ty)
    }

    pub fn equal_signatures(&mut self, s: &Signature, t: &Signature) -> bool {
        s.params.len() == t.params.len()
            && s.params.iter().zip(&t.params).all(|(&s, &t)| self.equal(s, t))
            && self.equal(s.result, t.result)
    }

    /// `widen(T)`: `T` with `any` for every `Null` and `Undefined`, which no name can hide.
    pub fn widen(&mut self, ty: Ty) -> Ty {
        self.widen_once(ty, &mut FxHashMap::default())
    }

    fn widen_once(&mut self, ty: Ty, done: &mut FxHashMap<Ty, Ty>) -> Ty {
        let Kind::Object(shape) = self.written(ty).clone() else {
            return if matches!(ty, Ty::NULL | Ty::UNDEFINED) { Ty::ANY } else { ty };
        };
        if let Some(&wide) = done.get(&ty) {
            return wide;
        }
        // A signature is annotated or already widened.
        let mut shape = Shape::clone(&shape);
        grow(|| shape.members.iter_mut().for_each(|member| member.ty = self.widen_once(member.ty, done)));
        let wide = self.object(shape);
        done.insert(ty, wide);
        wide
    }
}

impl Prover<(Ty, Ty)> for Types {
    fn proofs(&mut self) -> &mut Proofs<(Ty, Ty)> {
        &mut self.equalities
    }
}
