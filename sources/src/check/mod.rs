//! The source type checker.
//!
//! Types are syntax-directed, so one pass finds them all, whatever the semantics. It lowers the everyday
//! constructs to classes on the way, and lists each conversion that the program needs. A semantics then
//! accepts the program if its convertibility relation allows every conversion on the list.
//!
//! A semantics with a [`Discipline`] has the program checked again by that. Its rules are in `inference`,
//!`modifiers`, `flow`, `modules` and `unchecked`.

mod arrays;
mod calls;
mod classes;
mod closures;
mod constructors;
mod control;
mod exceptions;
mod expr;
mod fallbacks;
mod flow;
mod frame;
mod generics;
mod index;
mod inference;
mod intrinsics;
mod members;
mod modifiers;
mod modules;
mod names;
mod narrowing;
mod operators;
mod parameters;
mod probes;
mod templates;
mod top_level;
mod type_arguments;
mod types;
mod unchecked;
mod unions;
mod variables;
mod verdict;
mod width;

use std::rc::Rc;
use std::sync::Arc;

use frame::Frame;
pub use index::{Entry, Index};
use inference::{Inference, Inferred};
pub(crate) use intrinsics::is_intrinsic;
use kafka_core::text::Namer;
use kafka_core::{Diagnostic, Name, Op, Span, bad_operands, limits};
use members::Shape;
use names::Names;
use narrowing::Narrowing;
use rustc_hash::FxHashMap;
use types::Types;
use unchecked::Rigour;
use variables::Slot;
pub use verdict::Checked;
use verdict::{Conversion, Why};
pub use width::is_wide;

use crate::differences::{Phase, Point, Sort};
use crate::syntax::{self, Module, Part};
use crate::typed::{self, Class, Expr, Type};
use crate::{Discipline, Habits};

/// Types and lowers a program. The error is a refusal: the program is past a limit, or needs something that
/// KafKa does not model. Type errors are no refusal, and [`Checked::accept`] reports them.
pub fn check(source: &syntax::Program) -> Result<Checked, Diagnostic> {
    within_nesting(source)?;
    inference::passes(&Arc::new(source.clone()), Discipline::default())
}

/// The type and the definition at each place of a program, even an ill-typed one. The error is [`check`]'s.
pub fn index(source: &syntax::Program) -> Result<Index, Diagnostic> {
    within_nesting(source)?;
    let (source, index) = (Arc::new(source.clone()), Some(Index::default()));
    pass(&source, Discipline::default(), &Inferred::default(), index).map(|pass| pass.2.unwrap_or_default())
}

/// Checks a program once, with the types that an earlier pass has inferred, and gives those that this one infers.
fn pass(
    source: &Arc<syntax::Program>,
    discipline: Discipline,
    inferred: &Inferred,
    index: Option<Index>,
) -> Result<(Checked, Inferred, Option<Index>), Diagnostic> {
    let mut checker = Checker { index, ..Checker::new(source, discipline, inferred) };
    checker.declare_classes();
    checker.declare_functions();
    // Main comes first, because it fixes the types of the top-level variables.
    let mut main = checker.main();
    let mut classes = checker.bodies();
    classes.append(&mut checker.generated);
    classes.extend(checker.library_class());
    checker.list_classes(&mut classes, &mut main);
    if let Some(refusal) = checker.refusal.take() {
        return Err(refusal);
    }
    checker.marked_errors();
    checker.require_elements();
    checker.definite_assignment();
    let (kinds, restrictions) = (checker.kinds(), checker.restrictions());
    let (classes, modules) = (classes.into_iter().collect(), checker.modules);
    let checked = Checked {
        source: source.clone(),
        program: typed::Program { classes, main, dialect: source.dialect, modules, kinds, restrictions },
        errors: checker.errors,
        points: checker.points,
        conversions: checker.conversions,
        variables: checker.names.bindings.iter().map(|binding| binding.param.name).collect(),
        revealed: checker.revealed,
        like: checker.like,
        beyond: checker.beyond,
        public: checker.names.public,
    };
    Ok((checked, checker.inference.found, checker.index))
}

fn within_nesting(source: &syntax::Program) -> Result<(), Diagnostic> {
    let mut pending = Vec::with_capacity(32);
    source.parts(&mut |part| pending.push((part, 1)));
    while let Some((part, depth)) = pending.pop() {
        if depth > limits::SOURCE_NESTING {
            let (Part::Expr(&syntax::Expr { span, .. }) | Part::Type(&syntax::Type { span, .. })) = part;
            let message = format!("this nests deeper than the limit of {} levels", limits::SOURCE_NESTING);
            return Err(Diagnostic::new(span, message).help("split it up, with a sequence or more methods"));
        }
        part.parts(&mut |inner| pending.push((inner, depth + 1)));
    }
    Ok(())
}

/// What the context of an expression wants of it.
#[derive(Clone, Copy, Default)]
enum Want {
    /// Only its effects.
    Effect,
    /// A value of whatever type it has.
    #[default]
    Value,
    /// Only whether it counts as true.
    Truth,
    /// A value, but a literal function, array or object should have this type if it can.
    Like(Type),
    /// A value that will be converted to this type.
    Type(Type, Why),
    /// The same, as the enclosing function's result: `return e` here is just e.
    Result(Type, Why),
}

impl Want {
    /// The same want, of one member of its union.
    fn of(self, member: Type) -> Self {
        match self {
            Self::Like(Type::Union(_)) => Self::Like(member),
            Self::Type(Type::Union(_), why) | Self::Result(Type::Union(_), why) => Self::Type(member, why),
            _ => self,
        }
    }

    fn ty(self) -> Option<Type> {
        match self {
            Self::Effect | Self::Value | Self::Truth => None,
            Self::Like(t) | Self::Type(t, _) | Self::Result(t, _) => Some(t),
        }
    }
}

struct Checker<'a> {
    source: &'a syntax::Program,
    /// The discipline of the code at hand, and that of the program's own.
    discipline: Discipline,
    chosen: Discipline,
    habits: Habits,
    /// Whether the program's ints are JavaScript's numbers.
    has_doubles: bool,
    scope: Rc<generics::Scope>,
    templates: templates::Templates,
    fallbacks: fallbacks::Fallbacks,
    /// What the tests of classes look for.
    probes: Vec<probes::Probe>,
    inference: Inference<'a>,
    narrowing: Narrowing,
    modules: Vec<Module>,
    /// How much the code at hand is checked.
    rigour: Rigour,
    names: Names<'a>,
    types: Types<'a>,
    /// The members of every class so far, the user's classes in their order, and the finished generated ones.
    shapes: FxHashMap<Name, Rc<Shape<'a>>>,
    declared: Vec<Rc<Shape<'a>>>,
    generated: Vec<Class>,
    /// The classes that are instantiated without all their arguments in order.
    constructions: Vec<(Name, parameters::Given)>,
    class_names: Namer,
    /// The classes around the current expression, outermost first, and where each variable lives.
    frames: Vec<Frame>,
    slots: Vec<Option<Slot>>,
    temporaries: usize,
    nodes: usize,

    errors: Vec<Diagnostic>,
    points: Vec<(Span, Point)>,
    revealed: Vec<(Span, String)>,
    refusal: Option<Diagnostic>,
    conversions: Vec<Conversion>,
    like: Option<Span>,
    beyond: Option<(Span, &'static str)>,
    index: Option<Index>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a syntax::Program, discipline: Discipline, inferred: &'a Inferred) -> Self {
        let modules = modules::strengths(source, discipline);
        let names = Names::of(source, &modules, discipline.public_fields);
        Self {
            source,
            discipline,
            chosen: discipline,
            habits: source.dialect.habits,
            has_doubles: source.dialect.habits.has_doubles && (names.is_wide || names.divides),
            scope: Rc::default(),
            templates: Default::default(),
            fallbacks: Default::default(),
            probes: Vec::new(),
            revealed: Vec::new(),
            inference: Inference::new(inferred),
            narrowing: Narrowing::default(),
            modules,
            rigour: Rigour::of(discipline),
            slots: vec![None; names.bindings.len()],
            names,
            types: Types::default(),
            shapes: FxHashMap::default(),
            declared: Vec::new(),
            generated: Vec::new(),
            constructions: Vec::new(),
            class_names: Namer::new(|stem, n| format!("{stem} #{}", n + 1)),
            frames: Vec::new(),
            temporaries: 0,
            nodes: 0,
            errors: Vec::new(),
            points: Vec::new(),
            refusal: None,
            conversions: Vec::new(),
            like: None,
            beyond: None,
            index: None,
        }
    }

    /// Records a type error, and gives a stand-in of type ★ so that checking goes on without further errors.
    fn error(&mut self, error: Diagnostic) -> Expr {
        let span = error.span();
        if !self.is_checked(span) {
            return unchecked::failure(&error);
        }
        self.errors.push(self.at_site(error));
        stand_in(span)
    }

    /// Records the error that `op` does not take operands of these `types`.
    fn bad_operands(
        &mut self,
        op: &Op,
        types: &[Type],
        span: Span,
        advise: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Expr {
        self.points.push((
            span.or(self.site_span()),
            Point::Operands(op.clone(), types.iter().map(|&t| self.sort(t)).collect(), Phase::Check),
        ));
        self.error(advise(Diagnostic::new(span, bad_operands(op, types, self.source.dialect))))
    }

    /// ★, if that is what is wanted. The parts of a literal are then ★ too: were their types inferred, turning an
    /// annotation into ★ could make a program stricter.
    fn untyped(&self, want: Want) -> Option<Type> {
        let is_inferred =
            self.discipline.infers_variables && self.modules.is_empty() && !self.scope.is_library;
        let is_untyped = want.ty().is_none() && (self.scope.is_untyped || self.is_untyped_code());
        want.ty().filter(|&t| t == Type::Any && !is_inferred).or(is_untyped.then_some(Type::Any))
    }

    /// The members of the class that is wanted. Of a union, that is the first that `fits`.
    fn wanted(&self, want: Want, fits: impl Fn(&Shape<'a>) -> bool) -> Option<Rc<Shape<'a>>> {
        let t = want.ty()?;
        let mut shapes = t.alternatives().iter().filter_map(|t| Some(self.shape(t.class()?)));
        shapes.clone().find(|shape| fits(shape)).or_else(|| shapes.next().filter(|_| shapes.next().is_none()))
    }

    fn sort(&self, t: Type) -> Sort {
        Sort::of(t, |class| {
            self.shapes
                .get(&class)
                .map(|k| (k.elements.is_some(), k.methods.iter().map(|m| m.name).collect()))
        })
    }

    fn refuse(&mut self, refusal: Diagnostic) {
        self.refusal.get_or_insert(refusal);
    }

    /// Notes a construct that the paper's language lacks. `what` is a plural.
    fn extension(&mut self, span: Span, what: &'static str) {
        if self.beyond.is_none_or(|(first, _)| span < first) {
            self.beyond = Some((span, what));
        }
    }

    /// Counts `nodes` more expressions or members. False once the program has been refused.
    fn spend(&mut self, nodes: usize, span: Span) -> bool {
        self.nodes += nodes;
        if self.nodes > limits::SOURCE_NODES && self.refusal.is_none() {
            let limit = limits::SOURCE_NODES;
            let message = format!("the program has more than the limit of {limit} expressions and members");
            self.refuse(
                Diagnostic::new(span, message).note("inherited members count once for each subclass"),
            );
        }
        self.refusal.is_none()
    }

    /// A name for a generated class that is `stem` if possible, and that no other class has.
    fn class_name(&mut self, stem: &str) -> Name {
        self.class_names.fresh_if(&shorten(stem), |name| !self.types.is_declared(name))
    }

    /// A name for a generated local that no variable of the user's has.
    fn temporary(&mut self, role: &str) -> Name {
        self.temporaries += 1;
        format!("{} #{}", shorten(role), self.temporaries).into()
    }

    /// "there is no `what` x", with the nearest of the `known` names.
    fn unknown(
        &mut self,
        what: &str,
        name: Name,
        span: Span,
        known: impl Iterator<Item = &'static str>,
    ) -> Expr {
        let mut error = Diagnostic::new(span, format!("there is no {what} {name}"));
        if self.errors.len() < verdict::MOST_ERRORS {
            error = crate::suggesting(error, name.as_str(), known.chain(self.source.dialect.real_names()));
        }
        // Even an untyped module must bind its names.
        self.errors.extend((!self.modules.is_empty()).then(|| error.clone()));
        self.error(error)
    }
}

fn stand_in(span: Span) -> Expr {
    Expr::void(span).seen_as(Type::Any)
}

/// Keeps a generated name well within the limit on names.
fn shorten(text: &str) -> String {
    let end = text.floor_char_boundary(limits::NAME_BYTES / 2);
    if end < text.len() { format!("{}…", &text[..end]) } else { text.to_owned() }
}
