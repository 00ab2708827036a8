//! The constructor that the source tree leaves implicit, and that TypeScript must write out: it passes the first
//! arguments to the parent and copies each of the others to a field.

use std::collections::{HashMap, HashSet};

use kafka_core::{Name, Span};
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Part};

/// The classes of a program by name.
pub(crate) struct Hierarchy<'a> {
    classes: HashMap<Name, &'a Class>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(classes: &'a [Class]) -> Self {
        Self { classes: classes.iter().map(|class| (class.name.name, class)).collect() }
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
        self.ancestors(class).any(|ancestor| ancestor.fields.iter().any(|own| own.name == field.name))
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

    /// The constructor that JavaScript gives a class without one, which only passes its arguments on. There is
    /// none where the implicit one does the same.
    pub fn default_constructor(&self, class: &'a Class) -> Option<Function> {
        if class.interface || class.constructor.is_some() || self.copied(class).is_empty() {
            return None;
        }
        let inherited = self.ancestors(class).find_map(|ancestor| ancestor.constructor.as_ref());
        let params = inherited.map_or(Vec::new(), |constructor| constructor.params.clone());
        let node = |kind| Expr::new(kind, class.name.span);
        let args = params.iter().map(|param| node(ExprKind::Var(param.name.name))).collect();
        let call = class.extends.map(|_| node(ExprKind::Super(None, args)));
        let body = node(ExprKind::Block(call.into_iter().collect()));
        Some(Function::new(Ident::new("constructor", class.name.span), params, None, Some(body)))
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
