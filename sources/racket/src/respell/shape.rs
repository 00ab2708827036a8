//! The shape of a class: what its form declares, and what `new` takes.

use std::rc::Rc;

use kafka_core::{Deep, Name, Span};
use kafka_sources::syntax::{Field, Function, Ident, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definition, Value, Written};
use crate::tree::Datum;

pub struct Shape<'a> {
    /// The class's name in the tree.
    pub name: Ident,
    pub span: Span,
    pub parent: Option<Deep<Parent<'a>>>,
    pub interfaces: &'a [Datum],
    /// The type that an annotation gives the class.
    pub stated: Option<Stated>,
    pub clauses: Vec<Clause<'a>>,
    /// The parameters of `new`: the parent's that `super-new` leaves open, and then the class's own.
    pub inits: Vec<Init<'a>>,
    pub inherited_inits: usize,
    /// The tree's names for its own fields and methods.
    pub fields: FxHashMap<Name, Name>,
    pub methods: FxHashMap<Name, Name>,
    pub private_fields: FxHashSet<Name>,
    /// Whether it declares a field of an ancestor again.
    pub shares_fields: bool,
    /// Whether making an instance only stores values.
    pub only_stores: bool,
    /// The fields and the methods that it inherits under their bare names.
    pub inherited_fields: FxHashSet<Name>,
    pub inherited_methods: FxHashSet<Name>,
}

pub struct Parent<'a> {
    pub name: Ident,
    /// Missing if the name is unknown, which the checker will say.
    pub shape: Option<Rc<Shape<'a>>>,
    pub stated: Option<Rc<Stated>>,
}

/// A part of a class, in the order of the text.
pub enum Clause<'a> {
    /// An `init`, or with `true` an `init-field`.
    Init(Ident, bool),
    Field(Definition<'a>),
    Method(Definition<'a>),
    Abstract(Ident, Option<Written<'a>>),
    Statement(&'a Datum),
}

#[derive(Clone)]
pub struct Init<'a> {
    pub name: Ident,
    pub ty: Option<Type>,
    pub default: Option<Fallback<'a>>,
}

/// The value of an argument that `new` leaves out.
#[derive(Clone)]
pub struct Fallback<'a> {
    pub value: &'a Datum,
    /// Unless the value is a literal, the function that computes it, from these earlier arguments.
    pub function: Option<(Name, Vec<Name>)>,
}

impl Clause<'_> {
    /// Whether it does more than store a value, when an instance is made.
    pub fn has_code(&self) -> bool {
        match self {
            Self::Field(field) => !matches!(field.value, Value::Expr(value) if value.literal().is_some()),
            Self::Statement(statement) => !is_plain_super(statement),
            Self::Init(..) | Self::Method(_) | Self::Abstract(..) => false,
        }
    }
}

impl<'a> Shape<'a> {
    pub fn parent_shape(&self) -> Option<&Rc<Self>> {
        self.parent.as_ref()?.shape.as_ref()
    }

    /// The class and its ancestors.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |shape| shape.parent_shape().map(Rc::as_ref))
    }

    /// Whether making an instance runs none of the class's own code.
    pub fn runs_no_code(&self) -> bool {
        self.inits.iter().all(|init| init.default.as_ref().is_none_or(|default| default.function.is_none()))
            && !self.clauses.iter().any(Clause::has_code)
    }

    pub fn own_inits(&self) -> &[Init<'a>] {
        &self.inits[self.inherited_inits..]
    }
}

/// The arguments by position and by name of a call of the parent's constructor.
pub fn super_arguments<'a>(head: &str, args: &'a [Datum]) -> Option<(&'a [Datum], &'a [Datum])> {
    match (head, args) {
        ("super-new", _) => Some((&[], args)),
        ("super-make-object", _) => Some((args, &[])),
        ("super-instantiate", [first, named @ ..]) => Some((first.list()?, named)),
        _ => None,
    }
}

/// Whether a statement calls the parent's constructor and gives it nothing.
pub fn is_plain_super(statement: &Datum) -> bool {
    match statement.form() {
        Some(("super-new" | "super-make-object", [])) => true,
        Some(("super-instantiate", [args])) => args.list().is_some_and(<[Datum]>::is_empty),
        _ => false,
    }
}

/// The symbols in `datum`.
pub fn mentions(datum: &Datum) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    datum.walk(&mut |part| names.extend(part.ident().map(|ident| ident.name)));
    names
}

/// The indices of a class's parameters in the order that `make-object` fills them: its own come first.
pub fn by_position<'s>(shape: &'s Shape<'_>) -> impl Iterator<Item = usize> + 's {
    let depth = |index: usize| {
        let span = shape.inits[index].name.span;
        shape.lineage().position(|class| class.own_inits().iter().any(|init| init.name.span == span))
    };
    let mut inherited: Vec<usize> = (0..shape.inherited_inits).collect();
    inherited.sort_by_cached_key(|&index| depth(index));
    (shape.inherited_inits..shape.inits.len()).chain(inherited)
}

/// What a class type says about a class.
pub struct Stated {
    /// Who answers for it, if it is the type of an import.
    pub party: Name,
    /// The type of its instances.
    pub instance: Type,
    /// The types of its fields and initialisation arguments.
    pub values: Vec<Field>,
    pub methods: Vec<Function>,
}
