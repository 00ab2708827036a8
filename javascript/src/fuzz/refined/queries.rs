//! Random queries, to hold the embedded solver against their models, against a search, and against z3.

use kafka_semantics_tests::{Case, Check, Dice, Edit, Flaw, Property, Tally};
use kafka_smt::{Answer, Embedded, External, Model, Op, Solver, Symbol, Term, check};

const VARIABLES: [Symbol; 3] = [Symbol::new("x", 0), Symbol::new("y", 0), Symbol::new("z", 0)];
const FUNCTION: Symbol = Symbol::new("f", 0);
const PREDICATE: Symbol = Symbol::new("p", 0);

fn term(dice: &mut Dice, depth: usize) -> Term {
    let int = |dice: &mut Dice| Term::int(dice.below(9) as i128 - 4);
    match dice.below(if depth == 0 { 3 } else { 9 }) {
        0 => int(dice),
        1..=3 => dice.pick(&VARIABLES).into(),
        4 | 5 => term(dice, depth - 1).with(dice.pick(&[Op::Add, Op::Sub]), &term(dice, depth - 1)),
        6 => int(dice).with(Op::Mul, &term(dice, depth - 1)),
        7 => Term::new(Op::Fun(FUNCTION), [term(dice, depth - 1)]),
        _ => Term::new(Op::Ite, [formula(dice, 0), term(dice, 0), term(dice, 0)]),
    }
}

fn formula(dice: &mut Dice, depth: usize) -> Term {
    match dice.below(if depth == 0 { 5 } else { 8 }) {
        0 => Term::new(Op::Pred(PREDICATE), [term(dice, depth)]),
        1..=4 => term(dice, depth).with(dice.pick(&[Op::Eq, Op::Le, Op::Lt]), &term(dice, depth)),
        5 => formula(dice, depth - 1).negated(),
        _ => formula(dice, depth - 1)
            .with(dice.pick(&[Op::And, Op::Or, Op::Implies, Op::Iff]), &formula(dice, depth - 1)),
    }
}

/// A seed for each formula.
#[derive(Clone)]
pub(crate) struct Query(Vec<u64>);

impl Query {
    pub fn random(dice: &mut Dice) -> Self {
        Self((0..2 + dice.below(10)).map(|_| dice.below(1 << 30) as u64).collect())
    }

    pub fn formulas(&self) -> Vec<Term> {
        self.0.iter().map(|&seed| formula(&mut Dice::new(seed), 2)).collect()
    }
}

impl Case for Query {
    const EXTENSION: &'static str = "smt2";

    fn text(&self) -> String {
        kafka_smt::LOGIC.to_owned() + &kafka_smt::script(&self.formulas())
    }

    fn size(&self) -> usize {
        self.0.len()
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        (0..self.0.len()).map(|at| -> Edit<Self> { Box::new(move |query| _ = query.0.remove(at)) }).collect()
    }
}

pub(crate) fn word(answer: &Answer) -> &'static str {
    match answer {
        Answer::Unsat => "unsat",
        Answer::Sat(_) => "sat",
        _ => "unknown",
    }
}

fn ask(solver: &mut dyn Solver, query: &Query) -> Result<&'static str, Flaw> {
    check(solver, &query.formulas())
        .map(|it| word(&it))
        .map_err(|reason| Flaw::broken("the solver fails", reason))
}

/// Whether some values from -3 to 3, with a few tables for the function and the predicate, satisfy `query`.
fn has_small_model(query: &Query) -> bool {
    let (all, mut dice) = (Term::all(query.formulas()), Dice::new(query.0.iter().sum()));
    (0..4).any(|_| {
        let mut model = Model::default();
        for (symbol, at) in
            [FUNCTION, PREDICATE].into_iter().flat_map(|symbol| (-8..=8).map(move |at| (symbol, at)))
        {
            model.set(symbol, vec![at], dice.below(7) as i128 - 3);
        }
        (0..343).any(|n| {
            VARIABLES
                .into_iter()
                .zip([n % 7, n / 7 % 7, n / 49])
                .for_each(|(x, value)| model.set(x, Vec::new(), value - 3));
            model.satisfies(&all)
        })
    })
}

fn models(query: &Query, tally: &mut Tally) -> Check {
    let answer = ask(&mut Embedded, query)?;
    tally.note("answers of the embedded solver", answer);
    if answer == "unsat" && has_small_model(query) {
        Err(Flaw::broken("a query with a model is called unsat", "a search has found one"))
    } else {
        Ok(())
    }
}

fn agrees(query: &Query, tally: &mut Tally) -> Check {
    let group = "answers of the embedded solver and of z3";
    let Ok(mut z3) = External::start("z3") else {
        tally.note(group, "not compared, since there is no z3");
        return Ok(());
    };
    match [ask(&mut Embedded, query)?, ask(&mut z3, query)?] {
        answers if answers.contains(&"unknown") => tally.note(group, "one is unknown"),
        [ours, theirs] if ours == theirs => tally.note(group, ours),
        [ours, theirs] => {
            return Err(Flaw::broken(
                "z3 contradicts the embedded solver",
                format!("ours says {ours}, and z3 {theirs}"),
            ));
        }
    }
    Ok(())
}

pub(super) fn properties() -> [Property; 2] {
    let property = |name, claim, test: fn(&Query, &mut Tally) -> Check| {
        Property::new(name, claim, |dice, _| Query::random(dice), move |query, _, tally| test(query, tally))
    };
    [
        property(
            "smt-models",
            "each model satisfies its query, and no query that is called unsat has a small model",
            models,
        ),
        property("smt-agrees", "z3, if it is installed, never contradicts the embedded solver", agrees),
    ]
}
