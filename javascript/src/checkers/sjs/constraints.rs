//! The language of constraints.

use std::rc::Rc;

use kafka_core::text::count;
use kafka_core::{Name, Span};

use super::Solver;
use crate::checkers::inference::{Move, variable};

/// A type variable. The first ones are those of the program's bindings, in their order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct X(pub usize);

/// The five row variables of a type variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Row {
    /// The fields that can be read, and those that can be written.
    R,
    W,
    /// Those that its methods read and write.
    Mr,
    Mw,
    /// Where `R` and `Mr` meet, so that they agree.
    All,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Head {
    Object,
    Number,
    String,
    Boolean,
    Void,
    /// Its parts are the parameters and the result.
    Code,
    /// Its parts are the parameters, the instance and the prototype.
    Constructor,
    Array,
    Map,
}

/// The root of a type, without its rows and its marks.
#[derive(Clone)]
pub(crate) struct Shape {
    pub head: Head,
    pub parts: Rc<[X]>,
}

impl From<Head> for Shape {
    fn from(head: Head) -> Self {
        Self { head, parts: Rc::default() }
    }
}

impl Shape {
    pub fn new(head: Head, parts: impl IntoIterator<Item = X>) -> Self {
        Self { head, parts: parts.into_iter().collect() }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.head, self.parts.len()) == (other.head, other.parts.len())
    }

    /// "a number", or "a function of 2 parameters".
    pub fn words(&self) -> String {
        match self.head {
            Head::Object => "an object".into(),
            Head::Number => "a number".into(),
            Head::String => "a string".into(),
            Head::Boolean => "a boolean".into(),
            Head::Void => "no value".into(),
            Head::Code => format!("a function of {}", count(self.parts.len() - 1, "parameter")),
            Head::Constructor => format!("a constructor of {}", count(self.parts.len() - 2, "parameter")),
            Head::Array => "an array".into(),
            Head::Map => "a map".into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Proto,
    Concrete,
    Strip,
    Float,
}

/// What is checked only at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Criterion {
    NotMethod,
    NotProto,
    Nullable,
    IsInt,
    /// An operand of `+`.
    Summand,
}

/// Where a fact arose, for the errors.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub x: X,
    pub span: Span,
    /// Whether the code there makes a value, and whether it uses one.
    pub makes: bool,
    pub uses: bool,
    /// The member that it is about.
    pub name: Option<Name>,
}

impl Site {
    pub fn made(x: X, span: Span) -> Self {
        Self { x, span, makes: true, uses: false, name: None }
    }

    pub fn used(x: X, span: Span) -> Self {
        Self { x, span, makes: false, uses: true, name: None }
    }

    pub fn of(self, name: Name) -> Self {
        Self { name: Some(name), ..self }
    }
}

/// A field in the upper bound of a row variable, and how it got there.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    pub name: Name,
    pub field: X,
    /// The read, the write, or the literal that has the field.
    pub site: Site,
    pub is_write: bool,
    /// The call of a method that needs it.
    pub call: Option<Site>,
    /// The first object that has asked its parent for it.
    pub heir: Option<usize>,
}

/// Why one row variable is below another.
#[derive(Clone, Copy)]
pub(crate) enum Link {
    Plain,
    /// The upper one is of this object, and the lower one of its parent. The object's own fields are left out.
    Parent(usize),
    /// A method is called here.
    Call(Site),
}

/// An object literal, the instances of a constructor, or their prototype.
pub(crate) struct Object {
    pub x: X,
    pub span: Span,
    /// Its own fields, which are the lower bound of its `W`.
    pub fields: indexmap::IndexSet<Name>,
    /// The empty object has none, and ⟨⟩ is the lower bound of its `R` and its `Mr`.
    pub parent: Option<X>,
}

#[derive(Clone)]
pub(crate) enum Constraint {
    /// `Xˢ <: ⟨a: F⟩`.
    Needs(X, Row, Need),
    /// `⟨ā⟩ <: Xʷ`, for the object of this number.
    Has(usize),
    /// `Xˢ <: Yᵗ`.
    Below((X, Row), (X, Row), Link),
    /// `X ≤ Y`.
    Flow(X, X, Move),
    Equal(X, X),
    Shaped(Shape, Site),
    Marked(X, Mark, Site),
    /// `recv(X, R)`, for the method at the site.
    Receiver(X, X, Site),
    /// `attach(B, F, V)`, where the site is that of `B`.
    Attach(Site, X, X),
    Criterion(X, Criterion),
}

impl Solver<'_, '_> {
    /// A constraint as the paper writes it.
    pub(super) fn spell(&self, constraint: &Constraint) -> String {
        let v = |x: X| variable(self.program, self.nodes[x.0].span, x.0);
        let row = |x: X, row: Row| v(x) + ["ʳ", "ʷ", "ᵐʳ", "ᵐʷ", "ᵃˡˡ"][row as usize];
        let fields = |object: usize| {
            self.objects[object].fields.iter().map(Name::to_string).collect::<Vec<_>>().join(", ")
        };
        match constraint {
            &Constraint::Needs(x, s, need) => format!("{} <: ⟨{}: {}⟩", row(x, s), need.name, v(need.field)),
            &Constraint::Has(object) => {
                let own = &self.objects[object];
                format!("⟨{}⟩ <: {}", fields(object), row(own.x, own.parent.map_or(Row::R, |_| Row::W)))
            }
            &Constraint::Below((x, s), (y, t), Link::Parent(object)) => {
                format!("{} <: {} ∖ {{{}}}", row(x, s), row(y, t), fields(object))
            }
            &Constraint::Below((x, s), (y, t), _) => format!("{} <: {}", row(x, s), row(y, t)),
            &Constraint::Flow(x, y, _) => format!("{} ≤ {}", v(x), v(y)),
            &Constraint::Equal(x, y) => format!("{} = {}", v(x), v(y)),
            Constraint::Shaped(Shape { head, parts }, site) => {
                let head = ["object", "number", "string", "boolean", "void", "code", "ctor", "array", "map"]
                    [*head as usize];
                let parts = (!parts.is_empty())
                    .then(|| format!("({})", parts.iter().map(|&x| v(x)).collect::<Vec<_>>().join(", ")));
                format!("{} : {head}{}", v(site.x), parts.unwrap_or_default())
            }
            &Constraint::Marked(x, mark, _) => {
                format!("{} {}", ["proto", "concrete", "strip", "float"][mark as usize], v(x))
            }
            &Constraint::Receiver(x, r, _) => format!("recv({}, {})", v(x), v(r)),
            &Constraint::Attach(base, f, value) => format!("attach({}, {}, {})", v(base.x), v(f), v(value)),
            &Constraint::Criterion(x, criterion) => {
                format!(
                    "{} {}",
                    ["notmethod", "notproto", "nullable", "isint", "summand"][criterion as usize],
                    v(x)
                )
            }
        }
    }
}
