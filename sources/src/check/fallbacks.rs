//! The methods by which the core reaches the library from a value of type ★. A program gets one only if it has such a
//! use, and can make values of the sorts that the definition is for.

use std::rc::Rc;

use kafka_core::{FAILURE, FALLBACK, Name, Op, Span};

use super::Checker;
use super::calls::{Arg, Context};
use super::frame::{Frame, Owner};
use super::generics::Scope;
use super::parameters::Given;
use super::templates::Site;
use super::verdict::Why;
use crate::syntax::{Function, Ident};
use crate::typed::{Class, Expr, ExprKind, Method, Signature, Type};

/// A dynamic call of this method with this many arguments, or a dynamic operation.
#[derive(Clone, PartialEq)]
pub(super) enum Use {
    Call(Name, usize),
    Op(Op),
    /// A `try`, inside which a failed operation is an exception.
    Try,
}

#[derive(Default)]
pub(super) struct Fallbacks {
    uses: Vec<(Use, Vec<&'static Function>)>,
    methods: Vec<Method>,
}

impl Checker<'_> {
    pub(super) fn may_fall_back(&mut self, at: Use) {
        let functions = match &at {
            _ if self.fallbacks.uses.iter().any(|known| known.0 == at) => return,
            Use::Call(m, _) => self.member_definitions(*m),
            Use::Op(op) => self.definitions(&op.to_string()),
            Use::Try => self.definitions("#failure"),
        };
        self.fallbacks.uses.extend((!functions.is_empty()).then_some((at, functions)));
    }

    /// Adds the methods that the uses and the classes so far call for, and says whether there were any.
    pub(super) fn add_fallbacks(&mut self) -> bool {
        let before = self.fallbacks.methods.len();
        for (at, functions) in self.fallbacks.uses.clone() {
            let (name, arity, sorted) = match &at {
                Use::Call(m, arity) => (m.to_string(), arity + 1, 1),
                Use::Op(op) => (op.to_string(), op.arity().unwrap_or(0), 2),
                Use::Try => (FAILURE.to_owned(), 2, 0),
            };
            let keywords: Vec<Name> = name
                .split(['(', ',', ' ', ')'])
                .skip(1)
                .filter_map(|it| it.strip_suffix('='))
                .map(Name::from)
                .collect();
            for (function, given) in
                functions.into_iter().filter_map(|f| Some((f, Given::arrange(&f.params, arity, &keywords)?)))
            {
                let mut names = vec![name.clone()];
                for param in function.params.iter().take(sorted) {
                    let probes = param.ty.as_ref().map(|t| self.probes(t, true)).unwrap_or_default();
                    let sorts: Vec<&str> = probes
                        .iter()
                        .filter(|it| self.can_pass(it))
                        .map(|it| it.sort())
                        .chain(probes.is_empty().then_some("_"))
                        .filter(|it| self.can_make(it))
                        .collect();
                    names = names
                        .iter()
                        .flat_map(|name| sorts.iter().map(move |sort| format!("{name} {sort}")))
                        .collect();
                }
                for name in names.into_iter().map(Name::from) {
                    if !self.fallbacks.methods.iter().any(|m| m.name == name && m.arity() == arity) {
                        let method = self.fallback(name, (function, given.clone()), arity);
                        self.fallbacks.methods.push(method);
                    }
                }
            }
        }
        self.fallbacks.methods.len() > before
    }

    fn can_make(&self, sort: &str) -> bool {
        match sort {
            "array" if self.names.updates && !self.names.is_wide => false,
            "string" => self.names.has_strings || self.names.is_wide,
            "int" | "float" | "bool" | "void" | "object" | "_" => true,
            _ => self.shapes.values().any(|shape| shape.sort() == sort),
        }
    }

    fn fallback(&mut self, name: Name, chosen: (&'static Function, Given), arity: usize) -> Method {
        let params: Vec<(Name, Span)> = (1..=arity).map(|n| (format!("x{n}").into(), Span::NONE)).collect();
        let t = if name == FAILURE { Type::STRING } else { Type::Any };
        let args = params
            .iter()
            .map(|x| Arg::Done(Expr::new(ExprKind::Var(x.0), Type::Any, Span::NONE).narrowed(t)))
            .collect();
        let site = Site { name: Ident::new(chosen.0.name.name, Span::NONE), is_checked: false };
        self.frames.push(Frame::new(Owner::Class, FALLBACK.into()));
        self.templates.site = Some(site);
        let body =
            self.in_scope(&Rc::new(Scope { is_untyped: name != FAILURE, ..Scope::library() }), |this| {
                let call = this.template(site.name, chosen, args, &Context::default(), Span::NONE);
                // An exception is thrown at once, so that it crosses no boundary.
                if name == FAILURE {
                    Expr::new(ExprKind::Throw(call), Type::Any, Span::NONE)
                } else {
                    this.converted(call, Type::Any, Why::Ascription)
                }
            });
        self.templates.site = None;
        self.frames.pop();
        Method::new(name, params, Signature::untyped(arity), body)
    }

    /// The class that has these methods and the library's copies, if there are any.
    pub(super) fn library_class(&mut self) -> Option<Class> {
        let mut class = Class::new(FALLBACK.into(), Vec::new(), std::mem::take(&mut self.fallbacks.methods));
        class.private = std::mem::take(&mut self.templates.methods);
        (!class.private.is_empty()).then_some(class)
    }
}
