//! Quantifier-free linear integer arithmetic with uninterpreted functions, which SMT-LIB calls QF_UFLIA.
//!
//! There is one solver [in this crate](Embedded), and [any other](External) that speaks SMT-LIB can take its place. Ask
//! either through [`check`], which trusts no model that it has not evaluated.
//!
//! ```
//! use kafka_smt::{Answer, Embedded, Symbol, Term, check};
//!
//! let x = Term::from(Symbol::new("x", 0));
//! let between = |low, high| [Term::int(low).less(&x), x.less(&Term::int(high))];
//! assert!(matches!(check(&mut Embedded, &between(1, 2))?, Answer::Unsat));
//! let Answer::Sat(model) = check(&mut Embedded, &between(1, 3))? else { panic!() };
//! assert_eq!(model.value(&x), Some(2));
//! # Ok::<(), String>(())
//! ```

mod embedded;
mod external;
mod model;
mod products;
mod script;
mod simplex;
mod term;

pub use embedded::Embedded;
pub use external::External;
pub use model::Model;
use products::Products;
pub use script::{LOGIC, script};
pub use term::{Op, Symbol, Term};

/// Whether some formulas can hold together.
#[derive(Debug)]
#[non_exhaustive]
pub enum Answer {
    /// They cannot.
    Unsat,
    /// They do in this model.
    Sat(Model),
    /// The solver has given up.
    Unknown,
}

/// A decision procedure for formulas in which every product has a constant factor.
pub trait Solver {
    /// Decides the conjunction of `formulas`. The error says why the solver could not be asked.
    fn solve(&mut self, formulas: &[Term]) -> Result<Answer, String>;
}

/// How often a model that gets a product wrong is corrected.
const CORRECTIONS: usize = 8;

/// Asks `solver` about `formulas`, and refuses a model that does not satisfy the query.
///
/// A product of unknowns becomes an uninterpreted function with some of multiplication's laws, so `Unsat` is exact, while
/// a model may still get a product wrong.
pub fn check(solver: &mut dyn Solver, formulas: &[Term]) -> Result<Answer, String> {
    decide(solver, formulas).map(|it| it.0)
}

/// As [`check`], with the linear query that the answer is to.
pub fn decide(solver: &mut dyn Solver, formulas: &[Term]) -> Result<(Answer, Vec<Term>), String> {
    let Some((products, mut query)) = Products::abstracted(formulas) else {
        return Ok((Answer::Unknown, formulas.to_vec()));
    };
    let mut rounds = 0..CORRECTIONS;
    loop {
        let answer = solver.solve(&query)?;
        let Answer::Sat(model) = &answer else { return Ok((answer, query)) };
        match model.value(&Term::all(query.iter().cloned())) {
            Some(1) => {}
            Some(_) => return Err("its model does not satisfy the query".into()),
            None => return Ok((Answer::Unknown, query)),
        }
        let corrections = products.corrections(model);
        if corrections.is_empty() || rounds.next().is_none() {
            return Ok((answer, query));
        }
        query.extend(corrections);
    }
}
