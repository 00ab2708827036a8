//! Ascription: the type that the solved constraints give a variable.

use std::collections::BTreeMap;

use kafka_core::{Name, grow};

use super::Solver;
use super::constraints::{Head, Mark, Row, X};
use crate::checkers::inference::{LONGEST_TYPE, Signatures, cycle};
use crate::syntax::spell::key;

type Fields = BTreeMap<Name, X>;

/// The root of a type, whose parts are variables.
pub(crate) enum Type {
    /// `int`, `float`, `string`, `boolean`, `void` or `default`.
    Base(&'static str),
    Object {
        r: Fields,
        w: Fields,
        qualifier: Qualifier,
    },
    /// The parameters and then the result, of a function that is plain unless it is stored or has a receiver.
    Code {
        parts: Vec<X>,
        is_stored: bool,
        receiver: Option<X>,
    },
    /// The parameters and then the instance.
    Constructor(Vec<X>),
    Array(X),
    Map(X),
}

pub(crate) enum Qualifier {
    Prototypal { mr: Fields, mw: Fields },
    Concrete,
    Abstract,
}

impl Solver<'_, '_> {
    pub(crate) fn ascribe(&self, x: X) -> Type {
        let Some((shape, _)) = self.shape(x) else { return Type::Base("default") };
        let (is, row) = (
            |mark| self.mark(x, mark).is_some(),
            |row| self.needs(x, row).map(|it| (it.name, it.field)).collect(),
        );
        match shape.head {
            Head::Number => Type::Base(if is(Mark::Float) { "float" } else { "int" }),
            Head::String => Type::Base("string"),
            Head::Boolean => Type::Base("boolean"),
            Head::Void => Type::Base("void"),
            Head::Code => {
                let receiver = self.nodes[x.0].receiver.filter(|_| !is(Mark::Strip)).map(|it| it.0);
                Type::Code { parts: shape.parts.to_vec(), is_stored: is(Mark::Strip), receiver }
            }
            Head::Constructor => Type::Constructor(shape.parts[..shape.parts.len() - 1].to_vec()),
            Head::Array => Type::Array(shape.parts[0]),
            Head::Map => Type::Map(shape.parts[0]),
            Head::Object => {
                let qualifier = match (is(Mark::Proto), is(Mark::Concrete)) {
                    (true, _) => Qualifier::Prototypal { mr: row(Row::Mr), mw: row(Row::Mw) },
                    (_, true) => Qualifier::Concrete,
                    _ => Qualifier::Abstract,
                };
                Type::Object { r: row(Row::R), w: row(Row::W), qualifier }
            }
        }
    }

    /// Each `X ≤ Y`.
    pub(crate) fn flows_found(&self) -> impl Iterator<Item = (X, X)> {
        self.nodes.iter().enumerate().flat_map(|(x, node)| node.above.iter().map(move |edge| (X(x), edge.0)))
    }

    pub(crate) fn signatures(&self) -> Signatures {
        let line = |var: crate::syntax::tree::Var| (self.program.name(var).to_string(), self.show(X(var.0)));
        self.program.globals().into_iter().map(line).collect()
    }

    pub(crate) fn show(&self, x: X) -> String {
        Speller { solver: self, open: Vec::new(), cycles: 0, room: LONGEST_TYPE }.ty(x)
    }
}

struct Speller<'a, 'p, 't> {
    solver: &'a Solver<'p, 't>,
    /// The classes of equal variables whose types are being written, each with its name if it has been met again.
    open: Vec<(usize, Option<String>)>,
    cycles: usize,
    room: usize,
}

impl Speller<'_, '_, '_> {
    fn ty(&mut self, x: X) -> String {
        let class = self.solver.equal.find(x.0);
        if let Some((_, name)) = self.open.iter_mut().find(|it| it.0 == class) {
            self.cycles += usize::from(name.is_none());
            return name.get_or_insert_with(|| cycle(self.cycles - 1)).clone();
        } else if self.room == 0 {
            return "…".into();
        }
        self.room = self.room.saturating_sub(8);
        self.open.push((class, None));
        let text = grow(|| self.root(x));
        match self.open.pop() {
            Some((_, Some(name))) => format!("μ{name}. {text}"),
            _ => text,
        }
    }

    fn signature(&mut self, parts: &[X], arrow: &str) -> String {
        let mut parts: Vec<String> = parts.iter().map(|&x| self.ty(x)).collect();
        let result = parts.pop().unwrap_or_default();
        format!("({}) {arrow} {result}", parts.join(", "))
    }

    fn root(&mut self, x: X) -> String {
        let names = |row: &Fields| row.keys().map(|name| key(name.as_str())).collect::<Vec<_>>().join(", ");
        let rows = |left: String, right: String| [left, "|".into(), right].join(" ").trim().to_owned();
        match self.solver.ascribe(x) {
            Type::Base(word) => word.into(),
            Type::Code { parts, is_stored: true, .. } => format!("[·]{}", self.signature(&parts, "⇒")),
            Type::Code { parts, receiver: Some(r), .. } => {
                format!("[{}]{}", self.ty(r), self.signature(&parts, "⇒"))
            }
            Type::Code { parts, .. } => self.signature(&parts, "→"),
            Type::Constructor(parts) => format!("new {}", self.signature(&parts, "→")),
            Type::Array(element) => match self.ty(element) {
                text if text.contains(' ') => format!("({text})[]"),
                text => format!("{text}[]"),
            },
            Type::Map(element) => format!("Map<{}>", self.ty(element)),
            Type::Object { r, w, qualifier } => {
                let fields: Vec<_> =
                    r.iter().map(|(name, &x)| format!("{}: {}", key(name.as_str()), self.ty(x))).collect();
                let qualifier = match qualifier {
                    Qualifier::Prototypal { mr, mw } => format!("P({})", rows(names(&mr), names(&mw))),
                    Qualifier::Concrete => "NC".into(),
                    Qualifier::Abstract => "NA".into(),
                };
                format!("{{ {} }} {qualifier}", rows(fields.join(", "), names(&w)))
            }
        }
    }
}
