//! `Γ K ⊢ e : t` in the source language, read off the tree that the checker has typed.
//!
//! Only the checker says what is wrong: a premise is marked as false where one of its errors is.

use kafka_core::{Diagnostic, Literal, Name, Span};
use kafka_driver::Document;
use kafka_sources::generated::{TOP, accessed};
use kafka_sources::syntax::{self, Part};
use kafka_sources::typed::{Expr, ExprKind, Program, Signature, Statement, Type};
use kafka_translations::Semantics;

use super::conversion::Conversions;
use super::spell::{Speller, declares_top, is_top, rule, without_top};
use super::{
    Claim, DEEPEST, MOST_FAULTY, Proof, Section, bodies, context, elsewhere, full_name, named, title,
};

pub(super) type Body<'a> = super::Body<'a, Type, Expr>;

/// The trees for `method` or for the whole, and the names of the user's methods.
pub(super) fn sections(
    document: &Document,
    semantics: &dyn Semantics,
    method: Option<&str>,
    errors: &[Diagnostic],
) -> Result<(Vec<Section>, Vec<String>), Diagnostic> {
    let (parsed, checked) = document.source()?;
    let checked = checked.by(semantics.discipline())?;
    let (program, mut known) = (checked.typed(), Vec::new());
    for (class, m) in bodies(&program.classes).filter(|it| is_written(&parsed.program, it.0.name, it.1.name))
    {
        let name = full_name(class.name, m.name);
        known.extend((known.last() != Some(&name)).then_some(name));
    }
    let mut deriver = Deriver {
        document,
        syntax: &parsed.program,
        speller: Speller(program.dialect),
        conversions: Conversions::new(program, semantics.convertibility()),
        errors: errors.iter().collect(),
        // A verdict has only so many errors.
        is_complete: errors.len() < 20,
        class: None,
    };
    let chosen = method.map_or(Ok(vec![None]), |name| named(&program.classes, name, &known))?;
    let mut sections = Vec::new();
    for &body in &chosen {
        sections.push(deriver.section(program, body));
        sections.extend(errors.is_empty().then(|| super::translation::section(semantics, program, body)));
    }
    let mut others = bodies(&program.classes).filter(|_| method.is_none());
    while sections.len() <= MOST_FAULTY
        && !deriver.errors.is_empty()
        && let Some(body) = others.next()
    {
        sections.extend(Some(deriver.section(program, Some(body))).filter(|section| !section.proof.holds()));
    }
    sections.extend(elsewhere(deriver.errors.into_iter()));
    Ok((sections, known))
}

/// Whether the user has written this method, or one that it inherits.
fn is_written(program: &syntax::Program, class: Name, m: Name) -> bool {
    let has = |functions: &[syntax::Function]| functions.iter().any(|f| f.name.name == m && f.body.is_some());
    let classes = program.classes.iter().filter(|it| it.name.span != Span::NONE);
    let is_own = |own: &syntax::Class| {
        let (name, is_constructor) = (own.name.name.as_str(), m.as_str().strip_prefix("new "));
        let is_class =
            class.as_str().strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
        is_class
            && (has(&own.methods) || (own.constructor.is_some() && is_constructor == Some(class.as_str())))
    };
    !m.as_str().starts_with('#')
        && if class == TOP { has(&program.functions) } else { classes.into_iter().any(is_own) }
}

struct Deriver<'a> {
    document: &'a Document,
    syntax: &'a syntax::Program,
    speller: Speller,
    conversions: Conversions<'a>,
    /// The errors that no premise has been marked for yet.
    errors: Vec<&'a Diagnostic>,
    is_complete: bool,
    class: Option<Name>,
}

impl Deriver<'_> {
    /// A method is well-typed if its body is convertible to its result type.
    fn section(&mut self, program: &Program, body: Body<'_>) -> Section {
        self.class = body.map(|it| it.0.name);
        let proof = match body {
            None => self.derive(&program.main, 0),
            Some((_, m)) => {
                let premises = self.converted(&m.body, m.signature.result(), 1).into();
                let claim = Claim::Formula(format!("⊢ {} ok", self.speller.member(m.name, &m.signature)));
                Proof::by("Method", claim, premises).at(m.span)
            }
        };
        let context = context(body, |t| self.speller.ty(t));
        Section { heading: format!("Typing of {}", title(body)), context, proof, core: None }
    }

    /// `e : s` and `s ⇒ t`.
    fn converted(&mut self, e: &Expr, t: Type, depth: usize) -> [Proof; 2] {
        // An error at the very place of `e` may be this one, so the conversion takes it first.
        let conversion = self.conversions.converts(e.ty, t);
        let conversion = self.confirmed(conversion, e);
        [self.derive(e, depth), conversion]
    }

    /// `conversion`, which is false only if the checker has asked for it.
    fn confirmed(&mut self, conversion: Proof, e: &Expr) -> Proof {
        let span = e.value_span();
        match self.errors.iter().position(|error| error.span() == span) {
            _ if conversion.holds() => conversion,
            Some(index) => {
                self.errors.remove(index);
                conversion.at(span)
            }
            None if self.is_complete => Proof::given(conversion.claim).remarking("not asked for here"),
            None => conversion.at(span),
        }
    }

    fn derive(&mut self, e: &Expr, depth: usize) -> Proof {
        let e = without_top(e);
        if let Some(proof) = self.untypable(e) {
            return proof;
        }
        let mut premises = if depth < DEEPEST { self.premises(e, depth + 1) } else { Vec::new() };
        // The main expression's place may have the declarations in it.
        let is_here = |error: &mut &Diagnostic| {
            e.span != Span::NONE && e.span.contains(error.span()) && !matches!(*e.kind, ExprKind::Block(..))
        };
        let own = premises.len();
        premises.extend(self.errors.extract_if(.., is_here).map(Proof::of_error));
        // After an error the checker goes on with ★.
        let t = (premises.len() == own || e.ty != Type::Any).then(|| self.speller.ty(e.ty));
        let claim = Claim::Has(self.speller.expr(e), t);
        let proof = Proof::by(rule(e), claim, premises).at(e.span);
        if depth < DEEPEST { proof } else { proof.remarking("not shown") }
    }

    /// Where no rule applies the checker has left a stand-in, so the text says what was there.
    fn untypable(&mut self, e: &Expr) -> Option<Proof> {
        let ExprKind::As(inner) = &*e.kind else { return None };
        let is_stand_in = matches!(*inner.kind, ExprKind::Literal(Literal::Void)) && e.ty == Type::Any;
        let index = self.errors.iter().position(|error| is_stand_in && error.span() == e.span)?;
        let mut place = None::<(Span, &str)>;
        self.syntax.walk(&mut |part| {
            if let Part::Expr(it) = part
                && it.span.contains(e.span)
                && place.is_none_or(|(outer, _)| outer.contains(it.span))
            {
                place = Some((it.span, form(&it.kind)));
            }
        });
        let (span, rule) = place.unwrap_or((e.span, "Expr"));
        let claim = Claim::Has(self.document.excerpt(span).unwrap_or_else(|| "…".to_owned()), None);
        Some(Proof::by(rule, claim, vec![Proof::of_error(self.errors.remove(index))]).at(span))
    }

    /// The premises of the rule for the form of `e`.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn premises(&mut self, e: &Expr, depth: usize) -> Vec<Proof> {
        use ExprKind::*;
        let (speller, t) = (self.speller, self.speller.ty(e.ty));
        let fact = |text: String| vec![Proof::given(Claim::Formula(text))];
        let class = self.class.map(|class| class.to_string()).unwrap_or_default();
        let (mut premises, parts): (_, Vec<(&Expr, Option<Type>)>) = match &*e.kind {
            Var(x) | Local(x) => (fact(format!("Γ({x}) = {t}")), vec![]),
            This => (fact(format!("Γ(this) = {t}")), vec![]),
            Read(f) => (fact(format!("{f}: {t} ∈ K({class})")), vec![]),
            Write(f, value) => (fact(format!("{f}: {t} ∈ K({class})")), vec![(value, Some(e.ty))]),
            Call(receiver, m, at, args) | PrivateCall(receiver, m, at, args) => (
                self.callee(receiver, *m, at, depth),
                args.iter().zip(at.params().iter().copied().map(Some)).collect(),
            ),
            DynCall(receiver, _, args) => {
                (vec![], [receiver].into_iter().chain(args).map(|e| (e, None)).collect())
            }
            New(class, args) => {
                let fields: Vec<String> = args.iter().take(8).map(|it| speller.ty(it.1)).collect();
                let more = if args.len() > fields.len() { ", …" } else { "" };
                let fact = fact(format!("fields(K({class})) = {}{more}", fields.join(", ")));
                (
                    if args.is_empty() { vec![] } else { fact },
                    args.iter().map(|(e, t)| (e, Some(*t))).collect(),
                )
            }
            Block(statements, last) => {
                let shown = statements.iter().filter(|statement| !declares_top(statement));
                (shown.map(|statement| self.statement(statement, depth)).collect(), vec![(last, None)])
            }
            As(inner) => {
                // `e: t` never goes down, which only an error at its place shows.
                let is_refused = self.errors.iter().any(|error| error.span() == inner.value_span());
                let asked = if is_refused { Conversions::converts } else { Conversions::asserts };
                let conversion = asked(&mut self.conversions, inner.ty, e.ty);
                let conversion = self.confirmed(conversion, inner);
                return vec![self.derive(inner, depth), conversion];
            }
            Literal(_) => (vec![], vec![]),
            Op(_, args) | Elements(.., args) => (vec![], args.iter().map(|e| (e, None)).collect()),
            Assign(x, value) => (fact(format!("Γ({x}) = {t}")), vec![(value, Some(e.ty))]),
            If(test, yes, no) => (vec![], vec![(test, None), (yes, Some(e.ty)), (no, Some(e.ty))]),
            While(test, body) => (vec![], vec![(test, None), (body, None)]),
            Catch(_, body) => (vec![], vec![(body, Some(e.ty))]),
            Jump(_, value, t) => (vec![], vec![(value, Some(*t))]),
            Cross(.., inner) | Throw(inner) => (vec![], vec![(inner, None)]),
            Narrow(inner) => {
                let shown = Proof::given(Claim::Words(format!("a test has shown it to have the type {t}")));
                (vec![shown], vec![(inner, None)])
            }
            Try(body, _, handler) => (vec![], vec![(body, Some(e.ty)), (handler, Some(e.ty))]),
            _ => kafka_core::no_other(),
        };
        for (part, wanted) in parts {
            match wanted {
                Some(t) => premises.extend(self.converted(part, t, depth)),
                None => premises.push(self.derive(part, depth)),
            }
        }
        premises
    }

    /// `e : C` and `m(t): u ∈ K(C)`, or for a top-level name what Γ has.
    fn callee(&mut self, receiver: &Expr, m: Name, at: &Signature, depth: usize) -> Vec<Proof> {
        let member = self.speller.member(m, at);
        if is_top(receiver) {
            let fact = match (accessed(m), member.split_once(": ")) {
                (Some(x), Some((_, t))) => format!("Γ({x}) = {t}"),
                _ => format!("{member} ∈ Γ"),
            };
            return vec![Proof::given(Claim::Formula(fact))];
        }
        let fact = format!("{member} ∈ K({})", self.speller.ty(receiver.ty.concrete()));
        vec![self.derive(receiver, depth), Proof::given(Claim::Formula(fact))]
    }

    fn statement(&mut self, statement: &Statement, depth: usize) -> Proof {
        match statement {
            Statement::Effect(e) => self.derive(e, depth),
            Statement::Declare(x, t, e) => {
                let claim = Claim::Formula(format!("⊢ {} ok", self.speller.declaration(*x, *t, e)));
                Proof::by("Let", claim, self.converted(e, *t, depth + 1).into()).at(e.span)
            }
            _ => kafka_core::no_other(),
        }
    }
}

/// The rule that a form of the text would need.
fn form(kind: &syntax::ExprKind) -> &'static str {
    use syntax::ExprKind::*;
    match kind {
        Var(_) => "Var",
        This => "This",
        Field(..) => "Read",
        Assign(..) | Update(..) => "Write",
        Call(..) | Apply(..) => "Call",
        New(..) => "New",
        Op(..) => "Op",
        _ => "Expr",
    }
}
