//! The derivation that the checker finds, for showing it. It is kept flat, so that no depth overflows the stack.

use super::judge::{Conclusion, Judge, Types};
use super::{Checked, Checker, TypeError, TypingRule};
use crate::{Class, ClassTable, Expr, ExprKind, Heap, Method, Type};

/// A judgment `e : t`. Its premises are the lines after it that are one deeper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    pub depth: usize,
    pub expr: Expr,
    /// The rule, unless one of its premises is false.
    pub rule: Option<TypingRule>,
    /// The least type. An expression that never gives a value has none.
    pub ty: Option<Type>,
    /// The type that is wanted of it, and whether it has that.
    pub wanted: Option<(Type, bool)>,
}

impl Checker {
    /// The derivation for the body of a method, or else for `main`, as far as the first premise that is false.
    #[doc(hidden)]
    pub fn derivation(
        &mut self,
        k: &ClassTable,
        inside: Option<(&Class, &Method)>,
        main: &Expr,
    ) -> (Vec<Line>, Option<TypeError>) {
        let heap = Heap::default();
        let mut judge = Judge::new(self, k, &heap);
        judge.lines = Some(Vec::new());
        let verdict = match inside {
            Some((class, method)) => {
                judge = judge.inside(class, method);
                judge.has(&method.body, method.signature.result())
            }
            None => judge.infer(main).map(drop),
        };
        (judge.lines.unwrap_or_default(), verdict.err().map(|error| *error))
    }
}

impl Judge<'_> {
    /// `e : t`, with a line for it.
    #[cold]
    pub(super) fn recorded_has(&mut self, e: &Expr, t: Type) -> Checked {
        let index = self.lines.as_ref().map_or(0, Vec::len);
        let types = self.infer(e)?;
        let verdict = self.subsume(types, t, e.span());
        self.lines.get_or_insert_default()[index].wanted = Some((t, verdict.is_ok()));
        verdict
    }

    /// The types of `e`, with a line for it. All the parts of a sequence are premises of one line.
    #[cold]
    pub(super) fn recorded(&mut self, mut e: &Expr, depth: usize) -> Checked<Types> {
        let (outer, lines) = (self.locals.len(), self.lines.get_or_insert_default());
        let index = lines.len();
        lines.push(Line { depth, expr: e.clone(), rule: None, ty: None, wanted: None });
        let mut first = None;
        let types = loop {
            let (rule, conclusion) = self.rule(e)?;
            first.get_or_insert(rule);
            match conclusion {
                Conclusion::Like(rest) if matches!(rest.kind(), ExprKind::Seq(..) | ExprKind::Let(..)) => {
                    e = rest
                }
                Conclusion::Like(last) => break self.infer(last)?,
                Conclusion::Has(types) => break types,
            }
        };
        self.locals.truncate(outer);
        let line = &mut self.lines.get_or_insert_default()[index];
        (line.rule, line.ty) = (first, types.least());
        Ok(types)
    }
}
