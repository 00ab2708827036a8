//! The classes of a program and their ancestors, and the constructor that the source tree leaves implicit: it
//! passes the first arguments to the parent and copies each of the others to a field.

use kafka_core::{Name, Span, grow};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Part};

/// The classes of a program by name.
pub struct Hierarchy<'a> {
    all: Vec<&'a Class>,
    classes: FxHashMap<Name, &'a Class>,
    /// How many members have each name.
    members: FxHashMap<Name, usize>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(classes: impl IntoIterator<Item = &'a Class>) -> Self {
        let (all, mut members) = (Vec::from_iter(classes), FxHashMap::default());
        for member in all.iter().flat_map(|class| member_names(class)) {
            *members.entry(member.name).or_default() += 1;
        }
        Self { classes: all.iter().map(|&class| (class.name.name, class)).collect(), all, members }
    }

    pub fn get(&self, name: Name) -> Option<&'a Class> {
        self.classes.get(&name).copied()
    }

    /// The classes in their own order, except that each comes after its parent, and if `interfaces` count, after
    /// those that it implements.
    pub fn parents_first(&self, interfaces: bool) -> Vec<&'a Class> {
        let (mut seen, mut ordered) = Default::default();
        self.all.iter().for_each(|class| self.place(class, interfaces, &mut seen, &mut ordered));
        ordered
    }

    fn place(
        &self,
        class: &'a Class,
        interfaces: bool,
        seen: &mut FxHashSet<*const Class>,
        ordered: &mut Vec<&'a Class>,
    ) {
        if seen.insert(class) {
            let bases = class.extends.iter().chain(class.implements.iter().filter(|_| interfaces));
            for base in bases.filter_map(|base| self.get(base.name)) {
                grow(|| self.place(base, interfaces, seen, ordered));
            }
            ordered.push(class);
        }
    }

    /// The ancestors of `class`, or none if no other member has this name. That spares most of the walks.
    pub fn rivals(&self, class: &Class, member: Name) -> impl Iterator<Item = &'a Class> {
        let shared = self.members.get(&member).is_some_and(|&count| count > 1);
        self.ancestors(class).take_while(move |_| shared)
    }

    /// The parent of `class`, its parent and so on, up to an unknown name or a repetition.
    pub fn ancestors(&self, class: &Class) -> impl Iterator<Item = &'a Class> {
        let (mut seen, name) = (FxHashSet::default(), class.name.name);
        let parent = |class: &Class| self.get(class.extends?.name);
        std::iter::successors(parent(class), move |class| parent(class))
            .take_while(move |class| class.name.name != name && seen.insert(class.name.name))
    }

    /// Whether an ancestor of `class` has this field.
    pub fn inherits(&self, class: &Class, field: &Field) -> bool {
        self.rivals(class, field.name.name)
            .any(|ancestor| ancestor.fields.iter().any(|own| own.name == field.name))
    }

    /// The fields that the implicit constructor of `class` sets itself.
    pub fn copied(&self, class: &'a Class) -> Vec<&'a Field> {
        class.fields.iter().filter(|field| field.init.is_none() && !self.inherits(class, field)).collect()
    }

    /// The parameters of the parent's constructor.
    pub fn inherited(&self, class: &'a Class) -> Vec<Param> {
        let mut groups = Vec::new();
        for ancestor in self.ancestors(class) {
            if let Some(constructor) = &ancestor.constructor {
                groups.push(constructor.params.clone());
                break;
            }
            groups.push(self.copied(ancestor).into_iter().map(parameter).collect());
        }
        groups.into_iter().rev().flatten().collect()
    }

    /// The constructor that a real language gives a class without one, which only passes its arguments on, if the
    /// implicit one would do more.
    pub fn passing_on(&self, class: &'a Class) -> Option<Function> {
        (!self.copied(class).is_empty()).then(|| passing_on(class, &self.inherited(class)))
    }

    /// The implicit constructor of `class`. Its parameters have the `names`, as far as those go.
    pub fn implicit(&self, class: &'a Class, names: &[Param]) -> Function {
        let (mut params, copied) = (self.inherited(class), self.copied(class));
        let passed = params.len();
        params.extend(copied.iter().copied().map(parameter));
        let mut taken = FxHashSet::default();
        for (i, param) in params.iter_mut().enumerate() {
            param.name = names.get(i).map_or(param.name, |given| given.name);
            while !taken.insert(param.name.name) {
                param.name.name = Name::from(format!("{}_", param.name.name));
            }
        }
        let node = |kind| Expr::new(kind, Span::NONE);
        let mut args = params.iter().map(|param| node(ExprKind::Var(param.name.name)));
        let call = class.extends.map(|_| node(ExprKind::Super(None, args.by_ref().take(passed).collect())));
        let copies = copied.iter().zip(args).map(|(field, arg)| {
            node(ExprKind::Assign(node(ExprKind::Field(node(ExprKind::This), field.name)), arg))
        });
        let body = node(ExprKind::Block(call.into_iter().chain(copies).collect()));
        Function::new(Ident::new("constructor", Span::NONE), params, None, Some(body))
    }
}

/// The names of a class's own fields and methods.
pub fn member_names(class: &Class) -> impl Iterator<Item = Ident> {
    class.fields.iter().map(|field| field.name).chain(class.methods.iter().map(|method| method.name))
}

fn parameter(field: &Field) -> Param {
    Param::new(field.name, field.ty.clone())
}

/// Whether a constructor calls its parent's.
pub fn calls_super(constructor: &Function) -> bool {
    let mut calls = false;
    constructor.parts(&mut |part| {
        part.walk(&mut |part| {
            calls |= matches!(part, Part::Expr(e) if matches!(*e.kind, ExprKind::Super(None, _)))
        });
    });
    calls
}

/// The constructor that a real language gives a class without one, which only passes its arguments on, for
/// each class where the implicit one would do more.
pub fn default_constructors(hierarchy: &Hierarchy<'_>) -> FxHashMap<Name, Function> {
    let (mut defaults, mut takes) = (FxHashMap::default(), FxHashMap::<Name, &[Param]>::default());
    for class in hierarchy.parents_first(false) {
        let inherited = class.extends.and_then(|parent| takes.get(&parent.name).copied()).unwrap_or_default();
        takes.insert(class.name.name, class.constructor.as_ref().map_or(inherited, |own| &own.params));
        if !class.interface && class.constructor.is_none() && !hierarchy.copied(class).is_empty() {
            defaults.insert(class.name.name, passing_on(class, inherited));
        }
    }
    defaults
}

fn passing_on(class: &Class, inherited: &[Param]) -> Function {
    let span = class.name.span;
    let args = inherited.iter().map(|param| ExprKind::Var(param.name.name).at(span)).collect();
    let call = class.extends.map(|_| ExprKind::Super(None, args).at(span));
    Function::new(
        Ident::new("constructor", span),
        inherited.to_vec(),
        None,
        Some(ExprKind::Block(call.into_iter().collect()).at(span)),
    )
}
