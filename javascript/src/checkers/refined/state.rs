//! What the checker knows at a place, and the conditions that it has made.
//!
//! Both phases are one walk. A **dry** walk looks only at basic types: it assumes nothing, requires nothing and marks nothing.

use std::collections::BTreeMap;
use std::rc::Rc;

use kafka_core::{Diagnostic, Name, Span};
use kafka_smt::{Op, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::Annotations;
use super::classes::Class;
use super::elaboration::Elaboration;
use super::logic::{self, constant, string, tag};
use super::problem::{Cause, Condition, Fact, Problem, Source};
use super::resolve::Scope;
use super::survey::Survey;
use super::types::{BOOLEAN, Base, Member, NUMBER, Type, UNDEFINED};
use super::{Dialect, Rules};
use crate::syntax::refusal::{Refusal, Result};
use crate::syntax::tree::{Ident, Program, Var};

/// The most expressions and types that it looks at. Nested loops and inferred results are walked more than once.
const MOST_WORK: usize = 2_000_000;

/// Why a walk does not go on.
pub(super) enum Stop {
    /// No run gets further on this path.
    Dead,
    Refused(Refusal),
}

pub(super) type Flow<T = Value> = std::result::Result<T, Stop>;

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// What a path gives, if it is not dead.
pub(super) fn live<T>(flow: Flow<T>) -> Result<Option<T>> {
    match flow {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Dead) => Ok(None),
        Err(Stop::Refused(refusal)) => Err(refusal),
    }
}

#[derive(Clone)]
pub(super) struct Value {
    pub term: Term,
    pub ty: Type,
    /// Whether nothing else refers to it.
    pub is_fresh: bool,
}

impl Value {
    pub fn new(term: Term, ty: impl Into<Type>) -> Self {
        Self { term, ty: ty.into(), is_fresh: false }
    }

    pub fn undefined() -> Self {
        Self::new(constant("undefined"), UNDEFINED)
    }

    pub fn boolean(formula: Term) -> Self {
        Self::new(logic::boolean(formula), BOOLEAN)
    }

    pub fn is_number(&self) -> bool {
        self.ty.sole() == Some(&NUMBER)
    }
}

/// A variable, or in a constructor a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Variable(Var),
    Field(Name),
}

#[derive(Clone)]
pub(super) struct Slot {
    /// Its current version. A shared variable has only the type.
    pub value: Value,
    pub version: usize,
    /// What bounds each value that it is given.
    pub bound: Option<Type>,
    pub is_shared: bool,
    /// How many functions are around its declaration.
    pub depth: usize,
}

#[derive(Clone, Default)]
pub(super) struct Env {
    pub slots: imbl::OrdMap<Key, Slot>,
    pub facts: imbl::Vector<Fact>,
}

/// The clone whose body is being checked.
#[derive(Clone, Default)]
pub(super) struct Frame {
    pub clone: usize,
    /// How an error names it.
    pub title: Rc<str>,
    pub depth: usize,
    pub scope: Scope,
    /// Without one, the join of what it returns is being found.
    pub result: Option<Type>,
    pub returned: Type,
    /// For each loop that is open, the paths that leave it by `break` and by `continue`.
    pub jumps: Vec<[Vec<Env>; 2]>,
    /// In a constructor, the type of its object, and whether the fields have their first values.
    pub constructed: Option<(Base, bool)>,
}

pub(super) struct Checker<'p> {
    pub program: &'p Program,
    pub dialect: Dialect,
    pub rules: Rules,
    pub survey: Survey,
    pub annotations: Rc<Annotations>,
    pub classes: FxHashMap<Name, Rc<Class>>,
    /// The fields that some class or interface has at another type than its supertype.
    pub retyped: FxHashSet<Name>,
    /// The logical names of the constants of the top level, which any annotation may mention.
    pub constants: FxHashMap<Name, (Var, Symbol)>,
    /// The fields that refinements mention, with the types of their objects.
    pub mentions: Vec<(Type, Ident)>,
    pub bounds: FxHashMap<Symbol, Type>,
    /// The pairs of types that are being compared by their structure.
    pub compared: Vec<(Base, Base)>,
    pub env: Env,
    pub frame: Frame,
    pub is_dry: bool,
    /// How many dead casts have been made.
    pub misfits: usize,
    pub work: usize,
    pub symbols: u32,
    pub problem: Problem,
    pub elaboration: Elaboration,
    pub notes: BTreeMap<Span, Diagnostic>,
}

impl Checker<'_> {
    pub fn spend(&mut self) -> Result<()> {
        self.work += 1;
        let error = || {
            Diagnostic::new(
                Span::NONE,
                format!("checking the program takes more than the limit of {MOST_WORK} steps"),
            )
        };
        if self.is_exhausted() { Err(Refusal::Unsupported(error())) } else { Ok(()) }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > MOST_WORK
    }

    pub fn symbol(&mut self, name: &'static str) -> Symbol {
        self.symbols += 1;
        Symbol::new(name, self.symbols)
    }

    /// A name for the value of the code at `span`.
    pub fn temporary(&mut self, span: Span) -> Term {
        let symbol = self.symbol("");
        self.problem.temporaries.extend((!self.is_dry).then_some((symbol, span)));
        symbol.into()
    }

    /// Some value of `ty`, which the code at `span` gives.
    pub fn some(&mut self, ty: impl Into<Type>, span: Span) -> Flow {
        let value = Value::new(self.temporary(span), ty);
        self.know(&value);
        if value.ty.0.is_empty() { Err(Stop::Dead) } else { Ok(value) }
    }

    pub fn assume(&mut self, formula: Term, source: Source) {
        if !self.is_dry && !formula.is(true) {
            self.env.facts.push_back(Fact { formula, source });
        }
    }

    /// Assumes what the type of `value` says of it.
    pub fn know(&mut self, value: &Value) {
        if !self.is_dry {
            self.assume(self.facts(&value.term, &value.ty, true), Source::Type);
        }
    }

    /// The same for a term that has no name, which is so far known only as a number or by its formula.
    pub fn reveal(&mut self, value: &Value) {
        if logic::variable(&value.term).is_none() && !logic::is_constant(&value.term) {
            self.know(value);
        }
    }

    /// That `x` has the type `ty`, and if `is_deep` that its immutable fields have theirs.
    pub fn facts(&self, x: &Term, ty: &Type, is_deep: bool) -> Term {
        let is_falsy = |zero: Term| logic::prop(x).with(Op::Iff, &x.equals(&zero).negated());
        let member = |member: &Member| {
            let further = match &member.base {
                Base::Primitive("number") => is_falsy(Term::int(0)),
                Base::Primitive("string") => is_falsy(string("")),
                Base::Primitive("boolean") => Term::any(["true", "false"].map(|it| x.equals(&constant(it)))),
                Base::Variable(a) => {
                    self.bounds.get(a).map_or(Term::truth(true), |bound| self.facts(x, bound, is_deep))
                }
                Base::Function(_) => logic::prop(x),
                Base::Array(..) => Term::int(0).at_most(&logic::len(x)),
                Base::Named(..) | Base::Object(..) => self.object_facts(x, &member.base, is_deep),
                Base::Primitive(_) | Base::Top | Base::Mutability(_) => Term::truth(true),
            };
            Term::all([test(x, &member.base), further, member.of(x)])
        };
        Term::any(ty.0.iter().map(member))
    }

    /// Assumes that `value` is of the `member` of its type. A type variable is what no primitive member is.
    pub fn narrow(&mut self, value: &Value, member: &Base) -> Value {
        let others = value.ty.bases().filter(|base| matches!(base, Base::Primitive(_)));
        let guard = match member {
            _ if value.ty.0.len() == 1 => return value.clone(),
            Base::Variable(_) | Base::Top => Term::all(others.map(|base| test(&value.term, base).negated())),
            _ => test(&value.term, member),
        };
        self.assume(guard, Source::Case);
        Value { ty: member.clone().into(), ..value.clone() }
    }

    /// That `value` is truthy.
    pub fn truthy(&mut self, value: &Value) -> Term {
        match value.ty.sole() {
            Some(&NUMBER) => return value.term.equals(&Term::int(0)).negated(),
            _ if value.term.op() == Op::Ite => {}
            _ => self.reveal(value),
        }
        logic::prop(&value.term)
    }

    /// Makes a condition of each conjunct of `goal`. The `message` says what is wrong if one fails.
    pub fn require(&mut self, goal: &Term, span: Span, cause: Cause, message: impl FnOnce(&Self) -> String) {
        if self.is_dry || goal.is(true) {
            return;
        }
        let (message, clone): (Rc<str>, _) =
            (format!("{}{}", self.frame.title, message(self)).into(), self.frame.clone);
        for goal in goal.conjuncts() {
            let (facts, goal, message) = (self.env.facts.clone(), goal.clone(), message.clone());
            self.problem.conditions.push(Condition { facts, goal, span, cause, clone, message });
        }
    }

    /// A failure of basic typing, which is fine only if no run gets here.
    pub fn dead<T>(&mut self, span: Span, message: impl FnOnce(&Self) -> String) -> Flow<T> {
        self.misfits += 1;
        self.require(&Term::truth(false), span, Cause::Dead, message);
        Err(Stop::Dead)
    }

    /// The same, where two-phase typing has an error of its first phase.
    pub fn misfit<T>(&mut self, span: Span, message: impl FnOnce(&Self) -> String) -> Flow<T> {
        if self.dialect == Dialect::TwoPhase && !self.is_dry {
            let error = Diagnostic::new(span, format!("{}{}", self.frame.title, message(self)));
            return Err(Stop::Refused(
                error.note("basic types do not fit here, which no refinement can excuse").into(),
            ));
        }
        self.dead(span, message)
    }

    /// Notes a spot at which the checker takes the program's word.
    pub fn trust(&mut self, span: Span, what: &str) {
        if !self.is_dry {
            self.notes.insert(span, Diagnostic::new(span, format!("trusted: {what}")));
        }
    }

    /// The code at `span`, for a message.
    pub fn quoted(&self, span: Span) -> String {
        format!("`{}`", self.program.excerpt(span))
    }

    /// Does `walk`, and forgets what it has assumed.
    pub fn aside<T>(&mut self, walk: impl FnOnce(&mut Self) -> Flow<T>) -> Result<Option<T>> {
        let env = self.env.clone();
        let result = walk(self);
        self.env = env;
        live(result)
    }

    /// Does `walk` dry. It gives the number of its dead casts too.
    pub fn dry<T>(&mut self, walk: impl FnOnce(&mut Self) -> Flow<T>) -> Result<(Option<T>, usize)> {
        let (was_dry, before) =
            (std::mem::replace(&mut self.is_dry, true), std::mem::take(&mut self.misfits));
        let result = self.aside(walk);
        self.is_dry = was_dry;
        Ok((result?, std::mem::replace(&mut self.misfits, before)))
    }

    /// Whether `walk` needs no dead cast.
    pub fn probe<T>(&mut self, walk: impl FnOnce(&mut Self) -> Flow<T>) -> Result<bool> {
        self.dry(walk).map(|it| it.1 == 0)
    }
}

/// That `x` is of the kind of `base`.
fn test(x: &Term, base: &Base) -> Term {
    match base {
        Base::Primitive(name @ ("null" | "undefined")) => x.equals(&constant(name)),
        Base::Primitive(_) | Base::Function(_) => tag(x).equals(&string(base.kind().name())),
        Base::Array(..) | Base::Named(..) | Base::Object(..) => {
            Term::all([tag(x).equals(&string("object")), logic::prop(x)])
        }
        Base::Top | Base::Variable(_) | Base::Mutability(_) => Term::truth(true),
    }
}
