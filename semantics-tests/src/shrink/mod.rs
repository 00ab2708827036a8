//! Shrinking. quickcheck's own loop has no budget and follows any failure, so this one takes its place.

mod core;
mod declarations;
pub(crate) mod expressions;

use kafka_sources::Convertibility;
use kafka_sources::syntax::{self, ExprKind, Part, TypeKind};

/// A change that may make a program smaller. It need not keep it well-typed.
pub type Edit<T> = Box<dyn Fn(&mut T)>;

/// A program in any language, as the fuzzer needs to know it.
pub trait Case: Clone + 'static {
    /// The extension of its file, without the dot. A comment in that file starts with `//`.
    const EXTENSION: &'static str;

    /// The text of its file.
    fn text(&self) -> String;

    /// The measure that shrinking brings down.
    fn size(&self) -> usize;

    /// The changes to try on it, the boldest first.
    fn edits(&self) -> Vec<Edit<Self>>;
}

/// The smallest variant of `case` found that `keep` holds of. Each variant on the way is strictly smaller than
/// the one before, and `keep` is asked at most `budget` times.
pub fn shrink<T: Case>(case: &T, mut budget: usize, mut keep: impl FnMut(&T) -> bool) -> T {
    let (mut best, mut size, mut edits) = (case.clone(), case.size(), case.edits());
    // After a success the search goes on from the same place in the list, and ends after a whole round in vain.
    let (mut next, mut in_vain) = (0, 0);
    while budget > 0 && in_vain < edits.len() {
        next %= edits.len();
        let mut candidate = best.clone();
        edits[next](&mut candidate);
        let smaller = candidate.size() < size;
        budget -= usize::from(smaller);
        if smaller && keep(&candidate) {
            (size, edits, in_vain) = (candidate.size(), candidate.edits(), 0);
            best = candidate;
        } else {
            (next, in_vain) = (next + 1, in_vain + 1);
        }
    }
    best
}

/// As [`shrink`], among the source programs that `relation` accepts.
pub fn shrink_source(
    program: &syntax::Program,
    relation: &dyn Convertibility,
    budget: usize,
    mut keep: impl FnMut(&syntax::Program) -> bool,
) -> syntax::Program {
    shrink(program, budget, |candidate| {
        kafka_sources::check(candidate).is_ok_and(|checked| checked.accept(relation).is_ok())
            && keep(candidate)
    })
}

/// The weight of a class, and of a member, a function or a statement, each of which costs a line.
const CLASS: usize = 12;
const LINE: usize = 8;

impl Case for syntax::Program {
    const EXTENSION: &'static str = "source";

    fn text(&self) -> String {
        self.to_string()
    }

    fn size(&self) -> usize {
        let functions = |all: &[syntax::Function]| all.iter().map(|f| LINE + f.params.len()).sum::<usize>();
        let mut size = functions(&self.functions) + LINE * self.aliases.len();
        for class in &self.classes {
            size += CLASS + functions(&class.methods) + functions(class.constructor.as_slice());
            size += LINE * class.fields.len() + class.implements.len() + 2 * class.extends.iter().len();
        }
        self.walk(&mut |part| {
            size += match part {
                Part::Type(t) if *t.kind == TypeKind::Any => 1,
                Part::Type(t) if matches!(*t.kind, TypeKind::Like(_)) => 3,
                Part::Type(_) => 2,
                Part::Expr(e) => match &*e.kind {
                    ExprKind::Var(_) => 1,
                    ExprKind::This | ExprKind::As(..) => 2,
                    ExprKind::Block(statements) => 1 + LINE / 2 * statements.len(),
                    ExprKind::Object(fields, methods) => 3 + LINE * fields.len() + functions(methods),
                    _ => 3,
                },
            };
        });
        size
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        let mut edits = declarations::edits(self);
        edits.extend(expressions::edits(self));
        edits
    }
}
