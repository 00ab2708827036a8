//! The built-in members of arrays and strings.

use std::collections::HashSet;

use kafka_core::{Diagnostic, Name, Op, Span};
use kafka_sources::front::each_shape;
use kafka_sources::syntax::{Expr, ExprKind, PartMut, Program};

use crate::helpers::string_style;
use crate::refusals as no;

/// Reads `length`, `toString` and the other built-in members as such, unless the program declares the name.
pub(crate) fn resolve_members(program: &mut Program, is_wide: bool) -> Result<(), Diagnostic> {
    let (mut fields, mut methods) = (HashSet::new(), HashSet::new());
    each_shape(program, &mut |own_fields, own_methods| {
        fields.extend(own_fields.iter().map(|field| field.name.name));
        methods.extend(own_methods.iter().map(|method| method.name.name));
    });
    let declared = |name: Name| fields.contains(&name) || methods.contains(&name);
    let is_length = |e: &Expr| matches!(&*e.kind, ExprKind::Field(_, f) if f.name == "length" && !fields.contains(&f.name) && !methods.contains(&".length".into()));
    let (mut has_data, mut refusals, mut values) = (false, Vec::new(), Vec::new());
    program.walk_mut(&mut |part| {
        let PartMut::Expr(e) = part else { return };
        let built_in_length = is_length(e);
        let take = |inner: &mut Expr| std::mem::replace(inner, Expr::void(Span::NONE));
        *e.kind = match &mut *e.kind {
            ExprKind::Field(receiver, _) if built_in_length => ExprKind::Length(take(receiver)),
            ExprKind::Call(receiver, m, args)
                if m.name == "toString" && args.is_empty() && (is_wide || !declared(m.name)) =>
            {
                if is_wide {
                    kafka_sources::front::build::library("String", [take(receiver)], m.span).kind.into_inner()
                } else {
                    ExprKind::Op(Op::Show(string_style().into()), vec![take(receiver)])
                }
            }
            ExprKind::Call(_, m, _) if !declared(m.name) => {
                return refusals.extend(no::method(m.name, m.span).err());
            }
            ExprKind::Field(_, m)
                if methods.contains(&m.name)
                    && !fields.contains(&m.name)
                    && !(is_wide && crate::LIBRARY.has(format!("..{}", m.name).into())) =>
            {
                return values.push(no::METHOD_VALUES.at(m.span));
            }
            ExprKind::Assign(place, _) | ExprKind::Update(place, ..) if is_length(place) => {
                return refusals.push(no::RESIZING.at(place.span));
            }
            kind => {
                return has_data |=
                    matches!(kind, ExprKind::Literal(_) | ExprKind::Array(_) | ExprKind::Function(_));
            }
        };
    });
    // Among objects alone, a method that nobody declares is simply missing.
    let has_data = has_data || !program.functions.is_empty();
    refusals.into_iter().filter(|_| has_data).chain(values).min_by_key(Diagnostic::span).map_or(Ok(()), Err)
}
