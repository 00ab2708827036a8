//! The constructor that the source tree leaves implicit, and that TypeScript must write out: it passes the
//! first arguments to the parent and copies each of the others to a field.

use std::collections::{HashMap, HashSet};

use kafka_core::{Name, Span};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Part};

/// The classes of a program by name.
pub(crate) struct Hierarchy<'a> {
    all: &'a [Class],
    classes: HashMap<Name, &'a Class>,
    /// How many members have each name.
    members: HashMap<Name, usize>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(classes: &'a [Class]) -> Self {
        let mut members = HashMap::new();
        for member in classes.iter().flat_map(member_names) {
            *members.entry(member.name).or_default() += 1;
        }
        Self {
            all: classes,
            classes: classes.iter().map(|class| (class.name.name, class)).collect(),
            members,
        }
    }

    /// The classes, each after its parent.
    pub fn parents_first(&self) -> Vec<&'a Class> {
        let (mut ordered, mut placed) = (Vec::new(), HashSet::new());
        for class in self.all {
            let line = [class].into_iter().chain(self.ancestors(class));
            let line: Vec<_> = line.take_while(|&class| placed.insert(std::ptr::from_ref(class))).collect();
            ordered.extend(line.into_iter().rev());
        }
        ordered
    }

    /// The ancestors of `class`, or none if no other member has this name. That spares most of the walks.
    pub fn rivals(&self, class: &'a Class, member: Name) -> impl Iterator<Item = &'a Class> {
        let shared = self.members.get(&member).is_some_and(|&count| count > 1);
        self.ancestors(class).take_while(move |_| shared)
    }

    /// The parent of `class`, its parent and so on, up to an unknown name or a repetition.
    pub fn ancestors(&self, class: &'a Class) -> impl Iterator<Item = &'a Class> {
        let mut seen = HashSet::new();
        std::iter::successors(Some(class), |class| self.classes.get(&class.extends?.name).copied())
            .take_while(move |class| seen.insert(class.name.name))
            .skip(1)
    }

    /// Whether an ancestor of `class` has this field.
    pub fn inherits(&self, class: &'a Class, field: &Field) -> bool {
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

    /// The constructor that JavaScript gives a class without one, which only passes its arguments on, for
    /// each class where the implicit one would do more.
    pub fn default_constructors(&self) -> HashMap<Name, Function> {
        let (mut defaults, mut takes) = (HashMap::new(), HashMap::<Name, &[Param]>::new());
        for class in self.parents_first() {
            let inherited =
                class.extends.and_then(|parent| takes.get(&parent.name).copied()).unwrap_or_default();
            takes.insert(class.name.name, class.constructor.as_ref().map_or(inherited, |own| &own.params));
            if !class.interface && class.constructor.is_none() && !self.copied(class).is_empty() {
                let node = |kind| Expr::new(kind, class.name.span);
                let args = inherited.iter().map(|param| node(ExprKind::Var(param.name.name))).collect();
                let call = class.extends.map(|_| node(ExprKind::Super(None, args)));
                let body = node(ExprKind::Block(call.into_iter().collect()));
                let name = Ident::new("constructor", class.name.span);
                defaults.insert(class.name.name, Function::new(name, inherited.to_vec(), None, Some(body)));
            }
        }
        defaults
    }

    /// The implicit constructor of `class`. Its parameters have the `names`, as far as those go.
    pub fn implicit(&self, class: &'a Class, names: &[Param]) -> Function {
        let (mut params, copied) = (self.inherited(class), self.copied(class));
        let passed = params.len();
        params.extend(copied.iter().copied().map(parameter));
        let mut taken = HashSet::new();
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
pub(crate) fn member_names(class: &Class) -> impl Iterator<Item = Ident> {
    class.fields.iter().map(|field| field.name).chain(class.methods.iter().map(|method| method.name))
}

fn parameter(field: &Field) -> Param {
    Param::new(field.name, field.ty.clone())
}

/// Whether a constructor calls its parent's.
pub(crate) fn calls_super(constructor: &Function) -> bool {
    let mut calls = false;
    constructor.parts(&mut |part| {
        part.walk(&mut |part| {
            calls |= matches!(part, Part::Expr(e) if matches!(*e.kind, ExprKind::Super(None, _)))
        });
    });
    calls
}
