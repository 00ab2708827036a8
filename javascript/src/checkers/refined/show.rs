//! Types, as annotations spell them.

use kafka_smt::{Symbol, Term};

use super::types::{Base, Member, Mutability, Signature, Type};

/// How to spell a refinement of a member, if it says anything.
pub(super) type Speller<'a> = &'a mut dyn FnMut(&Member) -> Option<String>;

/// `ty` without its refinements.
pub(super) fn basic(ty: &Type) -> String {
    refined(ty, &mut |_| None)
}

/// A value of `ty`, in a sentence.
pub(super) fn a(ty: &Type) -> String {
    let one = |base: &Base| match base {
        Base::Primitive(name @ ("null" | "undefined")) => (*name).to_owned(),
        Base::Primitive(name) => format!("a {name}"),
        _ => format!("a value of type `{}`", basic(&base.clone().into())),
    };
    if ty.0.is_empty() { "nothing".into() } else { ty.bases().map(one).collect::<Vec<_>>().join(" or ") }
}

pub(super) fn mutability(m: Mutability) -> &'static str {
    match m {
        Mutability::Unique | Mutability::Growing => "Unique",
        Mutability::Immutable => "Immutable",
        Mutability::Mutable => "Mutable",
        Mutability::Fixed => "Fixed",
        Mutability::ReadOnly => "ReadOnly",
        Mutability::Variable(a) => a.name,
    }
}

pub(super) fn refined(ty: &Type, spell: Speller<'_>) -> String {
    let member = |member: &Member| match (base(&member.base, spell), spell(member)) {
        (base, Some(refinement)) => format!("{{{base} | {refinement}}}"),
        (base, None) if ty.0.len() > 1 && matches!(member.base, Base::Function(_)) => format!("({base})"),
        (base, None) => base,
    };
    if ty.0.is_empty() { "never".into() } else { ty.0.iter().map(member).collect::<Vec<_>>().join(" + ") }
}

#[deny(clippy::wildcard_enum_match_arm)]
fn base(base: &Base, spell: Speller<'_>) -> String {
    match base {
        Base::Primitive(_) | Base::Top | Base::Variable(_) => base.kind().name().into(),
        Base::Mutability(m) => mutability(*m).into(),
        Base::Function(all) => all.iter().map(|it| signature(it, spell)).collect::<Vec<_>>().join(" ∧ "),
        Base::Array(m @ Mutability::Variable(_), element) => {
            format!("Array<{}, {}>", mutability(*m), refined(element, spell))
        }
        Base::Array(m, element) => {
            let initials: String = mutability(*m).chars().filter(char::is_ascii_uppercase).collect();
            format!("{initials}Array<{}>", refined(element, spell))
        }
        Base::Named(name, m, args) => {
            let args: String = args.iter().map(|arg| format!(", {}", refined(arg, spell))).collect();
            format!("{name}<{}{args}>", mutability(*m))
        }
        Base::Object(m, fields) => {
            let own = |m: Option<Mutability>| m.map(|m| format!("({}) ", mutability(m))).unwrap_or_default();
            let fields = fields
                .iter()
                .map(|it| format!(" {}{}: {};", own(it.mutability), it.name, refined(&it.ty, spell)));
            format!("{}{{{} }}", own(Some(*m)), fields.collect::<String>().trim_end_matches(';'))
        }
    }
}

pub(super) fn signature(signature: &Signature, spell: Speller<'_>) -> String {
    let generics: Vec<&str> = signature.generics.iter().map(|it| it.0.name).collect();
    let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
    let mut param = |(x, ty): &(Symbol, Type)| format!("{}: {}", x.name, refined(ty, spell));
    let params: Vec<String> = signature.params.iter().map(&mut param).collect();
    format!("{generics}({}) => {}", params.join(", "), refined(&signature.result, spell))
}

/// The conjuncts of a refinement, or nothing for `true`.
pub(super) fn conjunction(parts: &[Term], show: impl Fn(&Term) -> String) -> Option<String> {
    (!parts.is_empty()).then(|| show(&Term::all(parts.iter().cloned())))
}
