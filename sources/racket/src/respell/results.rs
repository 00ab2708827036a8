//! The values of a module's own expressions, which Racket prints. The last is the program's result instead.

use kafka_core::{Base, Literal, Name, Op, grow};
use kafka_sources::front::build::{after, branch, op, quote};
use kafka_sources::syntax::{Expr, ExprKind, Function, Program, TypeKind};
use rustc_hash::FxHashMap;

use super::Respeller;
use super::control::not;

impl Respeller<'_> {
    /// `statements`, in which each but the last prints its value unless that is void.
    pub(super) fn printing(&mut self, mut statements: Vec<Expr>) -> Vec<Expr> {
        let mut in_paper = self.wide.is_none() && self.files.len() == 1;
        self.files[0].forms.iter().for_each(|form| {
            form.walk(&mut |datum| {
                in_paper &= datum
                    .literal()
                    .is_none_or(|it| matches!(it, Literal::String(text) if text.starts_with('.')))
            })
        });
        let (last, mut silence) = (statements.pop(), Silence::new(&self.program));
        let silent: Vec<bool> = statements.iter().map(|e| silence.holds(e)).collect();
        // The result is shown in full only if it is a base value.
        let last = last.map(|e| (self.wide.is_none() || silence.holds(&e), e));
        let last = last.map(|(is_kept, e)| match e.span {
    _ if is_kept => e,
    span => quote("var `the result` = _0; if (`the result` is {} || `the result` == #null) { print(#racket_print(`the result`)) }; `the result`", [e], span),
});
        let mut print = |(e, silent): (Expr, bool)| {
            let (span, mut held) = (e.span, Vec::new());
            if silent || in_paper {
                self.notes
                    .note((!silent).then_some(span), "the value of each expression of a module is printed");
                return e;
            }
            let value = self.hold("value", None, e, &mut held);
            let print = ExprKind::Print(vec![self.quoted(value.clone(), true)]).at(span);
            let is_void = if self.wide.is_some() {
                op(Op::Eq, [value, Expr::void(span)], span)
            } else {
                op(Op::Is(Base::Void), [value], span)
            };
            after(held, branch(not(is_void), print, None, span), span)
        };
        statements.into_iter().zip(silent).map(&mut print).chain(last).collect()
    }
}

/// Finds the expressions that can only give void, by their text.
struct Silence<'p> {
    /// The functions, and with `true` the methods, of each name.
    definitions: FxHashMap<(Name, bool), Vec<&'p Function>>,
    known: FxHashMap<(Name, bool), bool>,
}

impl<'p> Silence<'p> {
    fn new(program: &'p Program) -> Self {
        let methods = program.classes.iter().flat_map(|class| &class.methods).map(|method| (method, true));
        let mut definitions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (function, is_method) in program.functions.iter().map(|function| (function, false)).chain(methods)
        {
            definitions.entry((function.name.name, is_method)).or_default().push(function);
        }
        Self { definitions, known: FxHashMap::default() }
    }

    fn holds(&mut self, e: &Expr) -> bool {
        grow(|| match &*e.kind {
            ExprKind::Literal(literal) => *literal == Literal::Void,
            ExprKind::Print(_) | ExprKind::Op(Op::Write, _) | ExprKind::Declare(..) => true,
            ExprKind::While { .. } | ExprKind::ForEach(..) => true,
            // As a statement of a module, `set!` has no void after it.
            ExprKind::Assign(..) | ExprKind::Update(..) => true,
            ExprKind::Block(parts) => parts.last().is_none_or(|last| self.holds(last)),
            ExprKind::If(_, yes, no) => self.holds(yes) && no.as_ref().is_none_or(|no| self.holds(no)),
            ExprKind::As(inner, _) => self.holds(inner),
            ExprKind::Call(_, method, _) => self.gives_void((method.name, true)),
            ExprKind::Apply(callee, _) if let ExprKind::Var(f) = *callee.kind => self.gives_void((f, false)),
            _ => false,
        })
    }

    /// A recursive call gives whatever the other branches do.
    fn gives_void(&mut self, name: (Name, bool)) -> bool {
        if let Some(&known) = self.known.get(&name) {
            return known;
        }
        self.known.insert(name, true);
        let declared = |function: &Function| {
            function.result.as_ref().is_some_and(|t| *t.kind == TypeKind::Base(Base::Void))
        };
        let returns = |body: &Expr| {
            kafka_sources::front::build::contains(body, &|kind| matches!(kind, ExprKind::Return(_)))
        };
        let all = self.definitions.get(&name).cloned().unwrap_or_default();
        let void = !all.is_empty()
            && all.iter().all(|f| {
                declared(f) || f.body.as_ref().is_some_and(|body| !returns(body) && self.holds(body))
            });
        if !void {
            // What was found meanwhile may rest on this one.
            self.known.retain(|_, known| !*known);
        }
        self.known.insert(name, void);
        void
    }
}
