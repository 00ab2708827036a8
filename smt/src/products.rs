//! Products of unknowns. Terms are multiplied out, and what is left is an uninterpreted function with a few laws.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Model, Op, Symbol, Term};

const MUL: Symbol = Symbol::new("mul", u32::MAX);
const MOST_MONOMIALS: usize = 256;
/// Monotonicity is stated for each pair of this many products.
const MOST_COMPARED: usize = 12;

/// The coefficient of each sorted list of factors.
type Polynomial = BTreeMap<Vec<Term>, i128>;

#[derive(Default)]
pub(crate) struct Products {
    all: BTreeSet<Term>,
    is_too_large: bool,
}

impl Products {
    /// Linear formulas that hold whenever `formulas` do, unless multiplying out is too much.
    pub fn abstracted(formulas: &[Term]) -> Option<(Self, Vec<Term>)> {
        let mut products = Self::default();
        let mut query: Vec<Term> = formulas.iter().map(|formula| products.linear(formula)).collect();
        query.extend(products.laws());
        (!products.is_too_large).then_some((products, query))
    }

    fn linear(&mut self, term: &Term) -> Term {
        term.rewrite(&mut |part| {
            let polynomial = (part.op() == Op::Mul).then(|| self.expand(part))?;
            self.is_too_large |= polynomial.is_none();
            let monomials = polynomial.into_iter().flatten().map(|(factors, n)| {
                let product = factors.into_iter().reduce(|a, b| {
                    let product = a.with(Op::Fun(MUL), &b);
                    self.all.insert(product.clone());
                    product
                });
                product.map_or(Term::int(n), |product| Term::int(n).with(Op::Mul, &product))
            });
            Some(monomials.reduce(|sum, next| sum.with(Op::Add, &next)).unwrap_or(Term::int(0)))
        })
    }

    fn expand(&mut self, term: &Term) -> Option<Polynomial> {
        let (a, b) = match (term.op(), term.args()) {
            (Op::Int(n), _) => return Some([(Vec::new(), n)].into()),
            (Op::Add | Op::Sub | Op::Mul, [a, b]) => (self.expand(a)?, self.expand(b)?),
            _ => return Some([(vec![self.linear(term)], 1)].into()),
        };
        let mut sum = Polynomial::new();
        let mut add = |mut factors: Vec<Term>, n: i128| {
            factors.sort();
            let entry = sum.entry(factors).or_default();
            *entry = entry.checked_add(n)?;
            (sum.len() <= MOST_MONOMIALS).then_some(())
        };
        if term.op() == Op::Mul {
            for ((x, m), (y, n)) in a.iter().flat_map(|x| b.iter().map(move |y| (x, y))) {
                add([&x[..], y].concat(), m.checked_mul(*n)?)?;
            }
        } else {
            let sign = if term.op() == Op::Sub { -1 } else { 1 };
            a.into_iter().try_for_each(|(x, n)| add(x, n))?;
            b.into_iter().try_for_each(|(x, n)| add(x, n.checked_mul(sign)?))?;
        }
        Some(sum)
    }

    /// The sign of each product, and that a product grows with a factor if the other is not negative.
    fn laws(&self) -> Vec<Term> {
        let (zero, mut laws) = (Term::int(0), Vec::new());
        for (index, p) in self.all.iter().enumerate() {
            let [(a, b), _] = orders(p);
            let agree = [Term::all([zero.less(a), zero.less(b)]), Term::all([a.less(&zero), b.less(&zero)])];
            laws.push(p.equals(&zero).with(Op::Iff, &Term::any([a.equals(&zero), b.equals(&zero)])));
            laws.push(zero.less(p).with(Op::Iff, &Term::any(agree)));
            for (a, c) in orders(p) {
                laws.push(Term::all([zero.less(a), zero.at_most(c)]).with(Op::Implies, &c.at_most(p)));
            }
            for q in self.all.iter().take(MOST_COMPARED).filter(|&q| index < MOST_COMPARED && q != p) {
                for ((a, c), (b, d)) in orders(p).into_iter().flat_map(|x| orders(q).map(|y| (x, y))) {
                    let premise = Term::all([c.equals(d), zero.at_most(c), a.at_most(b)]);
                    laws.push(premise.with(Op::Implies, &p.at_most(q)));
                }
            }
        }
        laws
    }

    /// For each product that `model` gets wrong, what it is when either factor has its value there.
    pub fn corrections(&self, model: &Model) -> Vec<Term> {
        let is_wrong = |p: &&Term| model.value(p) != model.value(&Term::new(Op::Mul, p.args()));
        let correct = |p: &Term, (a, b): (&Term, &Term)| {
            let k = Term::int(model.value(a)?);
            Some(a.equals(&k).with(Op::Implies, &p.equals(&k.with(Op::Mul, b))))
        };
        self.all.iter().filter(is_wrong).flat_map(|p| orders(p).map(|it| correct(p, it))).flatten().collect()
    }
}

fn orders(product: &Term) -> [(&Term, &Term); 2] {
    let (a, b) = (&product.args()[0], &product.args()[1]);
    [(a, b), (b, a)]
}
