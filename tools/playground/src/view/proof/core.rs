//! `Γ σ K ⊢ e : t` in the core (Fig. 4), as its checker finds it.

use kafka_core::{Checker, CoreWords, Diagnostic, Expr, ExprKind, Program, Type, TypingRule};
use kafka_driver::Document;

use super::{Claim, DEEPEST, MOST_FAULTY, Proof, Section, bodies, context, elsewhere, named, spell, title};

type Body<'a> = super::Body<'a, Type, Expr>;

/// The trees for `method` or for the whole, and the names of the methods.
pub(super) fn sections(
    document: &Document,
    method: Option<&str>,
    errors: &[Diagnostic],
) -> Result<(Vec<Section>, Vec<String>), Diagnostic> {
    let program = Program::parse(document.text())?;
    let mut known: Vec<String> = bodies(&program.classes).map(|body| title(Some(body))).collect();
    known.dedup();
    let chosen = method.map_or(Ok(vec![None]), |name| named(&program.classes, name, &known))?;
    let mut found: Vec<_> = chosen.into_iter().map(|body| section(&program, body)).collect();
    let others = bodies(&program.classes).filter(|_| method.is_none() && !errors.is_empty());
    found.extend(
        others.map(|body| section(&program, Some(body))).filter(|it| it.1.is_some()).take(MOST_FAULTY),
    );
    let rest = elsewhere(errors.iter().filter(|error| found.iter().all(|it| it.1.as_ref() != Some(error))));
    Ok((found.into_iter().map(|it| it.0).chain(rest).collect(), known))
}

/// The tree for `body`, and the error that it ends in.
fn section(program: &Program, body: Body<'_>) -> (Section, Option<Diagnostic>) {
    let (lines, error) = Checker::default().derivation(&program.classes, body, &program.main);
    let (error, mut is_marked) = (error.map(Diagnostic::from), false);
    let mut culprit =
        || error.as_ref().filter(|_| !std::mem::replace(&mut is_marked, true)).map(Proof::of_error);
    // From the last line back, so that each line's premises are finished before it, and the innermost takes the error.
    let mut done: Vec<(usize, Proof, Option<Type>)> = Vec::new();
    for line in lines.iter().rev().filter(|line| line.depth <= DEEPEST) {
        let inside = done.split_off(done.partition_point(|it| it.0 <= line.depth));
        let receiver = inside.last().and_then(|it| it.2);
        let mut premises: Vec<Proof> = inside.into_iter().rev().map(|it| it.1).collect();
        match (line.rule, fact(&line.expr, line.ty, receiver, body)) {
            (None, _) => premises.extend(culprit()),
            (_, Some((index, fact))) => {
                premises.insert(index.min(premises.len()), Proof::given(Claim::Formula(fact)))
            }
            _ => {}
        }
        let has = |t: Option<Type>| Claim::Has(spell::core(&line.expr), t.map(|t| t.to_string()));
        let ty = line.ty.or(line.rule.map(|_| line.wanted.map_or(kafka_core::Base::Void.into(), |it| it.0)));
        let mut proof = Proof::by(rule(&line.expr, line.rule), has(ty), premises).at(line.expr.span());
        proof.remark = (line.depth == DEEPEST && line.expr.part(0).is_some()).then(|| "not shown".to_owned());
        proof = match ty.zip(line.wanted) {
            Some((s, (t, true))) if s != t && t == Type::Any => {
                Proof::by("ValueAny", has(Some(t)), vec![proof])
            }
            Some((s, (t, holds))) if s != t => {
                let mut subtyping = Proof::given(Claim::Formula(format!("{s} <: {t}")));
                if !holds {
                    subtyping = Proof::by("Methods", subtyping.claim, culprit().into_iter().collect());
                }
                Proof::by("Subsumption", has(Some(t)), vec![proof, subtyping])
            }
            _ => proof,
        };
        done.push((line.depth, proof, line.ty));
    }
    let mut proof = done.pop().map_or_else(|| Proof::given(Claim::Words("nothing".to_owned())), |it| it.1);
    if let Some((_, m)) = body {
        let params: Vec<String> = m.signature.params().iter().map(ToString::to_string).collect();
        let claim = format!("⊢ {}({}): {} ok", m.name, params.join(", "), m.signature.result());
        proof = Proof::by("Method", Claim::Formula(claim), vec![proof]).at(m.span);
    }
    let context = context(body, |t| kafka_core::Ty::spell(t, &CoreWords));
    (Section { heading: format!("Typing of {}", title(body)), context, proof, core: None }, error)
}

/// The side condition of the rule for `e : t`, and its place among the premises.
fn fact(e: &Expr, t: Option<Type>, receiver: Option<Type>, body: Body<'_>) -> Option<(usize, String)> {
    Some(match e.kind() {
        ExprKind::Var(x) | ExprKind::Assign(x, _) => (0, format!("Γ({x}) = {}", t?)),
        ExprKind::This => (0, format!("Γ(this) = {}", t?)),
        ExprKind::Read(_, f) | ExprKind::Write(_, f, _) => (0, format!("{f}: {} ∈ K({})", t?, body?.0.name)),
        ExprKind::Call(_, m, at, _) => {
            let params: Vec<String> = at.params().iter().map(ToString::to_string).collect();
            (1, format!("{} <: {{ {m}({}): {} }}", receiver?, params.join(", "), at.result()))
        }
        _ => return None,
    })
}

/// The rule that was applied, or else the one that the form of `e` would need.
fn rule(e: &Expr, applied: Option<TypingRule>) -> String {
    let needed = match e.kind() {
        ExprKind::Var(_) => TypingRule::Var,
        ExprKind::This => TypingRule::This,
        ExprKind::Read(..) => TypingRule::Read,
        ExprKind::Write(..) => TypingRule::Write,
        ExprKind::New(..) => TypingRule::New,
        ExprKind::Seq(..) | ExprKind::Let(..) => TypingRule::Seq,
        ExprKind::Call(..) => TypingRule::Call,
        ExprKind::DynCall(..) => TypingRule::DynCall,
        ExprKind::Cast(..) => TypingRule::Cast,
        _ => return applied.map_or("Expr".to_owned(), |rule| format!("{rule:?}")),
    };
    format!("{needed:?}")
}
