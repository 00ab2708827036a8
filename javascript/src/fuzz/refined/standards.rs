//! What the theorems say of a run, beyond that it does not go wrong.

use kafka_smt::{Model, Op, Symbol, Term};
use rustc_hash::FxHashMap;

use crate::checkers::refined::Key;
use crate::checkers::refined::elaboration::{Elaboration, Mark};
use crate::checkers::refined::fixpoint::Solution;
use crate::checkers::refined::logic::{self, LEN, PROP, V};
use crate::checkers::refined::monitor::Safety;
use crate::checkers::refined::types::{Base, Member, Signature, Type};
use crate::checkers::standard::{Ruling, Standard, demand};
use crate::machine::{Act, Heap, Sort, Value};
use crate::syntax::tree::{Expr, ExprKind, Node, Var};

/// [`Safety`] for a target, whose library looks into functions and arrays.
pub(super) struct Operations<'a>(pub Safety<'a>);

impl<'p> Standard<'p> for Operations<'_> {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        if matches!(act, Act::Field { .. } | Act::Index { .. }) { Ok(()) } else { self.0.judge(e, act, heap) }
    }
}

type Bindings = Vec<(Symbol, Value)>;

/// The standard that each value meets a type that its expression has in some clone, and each call some signature. Only those
/// conjuncts count which speak of numbers, lengths and truthiness, and of no variable but the value and the parameters.
pub(super) struct Refinements<'a> {
    pub tables: &'a Elaboration,
    pub solution: &'a Solution,
    /// For each call that is under way, the signatures that its arguments have met.
    pub calls: Vec<(Node, Vec<(&'a Signature, Bindings)>)>,
}

impl Refinements<'_> {
    fn meets(&self, value: &Value, ty: &Type, bindings: &Bindings, heap: &Heap<'_>) -> bool {
        let lookup = |x: &Term| {
            let x = logic::variable(x)?;
            if x == V { Some(value) } else { bindings.iter().find(|it| it.0 == x).map(|it| &it.1) }
        };
        let mut ground = |part: &Term| match (part.op(), part.args()) {
            (Op::Fun(LEN), [x]) => {
                Some(Term::int(heap.object(heap.array(lookup(x)?)?).elements.len() as i128))
            }
            (Op::Pred(PROP), [x]) => Some(Term::truth(lookup(x)?.is_truthy())),
            _ => {
                if let Value::Number(n) = lookup(part)? {
                    Some(Term::int(*n as i128))
                } else {
                    None
                }
            }
        };
        let kind = match value {
            Value::Undefined => "undefined",
            Value::Null => "null",
            Value::Bool(_) => "boolean",
            Value::Number(_) => "number",
            Value::String(_) => "string",
            _ => {
                if heap.is_function(value) {
                    "function"
                } else {
                    "object"
                }
            }
        };
        ty.0.iter().any(|Member { base, refinement }| {
            let is_open = |it: &Term| it.has(&|part| matches!(part.op(), Op::Fun(_) | Op::Pred(_)));
            let holds = |it: Term| is_open(&it) || Model::default().satisfies(&it);
            let elements = match (base, heap.array(value)) {
                (Base::Array(_, element), Some(array)) => heap
                    .object(array)
                    .elements
                    .iter()
                    .flatten()
                    .all(|it| self.meets(it, element, bindings, heap)),
                _ => true,
            };
            (matches!(base, Base::Top | Base::Variable(_)) || base.kind().name() == kind)
                && elements
                && self.solution.apply(refinement).conjuncts().iter().all(|it| holds(it.rewrite(&mut ground)))
        })
    }
}

impl<'p> Standard<'p> for Refinements<'_> {
    fn judge(&mut self, e: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        let Act::Call { callee, args, .. } = act else { return Ok(()) };
        let Some(Sort::Closure(function, _)) = heap.sort(callee) else { return Ok(()) };
        let own = self
            .tables
            .clones
            .iter()
            .filter(|it| it.function == function.span && it.signature.params.len() == args.len());
        let bound = own.map(|it| {
            (
                &it.signature,
                it.signature
                    .params
                    .iter()
                    .map(|param| param.0)
                    .zip(args.iter().cloned())
                    .collect::<Bindings>(),
            )
        });
        let met: Vec<_> = bound
            .filter(|(it, bindings)| {
                args.iter().zip(&it.params).all(|(arg, param)| self.meets(arg, &param.1, bindings, heap))
            })
            .collect();
        let is_met = !met.is_empty();
        self.calls.push((e.node(), met));
        demand(is_met, || "has arguments that meet no signature".into())
    }

    fn accept(&mut self, e: &'p Expr, value: &Value, heap: &Heap<'p>) -> Ruling {
        let by_call = self.calls.pop_if(|it| it.0 == e.node());
        let is_promised = by_call
            .is_none_or(|it| it.1.iter().any(|(it, bindings)| self.meets(value, &it.result, bindings, heap)));
        let claims = self.tables.claims.get(&e.node());
        let is_claimed =
            claims.is_none_or(|all| all.iter().any(|claim| self.meets(value, &claim.ty, &Vec::new(), heap)));
        demand(is_promised && is_claimed, || {
            format!("gives {}, which is outside its refinement", heap.a(value))
        })
    }
}

/// The standard that what a variable was last given is a source of the version that is read. No function may be re-entered.
pub(super) struct Versions<'a> {
    pub tables: &'a Elaboration,
    /// The assignment or the initialiser that each variable has last met.
    pub latest: FxHashMap<Var, Node>,
}

impl Versions<'_> {
    /// The marks of `node`, with their clones.
    fn marks(&self, node: Node) -> impl Iterator<Item = (usize, &Mark)> {
        (0..=self.tables.clones.len()).flat_map(move |clone| {
            self.tables.marks.get(&(clone, node)).into_iter().flatten().map(move |mark| (clone, mark))
        })
    }

    fn sources(&self, clone: usize, var: Var, version: usize) -> Vec<usize> {
        let (mut all, mut at) = (vec![version], 0);
        while let Some(&next) = all.get(at) {
            let phis = self.tables.phis.iter().filter(|it| it.0.0 == clone).flat_map(|it| it.1);
            let new: Vec<usize> = phis
                .filter(|it| (it.key, it.version) == (Key::Variable(var), next))
                .flat_map(|it| it.sources.clone())
                .filter(|it| !all.contains(it))
                .collect();
            all.extend(new);
            at += 1;
        }
        all
    }
}

impl<'p> Standard<'p> for Versions<'_> {
    fn judge(&mut self, _: &'p Expr, act: Act<'_>, heap: &Heap<'p>) -> Ruling {
        if let Act::Call { callee, .. } = act
            && let Some(Sort::Closure(function, _)) = heap.sort(callee)
        {
            self.latest.retain(|var, _| !function.locals.contains(&var.0));
        }
        Ok(())
    }

    fn accept(&mut self, e: &'p Expr, _: &Value, _: &Heap<'p>) -> Ruling {
        let is_right = |(clone, mark): (usize, &Mark)| match (mark, &*e.kind) {
            (&Mark::Version(var, version), ExprKind::Var(_)) if let Some(&last) = self.latest.get(&var) => {
                let given = self.marks(last).filter(|it| it.0 == clone).find_map(|it| match *it.1 {
                    Mark::Defines(own, version) | Mark::Version(own, version) if own == var => Some(version),
                    _ => None,
                });
                given.is_none_or(|given| self.sources(clone, var, version).contains(&given))
            }
            _ => true,
        };
        let is_right = self.marks(e.node()).all(is_right);
        if let ExprKind::Assign(place, _) = &*e.kind
            && let ExprKind::Var(var) = *place.kind
        {
            self.latest.insert(var, place.node());
        }
        let defined: Vec<Var> = self
            .marks(e.node())
            .filter_map(|it| if let Mark::Defines(var, _) = *it.1 { Some(var) } else { None })
            .collect();
        self.latest.extend(defined.into_iter().map(|var| (var, e.node())));
        demand(is_right, || "holds a value that its version has not been given".into())
    }
}
