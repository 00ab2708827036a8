//! What a semantics is.

use std::sync::Arc;

use kafka_core::{
    Base, Class, ClassTable, Diagnostic, Expr, Method, Program, Rules, Signature, Subtyping, Type,
};
use kafka_sources::{Checked, Convertibility, Discipline, Relations, typed as source};

use crate::Departure;

/// A gradual type system: a convertibility relation, and a translation to KafKa.
///
/// The provided methods keep every type and translate each form to its like, so a semantics states only how
/// it differs. It must take every program that its relation accepts to a well-typed one.
pub trait Semantics: Send + Sync {
    /// Its name for `-s` and in `expect` lines, in lower case.
    fn name(&self) -> &'static str;

    /// Its name in a table.
    fn title(&self) -> &'static str {
        self.name()
    }

    /// Other names for `-s`.
    fn aliases(&self) -> &'static [&'static str] {
        &[]
    }

    /// `s ⇒ t`.
    fn convertibility(&self) -> &dyn Convertibility;

    /// The rules by which its programs are typed, if they are not the paper's.
    fn discipline(&self) -> Option<Discipline> {
        None
    }

    /// `[e]t`: e, where a t is wanted.
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr;

    /// `[e]`.
    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        tr.usual(e)
    }

    /// The test of an `if` or a `while`, at the core type bool.
    fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        tr.base(e, Base::Bool)
    }

    /// `t°`: the core type of an expression of source type t.
    fn ty(&self, t: source::Type) -> Type {
        t.erased()
    }

    /// The type at which a field, an element, a parameter or a result that is declared `t` is kept.
    fn stored(&self, t: source::Type) -> source::Type {
        t
    }

    /// The core methods for a source method.
    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        vec![tr.usual_method(m)]
    }

    /// The signatures of those methods, which [`Translator::is_core_subtype`] needs before they exist.
    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        vec![signature.map(|t| self.ty(self.stored(t)))]
    }

    /// The core classes for a source class.
    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        vec![tr.usual_class(class)]
    }

    /// The whole translation, given that of each class and of the main expression.
    fn program(&self, _: &mut Translator<'_>, core: Program) -> Program {
        core
    }

    /// The meaning of the casts that the translation emits.
    fn rules(&self) -> Rules {
        Rules::default()
    }

    /// If it stands for a real language, the rules that one of the paper's semantics lacks. They are the causes
    /// that a difference between two verdicts is put down to.
    fn departures(&self) -> Vec<Departure> {
        Vec::new()
    }

    /// The same semantics without one of those, if that can be taken away.
    fn without(&self, _: Departure) -> Option<Arc<dyn Semantics>> {
        None
    }
}

/// `[K] [e]`, for a program that the semantics has accepted by its discipline.
pub fn translate(semantics: &dyn Semantics, program: &source::Program) -> Program {
    let mut tr = Translator::new(semantics, program);
    let classes = program.classes.iter().flat_map(|class| semantics.class(&mut tr, class)).collect();
    let core = Program::new(classes, tr.expr(&program.main));
    semantics.program(&mut tr, core)
}

/// The translation of a program, or the errors for which the semantics rejects it.
pub fn compile(semantics: &dyn Semantics, checked: &Checked) -> Result<Program, Vec<Diagnostic>> {
    let checked = checked.by(semantics.discipline()).map_err(|refusal| vec![refusal])?;
    Ok(translate(semantics, checked.accept(semantics.convertibility())?))
}

/// A translation under way. Its methods recurse through the [`Semantics`], so an override applies at any depth.
pub struct Translator<'a> {
    pub(crate) semantics: &'a dyn Semantics,
    pub(crate) relations: Relations<'a>,
    /// The translated classes without their bodies, once they are needed.
    pub(crate) outline: Option<ClassTable<Type, ()>>,
    pub(crate) subtyping: Subtyping,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(semantics: &'a dyn Semantics, program: &'a source::Program) -> Self {
        Self { semantics, relations: Relations::new(program), outline: None, subtyping: Subtyping::default() }
    }
}
