//! The solver of this crate: clauses for the SAT solver, bounds for the simplex, and lemmas on demand for the rest.
//!
//! A literal only implies its formula, and is tried false first, so the simplex sees no more atoms than a model needs.

use std::collections::BTreeMap;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::simplex::{Atom, Simplex};
use crate::{Answer, Model, Op, Solver, Term};

/// It gives up after splitting this often on a variable that is not whole.
const MOST_SPLITS: usize = 200;

/// The solver that needs nothing installed. It answers `Unknown` if 128 bits overflow, or after a fixed amount of work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Embedded;

impl Solver for Embedded {
    fn solve(&mut self, formulas: &[Term]) -> Result<Answer, String> {
        Ok(Search::default().run(formulas).unwrap_or(Answer::Unknown))
    }
}

/// Nothing is `None` here but for giving up.
#[derive(Default)]
struct Search {
    sat: BasicSolver,
    simplex: Simplex,
    /// What implies each formula, or its negation.
    literals: FxHashMap<(Term, bool), Lit>,
    atoms: FxHashMap<Atom, Lit>,
    slacks: FxHashMap<Vec<(usize, i128)>, usize>,
    /// The variable for each application and each choice, by the term and with inner ones first.
    columns: FxHashMap<Term, usize>,
    order: Vec<(Term, usize)>,
}

impl Search {
    fn run(&mut self, formulas: &[Term]) -> Option<Answer> {
        formulas.iter().try_for_each(|formula| self.assert(formula))?;
        let mut splits = 0..MOST_SPLITS;
        loop {
            let found = self.sat.solve_limited_th(&mut self.simplex, &[]);
            if found == lbool::FALSE {
                return Some(Answer::Unsat);
            } else if self.simplex.gave_up {
                return None;
            }
            let fractions: Vec<_> =
                self.order.iter().filter(|it| !self.simplex.value(it.1).is_integer()).collect();
            if !fractions.is_empty() {
                let &(_, variable) = fractions[splits.next()? % fractions.len()];
                let floor = self.simplex.value(variable).floor().to_integer();
                let sides = [[None, Some(floor)], [Some(floor + 1), None]]
                    .map(|bounds| self.atom(Atom { variable, bounds }));
                self.clause(sides);
                continue;
            }
            let (model, lemmas) = self.model()?;
            if lemmas.is_empty() {
                return Some(Answer::Sat(model));
            }
            lemmas.iter().try_for_each(|lemma| self.assert(lemma))?;
        }
    }

    /// The simplex's values as a model, and the instances of congruence that they break.
    fn model(&self) -> Option<(Model, Vec<Term>)> {
        let (mut model, mut lemmas, mut seen) = (Model::default(), Vec::new(), FxHashMap::default());
        for (term, variable) in &self.order {
            let (Op::Fun(symbol) | Op::Pred(symbol)) = term.op() else { continue };
            let is_predicate = term.op() == Op::Pred(symbol);
            let value = self.simplex.value(*variable).to_integer();
            let value = if is_predicate { (value > 0).into() } else { value };
            let args: Vec<i128> = term.args().iter().map(|arg| self.current(arg)).collect::<Option<_>>()?;
            let &mut (first, expected) = seen.entry((symbol, args.clone())).or_insert((term, value));
            if value != expected {
                let differ = term.args().iter().zip(first.args()).map(|(a, b)| a.equals(b).negated());
                lemmas.push(Term::any(
                    differ.chain([term.with(if is_predicate { Op::Iff } else { Op::Eq }, first)]),
                ));
            }
            model.set(symbol, args, value);
        }
        Some((model, lemmas))
    }

    /// The value that the simplex gives an integer.
    fn current(&self, term: &Term) -> Option<i128> {
        match self.columns.get(term) {
            Some(&variable) => Some(self.simplex.value(variable).to_integer()),
            None => {
                let value =
                    |part: &Term| self.columns.get(part).and_then(|_| self.current(part)).map(Term::int);
                Model::default().value(&term.rewrite(&mut |part| value(part)))
            }
        }
    }

    fn clause(&mut self, literals: impl Into<Vec<Lit>>) {
        self.sat.add_clause_reuse(&mut literals.into());
    }

    fn assert(&mut self, formula: &Term) -> Option<()> {
        self.literal(formula, true).map(|literal| self.clause([literal]))
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.sat.new_var(lbool::FALSE, true), true)
    }

    /// A literal that implies all of `parts`, or else one of them.
    fn junction(&mut self, is_all: bool, mut parts: Vec<Lit>) -> Lit {
        let literal = self.fresh();
        if is_all {
            parts.into_iter().for_each(|part| self.clause([!literal, part]));
        } else {
            parts.push(!literal);
            self.clause(parts);
        }
        literal
    }

    /// A literal that implies that `formula` has this `sign`.
    fn literal(&mut self, formula: &Term, sign: bool) -> Option<Lit> {
        if let Some(&known) = self.literals.get(&(formula.clone(), sign)) {
            return Some(known);
        }
        let literal = match (formula.op(), formula.args()) {
            (Op::Not, [inner]) => self.literal(inner, !sign)?,
            (op @ (Op::And | Op::Or), parts) => {
                let parts = parts.iter().map(|part| self.literal(part, sign)).collect::<Option<_>>()?;
                self.junction((op == Op::And) == sign, parts)
            }
            (Op::Implies, [a, b]) => self.literal(&a.negated().with(Op::Or, b), sign)?,
            (Op::Iff, [a, b]) => {
                self.literal(&a.with(Op::Implies, b).with(Op::And, &b.with(Op::Implies, a)), sign)?
            }
            (Op::Eq, [a, b]) if sign => self.compare(a, b, [Some(0), Some(0)])?,
            (Op::Eq, [a, b]) => self.literal(&a.less(b).with(Op::Or, &b.less(a)), true)?,
            (op @ (Op::Le | Op::Lt), [a, b]) => {
                let most = if op == Op::Le { 0 } else { -1 };
                self.compare(a, b, if sign { [None, Some(most)] } else { [Some(most + 1), None] })?
            }
            (Op::Pred(_), _) => {
                let variable = self.column(formula)?;
                self.atom(Atom { variable, bounds: if sign { [Some(1), None] } else { [None, Some(0)] } })
            }
            _ => return None,
        };
        self.literals.insert((formula.clone(), sign), literal);
        Some(literal)
    }

    /// A literal that implies these `bounds` on `a - b`. The sum is divided by its gcd, and the bounds rounded inwards.
    fn compare(&mut self, a: &Term, b: &Term, bounds: [Option<i128>; 2]) -> Option<Lit> {
        let (mut sum, mut constant) = (BTreeMap::new(), 0);
        self.add(a, 1, &mut sum, &mut constant)?;
        self.add(b, -1, &mut sum, &mut constant)?;
        sum.retain(|_, n| *n != 0);
        let Some(&first) = sum.values().next() else {
            let holds =
                bounds[0].is_none_or(|low| low <= constant) && bounds[1].is_none_or(|high| constant <= high);
            return self.literal(&Term::truth(holds), true);
        };
        let divisor = sum.values().fold(0, |gcd, n| n.gcd(&gcd)) * first.signum();
        let [low, high] = if divisor > 0 { bounds } else { [bounds[1], bounds[0]] };
        let low = low.map(|it| Integer::div_ceil(&(it - constant), &divisor));
        let high = high.map(|it| Integer::div_floor(&(it - constant), &divisor));
        let parts: Vec<(usize, i128)> = sum.into_iter().map(|(x, n)| (x, n / divisor)).collect();
        let variable = match (&parts[..], self.slacks.get(&parts)) {
            (&[(only, _)], _) | (_, Some(&only)) => only,
            _ => {
                let slack = self.simplex.slack(&parts)?;
                *self.slacks.entry(parts).or_insert(slack)
            }
        };
        Some(self.atom(Atom { variable, bounds: [low, high] }))
    }

    fn atom(&mut self, atom: Atom) -> Lit {
        if let Some(&known) = self.atoms.get(&atom) {
            return known;
        }
        let literal = self.fresh();
        self.simplex.atoms.resize(literal.var().idx() as usize, None);
        self.simplex.atoms.push(Some(atom));
        *self.atoms.entry(atom).or_insert(literal)
    }

    /// Adds `factor·term` to a sum and a constant, which stay small enough to be negated and to take a bound.
    fn add(
        &mut self,
        term: &Term,
        factor: i128,
        sum: &mut BTreeMap<usize, i128>,
        constant: &mut i128,
    ) -> Option<()> {
        let (total, more) = match (term.op(), term.args()) {
            (Op::Int(n), _) => (constant, n.checked_mul(factor)?),
            (op @ (Op::Add | Op::Sub), [a, b]) => {
                self.add(a, factor, sum, constant)?;
                return self.add(
                    b,
                    if op == Op::Add { factor } else { factor.checked_neg()? },
                    sum,
                    constant,
                );
            }
            (Op::Mul, [a, b]) => match (a.op(), b.op()) {
                (Op::Int(n), _) => return self.add(b, factor.checked_mul(n)?, sum, constant),
                (_, Op::Int(n)) => return self.add(a, factor.checked_mul(n)?, sum, constant),
                _ => return None,
            },
            _ => (sum.entry(self.column(term)?).or_default(), factor),
        };
        *total = total.checked_add(more).filter(|it| it.unsigned_abs() < 1 << 126)?;
        Some(())
    }

    /// The variable for an application or a choice. They start far apart, so that few arguments are equal by chance.
    fn column(&mut self, term: &Term) -> Option<usize> {
        if let Some(&known) = self.columns.get(term) {
            return Some(known);
        }
        if term.op() != Op::Ite {
            term.args().iter().try_for_each(|arg| self.add(arg, 1, &mut BTreeMap::new(), &mut 0))?;
        }
        let variable = self.simplex.variable((1009 * (self.order.len() as i128 + 1)).into());
        self.columns.insert(term.clone(), variable);
        self.order.push((term.clone(), variable));
        if let (Op::Ite, [test, a, b]) = (term.op(), term.args()) {
            self.assert(&test.with(Op::Implies, &term.equals(a)))?;
            self.assert(&test.with(Op::Or, &term.equals(b)))?;
        }
        Some(variable)
    }
}
