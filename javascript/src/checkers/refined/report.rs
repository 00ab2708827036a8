//! What the second phase tells: its errors, the refinements that it has inferred, and its conditions as SMT-LIB.

use indexmap::IndexSet;
use kafka_core::{Diagnostic, Span};
use kafka_smt::{Answer, Model, Op, Symbol, Term};

use super::fixpoint::{Asked, Prover, Solution, hypotheses};
use super::logic::{self, IS, LEN, PROP, TAG, V, constant, len, string, tag, variables};
use super::problem::{Cause, Condition, Source};
use super::types::{Base, Member, Type};
use super::{Checked, show};
use crate::checkers::inference::Signatures;
use crate::syntax::tree::Program;

/// An error shows at most this many hypotheses, the latest ones.
const MOST_KNOWN: usize = 8;

/// A program whose unknowns have been solved.
pub(crate) struct Report<'a, 's> {
    pub program: &'a Program,
    pub checked: &'a Checked,
    pub solution: &'a Solution,
    pub prover: Prover<'s>,
}

fn is_about_kinds(formula: &Term) -> bool {
    formula.has(&|part| {
        matches!(part.op(), Op::Fun(TAG) | Op::Pred(PROP | IS))
            || logic::is_constant(part) && !logic::is_string(part)
    })
}

/// Whether an inferred conjunct only says that two tags agree, or that a value is not some other than 0. Many do by chance.
fn is_incidental(conjunct: &Term) -> bool {
    match (conjunct.op(), conjunct.args()) {
        (Op::Not, [inner]) => inner.op() == Op::Eq && !inner.args().contains(&Term::int(0)),
        (Op::Eq, sides) => sides.iter().all(|side| side.op() == Op::Fun(TAG)),
        _ => false,
    }
}

impl Report<'_, '_> {
    fn show(&self, term: &Term) -> String {
        let name = |x: Symbol| match self.checked.problem.temporaries.get(&x) {
            Some(&span)
                if self.program.source(span).contains(' ')
                    && !self.program.source(span).ends_with([')', ']']) =>
            {
                format!("({})", self.program.excerpt(span))
            }
            Some(&span) => self.program.excerpt(span),
            None => x.name.to_owned(),
        };
        logic::show(term, &name)
    }

    /// The conjuncts of `formula` under the solution, less those that the others and the `background` imply.
    fn essential(&mut self, formula: &Term, background: &[Term]) -> Vec<Term> {
        let is_inferred = |it: &Term| !formula.conjuncts().contains(it);
        let all: IndexSet<Term> = self.solution.apply(formula).conjuncts().iter().cloned().collect();
        let mut kept: Vec<Term> =
            all.into_iter().filter(|it| !is_inferred(it) || !is_incidental(it)).collect();
        for at in (0..kept.len()).rev().filter(|_| formula.has(&|part| logic::unknown(part).is_some())) {
            let goal = kept.remove(at);
            if goal.is(false)
                || !matches!(self.prover.refute(&[&kept, background].concat(), &goal), Ok(Answer::Unsat))
            {
                kept.insert(at, goal);
            }
        }
        kept
    }

    fn spell(&mut self, ty: &Type) -> String {
        show::refined(ty, &mut |Member { base, refinement }| {
            let (v, zero) = (&Term::from(V), Term::int(0));
            let mut background: Vec<Term> = variables(&self.solution.apply(refinement))
                .into_iter()
                .map(|x| zero.at_most(&len(&x.into())))
                .collect();
            background.extend(match base {
                Base::Primitive("number") => Some(logic::prop(v).with(Op::Iff, &v.equals(&zero).negated())),
                Base::Primitive(name @ ("null" | "undefined")) => Some(v.equals(&constant(name))),
                Base::Primitive(_) | Base::Top | Base::Variable(_) => None,
                _ => Some(logic::prop(v)),
            });
            show::conjunction(&self.essential(refinement, &background), |it| self.show(it))
        })
    }

    /// The types of the top level's variables, of the methods, and of the variables of each loop.
    pub fn types(&mut self) -> Signatures {
        let mut all = Vec::new();
        for (name, ty) in &self.checked.elaboration.inferred {
            let parts = match ty.sole() {
                Some(Base::Function(signatures)) => {
                    signatures.iter().map(|it| Base::Function([it.clone()].into()).into()).collect()
                }
                _ => vec![ty.clone()],
            };
            all.extend(parts.iter().map(|ty| (name.clone(), self.spell(ty))));
        }
        all
    }

    /// Each condition under the solution, as a query that is `unsat` if it is valid.
    pub fn script(&mut self) -> Asked<String> {
        let mut text = format!("; Each query is unsat if its condition is valid.\n{}", kafka_smt::LOGIC);
        for condition in &self.checked.problem.conditions {
            let query = self
                .prover
                .query(&hypotheses(condition, self.solution), &self.solution.apply(&condition.goal));
            let what = if logic::unknown(&condition.goal).is_some() {
                "what is inferred does not hold"
            } else {
                &condition.message
            };
            text += &format!(
                "\n; line {}, if sat: {}\n",
                self.program.line(condition.span),
                what.replace(char::is_control, " ")
            );
            text += &kafka_smt::script(&self.prover.linear(&query)?);
        }
        Ok(text)
    }

    /// An error for each place and clone with an invalid condition, and the first condition that the solver gives up on.
    pub fn errors(&mut self) -> Asked<(Vec<Diagnostic>, Option<Diagnostic>)> {
        let (mut invalid, undecided) = self.prover.unproved(&self.checked.problem, self.solution)?;
        invalid.sort_by_key(|it| it.span);
        let errors = invalid
            .into_iter()
            .take(crate::syntax::refusal::Refusals::MOST)
            .map(|it| self.error(it))
            .collect::<Asked<_>>()?;
        let undecided = undecided.map(|it| {
            Diagnostic::new(it.span, format!("the solver cannot decide whether {}", it.message))
                .help("simplify the arithmetic, or try --solver z3")
        });
        Ok((errors, undecided))
    }

    /// What `condition` knows about the variables `about`, each with the words for its source and whether it is inferred.
    fn known(&mut self, condition: &Condition, about: &mut IndexSet<Symbol>) -> Vec<(Term, String, bool)> {
        let line = |span: Span| self.program.line(span);
        let mut parts: Vec<(Term, String, bool)> = Vec::new();
        for fact in condition.facts.iter().filter(|it| !matches!(it.source, Source::Case | Source::Join)) {
            for part in fact.formula.conjuncts() {
                let source = match (logic::unknown(part), fact.source) {
                    (Some(unknown), _) => {
                        format!(" (inferred at line {})", line(self.checked.problem.unknowns[unknown].span))
                    }
                    (None, Source::Test(span)) => format!(" (the test at line {})", line(span)),
                    (None, Source::Type)
                        if is_about_kinds(part)
                            || part.op() == Op::Le
                                && part.args()[0] == Term::int(0)
                                && part.args()[1].op() == Op::Fun(LEN) =>
                    {
                        continue;
                    }
                    _ if part.has(&|it| logic::unknown(it).is_some()) => continue,
                    _ => String::new(),
                };
                parts.push((part.clone(), source, logic::unknown(part).is_some()));
            }
        }
        let mut known = Vec::new();
        for (part, source, is_inferred) in parts.into_iter().rev() {
            let subject = variables(if is_inferred { &part.args()[0] } else { &part });
            let is_test = condition.goal.is(false) && source.contains("test");
            if known.len() < MOST_KNOWN && (is_test || subject.iter().any(|x| about.contains(x))) {
                let background: Vec<Term> =
                    variables(&part).into_iter().map(|x| Term::int(0).at_most(&len(&x.into()))).collect();
                let mut essential = self.essential(&part, &background);
                essential.retain(|it| !is_inferred || !is_about_kinds(it));
                about.extend(essential.iter().flat_map(variables));
                known.push((Term::all(essential), source, is_inferred));
            }
        }
        known.into_iter().rev().collect::<IndexSet<_>>().into_iter().collect()
    }

    fn error(&mut self, condition: &Condition) -> Asked<Diagnostic> {
        let mut about: IndexSet<Symbol> = variables(&condition.goal).into_iter().collect();
        if condition.goal.is(false) {
            about.extend(
                condition
                    .facts
                    .iter()
                    .rfind(|it| it.source == Source::Case)
                    .iter()
                    .flat_map(|it| variables(&it.formula)),
            );
        }
        let first: Vec<Symbol> = about.iter().copied().collect();
        let known = self.known(condition, &mut about);
        let (mut shown, mut error) = (IndexSet::new(), Diagnostic::new(condition.span, &*condition.message));
        let mentioned = known.iter().map(|it| it.0.clone()).filter(|_| condition.goal.is(false));
        for formula in [condition.goal.clone()]
            .into_iter()
            .chain(mentioned)
            .chain(first.into_iter().filter(|_| condition.goal.is(false)).map(Term::from))
        {
            formula.rewrite(&mut |part| {
                let is_quantity =
                    logic::variable(part).is_some() || logic::is_field(part) || part.op() == Op::Fun(LEN);
                is_quantity.then(|| shown.insert(part.clone())).map(|_| part.clone())
            });
        }
        let needed = if condition.goal.is(false) {
            "that no run gets here".into()
        } else {
            self.show(&condition.goal)
        };
        error = error.note(format!("needed:   {needed}"));
        let facts: Vec<String> =
            known.iter().filter(|it| !it.0.is(true)).map(|it| self.show(&it.0) + &it.1).collect();
        error = error.note(format!(
            "known:    {}",
            if facts.is_empty() { "nothing but the types".into() } else { facts.join(", ") }
        ));
        let (model, query) = (
            self.small_model(condition, &shown)?,
            self.prover.query(&hypotheses(condition, self.solution), &condition.goal),
        );
        let values: Vec<String> = shown
            .iter()
            .filter_map(|x| Some(format!("{} {}", self.show(x), value(x, model.as_ref()?, &query)?)))
            .collect();
        if model.is_some_and(|it| !it.satisfies(&Term::all(query))) {
            error = error.note(
                "no values were found for which it fails, and the solver knows only some laws of products",
            );
        } else if !values.is_empty() {
            error = error.note(format!("fails if: {}", values.join(", ")));
        }
        Ok(match known.iter().any(|it| it.2) && condition.cause != Cause::Copy {
            true => error.help("what is inferred may allow values that no run has; then a `qualif` or a signature can say more"),
            false => error,
        })
    }

    /// A counter-model, in which the numbers that are `shown` are small if they can be.
    fn small_model(&mut self, condition: &Condition, shown: &IndexSet<Term>) -> Asked<Option<Model>> {
        let mut all = hypotheses(condition, self.solution);
        let mut best = self.prover.refute(&all, &condition.goal)?;
        for x in shown.iter().take(MOST_KNOWN) {
            for (low, high) in [(0, 0), (1, 1), (-1, -1), (0, 9), (-99, 99)] {
                all.push(Term::all([Term::int(low).at_most(x), x.at_most(&Term::int(high))]));
                match self.prover.refute(&all, &condition.goal)? {
                    found @ Answer::Sat(_) => {
                        best = found;
                        break;
                    }
                    _ => _ = all.pop(),
                }
            }
        }
        Ok(if let Answer::Sat(model) = best { Some(model) } else { None })
    }
}

/// What `x` is in a `model` of `query`, by its tag, as the rest of a clause.
fn value(x: &Term, model: &Model, query: &[Term]) -> Option<String> {
    let mut constants = IndexSet::new();
    for formula in query {
        formula.walk(&mut |part| constants.extend(logic::is_constant(part).then(|| part.clone())));
    }
    let has_tag =
        |name: &str| constants.contains(&string(name)) && model.satisfies(&tag(x).equals(&string(name)));
    if x.op() == Op::Fun(LEN) || has_tag("number") {
        return Some(format!("= {}", model.value(x)?));
    }
    match constants.iter().find(|it| model.satisfies(&x.equals(it))) {
        Some(same) => Some(format!("= {}", logic::show(same, &|it| it.name.into()))),
        None => ["string", "function"].into_iter().find(|it| has_tag(it)).map(|kind| format!("is a {kind}")),
    }
}
