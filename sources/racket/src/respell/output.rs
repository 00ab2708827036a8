//! `display`, `write`, `print` and format strings.

use std::sync::Arc;

use kafka_core::{Base, Diagnostic, Literal, Op, Span, Style, text};
use kafka_sources::front::build::{after, branch, op, primitive, string};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind};

use super::{Respeller, exactly};
use crate::tree::Datum;
use crate::{DISPLAY, Result, refusals as no};

/// `e` as `display` spells it.
pub fn displayed(e: Expr) -> Expr {
    let span = e.span;
    match *e.kind {
        ExprKind::Literal(Literal::String(_)) | ExprKind::Op(Op::Show(_), _) => e,
        _ => op(Op::Show(DISPLAY.clone()), [e], span),
    }
}

fn joined(strings: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    strings.into_iter().reduce(|a, b| op(Op::Concat, [a, b], span)).unwrap_or_else(|| string("", span))
}

impl<'a> Respeller<'a> {
    /// A call of the function `name`, if it is one that spells values.
    pub(super) fn output(&mut self, name: &str, args: Vec<Expr>, span: Span) -> Result<Option<Expr>> {
        let print = |args| ExprKind::Print(args).at(span);
        Ok(Some(match name {
            "~a" => joined(args.into_iter().map(displayed), span),
            "kafka:print" => print(args),
            "newline" | "display" | "displayln" | "write" | "writeln" | "print" | "println"
                if args.len() == 1 + usize::from(name != "newline") =>
            {
                return Err(no::PORTS.at(span));
            }
            "newline" => print(exactly::<0>(args, name, span)?.into()),
            "display" | "displayln" | "write" | "writeln" | "print" | "println" => {
                let [e] = exactly(args, name, span)?;
                let spelled = match name.trim_end_matches("ln") {
                    "display" => displayed(e),
                    mode => self.quoted(e, mode == "print"),
                };
                if name.ends_with("ln") { print(vec![spelled]) } else { op(Op::Write, [spelled], span) }
            }
            _ => return Ok(None),
        }))
    }

    /// `e` as `write` spells it, with strings in quotes, or as `print` does, with `'` before a vector.
    pub(super) fn quoted(&mut self, e: Expr, is_print: bool) -> Expr {
        let (span, mut held) = (e.span, Vec::new());
        if self.wide.is_some() {
            return primitive(if is_print { "racket_print" } else { "racket_write" }, [e], span);
        }
        let value = self.hold("value", None, e, &mut held);
        let mut words = DISPLAY.words();
        words[6] = "\"";
        let shown = op(Op::Show(Arc::new(Style::new(words))), [value.clone()], span);
        let mut other = self.hold("shown", None, shown, &mut held);
        // A string is escaped only inside a vector, so it goes into one without brackets.
        (words[3], words[5]) = ("", "");
        let in_quotes =
            op(Op::Show(Arc::new(Style::new(words))), [ExprKind::Array(vec![value.clone()]).at(span)], span);
        if is_print {
            let compare = |order, bound| op(order, [other.clone(), string(bound, span)], span);
            let is_vector = ExprKind::And(compare(Op::Ge, "#("), compare(Op::Lt, "#)")).at(span);
            other = branch(is_vector, joined([string("'", span), other.clone()], span), Some(other), span);
        }
        after(held, branch(op(Op::Is(Base::String), [value], span), in_quotes, Some(other), span), span)
    }

    /// `printf` and `format`.
    pub(super) fn formatted(&mut self, head: &str, form: &Datum, args: &'a [Datum]) -> Result<Expr> {
        let [first, values @ ..] = args else {
            return Err(form.malformed(&format!("({head} string value ...)")));
        };
        let Some(Literal::String(template)) = first.literal() else {
            return Err(no::COMPUTED_FORMAT_STRINGS.at(first.span));
        };
        let (mut parts, mut plain, mut holes) = (Vec::new(), String::new(), 0);
        let mut chars = template.chars();
        while let Some(c) = chars.next() {
            match (c, if c == '~' { chars.next().map(|c| c.to_ascii_lowercase()) } else { None }) {
                ('~', Some('n' | '%')) => plain.push('\n'),
                ('~', Some('~')) => plain.push('~'),
                ('~', Some(mode @ ('a' | 's' | 'v'))) => {
                    parts
                        .extend((!plain.is_empty()).then(|| string(&std::mem::take(&mut plain), first.span)));
                    if let Some(value) = values.get(holes) {
                        let e = self.expr(value)?;
                        parts.push(if mode == 'a' { displayed(e) } else { self.quoted(e, mode == 'v') });
                    }
                    holes += 1;
                }
                ('~', other) => {
                    let what = format!("format directives such as `~{}`", String::from_iter(other));
                    return Err(outside(first.span, &what, "use `~a`, `~s`, `~v`, `~n` or `~~`"));
                }
                _ => plain.push(c),
            }
        }
        if holes != values.len() {
            let wanted = text::count(holes, "value");
            let message = format!("expected {wanted} for this format string, found {}", values.len());
            return Err(Diagnostic::new(form.span, message));
        }
        parts.extend((!plain.is_empty()).then(|| string(&plain, first.span)));
        Ok(if head == "printf" { op(Op::Write, parts, form.span) } else { joined(parts, form.span) })
    }
}
