//! The classes that objects have, by number, and the classes that casts generate.
//!
//! The calculus makes a fresh class at each behavioral cast. No program can tell two alike ones apart, so here
//! they are one.

use std::sync::Arc;

use kafka_core::{
    CastContext, CastKind, Class, ClassTable, Effect, Expr, ExprKind, Generated, Name, Reason, Rules,
    Signature, Subtyping, Type, grow,
};
use rustc_hash::FxHashMap;

use crate::numbering::{ClassId, Numbering, SelectorId};

/// The words of a wrapper before its row and its label.
pub(crate) const WRAPPER_WORDS: usize = 4;
/// The class in the header of a row or a label. Such a header holds its size in place of a site.
pub(crate) const RECORD: ClassId = 0;

/// A class, and the layout of its objects.
#[derive(Clone)]
pub(crate) struct Shape {
    pub class: Arc<Class>,
    /// The class that its objects were created with, unless they are wrappers.
    pub born: Name,
    /// The words in an object.
    pub size: usize,
    /// The place of an object's elements.
    pub row: Option<usize>,
    /// Unless a cast has made it: that place again, and the number of the elements' type.
    pub own_row: Option<(u32, u32)>,
    /// Whether its objects are of no sort that has an equality or an emptiness of its own.
    pub is_plain: bool,
    /// Whether its objects are equal just if the strings in their one field are, as symbols are.
    pub is_atom: bool,
    /// For a wrapper, the cast that makes it.
    pub made_by: Option<SelectorId>,
}

impl Shape {
    pub fn is_wrapper(&self) -> bool {
        self.made_by.is_some()
    }
}

/// A kind of cast and a target, and their number.
pub(crate) type Request = (SelectorId, CastKind, Type);

/// An [`Effect`], with its class generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    Keep,
    Wrap(ClassId),
    /// The wrapper's class, and the class of what it wraps.
    Rewrap(ClassId, ClassId),
    Become(ClassId),
}

/// Why a cast has no plan.
pub(crate) enum Refusal {
    Stuck(Reason),
    Impossible(&'static str),
}

/// All that a generated class can depend on, beside the kind of cast and its target.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    /// Under KafKa's own casts, the signatures. So a chain of any length needs only a few classes.
    Signatures(Vec<(Name, Signature)>),
    Wrapped(ClassId),
    Replaced(ClassId),
}

pub(crate) struct Classes {
    pub table: ClassTable,
    pub subtyping: Subtyping,
    /// Whether only KafKa's own casts run.
    pub standard: bool,
    shapes: Vec<Shape>,
    named: FxHashMap<Name, ClassId>,
    element_types: Numbering<Type>,
    sources: Numbering<(Source, SelectorId)>,
    generated: FxHashMap<u32, Vec<ClassId>>,
    /// The number in the latest generated name, and an estimate of the bytes that generated classes hold.
    serial: usize,
    pub footprint: usize,
}

impl std::ops::Index<ClassId> for Classes {
    type Output = Shape;

    fn index(&self, class: ClassId) -> &Shape {
        &self.shapes[(class - RECORD - 1) as usize]
    }
}

impl Classes {
    pub fn new(table: ClassTable, standard: bool) -> Self {
        Self {
            table,
            subtyping: Subtyping::default(),
            standard,
            shapes: Vec::new(),
            named: FxHashMap::default(),
            element_types: Numbering::default(),
            sources: Numbering::default(),
            generated: FxHashMap::default(),
            serial: 0,
            footprint: 0,
        }
    }

    /// The class of `new name(..)`.
    pub fn named(&mut self, name: Name) -> Option<ClassId> {
        if let Some(&id) = self.named.get(&name) {
            return Some(id);
        }
        let mut shape = self.layout(self.table.get(name)?.clone(), None);
        let elements = shape.class.elements.filter(|_| shape.class.generated.is_none());
        shape.own_row = shape.row.zip(elements).map(|(row, t)| (row as u32, self.element_types.number(t)));
        let id = self.add(shape);
        self.named.insert(name, id);
        Some(id)
    }

    fn layout(&self, class: Arc<Class>, made_by: Option<SelectorId>) -> Shape {
        let is_wrapper = made_by.is_some();
        let fields = if is_wrapper { WRAPPER_WORDS } else { 1 + class.fields.len() };
        let row = class.elements.map(|_| fields);
        let size = fields + usize::from(row.is_some()) + usize::from(is_wrapper || !self.standard);
        Shape {
            born: class.name,
            is_plain: matches!(class.sort(), "object" | "struct" | "error"),
            is_atom: matches!((class.sort(), &class.fields[..]), ("symbol", [only]) if !only.name.as_str().contains(' ')),
            class,
            size,
            row,
            own_row: None,
            made_by,
        }
    }

    fn add(&mut self, shape: Shape) -> ClassId {
        self.shapes.push(shape);
        RECORD + self.shapes.len() as ClassId
    }

    /// What a cast does to an object of `class`. `inner` is the class of what that wraps, or else its own.
    pub fn plan(
        &mut self,
        rules: &Rules,
        cast @ (_, kind, target): Request,
        class: ClassId,
        inner: ClassId,
    ) -> Result<Plan, Refusal> {
        let rule = rules.cast(kind).ok_or(Refusal::Impossible("a cast has no rule"))?;
        let own = self[class].class.clone();
        let effect = CastContext::new(&self.table, &mut self.subtyping, kind).apply(rule, &own, target);
        let field_names = |class: &Class| class.fields.iter().map(|field| field.name).collect::<Vec<_>>();
        Ok(match effect.map_err(Refusal::Stuck)? {
            Effect::Keep => Plan::Keep,
            Effect::Wrap(new) if new.fields.len() == 1 => Plan::Wrap(self.generate(new, class, cast, true)),
            Effect::Rewrap(new) if new.fields.len() == 1 => {
                Plan::Rewrap(self.generate(new, inner, cast, true), inner)
            }
            Effect::Become(new)
                if field_names(&new) == field_names(&own)
                    && new.elements.is_some() == own.elements.is_some() =>
            {
                Plan::Become(self.generate(new, class, cast, false))
            }
            _ => return Err(Refusal::Impossible("a cast generated a class with the wrong fields")),
        })
    }

    /// Adds `class` to K under a fresh name, unless its like is there. It `wraps` a `from`, or else replaces it.
    fn generate(
        &mut self,
        mut class: Class,
        from: ClassId,
        (selector, kind, target): Request,
        wraps: bool,
    ) -> ClassId {
        let old = self[from].clone();
        let source = match (self.standard, wraps) {
            (true, _) => {
                Source::Signatures(old.class.methods.iter().map(|m| (m.name, m.signature.clone())).collect())
            }
            (false, true) => Source::Wrapped(from),
            (false, false) => Source::Replaced(from),
        };
        let key = self.sources.number((source, selector));
        for &known in self.generated.get(&key).into_iter().flatten() {
            class.name = self[known].class.name;
            if self.standard || alike(&class, &self[known].class) {
                return known;
            }
        }
        class.generated = Some(Generated::new(old.class.name, kind, target));
        class.name = loop {
            self.serial += 1;
            let name = Name::from(format!("W{}", self.serial));
            if self.table.get(name).is_none() {
                break name;
            }
        };
        self.footprint += 1024 + 768 * class.methods.len();
        let class = Arc::new(class);
        self.table.push(class.clone());
        let id = self.add(if wraps {
            self.layout(class, Some(selector))
        } else {
            Shape { class, own_row: None, ..old }
        });
        self.generated.entry(key).or_default().push(id);
        id
    }
}

/// Equality that also heeds spans and the origins of casts, which errors and blame show.
fn alike(a: &Class, b: &Class) -> bool {
    fn same_notes(a: &Expr, b: &Expr) -> bool {
        let origin = |e: &Expr| if let ExprKind::Cast(cast, _) = e.kind() { Some(cast.origin) } else { None };
        let parts = || a.parts().zip(b.parts()).all(|(a, b)| same_notes(a, b));
        a.is(b) || (a.span() == b.span() && origin(a) == origin(b) && grow(parts))
    }
    let mut methods = a.methods.iter().zip(&b.methods).chain(a.private.iter().zip(&b.private));
    a == b && methods.all(|(m, n)| same_notes(&m.body, &n.body))
}
