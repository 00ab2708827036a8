//! The body of a method as C# statements: sequences, locals, conditionals, loops and jumps.
//!
//! A function here gives `None` where control never reaches the end of the code that it has written. What would
//! follow such code is left out.

use kafka_core::{Class, Diagnostic, Exit, Expr, ExprKind, Name, Span, Type, grow};

use crate::code::{Code, Form, Static};
use crate::lines::Lines;
use crate::names::Scope;
use crate::unit::Unit;

/// Inside this many blocks, control is written with `goto`, since deep nesting overflows a C# compiler's stack.
const DEEPEST: usize = 40;

/// The CLR numbers a method's variables in 16 bits, and the C# compiler needs a few of its own.
const MOST_VARIABLES: usize = 65_000;

/// Where the value of an expression goes.
#[derive(Clone)]
pub enum Sink {
    Nowhere,
    /// Out of the method, which has this result type.
    Return(Type),
    /// Into a temporary of this type.
    Variable(String, Type),
}

/// A `catch` around the code being written.
struct Catch {
    exit: Exit,
    sink: Sink,
    /// The label after it, once a jump needs one.
    label: Option<String>,
}

/// A method that is being written.
pub struct Body<'a> {
    pub unit: &'a Unit<'a>,
    pub out: &'a mut Lines,
    pub class: Option<&'a Class>,
    /// The parameters and the locals in scope, innermost last.
    pub variables: Vec<(Name, Code)>,
    scope: Scope,
    labels: Scope,
    catches: Vec<Catch>,
}

impl<'a> Body<'a> {
    pub fn new(
        unit: &'a Unit<'a>,
        out: &'a mut Lines,
        class: Option<&'a Class>,
        scope: Scope,
        variables: Vec<(Name, Code)>,
    ) -> Self {
        Self { unit, out, class, variables, scope, labels: Scope::default(), catches: Vec::new() }
    }

    /// Writes statements that return `e` as a `result`. The method is declared at `span`.
    pub fn compile(mut self, e: &Expr, result: Type, span: Span) -> Result<(), Diagnostic> {
        self.statement(e, &Sink::Return(result));
        if self.scope.len() > MOST_VARIABLES {
            let message = format!("in C# this code needs more than the limit of {MOST_VARIABLES} variables");
            return Err(Diagnostic::new(span, message).help("split it into several methods"));
        }
        Ok(())
    }

    /// Writes statements that give the value of `e` to `sink`.
    pub fn statement(&mut self, e: &Expr, sink: &Sink) -> Option<()> {
        self.sequence(e, |body, e| match (e.kind(), sink) {
            (ExprKind::If(_, test, yes, no), _) => body.conditional(test, yes, no, sink),
            (ExprKind::Catch(exit, _, inner), _) => body.catch(*exit, inner, sink),
            (ExprKind::Write(_, f, value), Sink::Nowhere) => {
                body.value(value).map(|code| body.write(*f, code))
            }
            _ => body.value(e).and_then(|code| body.deliver(code, sink)),
        })
    }

    /// Writes all but the last part of `e1; e2` and `var x: t = e1; e2`, in a loop, and leaves that to `last`.
    pub fn sequence<T>(
        &mut self,
        mut e: &Expr,
        last: impl FnOnce(&mut Self, &Expr) -> Option<T>,
    ) -> Option<T> {
        let outer = self.variables.len();
        let result = grow(|| {
            loop {
                e = match e.kind() {
                    ExprKind::Seq(first, rest) => self.statement(first, &Sink::Nowhere).map(|()| rest)?,
                    ExprKind::Let(x, t, init, rest) => self.local(*x, *t, init).map(|()| rest)?,
                    _ => return last(self, e),
                };
            }
        });
        self.variables.truncate(outer);
        result
    }

    fn local(&mut self, x: Name, t: Type, init: &Expr) -> Option<()> {
        let init = self.unit.subsume(self.value(init)?, t);
        let name = self.scope.fresh(x.as_str());
        self.out.line(format!("{} {name} = {init};", self.unit.ty(t)));
        self.variables.push((x, Code::new(name, Static::Of(t), Form::Place)));
        Some(())
    }

    fn deliver(&mut self, code: Code, sink: &Sink) -> Option<()> {
        match (sink, code.form) {
            (Sink::Return(t), _) => {
                self.out.line(format!("return {};", self.unit.subsume(code, *t)));
                return None;
            }
            (Sink::Variable(name, t), _) => {
                self.out.line(format!("{name} = {};", self.unit.subsume(code, *t)))
            }
            (Sink::Nowhere, Form::Fixed | Form::Place) => {}
            (Sink::Nowhere, Form::Call) => self.out.line(format!("{code};")),
            (Sink::Nowhere, Form::Prefix | Form::Infix) => _ = self.fix(code),
        }
        Some(())
    }

    /// Evaluates `code` now, into a temporary unless its value is fixed already.
    pub fn fix(&mut self, code: Code) -> Code {
        if code.form == Form::Fixed {
            return code;
        }
        let (declaration, temporary) = self.temporary(&code);
        self.out.line(declaration);
        temporary
    }

    /// The declaration of a temporary that holds `code`, and the temporary.
    pub fn temporary(&mut self, code: &Code) -> (String, Code) {
        let name = self.scope.fresh("t");
        (format!("{} {name} = {code};", self.unit.spell(code.ty)), Code::new(name, code.ty, Form::Fixed))
    }

    /// The value of a form that C# has only as a statement.
    pub fn through_variable(&mut self, e: &Expr, t: Type) -> Option<Code> {
        let name = self.scope.fresh("t");
        self.out.line(format!("{} {name};", self.unit.ty(t)));
        self.statement(e, &Sink::Variable(name.clone(), t))?;
        Some(Code::new(name, Static::Of(t), Form::Fixed))
    }

    fn conditional(&mut self, test: &Expr, yes: &Expr, no: &Expr, sink: &Sink) -> Option<()> {
        let test = self.value(test)?;
        if self.out.depth() >= DEEPEST {
            let (otherwise, end) = (self.labels.fresh("otherwise"), self.labels.fresh("end"));
            self.out.line(format!("if ({}) goto {otherwise};", test.negated()));
            let yes = self.statement(yes, sink).map(|()| self.out.line(format!("goto {end};")));
            self.label(&otherwise);
            let no = self.statement(no, sink);
            return yes.map(|()| self.label(&end)).or(no);
        }
        self.out.open(format!("if ({test})"));
        let yes = self.statement(yes, sink);
        let otherwise = self.out.outer_gap();
        let no = self.statement(no, sink);
        if self.out.follows(&otherwise) {
            self.out.fill(&otherwise, "} else {");
        }
        self.out.close();
        yes.or(no)
    }

    /// `while (test) { body }`.
    pub fn repeat(&mut self, test: &Expr, body: &Expr) -> Option<()> {
        if self.out.depth() >= DEEPEST {
            let (again, end) = (self.labels.fresh("again"), self.labels.fresh("end"));
            self.label(&again);
            if !test.is_true() {
                let test = self.value(test)?;
                self.out.line(format!("if ({}) goto {end};", test.negated()));
            }
            if self.round(body).is_some() {
                self.out.line(format!("goto {again};"));
            }
            return (!test.is_true()).then(|| self.label(&end));
        }
        let head = self.out.open_gap();
        self.out.fill(&head, "while (true) {");
        let tested = self.value(test).map(|test| {
            if self.out.follows(&head) {
                self.out.line(format!("if ({}) break;", test.negated()));
            } else {
                self.out.fill(&head, format!("while ({test}) {{"));
            }
            self.round(body);
        });
        self.out.close();
        tested.filter(|()| !test.is_true())
    }

    fn round(&mut self, body: &Expr) -> Option<()> {
        self.out.line("Fuel.Spend();");
        self.statement(body, &Sink::Nowhere)
    }

    fn catch(&mut self, exit: Exit, body: &Expr, sink: &Sink) -> Option<()> {
        self.catches.push(Catch { exit, sink: sink.clone(), label: None });
        let ends = self.statement(body, sink);
        self.catches.pop().and_then(|catch| catch.label).map(|label| self.label(&label)).or(ends)
    }

    /// Gives `value` to the sink of the nearest `catch` of `exit`, and goes to the end of that.
    pub fn jump(&mut self, exit: Exit, value: &Expr) {
        let index = self.catches.iter().rposition(|catch| catch.exit == exit);
        let index = index.expect("a well-typed jump is caught");
        if self.statement(value, &self.catches[index].sink.clone()).is_some() {
            let fresh = || self.labels.fresh(&format!("after_{}", exit.keyword()));
            let label = self.catches[index].label.get_or_insert_with(fresh);
            self.out.line(format!("goto {label};"));
        }
    }

    fn label(&mut self, label: &str) {
        self.out.line(format!("{label}: ;"));
    }
}
