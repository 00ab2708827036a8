//! A reduction rule (Fig. 5) with its premises filled in from one configuration.

use kafka_core::text::quote;
use kafka_core::{
    Address, Cast, CastKind, Expr, ExprKind, Literal, Machine, Method, Name, Op, Owner, Reason, Rule, Rules,
    Step, Stuck, Subtyping, Type, Value, Words, delta,
};
use serde::Serialize;

use super::cast::{class_of, derivation};
use super::code::{brief, clip, shorten};
use super::derivation::Derivation;

const LINE_BYTES: usize = 240;

#[derive(Serialize)]
pub(crate) struct Inference {
    pub rule: String,
    pub premises: Vec<String>,
    /// The premise that is false, if the term is stuck.
    pub failed: Option<String>,
    pub redex: String,
    pub gives: Option<String>,
    /// For a cast, the subtyping between the value's class and the target, and whether the rule asks for it.
    derivation: Option<Derivation>,
    decisive: bool,
}

/// A configuration that is no value.
pub(super) struct Redex<'a> {
    machine: &'a Machine,
    words: &'a dyn Words,
    rules: &'a Rules,
    expr: Expr,
    /// The parts of the redex that are values, from the left.
    values: Vec<Value>,
}

impl<'a> Redex<'a> {
    pub fn of(machine: &'a Machine, rules: &'a Rules, words: &'a dyn Words) -> Option<Self> {
        let expr = machine.term_within(4).redex?;
        let values = expr.parts().map_while(value).cloned().collect();
        Some(Self { machine, words, rules, expr, values })
    }

    /// The rule that took `step`, and led to `after`.
    pub fn reduced(&self, step: &Step, after: &Machine) -> Inference {
        let (premises, gives) = self.reduction(step, after).unwrap_or_else(|| (Vec::new(), "…".to_owned()));
        Inference { gives: Some(clip(&gives, LINE_BYTES)), ..self.inference(step.rule, premises) }
    }

    /// The rule that has the form of the redex, and its false premise.
    pub fn stuck(&self, stuck: &Stuck) -> Inference {
        let rule = match self.expr.kind() {
            ExprKind::Cast(cast, _) => cast.kind.into(),
            ExprKind::DynCall(..) => Rule::DynCall,
            ExprKind::Read(..) => Rule::Read,
            ExprKind::Elements(..) => Rule::Elements,
            ExprKind::DynOp(..) => Rule::DynOp,
            _ => Rule::Op,
        };
        let failed = match (self.expr.kind(), self.values.first(), &stuck.reason) {
            (ExprKind::Cast(cast, _), Some(v), Reason::NotSubtype(_)) => self.subtype(v, cast.target),
            (ExprKind::Cast(cast, _), Some(v), Reason::Lacks(..)) => self.names(v, cast.target),
            (_, _, reason) => reason.explain(self.words),
        };
        let premises = self.subject().and_then(|a| holds("σ", self.machine, a)).into_iter().collect();
        Inference { failed: Some(clip(&failed, LINE_BYTES)), ..self.inference(rule, premises) }
    }

    fn inference(&self, rule: Rule, premises: Vec<String>) -> Inference {
        let derivation = match (self.expr.kind(), self.values.first()) {
            (ExprKind::Cast(cast, _), Some(v)) => derivation(self.machine, *cast, v, self.words),
            _ => None,
        };
        Inference {
            rule: rule.to_string(),
            premises: premises.iter().map(|premise| clip(premise, LINE_BYTES)).collect(),
            failed: None,
            redex: brief(&self.expr),
            gives: None,
            derivation,
            decisive: rule == Rule::SubCast,
        }
    }

    /// The object that the redex acts on.
    fn subject(&self) -> Option<Address> {
        match (self.expr.kind(), self.values.first()) {
            (ExprKind::Read(owner, _) | ExprKind::Write(owner, ..) | ExprKind::Elements(owner, ..), _) => {
                if let Owner::Address(a) = owner {
                    Some(*a)
                } else {
                    None
                }
            }
            (_, Some(Value::Address(a))) => Some(*a),
            _ => None,
        }
    }

    /// The premises, and what takes the place of the redex.
    fn reduction(&self, step: &Step, after: &Machine) -> Option<(Vec<String>, String)> {
        let before = || holds("σ", self.machine, self.subject()?);
        let changed = || holds("σ′", after, step.object?);
        let object = || self.machine.heap().get(self.subject()?);
        Some(match (self.expr.kind(), self.values.as_slice()) {
            (ExprKind::New(..), _) => {
                (vec![format!("{} fresh", step.object?), changed()?], step.object?.to_string())
            }
            (ExprKind::Read(_, f), _) => {
                let v = show(object()?.fields.get(object()?.class.field(*f)?.0)?.as_ref()?);
                (vec![before()?, format!("its {f} is {v}")], v)
            }
            (ExprKind::Write(..), [v]) => (vec![before()?, changed()?], show(v)),
            (ExprKind::Seq(_, rest), _) => (Vec::new(), brief(rest)),
            (ExprKind::Call(_, m, at, _), [_, args @ ..]) => {
                let (fits, mut subtyping) = (self.rules.dispatch(), Subtyping::default());
                let mut overloads = object()?.class.overloads(*m, args.len());
                let own =
                    overloads.find(|own| fits(&mut subtyping, self.machine.classes(), &own.signature, at))?;
                let (mut premises, body) = self.call(own, args)?;
                let pairs = at.params().iter().copied().zip(own.signature.params().iter().copied());
                let pairs = pairs.chain([(own.signature.result(), at.result())]).take(6);
                premises.extend(pairs.map(|(s, t)| format!("{s} <: {t}")));
                (premises, body)
            }
            (ExprKind::DynCall(_, m, _), [_, args @ ..]) => self.call(
                object()?.class.overloads(*m, args.len()).find(|own| own.signature.is_untyped())?,
                args,
            )?,
            (ExprKind::PrivateCall(_, m, _), [_, args @ ..]) => {
                self.call(object()?.class.private_method(*m, args.len())?, args)?
            }
            (ExprKind::Cast(cast, _), [v]) => {
                let made = step.class.as_ref().map(|class| format!("K′ = K {}", class.name));
                let premises =
                    [before(), self.test(*cast, v), made, changed()].into_iter().flatten().collect();
                (premises, step.object.map_or_else(|| show(v), |a| a.to_string()))
            }
            (ExprKind::Elements(_, op, _), args) => {
                let elements = &object()?.elements;
                let gives = match (op, args) {
                    (kafka_core::ElementOp::Get, [Value::Literal(Literal::Int(i))]) => {
                        show(elements.get(usize::try_from(*i).ok()?)?)
                    }
                    (kafka_core::ElementOp::Pop, _) => show(elements.last()?),
                    (kafka_core::ElementOp::Length, _) => elements.len().to_string(),
                    _ => show(&Value::VOID),
                };
                ([before(), changed()].into_iter().flatten().collect(), gives)
            }
            (ExprKind::Op(op, _) | ExprKind::DynOp(op, _), args) => self.operation(op, args, step)?,
            (ExprKind::Var(x), _) => match self.local(*x) {
                Some(v) => (vec![format!("{x} holds {v}")], v),
                None => (Vec::new(), format!("what {x} holds")),
            },
            (ExprKind::Assign(x, _), [v]) => (vec![format!("{x} now holds {}", show(v))], show(v)),
            (ExprKind::Let(..) | ExprKind::Catch(..), [.., v]) => (Vec::new(), show(v)),
            (ExprKind::If(_, _, yes, no), [test, ..]) => {
                (Vec::new(), brief(if *test == Value::Literal(Literal::Bool(true)) { yes } else { no }))
            }
            (ExprKind::While(test, _), _) if test.is_true() => {
                (Vec::new(), "…; while (true) { … }".to_owned())
            }
            (ExprKind::While(test, _), _) => {
                (Vec::new(), format!("if ({0}) {{ …; while ({0}) {{ … }} }}", brief(test)))
            }
            (ExprKind::Jump(exit, _), [v]) => {
                (vec![format!("the nearest catch {} is left", exit.keyword())], show(v))
            }
            _ => return None,
        })
    }

    fn call(&self, method: &Method, args: &[Value]) -> Option<(Vec<String>, String)> {
        let a = self.subject()?;
        let params = method.params.iter().zip(method.signature.params());
        let params: Vec<String> = params.map(|((x, _), t)| format!("{x}: {t}")).collect();
        let (class, result) = (self.machine.heap().get(a)?.class.name, method.signature.result());
        let declared = format!("{}({}): {result} ∈ {class}", method.name, params.join(", "));
        let bound: String =
            method.params.iter().zip(args).map(|((x, _), v)| format!(", {}/{x}", show(v))).collect();
        Some((
            vec![holds("σ", self.machine, a)?, declared],
            format!("[{a}/this{bound}] {}", brief(&method.body)),
        ))
    }

    /// What a cast that succeeded asked of `v`.
    fn test(&self, cast: Cast, v: &Value) -> Option<String> {
        match (cast.kind, cast.target) {
            (_, Type::Any) => None,
            (_, Type::Base(_)) => Some(format!("{} has the tag {}", show(v), cast.target)),
            (CastKind::Structural, t) => Some(self.subtype(v, t)),
            (CastKind::Behavioral, t) => Some(self.names(v, t)),
            (_, t) => Some(format!("this cast admits {} at {t}", class_of(v, self.machine))),
        }
    }

    fn subtype(&self, v: &Value, t: Type) -> String {
        format!("{} <: {t}", class_of(v, self.machine))
    }

    fn names(&self, v: &Value, t: Type) -> String {
        let names = |t: Type| {
            let class = if let Type::Class(name) = t { self.machine.classes().get(name) } else { None };
            let methods = class.iter().flat_map(|class| &class.methods).map(|m| m.name.as_str());
            format!("names({t}) = {{{}}}", clip(&methods.collect::<Vec<_>>().join(", "), 80))
        };
        format!("{} ⊆ {}", names(t), names(class_of(v, self.machine)))
    }

    fn operation(&self, op: &Op, args: &[Value], step: &Step) -> Option<(Vec<String>, String)> {
        if let Some(text) = &step.printed {
            return Some((vec![format!("prints {}", quote(&clip(text, 80), '"'))], show(&Value::VOID)));
        }
        let result = show(&Value::Literal(delta(op, args, self.machine.heap()).ok()?));
        let args: Vec<String> = args.iter().map(show).collect();
        Some((vec![format!("δ({op}, {}) = {result}", args.join(", "))], result))
    }

    /// What the nearest `var x` around the redex holds, if it is near.
    fn local(&self, x: Name) -> Option<String> {
        let term = self.machine.term_within(32);
        let (mut e, mut held) = (&term.expr, None);
        // Evaluation goes from left to right, so the way to the redex is through the first part that is no value.
        while let Some(next) = e.parts().find(|part| value(part).is_none()) {
            if let ExprKind::Let(y, _, init, _) = e.kind()
                && *y == x
            {
                held = value(init).or(held);
            }
            e = next;
        }
        held.map(show)
    }
}

fn value(e: &Expr) -> Option<&Value> {
    if let ExprKind::Value(value) = e.kind() { Some(value) } else { None }
}

fn show(value: &Value) -> String {
    shorten(value).to_string()
}

/// `σ(a) = C{v, ..}`.
fn holds(heap: &str, machine: &Machine, a: Address) -> Option<String> {
    const MOST: usize = 8;
    let mut object = machine.heap().get(a)?.clone();
    let more = if object.elements.len() > MOST { " …" } else { "" };
    object.fields = object.fields.iter().map(|field| field.as_ref().map(shorten)).collect();
    object.elements = object.elements.iter().take(MOST).map(shorten).collect();
    Some(format!("{heap}({a}) = {object}{more}"))
}
