//! Strings, and the text of values.

use std::sync::Arc;

use kafka_core::{Literal, Op, Span, text};
use kafka_sources::front::build::{library, op, primitive, quote, string};
use kafka_sources::syntax::{Expr, ExprKind};

use super::Respeller;
use crate::Result;
use crate::read::strings::{Piece, pieces};
use crate::tree::{self as py, Argument, ExprKind as Py};

impl Respeller<'_> {
    /// The text of `e`, if it is a plain string.
    pub(super) fn string(&self, e: &py::Expr) -> Option<String> {
        let Py::Strings(literals) = &*e.bare().kind else { return None };
        match pieces(self.text, literals).ok()?.as_slice() {
            [] => Some(String::new()),
            [Piece::Text(text)] => Some(text.clone()),
            _ => None,
        }
    }

    pub(super) fn joined(&mut self, pieces: Vec<Piece>, span: Span) -> Result<Expr> {
        let mut whole = None;
        for piece in pieces {
            let piece = match piece {
                Piece::Text(text) => string(&text, span),
                Piece::Value(e, is_repr, format) => {
                    let e = self.expr(self.fragment(e)?.bare())?;
                    let e = if is_repr { library("#repr", [e], span) } else { e };
                    if format.is_empty() {
                        self.shown(e)
                    } else {
                        library("#format", [e, self.joined(format, span)?], span)
                    }
                }
            };
            whole = Some(match whole {
                Some(whole) => op(Op::Add, [whole, piece], span),
                None => piece,
            });
        }
        Ok(whole.unwrap_or_else(|| string("", span)))
    }

    /// `str(e)`. The core shows every value but those that have a method for it.
    pub(super) fn shown(&mut self, e: Expr) -> Expr {
        let (span, is_own) =
            (e.span, ["__str__", "__repr__"].iter().any(|&m| self.methods.contains(&m.into())));
        match *e.kind {
            ExprKind::Literal(Literal::String(_)) | ExprKind::Op(Op::Show(_), _) => e,
            _ if is_own || self.shows_types => library("#text", [e], span),
            _ => op(Op::Show(Arc::new(crate::style())), [e], span),
        }
    }

    /// `a == b`.
    pub(super) fn equal(&self, operands: [Expr; 2], span: Span) -> Expr {
        if self.methods.contains(&"__eq__".into()) {
            library("#same", operands, span)
        } else {
            primitive("equal", operands, span)
        }
    }

    /// `template.format(arguments)`.
    pub(super) fn format(&mut self, template: &py::Expr, arguments: &[Argument], span: Span) -> Result<Expr> {
        let mut holes = vec![self.expr(template)?];
        let (mut values, mut cases) = (String::new(), String::new());
        for (at, Argument { keyword, value }) in arguments.iter().enumerate() {
            holes.push(self.expr(value)?);
            let name = text::quote(&keyword.map_or(at.to_string(), |keyword| keyword.name.to_string()), '"');
            values += &format!("var `value {at}` = _{};", at + 1);
            cases += &format!(
                "if (`the name` == {name} || `the name` == {name} + \"!r\") {{ #field(`value {at}`, `the name`, `the options`) }} else "
            );
        }
        let field = format!(
            "fn (`the name`: string, `the options`: string): string {{ {cases} {{ #no_field(`the name`) }} }}"
        );
        Ok(quote(&format!("var `the template` = _0; {values} #fill(`the template`, {field})"), holes, span))
    }
}
