//! The names and the forms that a whole program uses.

use kafka_core::Name;
use rustc_hash::FxHashSet;

use crate::Dialect;
use crate::syntax::{ExprKind, Field, Function, Part, Program, TypeKind};

/// What a printer needs to know before it spells any name.
#[derive(Default)]
pub struct Census {
    /// The classes and aliases.
    pub types: FxHashSet<Name>,
    /// The members that classes and object literals declare, and those that expressions use.
    pub fields: FxHashSet<Name>,
    pub methods: FxHashSet<Name>,
    pub selected: FxHashSet<Name>,
    /// The top-level functions and the locals; these with the parameters and the unbound names; those assigned.
    pub locals: FxHashSet<Name>,
    pub variables: FxHashSet<Name>,
    pub assigned: FxHashSet<Name>,
    parameters: FxHashSet<Name>,
    pub makes_arrays: bool,
    pub has_array_types: bool,
    pub has_functions: bool,
    pub has_objects: bool,
}

impl Census {
    pub fn of(program: &Program) -> Self {
        let mut census = Self::default();
        census.types.extend(program.aliases.iter().map(|alias| alias.name.name));
        census.locals.extend(program.functions.iter().map(|function| function.name.name));
        census.parameters(&program.functions);
        for class in &program.classes {
            census.types.insert(class.name.name);
            census.members(&class.fields, &class.methods);
            census.parameters(class.constructor.as_slice());
        }
        program.walk(&mut |part| match part {
            Part::Expr(e) => census.note(&e.kind),
            Part::Type(t) => {
                census.has_array_types |= matches!(*t.kind, TypeKind::Array(_));
                census.has_functions |= matches!(*t.kind, TypeKind::Function(..));
            }
        });
        census.variables.extend(census.locals.iter().chain(&census.parameters));
        census
    }

    /// Whether some class or object literal has a member of this name.
    pub fn declares(&self, member: Name) -> bool {
        self.fields.contains(&member) || self.methods.contains(&member)
    }

    /// Whether some function, variable or parameter has this name.
    pub fn binds(&self, x: Name) -> bool {
        self.locals.contains(&x) || self.parameters.contains(&x)
    }

    fn note(&mut self, e: &ExprKind) {
        self.has_functions |= matches!(e, ExprKind::Function(_) | ExprKind::Apply(..));
        self.has_objects |= matches!(e, ExprKind::Object(..));
        match e {
            ExprKind::Var(x) => _ = self.variables.insert(*x),
            ExprKind::Declare(x, _) | ExprKind::ForEach(x, ..) | ExprKind::Try(_, x, _) => {
                _ = self.locals.insert(x.name.name)
            }
            ExprKind::Assign(place, _) | ExprKind::Update(place, ..)
                if let ExprKind::Var(x) = *place.kind =>
            {
                self.assigned.insert(x);
            }
            ExprKind::Field(_, m) | ExprKind::Call(_, m, _) | ExprKind::Super(Some(m), _) => {
                _ = self.selected.insert(m.name)
            }
            ExprKind::Function(function) => self.parameters(std::slice::from_ref(function)),
            ExprKind::Object(fields, methods) => self.members(fields, methods),
            ExprKind::Array(_) => self.makes_arrays = true,
            _ => {}
        }
    }

    fn members(&mut self, fields: &[Field], methods: &[Function]) {
        self.fields.extend(fields.iter().map(|field| field.name.name));
        self.methods.extend(methods.iter().map(|method| method.name.name));
        self.parameters(methods);
    }

    fn parameters(&mut self, functions: &[Function]) {
        self.parameters.extend(functions.iter().flat_map(|function| &function.params).map(|x| x.name.name));
    }
}

/// Calls `f` on the members of every class, interface, object literal and type literal.
pub fn each_shape(program: &Program, f: &mut impl FnMut(&[Field], &[Function])) {
    program.classes.iter().for_each(|class| f(&class.fields, &class.methods));
    program.walk(&mut |part| match part {
        Part::Expr(e) if let ExprKind::Object(fields, methods) = &*e.kind => f(fields, methods),
        Part::Type(t) if let TypeKind::Object(fields, methods) = &*t.kind => f(fields, methods),
        _ => {}
    });
}

impl Dialect {
    /// A `member` of this dialect in the `other`. Arrays get the other's word for `push`, and whatever had that
    /// word gets this one's.
    #[doc(hidden)]
    pub fn member_in(&self, other: &Self, member: Name) -> Name {
        match member.as_str() {
            word if word == self.push => other.push.into(),
            word if word == other.push => self.push.into(),
            _ => member,
        }
    }
}
