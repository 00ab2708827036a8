//! A first look at the program: what lies outside the fragment, and how each variable is used.

use std::collections::BTreeSet;

use kafka_core::{Diagnostic, Name, Span, grow};
use rustc_hash::FxHashSet;

use super::{Dialect, library};
use crate::syntax::refusal::{Refusal, Result, reject};
use crate::syntax::tree::{
    Binary, Binder, Expr, ExprKind, Form, Function, Literal, Loop, Program, Role, Stmt, StmtKind, Unary, Var,
    operator,
};
use crate::syntax::visit::Part;

/// Terms are as deep as the code, and are walked by plain recursion.
pub(super) const DEEPEST: usize = 1000;

/// The largest integer up to which JavaScript's arithmetic is exact.
pub(crate) const LARGEST: f64 = 9_007_199_254_740_992.0;

/// Refuses `constructs` that neither checker has.
pub(super) fn outside<T>(constructs: &str, span: Span, instead: &str) -> Result<T> {
    let error: Diagnostic = kafka_core::Refusal::of(constructs, "")
        .saying(span, format!("{constructs} are outside two-phase and rsc"));
    Err(Refusal::Unsupported(error.help(instead)))
}

#[derive(Default)]
pub(super) struct Survey {
    pub assigned: FxHashSet<Var>,
    pub captured: FxHashSet<Var>,
    /// Those on which `push` or `pop` is called.
    pub growing: FxHashSet<Var>,
    /// The numbers of arguments that are looked at.
    pub counted: FxHashSet<Var>,
    pub integers: BTreeSet<i128>,
    pub strings: BTreeSet<Name>,
    /// The classes in whose methods `this` may get another name.
    pub leaking: FxHashSet<Name>,
    /// The `var`s that have been declared, and those of them in loops.
    declared: FxHashSet<Var>,
    repeated: Vec<Var>,
}

#[derive(Clone, Copy)]
struct Place<'p> {
    program: &'p Program,
    dialect: Dialect,
    function: Option<&'p Function>,
    class: Option<Name>,
    depth: usize,
    in_loop: bool,
    before_dot: bool,
}

impl Survey {
    pub fn of(program: &Program, dialect: Dialect) -> Result<Self> {
        let mut survey = Self::default();
        let top = Place {
            program,
            dialect,
            function: None,
            class: None,
            depth: 0,
            in_loop: false,
            before_dot: false,
        };
        survey.part(Part::Block(&program.body), top)?;
        match survey.repeated.iter().find(|var| survey.captured.contains(var)) {
            Some(&var) => outside(
                "`var`s that a function captures in a loop",
                program.binding(var).name.span,
                "write `let`",
            ),
            None => Ok(survey),
        }
    }

    fn part<'p>(&mut self, part: Part<'p>, at: Place<'p>) -> Result<()> {
        let mut inner = Place { depth: at.depth + 1, before_dot: false, ..at };
        match part {
            Part::Expr(Expr { span, .. }) | Part::Stmt(Stmt { span, .. }) if at.depth > DEEPEST => {
                return outside(
                    "programs that nest so deeply",
                    *span,
                    "name a part with a function or a variable",
                );
            }
            Part::Expr(e) => {
                inner.before_dot = matches!(*e.kind, ExprKind::Member(..));
                self.expr(e, at)?
            }
            Part::Stmt(statement) => self.statement(statement, &mut inner)?,
            Part::Function(function) => (inner.function, inner.in_loop) = (Some(function), false),
            Part::Block(_) => {}
        }
        let mut result = Ok(());
        part.parts(&mut |part| {
            result = std::mem::replace(&mut result, Ok(())).and_then(|()| grow(|| self.part(part, inner)))
        });
        result
    }

    fn statement(&mut self, statement: &Stmt, at: &mut Place<'_>) -> Result<()> {
        let span = statement.span;
        match &*statement.kind {
            StmtKind::Switch(..) => return outside("`switch` statements", span, "write `if` and `else`"),
            StmtKind::Try(_) => {
                return outside("`try` statements", span, "return a value that stands for the failure");
            }
            StmtKind::Loop(Loop { tests_first: false, .. }) => {
                return outside("`do` loops", span, "write `while`");
            }
            StmtKind::Loop(_) => at.in_loop = at.dialect.needs_rsc("loops", span).map(|()| true)?,
            StmtKind::Class(class) => at.class = Some(class.name.name),
            StmtKind::Declare(it)
                if at.program.binding(it.var).role == Role::Parameter || !self.declared.insert(it.var) =>
            {
                return outside("repeated `var`s", it.span, "assign the variable, or write `let`");
            }
            StmtKind::Declare(it)
                if at.in_loop && at.program.binding(it.var).role == Role::Variable(Binder::Var) =>
            {
                self.repeated.push(it.var)
            }
            _ => {}
        }
        Ok(())
    }

    fn expr(&mut self, e: &Expr, at: Place<'_>) -> Result<()> {
        let (span, program) = (e.span, at.program);
        match &*e.kind {
            ExprKind::Unbound(name) => return reject(span, format!("there is no variable called `{name}`")),
            ExprKind::Literal(Literal::Number(n))
                if n.fract() != 0.0 || n.abs() > LARGEST || program.source(span).starts_with("0x") =>
            {
                return outside(
                    "numbers other than decimal integers",
                    span,
                    "write a whole number up to 2⁵³",
                );
            }
            ExprKind::Literal(Literal::Number(n)) => _ = self.integers.insert(*n as i128),
            ExprKind::Literal(Literal::String(text)) => _ = self.strings.insert(Name::new(text)),
            ExprKind::Literal(Literal::Native(_)) => {
                return outside("tests for the library's classes", span, "name a class of the program");
            }
            ExprKind::Unary(Unary::Minus, operand)
                if let ExprKind::Literal(Literal::Number(n)) = *operand.kind =>
            {
                self.integers.insert(-(n as i128));
            }
            ExprKind::Unary(Unary::BitNot, _) => return outside("bit operators", span, "use arithmetic"),
            ExprKind::Binary(_, op @ (Binary::LooseEq | Binary::LooseNe), _) => {
                return outside("loose equalities", span, &format!("write `{}=`", operator(*op).0));
            }
            ExprKind::Binary(
                _,
                Binary::BitAnd
                | Binary::BitOr
                | Binary::BitXor
                | Binary::Shl
                | Binary::Shr
                | Binary::UnsignedShr,
                _,
            ) => {
                return outside("bit operators", span, "use arithmetic");
            }
            ExprKind::Library(builtin, _) if !library::has(builtin) => {
                let name = format!("{}.{}", builtin.owner, builtin.name);
                return outside(
                    &format!("calls of `{}`", name.trim_start_matches('.')),
                    span,
                    "declare a function with a signature",
                );
            }
            ExprKind::Object(properties) => {
                at.dialect.needs_rsc("objects", span)?;
                if let Some((name, _)) = properties
                    .iter()
                    .find(|it| matches!(&*it.1.kind, ExprKind::Function(f) if f.form == Form::Method))
                {
                    return outside(
                        "methods of an object literal",
                        name.span,
                        "write a field that holds an arrow function",
                    );
                }
            }
            ExprKind::New(..) if !program.source(span).ends_with(')') => {
                return outside("uses of `new` without arguments", span, "add `()`");
            }
            ExprKind::Assign(place, _) => {
                at.dialect.needs_rsc("assignments", span)?;
                self.assigned.extend(if let ExprKind::Var(var) = *place.kind { Some(var) } else { None });
            }
            ExprKind::Member(object, name)
                if let ("push" | "pop", ExprKind::Var(var)) = (name.name.as_str(), &*object.kind) =>
            {
                self.growing.insert(*var);
            }
            &ExprKind::Var(var) | &ExprKind::Super { this: var, .. } => {
                let role = program.binding(var).role;
                let is_captured = at.function.map_or(at.class.is_some(), |it| !it.locals.contains(&var.0));
                self.captured.extend((is_captured && role != Role::Temporary).then_some(var));
                self.counted.extend((role == Role::Temporary).then_some(var));
                let is_receiver = at.before_dot || matches!(*e.kind, ExprKind::Super { .. });
                self.leaking.extend(at.class.filter(|_| role == Role::This && (is_captured || !is_receiver)));
                if at.function.is_some_and(|it| it.form == Form::Plain) && role == Role::This {
                    return outside(
                        "uses of `this` in a plain function",
                        span,
                        "pass the object as a parameter",
                    );
                }
            }
            _ => {}
        }
        Ok(())
    }
}
