//! Refinement types. A basic type is one whose refinements are all `true`.

use std::rc::Rc;

use kafka_core::Name;
use kafka_smt::{Symbol, Term};

use super::logic::{THIS, V, substitute};

/// A union. The empty one is `never`.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Type(pub Rc<[Member]>);

#[derive(Clone, PartialEq)]
pub(crate) struct Member {
    pub base: Base,
    /// A formula over [`V`].
    pub refinement: Term,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Base {
    /// By its name, which is `number`, `string`, `boolean`, `null` or `undefined`.
    Primitive(&'static str),
    Top,
    Variable(Symbol),
    /// An intersection.
    Function(Rc<[Signature]>),
    Array(Mutability, Type),
    /// An instance of a class or an interface.
    Named(Name, Mutability, Rc<[Type]>),
    Object(Mutability, Rc<[Field]>),
    /// Only as a type argument or a bound.
    Mutability(Mutability),
}

pub(super) const NUMBER: Base = Base::Primitive("number");
pub(super) const STRING: Base = Base::Primitive("string");
pub(super) const BOOLEAN: Base = Base::Primitive("boolean");
pub(super) const UNDEFINED: Base = Base::Primitive("undefined");

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mutability {
    Unique,
    /// Unique, in a variable on which `push` or `pop` is called.
    Growing,
    Immutable,
    Mutable,
    Fixed,
    ReadOnly,
    Variable(Symbol),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Signature {
    /// Each with its bound.
    pub generics: Vec<(Symbol, Type)>,
    pub params: Vec<(Symbol, Type)>,
    pub result: Type,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Field {
    pub name: Name,
    /// Without one it has that of the reference.
    pub mutability: Option<Mutability>,
    /// It may mention [`THIS`].
    pub ty: Type,
}

/// What tells the members of a union apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A primitive type, `function`, `object` or `top`.
    Tag(&'static str),
    Variable(Symbol),
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tag(name) | Self::Variable(Symbol { name, .. }) => name,
        }
    }
}

impl Mutability {
    pub fn is_unique(self) -> bool {
        matches!(self, Self::Unique | Self::Growing)
    }
}

impl Base {
    pub fn kind(&self) -> Kind {
        Kind::Tag(match self {
            Self::Primitive(name) => name,
            Self::Top => "top",
            Self::Variable(a) => return Kind::Variable(*a),
            Self::Function(_) => "function",
            Self::Array(..) | Self::Named(..) | Self::Object(..) => "object",
            Self::Mutability(_) => "mutability",
        })
    }

    pub fn mutability(&self) -> Option<Mutability> {
        match *self {
            Self::Array(m, _) | Self::Named(_, m, _) | Self::Object(m, _) | Self::Mutability(m) => Some(m),
            _ => None,
        }
    }

    pub fn with_mutability(&self, new: Mutability) -> Self {
        let mut base = self.clone();
        if let Self::Array(m, _) | Self::Named(_, m, _) | Self::Object(m, _) | Self::Mutability(m) = &mut base
        {
            *m = new;
        }
        base
    }

    /// Itself with each type that is directly inside it replaced.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn map(&self, change: &mut dyn FnMut(&Type) -> Type) -> Self {
        match self {
            Self::Primitive(_) | Self::Top | Self::Variable(_) | Self::Mutability(_) => self.clone(),
            Self::Function(all) => Self::Function(all.iter().map(|it| it.map(change)).collect()),
            Self::Array(m, element) => Self::Array(*m, change(element)),
            Self::Named(name, m, args) => Self::Named(*name, *m, args.iter().map(change).collect()),
            Self::Object(m, fields) => {
                Self::Object(*m, fields.iter().map(|it| Field { ty: change(&it.ty), ..*it }).collect())
            }
        }
    }
}

impl Signature {
    pub fn map(&self, change: &mut dyn FnMut(&Type) -> Type) -> Self {
        let mut all = |list: &[(Symbol, Type)]| list.iter().map(|(x, ty)| (*x, change(ty))).collect();
        Self { generics: all(&self.generics), params: all(&self.params), result: change(&self.result) }
    }

    /// Itself for a call whose arguments are `terms`.
    pub fn applied(&self, terms: impl IntoIterator<Item = Term>) -> Self {
        let terms = self.params.iter().map(|it| it.0).zip(terms).collect();
        Substitution { terms, types: Vec::new() }.signature(self)
    }
}

impl From<Base> for Type {
    fn from(base: Base) -> Self {
        [base].into_iter().collect()
    }
}

impl FromIterator<Base> for Type {
    fn from_iter<I: IntoIterator<Item = Base>>(bases: I) -> Self {
        bases.into_iter().map(|base| Member { base, refinement: Term::truth(true) }).collect()
    }
}

/// A member that is repeated is kept once.
impl FromIterator<Member> for Type {
    fn from_iter<I: IntoIterator<Item = Member>>(members: I) -> Self {
        let mut distinct = Vec::new();
        members.into_iter().for_each(|it| distinct.extend((!distinct.contains(&it)).then_some(it)));
        Self(distinct.into())
    }
}

impl Type {
    pub fn bases(&self) -> impl Iterator<Item = &Base> {
        self.0.iter().map(|member| &member.base)
    }

    pub fn sole(&self) -> Option<&Base> {
        self.bases().next().filter(|_| self.0.len() == 1)
    }

    pub fn of_kind(&self, kind: Kind) -> Option<&Member> {
        self.0.iter().find(|member| member.base.kind() == kind)
    }

    /// Itself with `formula` added to each member.
    pub fn refined(&self, formula: &Term) -> Self {
        let refine = |it: &Member| Member {
            base: it.base.clone(),
            refinement: Term::all([it.refinement.clone(), formula.clone()]),
        };
        self.0.iter().map(refine).collect()
    }

    pub fn erased(&self) -> Self {
        self.bases().map(|base| base.map(&mut Self::erased)).collect()
    }

    /// Whether `test` holds of a member, at any depth.
    pub fn has(&self, test: &dyn Fn(&Member) -> bool) -> bool {
        self.0.iter().any(|member| {
            let mut found = test(member);
            member.base.map(&mut |inner| {
                found = found || inner.has(test);
                Self::default()
            });
            found
        })
    }

    pub fn is_refined(&self) -> bool {
        self.has(&|member| !member.refinement.is(true))
    }

    /// Whether it mentions this variable, for a type or for a mutability.
    pub fn mentions(&self, a: Symbol) -> bool {
        let m = Some(Mutability::Variable(a));
        self.has(&|Member { base, .. }| match base {
            Base::Object(_, fields) if fields.iter().any(|field| field.mutability == m) => true,
            _ => *base == Base::Variable(a) || base.mutability() == m,
        })
    }

    pub fn is_unique(&self) -> bool {
        self.bases().any(|base| base.mutability().is_some_and(Mutability::is_unique))
    }

    /// Itself with `new` for the mutability of a member that is unique.
    pub fn settled(&self, new: Mutability) -> Self {
        let settle = |it: &Member| match it.base.mutability() {
            Some(m) if m.is_unique() => Member { base: it.base.with_mutability(new), ..it.clone() },
            _ => it.clone(),
        };
        self.0.iter().map(settle).collect()
    }

    /// The type of a field of `object`.
    pub fn at(&self, object: &Term) -> Self {
        Substitution::this(object).ty(self)
    }
}

impl Member {
    /// That `x` meets its refinement.
    pub fn of(&self, x: &Term) -> Term {
        substitute(&self.refinement, &[(V, x.clone())])
    }
}

/// Terms and types for variables, all at once.
#[derive(Clone, Default)]
pub(super) struct Substitution {
    pub terms: Vec<(Symbol, Term)>,
    pub types: Vec<(Symbol, Type)>,
}

impl Substitution {
    pub fn this(object: &Term) -> Self {
        Self { terms: vec![(THIS, object.clone())], types: Vec::new() }
    }

    pub fn get(&self, a: Symbol) -> Option<&Type> {
        self.types.iter().find(|it| it.0 == a).map(|it| &it.1)
    }

    pub fn mutability(&self, m: Mutability) -> Mutability {
        let Mutability::Variable(a) = m else { return m };
        self.get(a).and_then(|ty| ty.sole()?.mutability()).unwrap_or(m)
    }

    pub fn signature(&self, signature: &Signature) -> Signature {
        signature.map(&mut |ty| self.ty(ty))
    }

    pub fn field(&self, field: &Field) -> Field {
        Field {
            name: field.name,
            mutability: field.mutability.map(|m| self.mutability(m)),
            ty: self.ty(&field.ty),
        }
    }

    pub fn base(&self, base: &Base) -> Base {
        let base = match base {
            // Its fields have their own `this`.
            Base::Object(m, fields) => {
                let mut inner = self.clone();
                inner.terms.retain(|it| it.0 != THIS);
                Base::Object(*m, fields.iter().map(|field| inner.field(field)).collect())
            }
            _ => base.map(&mut |ty| self.ty(ty)),
        };
        base.mutability().map(|m| base.with_mutability(self.mutability(m))).unwrap_or(base)
    }

    pub fn ty(&self, ty: &Type) -> Type {
        let members = |Member { base, refinement }: &Member| {
            let refinement = substitute(refinement, &self.terms);
            match base {
                Base::Variable(a) if let Some(new) = self.get(*a) => new.refined(&refinement).0.to_vec(),
                _ => vec![Member { base: self.base(base), refinement }],
            }
        };
        ty.0.iter().flat_map(members).collect()
    }
}
