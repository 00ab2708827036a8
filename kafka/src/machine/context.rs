//! Evaluation contexts, and finding the next redex.
//!
//! ```text
//! E ::= □ | a.f = E | new C(v.., E, e..) | E; e | E.m(e..) | v.m(v.., E, e..) | <t> E | <|t|> E
//!     | op(v.., E, e..) | var x = E; e | var x = v; E | x = E | if (E) .. | catch { E } | return E
//!     | try { E } catch (x) { e } | throw E
//! ```
//!
//! A context is a stack of frames. Substitution of arguments is put off, in an environment, so a call does not
//! copy the method's body. Each frame that is pushed here is paid for by the one step that pops it.

use smallvec::SmallVec;

use crate::{Address, Exit, Expr, ExprKind, Name, Span, Value};

/// An expression whose first parts have been reduced to `values`. With all that it needs, it is a redex.
#[derive(Clone, Debug)]
pub(super) struct Partial {
    pub expr: Expr,
    pub values: SmallVec<[Value; 2]>,
    /// Where each of those comes from, if the context follows that. Most do not, and a small frame is a fast one.
    sources: Option<Box<SmallVec<[Span; 2]>>>,
}

impl Partial {
    fn new(expr: Expr) -> Self {
        Self { expr, values: SmallVec::new(), sources: None }
    }

    pub fn sources(&self) -> &[Span] {
        self.sources.as_ref().map_or(&[], |sources| sources)
    }

    /// The part to reduce next, left to right.
    fn next(&self) -> Option<&Expr> {
        match (self.expr.kind(), self.values.len()) {
            (ExprKind::While(..), _) | (ExprKind::Seq(..) | ExprKind::If(..) | ExprKind::Try(..), 1) => None,
            (_, done) => self.expr.part(done),
        }
    }

    /// Whether this is `var x = v; ..`, so that x is in the environment.
    pub fn binds(&self) -> bool {
        matches!(self.expr.kind(), ExprKind::Let(..)) && !self.values.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Frame {
    Hole(Partial),
    /// The frames below belong to a caller, with this environment. Never two in a row: a tail call is free.
    Caller(Env),
}

#[derive(Clone, Debug)]
pub(super) enum Focus {
    Redex(Partial),
    Done(Value),
}

/// The pending substitution for `this` and the parameters, followed by the locals in scope.
#[derive(Clone, Debug)]
pub(super) struct Env {
    pub this: Option<Address>,
    /// Each with the place that its value comes from.
    pub vars: SmallVec<[(Name, Value, Span); 1]>,
    pub arity: usize,
    /// The latest call in the source that led here.
    pub call: Span,
    /// The calls under way, tail calls included.
    pub level: u32,
}

impl Default for Env {
    fn default() -> Self {
        Self { this: None, vars: SmallVec::new(), arity: 0, call: Span::NONE, level: 0 }
    }
}

impl Env {
    pub fn find(&self, x: Name) -> Option<usize> {
        self.vars.iter().rposition(|(name, ..)| *name == x)
    }

    /// The value that `e` is once the substitution is made. Reading a local is a step, so that is not one.
    pub fn value(&self, e: &Expr) -> Option<(Value, Span)> {
        match e.kind() {
            ExprKind::Value(value) => Some((value.clone(), e.span().or(self.call))),
            ExprKind::This => self.this.map(|a| (Value::Address(a), Span::NONE)),
            ExprKind::Var(x) => {
                self.find(*x).filter(|&i| i < self.arity).map(|i| (self.vars[i].1.clone(), self.vars[i].2))
            }
            _ => None,
        }
    }
}

/// E.
#[derive(Clone, Debug, Default)]
pub(super) struct Context {
    pub frames: imbl::Vector<Frame>,
    pub has_sources: bool,
    pub env: Env,
}

impl Context {
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Finds the redex of `E[e]`.
    pub fn enter(&mut self, e: Expr) -> Focus {
        match self.env.value(&e) {
            Some(value) => self.fill(value),
            None => self.descend(Partial::new(e)),
        }
    }

    /// Finds the redex of `E[v]`.
    pub fn fill(&mut self, value: (Value, Span)) -> Focus {
        loop {
            match self.frames.pop_back() {
                None => return Focus::Done(value.0),
                Some(Frame::Caller(env)) => self.env = env,
                Some(Frame::Hole(mut partial)) => {
                    self.supply(&mut partial, value);
                    return self.descend(partial);
                }
            }
        }
    }

    /// Finds the redex of `E[body]`, where `env` is to be substituted in the body.
    pub fn call(&mut self, body: Expr, env: Env) -> Focus {
        let caller = std::mem::replace(&mut self.env, env);
        if let Some(Frame::Hole(_)) = self.frames.back() {
            self.frames.push_back(Frame::Caller(caller));
        }
        self.enter(body)
    }

    /// Drops the frames up to and including the nearest `catch` of `exit` in this method, if there is one.
    pub fn unwind(&mut self, exit: Exit) -> bool {
        while let Some(Frame::Hole(partial)) = self.frames.pop_back() {
            if partial.binds() {
                self.env.vars.pop();
            } else if matches!(partial.expr.kind(), ExprKind::Catch(caught, ..) if *caught == exit) {
                return true;
            }
        }
        false
    }

    /// Whether a `try` is around the hole.
    pub fn is_trying(&self) -> bool {
        self.frames
            .iter()
            .rev()
            .any(|frame| matches!(frame, Frame::Hole(it) if matches!(it.expr.kind(), ExprKind::Try(..))))
    }

    /// Drops the frames up to and including the nearest `try`, if there is one, and gives that.
    pub fn unwind_to_try(&mut self) -> Option<Expr> {
        self.is_trying().then_some(())?;
        loop {
            match self.frames.pop_back()? {
                Frame::Caller(env) => self.env = env,
                Frame::Hole(partial) if partial.binds() => drop(self.env.vars.pop()),
                Frame::Hole(partial) if matches!(partial.expr.kind(), ExprKind::Try(..)) => {
                    return Some(partial.expr);
                }
                Frame::Hole(_) => {}
            }
        }
    }

    fn descend(&mut self, mut partial: Partial) -> Focus {
        while let Some(part) = partial.next() {
            match self.env.value(part) {
                Some(value) => self.supply(&mut partial, value),
                None => {
                    let inner = Partial::new(part.clone());
                    self.frames.push_back(Frame::Hole(std::mem::replace(&mut partial, inner)));
                }
            }
        }
        Focus::Redex(partial)
    }

    fn supply(&mut self, partial: &mut Partial, (value, source): (Value, Span)) {
        if let (ExprKind::Let(x, ..), []) = (partial.expr.kind(), partial.values.as_slice()) {
            self.env.vars.push((*x, value.clone(), source));
        }
        partial.values.push(value);
        if self.has_sources {
            partial.sources.get_or_insert_default().push(source);
        }
    }
}
