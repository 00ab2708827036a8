//! The logic. It has one sort: a number is itself, and any other value is an integer that the run does not use as a number.

use std::collections::BTreeSet;

use kafka_core::Name;
use kafka_core::text::quote;
use kafka_smt::{Op, Symbol, Term};

/// The value of a refinement, and the object of a field.
pub(crate) const V: Symbol = Symbol::new("v", 0);
pub(super) const THIS: Symbol = Symbol::new("this", 0);

pub(crate) const TAG: Symbol = Symbol::new("ttag", 0);
pub(crate) const LEN: Symbol = Symbol::new("len", 0);
pub(crate) const PROP: Symbol = Symbol::new("Prop", 0);
pub(super) const IS: Symbol = Symbol::new("extends_class", 0);
const CODE: Symbol = Symbol::new("code", 0);

/// The ids of the symbols that are strings, other constants and fields.
const STRING: u32 = u32::MAX - 1;
const CONSTANT: u32 = u32::MAX - 2;
const FIELD: u32 = u32::MAX - 3;

/// The names of the parameters of a qualifier or an unknown, and of the unknowns.
pub(super) const PLACE: &str = "#";
pub(super) const UNKNOWN: &str = "κ?";

/// The constants that are no strings, each with its tag and whether it is truthy.
const CONSTANTS: [(&str, &str, bool); 4] = [
    ("true", "boolean", true),
    ("false", "boolean", false),
    ("null", "object", false),
    ("undefined", "undefined", false),
];

pub(crate) fn string(text: &str) -> Term {
    Symbol::new(Name::new(text).as_str(), STRING).into()
}

/// `true`, `false`, `null` or `undefined`.
pub(crate) fn constant(name: &'static str) -> Term {
    Symbol::new(name, CONSTANT).into()
}

pub(super) fn place(index: usize) -> Symbol {
    Symbol::new(PLACE, index as u32)
}

pub(super) fn tag(x: &Term) -> Term {
    Term::new(Op::Fun(TAG), [x.clone()])
}

pub(super) fn len(x: &Term) -> Term {
    Term::new(Op::Fun(LEN), [x.clone()])
}

pub(super) fn offset(x: &Term, field: Name) -> Term {
    Term::new(Op::Fun(Symbol::new(field.as_str(), FIELD)), [x.clone()])
}

pub(super) fn is(x: &Term, class: Name) -> Term {
    x.with(Op::Pred(IS), &string(class.as_str()))
}

/// The boolean that is `true` where `formula` holds.
pub(super) fn boolean(formula: Term) -> Term {
    Term::new(Op::Ite, [formula, constant("true"), constant("false")])
}

/// That `x` is truthy.
pub(super) fn prop(x: &Term) -> Term {
    match (x.op(), x.args()) {
        (Op::Ite, [formula, ..]) if *x == boolean(formula.clone()) => formula.clone(),
        _ => Term::new(Op::Pred(PROP), [x.clone()]),
    }
}

pub(super) fn is_field(term: &Term) -> bool {
    matches!(term.op(), Op::Fun(Symbol { id: FIELD, .. }))
}

pub(super) fn is_string(term: &Term) -> bool {
    matches!(term.op(), Op::Fun(Symbol { id: STRING, .. }))
}

pub(crate) fn is_constant(term: &Term) -> bool {
    matches!(term.op(), Op::Fun(Symbol { id: STRING | CONSTANT, .. }))
}

/// Its symbol, if it is a variable.
pub(crate) fn variable(term: &Term) -> Option<Symbol> {
    if let (Op::Fun(symbol), [], false) = (term.op(), term.args(), is_constant(term)) {
        Some(symbol)
    } else {
        None
    }
}

pub(super) fn variables(term: &Term) -> BTreeSet<Symbol> {
    let mut all = BTreeSet::new();
    term.walk(&mut |part| all.extend(variable(part)));
    all
}

/// The index of the unknown that it applies.
pub(crate) fn unknown(term: &Term) -> Option<usize> {
    if let Op::Pred(Symbol { name: UNKNOWN, id, .. }) = term.op() { Some(id as usize) } else { None }
}

pub(super) fn substitute(term: &Term, pairs: &[(Symbol, Term)]) -> Term {
    term.rewrite(&mut |part| {
        variable(part).and_then(|x| pairs.iter().find(|it| it.0 == x)).map(|it| it.1.clone())
    })
}

/// What holds of the constants in `formulas`: their tags, their truthiness, and that no two strings are equal.
pub(super) fn axioms(formulas: &[Term], null_tag: &'static str) -> Vec<Term> {
    let (mut constants, mut axioms, mut is_tagged) = (BTreeSet::new(), Vec::new(), BTreeSet::new());
    for formula in formulas {
        formula.walk(&mut |part| constants.extend(is_constant(part).then(|| part.clone())));
    }
    for x in &constants {
        let Op::Fun(Symbol { name, id, .. }) = x.op() else { continue };
        let known = CONSTANTS.into_iter().find(|it| id == CONSTANT && it.0 == name);
        let (_, kind, is_truthy) = known.unwrap_or((name, "string", !name.is_empty()));
        let kind = string(if *x == constant("null") { null_tag } else { kind });
        axioms.extend([tag(x).equals(&kind), if is_truthy { prop(x) } else { prop(x).negated() }]);
        is_tagged.extend([kind].into_iter().chain((id == STRING).then(|| x.clone())));
    }
    let code = |(x, n): (Term, i128)| Term::new(Op::Fun(CODE), [x]).equals(&Term::int(n));
    axioms.into_iter().chain(is_tagged.into_iter().zip(0..).map(code)).collect()
}

/// `term` as an annotation would have it, with each variable as `name` spells it.
pub(super) fn show(term: &Term, name: &dyn Fn(Symbol) -> String) -> String {
    let level = |term: &Term| match term.op() {
        _ if term.args().is_empty() || is_field(term) => 9,
        Op::Ite | Op::Iff | Op::Implies => 0,
        Op::Or => 1,
        Op::And => 2,
        Op::Not | Op::Eq | Op::Le | Op::Lt => 3,
        Op::Add | Op::Sub => 4,
        Op::Mul => 5,
        _ => 6,
    };
    let inner = |arg: &Term, least: u8| {
        if level(arg) < least { format!("({})", show(arg, name)) } else { show(arg, name) }
    };
    let chain = |args: &[Term], symbol: &str, least: u8| {
        let is_sum = matches!(term.op(), Op::Add | Op::Sub | Op::Mul);
        let parts = args.iter().enumerate().map(|(at, arg)| inner(arg, least - u8::from(at == 0 && is_sum)));
        parts.collect::<Vec<_>>().join(symbol)
    };
    let symbol = match (term.op(), term.args()) {
        (Op::Int(n), _) => return n.to_string(),
        (Op::Fun(x), []) if x.id == STRING => return quote(x.name, '"'),
        (Op::Fun(x), []) => return name(x),
        (Op::Fun(field), [x]) if is_field(term) => return format!("{}.{}", inner(x, 9), field.name),
        (Op::Fun(f) | Op::Pred(f), args) => return format!("{} {}", f.name, chain(args, " ", 9)),
        (Op::And | Op::Or, []) => return term.is(true).to_string(),
        (Op::Not, [x]) if x.op() == Op::Eq => return chain(x.args(), " != ", 4),
        (Op::Not, [x]) if x.op() == Op::Lt => return chain(x.args(), " >= ", 4),
        (Op::Not, [x]) if x.op() == Op::Le => return chain(x.args(), " > ", 4),
        (Op::Not, [x]) => return format!("not {}", inner(x, 6)),
        (Op::Ite, [test, ..]) if prop(term) == *test => return show(test, name),
        (Op::Ite, [test, a, b]) => {
            return format!("if {} then {} else {}", inner(test, 1), inner(a, 4), inner(b, 4));
        }
        (Op::Add, _) => " + ",
        (Op::Sub, _) => " - ",
        (Op::Mul, _) => " * ",
        (Op::Eq, _) => " = ",
        (Op::Le, _) => " <= ",
        (Op::Lt, _) => " < ",
        (Op::And, _) => " && ",
        (Op::Or, _) => " || ",
        (Op::Implies, _) => " => ",
        _ => " <=> ",
    };
    chain(term.args(), symbol, level(term) + 1)
}
