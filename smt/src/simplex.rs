//! The simplex of Dutertre and de Moura, *A Fast Linear-Arithmetic Solver for DPLL(T)*, as a theory for the SAT solver.

use batsat::{Lit, Theory, TheoryArg};
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Signed, Zero};

pub(crate) type Rational = Ratio<i128>;

/// It gives up after this many conflicts and pivots. A count, unlike a time, gives the same answer everywhere.
const MOST_STEPS: usize = 200_000;

/// What a literal says when it is true. When it is false it says nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub variable: usize,
    /// The lower and the upper.
    pub bounds: [Option<i128>; 2],
}

const LOWER: usize = 0;
const UPPER: usize = 1;

type Bound = Option<(Rational, Lit)>;

/// A sum of variables with their coefficients, in the order of the variables.
type Sum = Vec<(usize, Rational)>;

struct Variable {
    value: Rational,
    bounds: [Bound; 2],
    is_basic: bool,
}

enum Failure {
    /// These literals cannot hold together.
    Conflict(Vec<Lit>),
    GaveUp,
}

#[derive(Default)]
pub(crate) struct Simplex {
    variables: Vec<Variable>,
    /// Each basic variable, as a sum of the others.
    rows: Vec<(usize, Sum)>,
    /// By the index of a literal's variable.
    pub atoms: Vec<Option<Atom>>,
    /// The bounds that have been replaced.
    undo: Vec<(usize, usize, Bound)>,
    /// How long `undo` was at each decision, and how many literals had been read.
    levels: Vec<(usize, usize)>,
    read: usize,
    /// Whether a basic variable may be outside its bounds.
    is_dirty: bool,
    steps: usize,
    pub gave_up: bool,
}

/// `a + b·c`. Most numbers are whole, and need no common divisor.
fn fused(a: &Rational, b: &Rational, c: &Rational) -> Result<Rational, Failure> {
    let sum = match a.is_integer() && b.is_integer() && c.is_integer() {
        true => {
            b.numer().checked_mul(c.numer()).and_then(|it| it.checked_add(*a.numer())).map(Rational::from)
        }
        false => b.checked_mul(c).and_then(|it| it.checked_add(a)),
    };
    sum.filter(|it| *it.numer() != i128::MIN).ok_or(Failure::GaveUp)
}

/// `sum + factor·more`.
fn plus(sum: &[(usize, Rational)], factor: &Rational, more: &[(usize, Rational)]) -> Result<Sum, Failure> {
    let (mut out, mut own) = (Sum::with_capacity(sum.len() + more.len()), sum.iter().copied().peekable());
    for (x, n) in more {
        out.extend(std::iter::from_fn(|| own.next_if(|it| it.0 < *x)));
        let n = fused(&own.next_if(|it| it.0 == *x).map_or(Rational::zero(), |it| it.1), factor, n)?;
        out.extend((!n.is_zero()).then_some((*x, n)));
    }
    out.extend(own);
    Ok(out)
}

fn place(sum: &Sum, x: usize) -> Option<usize> {
    sum.iter().position(|it| it.0 == x)
}

impl Simplex {
    pub fn variable(&mut self, value: Rational) -> usize {
        self.variables.push(Variable { value, bounds: [None; 2], is_basic: false });
        self.variables.len() - 1
    }

    /// A variable that equals a sum of others.
    pub fn slack(&mut self, parts: &[(usize, i128)]) -> Option<usize> {
        let (mut row, mut value) = (Sum::new(), Rational::zero());
        for &(x, n) in parts {
            let own = [(x, 1.into())];
            let basic = self.variables[x].is_basic.then(|| self.rows.iter().find(|row| row.0 == x)).flatten();
            row = plus(&row, &n.into(), basic.map_or(&own, |row| &row.1)).ok()?;
            value = fused(&value, &n.into(), &self.value(x)).ok()?;
        }
        let slack = self.variable(value);
        self.variables[slack].is_basic = true;
        self.rows.push((slack, row));
        Some(slack)
    }

    pub fn value(&self, x: usize) -> Rational {
        self.variables[x].value
    }

    /// The bound on that `side` of `x`, if `value` is beyond it.
    fn exceeded(&self, x: usize, side: usize, value: &Rational) -> Bound {
        self.variables[x].bounds[side]
            .filter(|(bound, _)| if side == LOWER { value < bound } else { value > bound })
    }

    fn bound(&mut self, x: usize, side: usize, bound: Rational, reason: Lit) -> Result<(), Failure> {
        if let Some((_, other)) = self.exceeded(x, 1 - side, &bound) {
            return Err(Failure::Conflict(vec![reason, other]));
        } else if self.exceeded(x, side, &bound).is_some() {
            return Ok(());
        }
        self.undo.push((x, side, self.variables[x].bounds[side].replace((bound, reason))));
        if self.exceeded(x, side, &self.value(x)).is_none() {
            return Ok(());
        }
        self.is_dirty = true;
        if self.variables[x].is_basic { Ok(()) } else { self.update(x, bound) }
    }

    /// Moves a variable that is not basic, and the basic ones with it.
    fn update(&mut self, x: usize, value: Rational) -> Result<(), Failure> {
        let change = fused(&value, &(-1).into(), &self.value(x))?;
        self.variables[x].value = value;
        for (basic, sum) in &self.rows {
            if let Some(at) = place(sum, x) {
                let value = &mut self.variables[*basic].value;
                *value = fused(value, &sum[at].1, &change)?;
            }
        }
        Ok(())
    }

    /// Makes the variable `at` that place in `row` basic instead of the row's own, which gets `value`.
    fn pivot(&mut self, row: usize, at: usize, value: Rational) -> Result<(), Failure> {
        let (basic, mut sum) = std::mem::take(&mut self.rows[row]);
        let (entering, n) = sum.remove(at);
        let inverse = Rational::from(1).checked_div(&n).ok_or(Failure::GaveUp)?;
        let solved = plus(&[(basic, inverse)], &-inverse, &sum)?;
        for (_, other) in &mut self.rows {
            if let Some((_, factor)) = place(other, entering).map(|at| other.remove(at)) {
                *other = plus(other, &factor, &solved)?;
            }
        }
        self.rows[row] = (entering, solved);
        (self.variables[basic].is_basic, self.variables[entering].is_basic) = (false, true);
        self.update(basic, value)
    }

    /// Brings every variable within its bounds. Bland's rule, always to take the first, makes it end.
    fn repair(&mut self) -> Result<(), Failure> {
        while self.is_dirty {
            self.steps += 1;
            let outside = |(row, &(x, _)): (usize, &(usize, Sum))| {
                [LOWER, UPPER]
                    .into_iter()
                    .find_map(|side| Some((x, row, side, self.exceeded(x, side, &self.value(x))?)))
            };
            let Some((_, row, side, (bound, reason))) =
                self.rows.iter().enumerate().filter_map(outside).min_by_key(|it| it.0)
            else {
                self.is_dirty = false;
                break;
            };
            let blocking = |&(x, n): &(usize, Rational)| {
                let limit = self.variables[x].bounds[if n.is_positive() { 1 - side } else { side }];
                limit.filter(|it| it.0 == self.value(x)).map(|it| it.1)
            };
            let sum = &self.rows[row].1;

            match sum.iter().position(|it| blocking(it).is_none()) {
                _ if self.steps > MOST_STEPS => return Err(Failure::GaveUp),
                Some(at) => self.pivot(row, at, bound)?,
                None => {
                    return Err(Failure::Conflict(sum.iter().filter_map(blocking).chain([reason]).collect()));
                }
            }
        }
        Ok(())
    }

    fn follow(&mut self, trail: &[Lit]) -> Result<(), Failure> {
        for &literal in trail[self.read..].iter().filter(|it| it.sign()) {
            if let Some(&Some(Atom { variable, bounds })) = self.atoms.get(literal.var().idx() as usize) {
                for side in [LOWER, UPPER] {
                    bounds[side].map_or(Ok(()), |bound| self.bound(variable, side, bound.into(), literal))?;
                }
            }
        }
        self.read = trail.len();
        self.repair()
    }
}

impl Theory for Simplex {
    fn partial_check(&mut self, search: &mut TheoryArg) {
        match if self.gave_up { Ok(()) } else { self.follow(search.model()) } {
            Ok(()) => {}
            Err(Failure::GaveUp) => self.gave_up = true,
            Err(Failure::Conflict(reasons)) => {
                search.raise_conflict(&reasons.into_iter().map(|it| !it).collect::<Vec<_>>(), true)
            }
        }
    }

    fn final_check(&mut self, search: &mut TheoryArg) {
        self.partial_check(search);
    }

    fn create_level(&mut self) {
        self.levels.push((self.undo.len(), self.read));
    }

    fn pop_levels(&mut self, n: usize) {
        if let Some((kept, read)) = self.levels.drain(self.levels.len() - n..).next() {
            self.undo.drain(kept..).rev().for_each(|(x, side, old)| self.variables[x].bounds[side] = old);
            self.read = read;
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("it propagates nothing")
    }
}
