//! What a `class` form declares. Every class's shape is known before any code is lowered, because `new`
//! passes arguments by name.

use std::rc::Rc;

use kafka_core::{Deep, Diagnostic, Name, Span};
use kafka_sources::outside;
use kafka_sources::syntax::{Ident, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Annotations, Definition, Value};
use super::scope::Global;
use super::types::{Stated, Written};
use super::{Lowering, refusals};
use crate::Result;
use crate::datum::{Datum, annotation};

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
    private_fields: FxHashSet<Name>,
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

impl<'a> Shape<'a> {
    pub fn parent_shape(&self) -> Option<&Rc<Self>> {
        self.parent.as_ref()?.shape.as_ref()
    }

    /// The class and its ancestors.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |shape| shape.parent_shape().map(Rc::as_ref))
    }

    /// Whether making an instance runs none of the class's own code.
    fn runs_no_code(&self) -> bool {
        self.inits.iter().all(|init| init.default.as_ref().is_none_or(|default| default.function.is_none()))
            && self.clauses.iter().all(|clause| match clause {
                Clause::Field(field) => {
                    matches!(field.value, Value::Expr(value) if value.literal().is_some())
                }
                Clause::Statement(statement) => is_plain_super(statement),
                Clause::Init(..) | Clause::Method(_) | Clause::Abstract(..) => true,
            })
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

/// An `init` or `init-field` as written: its name, its type and its default.
type Entry<'a> = (Ident, Option<&'a Datum>, Option<&'a Datum>);

fn entry(entry: &Datum) -> Result<Entry<'_>> {
    let parts = entry.list().unwrap_or(std::slice::from_ref(entry)).split_first();
    match parts.map(|(name, rest)| (name, annotation(rest))) {
        Some((name, _)) if name.list().is_some() => Err(refusals::renamed_members(name.span)),
        Some((name, (ty, default @ ([] | [_])))) => Ok((name.name("an argument")?, ty, default.first())),
        _ => Err(entry.expected("`name`, `[name : type]` or `[name default]`")),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn shape(
        &mut self,
        name: Ident,
        form: &'a Datum,
        ty: Option<Written<'a>>,
    ) -> Result<Shape<'a>> {
        let (parent, interfaces, body) = match form.form() {
            Some(("class", [parent, body @ ..])) => (parent, &[][..], body),
            Some(("class*", [parent, list, body @ ..])) => {
                (parent, list.items("a list of interfaces")?, body)
            }
            _ => return Err(form.malformed("(class parent clause ...)")),
        };
        let mut shape = Shape {
            name,
            span: form.span,
            parent: self.parent(parent)?.map(Deep::new),
            interfaces,
            stated: ty.and_then(<[Datum]>::first).map(|ty| self.stated(ty)).transpose()?,
            clauses: Vec::new(),
            inits: Vec::new(),
            inherited_inits: 0,
            fields: FxHashMap::default(),
            methods: FxHashMap::default(),
            private_fields: FxHashSet::default(),
            shares_fields: false,
            only_stores: false,
            inherited_fields: FxHashSet::default(),
            inherited_methods: FxHashSet::default(),
        };
        let (mut annotations, mut entries, mut public) =
            (Annotations::default(), Vec::new(), FxHashSet::default());
        for (head, args) in body.iter().filter_map(Datum::form) {
            if matches!(head, "public" | "override" | "public-final" | "override-final") {
                public.extend(names(args)?.iter().map(|name| name.name));
            }
        }
        for clause in body {
            match clause.form().unwrap_or(("", &[])) {
                (":", args) => annotations.add(clause, args)?,
                (head @ ("init" | "init-field"), args) => {
                    for (name, ty, default) in args.iter().map(entry).collect::<Result<Vec<_>>>()? {
                        entries.push((name, ty, default));
                        shape.clauses.push(Clause::Init(name, head == "init-field"));
                        if head == "init-field" {
                            self.add_field(&mut shape, name.name, false);
                        }
                    }
                }
                _ if clause.keyword().is_some() => return Err(refusals::generics(clause.span)),
                (head, args) => self.clause(&mut shape, clause, head, args, &public)?,
            }
        }
        inherit_inits(&mut shape);
        for (name, ty, default) in entries {
            let written = annotations.take(name).or(ty.map(std::slice::from_ref));
            let ty = written.map(|ty| self.written(ty)).transpose()?;
            let ty = ty.or_else(|| shape.stated.as_ref()?.value(name.name));
            let default = default.map(|value| self.default(&shape, name, value));
            shape.inits.push(Init { name, ty, default });
        }
        for clause in &mut shape.clauses {
            match clause {
                Clause::Field(it) | Clause::Method(it) => it.ty = annotations.take(it.name).or(it.ty),
                Clause::Abstract(name, ty) => *ty = annotations.take(*name),
                Clause::Init(..) | Clause::Statement(_) => {}
            }
        }
        annotations.finish()?;
        shape.only_stores =
            shape.runs_no_code() && shape.parent_shape().is_none_or(|parent| parent.only_stores);
        Ok(shape)
    }

    fn parent(&self, parent: &Datum) -> Result<Option<Parent<'a>>> {
        if parent.keyword().is_some() {
            return Err(refusals::generics(parent.span));
        }
        let name = parent.ident().ok_or_else(|| outside(parent.span, "mixins", "name the parent class"))?;
        match self.global(name.name) {
            Some(Global::Class(shape, stated)) => {
                let name = Ident::new(shape.name.name, name.span);
                Ok(Some(Parent { name, shape: Some(shape.clone()), stated: stated.clone() }))
            }
            None if name.name == "object%" => Ok(None),
            None if self.names.claimed.get(&name.name) == Some(&self.module) => {
                Err(Diagnostic::new(name.span, format!("`{}` is used before its definition", name.name))
                    .help("define a class before its subclasses"))
            }
            _ => Ok(Some(Parent { name: self.class_name(name)?, shape: None, stated: None })),
        }
    }

    fn clause(
        &mut self,
        shape: &mut Shape<'a>,
        clause: &'a Datum,
        head: &str,
        args: &'a [Datum],
        public: &FxHashSet<Name>,
    ) -> Result<()> {
        match head {
            "field" => {
                for entry in args {
                    let field = entry.list().and_then(Definition::binding);
                    let field =
                        field.ok_or_else(|| entry.expected("`[name value]` or `[name : type value]`"))?;
                    self.add_field(shape, field.name.name, false);
                    shape.clauses.push(Clause::Field(field));
                }
            }
            "define"
            | "define/public"
            | "define/override"
            | "define/public-final"
            | "define/override-final"
            | "define/private" => {
                let definition = Definition::read(clause, args)?;
                let name = definition.name.name;
                let is_private = head == "define/private" || head == "define" && !public.contains(&name);
                if head == "define" && is_private && matches!(definition.value, Value::Expr(_)) {
                    self.add_field(shape, name, true);
                    shape.clauses.push(Clause::Field(definition));
                } else {
                    let hidden = is_private.then(|| self.names.fresh(&format!("{}.{name}", shape.name.name)));
                    shape.methods.insert(name, hidden.unwrap_or(name));
                    shape.clauses.push(Clause::Method(definition));
                }
            }
            "abstract" => {
                for name in names(args)? {
                    shape.methods.insert(name.name, name.name);
                    shape.clauses.push(Clause::Abstract(name, None));
                }
            }
            "inherit" => shape.inherited_methods.extend(names(args)?.iter().map(|name| name.name)),
            "inherit-field" => shape.inherited_fields.extend(names(args)?.iter().map(|name| name.name)),
            "public" | "override" | "public-final" | "override-final" | "private" | "inspect" => {}
            _ => match refusals::known(head, clause.span).filter(|_| head.starts_with("define")) {
                Some(refusal) => return Err(refusal),
                None => shape.clauses.push(Clause::Statement(clause)),
            },
        }
        Ok(())
    }

    /// Adds a field. In the tree every field can be reached and is shared with a parent's of the same name,
    /// so a private one gets another name where that would show.
    fn add_field(&mut self, shape: &mut Shape<'a>, name: Name, is_private: bool) {
        let is_new = self.names.fields.insert(name);
        let has_it = |ancestor: &&Shape<'a>| ancestor.fields.get(&name) == Some(&name);
        let owner = if is_new { None } else { shape.lineage().skip(1).find(has_it) };
        let hides = is_private && self.names.reached.contains(&name)
            || owner.is_some_and(|owner| is_private || owner.private_fields.contains(&name));
        shape.shares_fields |= owner.is_some() && !hides;
        let hidden = hides.then(|| self.names.fresh(&format!("{}.{name}", shape.name.name)));
        shape.fields.insert(name, hidden.unwrap_or(name));
        shape.private_fields.extend(is_private.then_some(name));
    }

    fn default(&mut self, shape: &Shape<'a>, name: Ident, value: &'a Datum) -> Fallback<'a> {
        let function = value.literal().is_none().then(|| {
            let mentioned = mentions(value);
            let earlier =
                shape.own_inits().iter().map(|init| init.name.name).filter(|n| mentioned.contains(n));
            (self.names.fresh(&format!("{}.{}", shape.name.name, name.name)), earlier.collect())
        });
        Fallback { value, function }
    }
}

fn names(args: &[Datum]) -> Result<Vec<Ident>> {
    let name = |arg: &Datum| {
        if arg.list().is_some() { Err(refusals::renamed_members(arg.span)) } else { arg.name("a member") }
    };
    args.iter().map(name).collect()
}

/// Racket passes on to the parent the arguments that a class neither takes nor supplies.
fn inherit_inits(shape: &mut Shape<'_>) {
    let mut call = None;
    for clause in &shape.clauses {
        if let Clause::Statement(statement) = clause {
            statement.walk(&mut |part| {
                call = call.or_else(|| part.form().and_then(|(h, args)| super_arguments(h, args)))
            });
        }
    }
    let (Some(parent), Some((positional, named))) = (shape.parent_shape(), call) else { return };
    let mut supplied: Vec<&str> = named.iter().filter_map(|arg| Some(arg.form()?.0)).collect();
    supplied.extend(
        super::objects::by_position(parent)
            .take(positional.len())
            .map(|i| parent.inits[i].name.name.as_str()),
    );
    shape.inits =
        parent.inits.iter().filter(|init| !supplied.contains(&init.name.name.as_str())).cloned().collect();
    shape.inherited_inits = shape.inits.len();
}
