//! What the walk leaves for the solver: conditions, the unknowns in them, and the qualifiers that those are made of.

use std::rc::Rc;

use indexmap::IndexSet;
use kafka_core::Span;
use kafka_smt::{Op, Symbol, Term};
use rustc_hash::FxHashMap;

use super::logic::{self, LEN, PLACE, TAG, V, constant, len, place, prop, substitute, tag};

#[derive(Clone)]
pub(crate) struct Fact {
    pub formula: Term,
    pub source: Source,
}

/// Where a fact comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Type,
    Definition,
    /// The member of a union that is being looked at.
    Case,
    Test(Span),
    /// Paths that have met.
    Join,
}

/// That `facts` imply `goal`, which is one unknown or has none.
#[derive(Clone)]
pub(crate) struct Condition {
    pub facts: imbl::Vector<Fact>,
    pub goal: Term,
    pub span: Span,
    pub cause: Cause,
    pub clone: usize,
    pub message: Rc<str>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    Dead,
    /// A unique value gets a second name.
    Copy,
    Conversion,
    Index,
    BackEdge,
    /// The exit of a constructor.
    Exit,
}

/// A set of kinds, with a bit for each.
pub(super) type Sort = u8;

pub(super) const NUMERIC: Sort = 1;
pub(super) const TEXTUAL: Sort = 2;
pub(super) const OBJECT: Sort = 64;
/// An array of known length, which is an `OBJECT` too.
pub(super) const SIZED: Sort = 128;
pub(super) const ANY: Sort = !SIZED;

pub(super) fn sort(kind: &str) -> Sort {
    let kinds = ["number", "string", "boolean", "null", "undefined", "function", "object"];
    kinds.iter().position(|&it| it == kind).map_or(ANY, |bit| 1 << bit)
}

/// A refinement that is to be inferred, by the sorts of its value and then of its scope.
pub(crate) struct Unknown {
    pub(super) sorts: Vec<Sort>,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Problem {
    pub conditions: Vec<Condition>,
    pub unknowns: Vec<Unknown>,
    /// Formulas over the places 0 for the value, and 1 on for the parameters.
    pub qualifiers: IndexSet<Term>,
    /// What a qualifier's sole parameter ranges over, beside the scope.
    pub literals: Vec<Term>,
    pub temporaries: FxHashMap<Symbol, Span>,
}

/// The qualifiers that every program has. Of two that say the same, `check` shows the first.
pub(super) fn qualifiers() -> IndexSet<Term> {
    let (v, x) = (&Term::from(place(0)), &Term::from(place(1)));
    [
        Term::truth(false),
        v.equals(x),
        v.equals(&len(x)),
        len(v).equals(x),
        len(v).equals(&len(x)),
        x.at_most(v),
        v.less(&len(x)),
        v.at_most(&len(x)),
        v.less(x),
        x.less(v),
        v.at_most(x),
        Term::int(0).less(&len(v)),
        v.equals(x).negated(),
        prop(v),
        prop(v).negated(),
        v.equals(&tag(x)),
        tag(v).equals(&tag(x)),
    ]
    .into()
}

impl Problem {
    /// Makes a qualifier of each conjunct of a written `refinement` that has at most two variables beside the value.
    pub(super) fn qualify(&mut self, refinement: &Term) {
        let is_value = |part: &Term| logic::variable(part) == Some(V);
        for conjunct in refinement.conjuncts().iter().filter(|it| it.has(&is_value)) {
            let mut parameters = IndexSet::from([Term::from(V)]);
            let qualifier = conjunct.rewrite(&mut |part| {
                let is_parameter =
                    logic::variable(part).is_some() || logic::is_field(part) && !part.has(&is_value);
                is_parameter.then(|| place(parameters.insert_full(part.clone()).0).into())
            });
            self.qualifiers.extend((parameters.len() <= 3).then_some(qualifier));
        }
    }

    /// The instances of the qualifiers that make sense for `unknown`, over its places.
    pub(super) fn instances(&self, unknown: &Unknown) -> Vec<Term> {
        let (mut all, scope) = (IndexSet::new(), (1..unknown.sorts.len()).map(|at| Term::from(place(at))));
        for qualifier in &self.qualifiers {
            let arity = logic::variables(qualifier)
                .iter()
                .filter(|it| it.name == PLACE)
                .map(|it| it.id as usize)
                .max()
                .unwrap_or(0);
            let range: Vec<Term> =
                scope.clone().chain(self.literals.iter().filter(|_| arity == 1).cloned()).collect();
            let mut choices: Vec<Vec<(Symbol, Term)>> = vec![Vec::new()];
            for at in 1..=arity {
                let extend = |chosen: &Vec<(Symbol, Term)>| {
                    let unused = range.iter().filter(|x| chosen.iter().all(|it| it.1 != **x));
                    unused.map(|x| [&chosen[..], &[(place(at), x.clone())]].concat()).collect::<Vec<_>>()
                };
                choices = choices.iter().flat_map(extend).take(MOST_INSTANCES).collect();
            }
            let instances = choices.iter().map(|chosen| substitute(qualifier, chosen));
            all.extend(instances.filter(|it| sort_of(it, &unknown.sorts).is_some()));
        }
        all.into_iter().collect()
    }
}

/// The most instances of one qualifier.
const MOST_INSTANCES: usize = 2000;

/// The sort of `term` if its operands can be what it needs, and it is not settled by their kinds alone.
fn sort_of(term: &Term, places: &[Sort]) -> Option<Sort> {
    let args: Vec<Sort> = term.args().iter().map(|arg| sort_of(arg, places)).collect::<Option<_>>()?;
    let all = |wanted: Sort, result: Sort| args.iter().all(|it| it & wanted != 0).then_some(result);
    match term.op() {
        Op::Fun(Symbol { name: PLACE, id, .. }) if logic::variable(term).is_some() => {
            places.get(id as usize).copied()
        }
        Op::Int(_) | Op::Add | Op::Sub | Op::Mul | Op::Le | Op::Lt => all(NUMERIC, NUMERIC),
        Op::Fun(LEN) => all(SIZED, NUMERIC),
        Op::Fun(TAG) => {
            ((args[0] & ANY).count_ones() > 1 || term.args()[0] == place(0).into()).then_some(TEXTUAL)
        }
        Op::Eq => (args[0] & args[1] != 0).then_some(ANY),
        _ if logic::is_string(term) => Some(TEXTUAL),
        _ if logic::is_field(term) => all(OBJECT, Sort::MAX),
        _ if [constant("true"), constant("false")].contains(term) => Some(sort("boolean")),
        Op::Fun(x) if logic::is_constant(term) => Some(sort(x.name)),
        _ => Some(Sort::MAX),
    }
}
