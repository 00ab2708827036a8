//! `⟦e⟧` and `⟦e⟧t`, rule by rule. The tree is that of the calls which the semantics makes, so it suits a plug-in's too.

use std::sync::{Mutex, MutexGuard, PoisonError};

use kafka_core::{Class, Expr, Method, Program, Rules, Signature, Type};
use kafka_sources::{Convertibility, Discipline, typed as source};
use kafka_translations::{Semantics, Translator, translate};

use super::source::Body;
use super::spell::{self, Speller, is_top};
use super::{Claim, DEEPEST, Proof, Section, title};

pub(super) fn section(semantics: &dyn Semantics, program: &source::Program, body: Body<'_>) -> Section {
    let speller = Speller(program.dialect);
    let watcher = Watcher { semantics, speller, main: &program.main, body, notes: Mutex::default() };
    let core = translate(&watcher, program);
    let mut premises = std::mem::take(&mut watcher.notes().found);
    let (proof, text) = match body {
        Some((class, m)) => {
            // A semantics may add methods to the class, such as a guard, and rename the one behind it.
            let is_own = |it: &&Method| {
                it.arity() == m.arity()
                    && (it.name == m.name || it.name.as_str().ends_with(&format!(" {}", m.name)))
            };
            let mut own = Class::new(class.name, Vec::new(), Vec::new());
            if let Some(made) = core.classes.get(class.name) {
                [own.methods, own.private] =
                    [&made.methods, &made.private].map(|all| all.iter().filter(is_own).cloned().collect());
            }
            let header = |it: &Method| {
                let params: Vec<String> = it.signature.params().iter().map(ToString::to_string).collect();
                format!("{}({}): {}", it.name, params.join(", "), it.signature.result())
            };
            let headers: Vec<String> = own.methods.iter().chain(&own.private).map(header).collect();
            let claim = Claim::Becomes(
                speller.member(m.name, &m.signature),
                None,
                crate::view::clip(&headers.join(", "), 120),
            );
            (Proof::by("Method", claim, premises).at(m.span), own.to_string())
        }
        None => {
            let whole = Claim::Becomes(speller.expr(&program.main), None, spell::core(&core.main));
            let text = Program::new(Default::default(), core.main).to_string();
            (premises.pop().unwrap_or_else(|| Proof::given(whole)), text)
        }
    };
    let (heading, core) = (format!("Translation of {}", title(body)), Some(text.trim_end().to_owned()));
    Section { heading, context: None, proof, core }
}

/// A semantics that notes what another makes of one body.
struct Watcher<'a> {
    semantics: &'a dyn Semantics,
    speller: Speller,
    main: &'a source::Expr,
    body: Body<'a>,
    notes: Mutex<Notes>,
}

#[derive(Default)]
struct Notes {
    /// How many rules are under way in that body, if the translation is there.
    depth: Option<usize>,
    /// The finished premises of the innermost of those, and what the last of them gave.
    found: Vec<Proof>,
    last: Option<Expr>,
}

impl Watcher<'_> {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes the rules that `work` applies, if that `is_body`.
    fn within<T>(&self, is_body: bool, work: impl FnOnce() -> T) -> T {
        if !is_body {
            return work();
        }
        self.notes().depth = Some(0);
        let done = work();
        self.notes().depth = None;
        done
    }

    /// `⟦e⟧`, or `⟦e⟧t` for the type that is `wanted`, as `work` gives it.
    fn apply(&self, e: &source::Expr, wanted: Option<source::Type>, work: impl FnOnce() -> Expr) -> Expr {
        let depth = self.notes().depth;
        let Some(depth) = depth.filter(|&depth| depth <= DEEPEST) else { return work() };
        let siblings = std::mem::take(&mut self.notes().found);
        self.notes().depth = Some(depth + 1);
        let core = work();
        let mut notes = self.notes();
        let mut premises = std::mem::replace(&mut notes.found, siblings);
        // A sequence is translated from its end.
        if matches!(*e.kind, source::ExprKind::Block(..)) {
            premises.reverse();
        }
        let is_kept = notes.last.replace(core.clone()).is_some_and(|inner| inner.is(&core));
        notes.depth = Some(depth);
        let claim =
            Claim::Becomes(self.speller.expr(e), wanted.map(|t| self.speller.ty(t)), spell::core(&core));
        let proof = match wanted {
            _ if is_top(e) => return core,
            _ if depth == DEEPEST => Proof::given(claim).remarking("not shown"),
            Some(_) if is_kept => Proof::by("Keep", claim, premises),
            Some(_) => {
                Proof::by("Convert", claim, premises).remarking(format!("from {}", self.speller.ty(e.ty)))
            }
            None => Proof::by(spell::rule(e), claim, premises),
        };
        notes.found.push(proof.at(e.span));
        core
    }
}

impl Semantics for Watcher<'_> {
    fn convert(&self, tr: &mut Translator<'_>, e: &source::Expr, t: source::Type) -> Expr {
        self.apply(e, Some(t), || self.semantics.convert(tr, e, t))
    }

    fn expr(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        let is_body = self.body.is_none() && std::ptr::eq(e, self.main) && self.notes().depth.is_none();
        self.within(is_body, || self.apply(e, None, || self.semantics.expr(tr, e)))
    }

    fn method(&self, tr: &mut Translator<'_>, m: &source::Method) -> Vec<Method> {
        self.within(self.body.is_some_and(|it| std::ptr::eq(it.1, m)), || self.semantics.method(tr, m))
    }

    fn name(&self) -> &'static str {
        self.semantics.name()
    }

    fn convertibility(&self) -> &dyn Convertibility {
        self.semantics.convertibility()
    }

    fn discipline(&self) -> Option<Discipline> {
        self.semantics.discipline()
    }

    fn condition(&self, tr: &mut Translator<'_>, e: &source::Expr) -> Expr {
        self.semantics.condition(tr, e)
    }

    fn ty(&self, t: source::Type) -> Type {
        self.semantics.ty(t)
    }

    fn stored(&self, t: source::Type) -> source::Type {
        self.semantics.stored(t)
    }

    fn signatures(&self, signature: &source::Signature) -> Vec<Signature> {
        self.semantics.signatures(signature)
    }

    fn class(&self, tr: &mut Translator<'_>, class: &source::Class) -> Vec<Class> {
        self.semantics.class(tr, class)
    }

    fn program(&self, tr: &mut Translator<'_>, core: Program) -> Program {
        self.semantics.program(tr, core)
    }

    fn rules(&self) -> Rules {
        self.semantics.rules()
    }
}
