//! Statements.

use kafka_core::text::Doc;
use kafka_core::{Literal, Name, Op, Span, grow};
use kafka_sources::front::build::{acts, any, contains, statements};
use kafka_sources::syntax::{Expr, ExprKind, Param, Part};
use rustc_hash::FxHashSet;

use super::Printer;
use super::operators::{Binds, infix, looks_overloaded};
use crate::respell::order::order_matters;
use crate::{Result, helpers};

/// What becomes of a statement's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Effect,
    Return,
    /// It is the program's result.
    Result,
}

/// Where control can go from inside the current `def`.
#[derive(Default)]
pub struct Jumps<'a> {
    can_return: bool,
    /// For each open loop, the lines of its step, which come before every `continue`.
    loops: Vec<Vec<Doc<'a>>>,
}

impl Jumps<'_> {
    pub fn function() -> Self {
        Self { can_return: true, loops: Vec::new() }
    }
}

impl<'a> Printer<'a> {
    /// Statements whose variables are already reserved.
    pub(super) fn sequence(&mut self, statements: &[Expr], goal: Goal) -> Result<()> {
        let Some((last, rest)) = statements.split_last() else { return Ok(()) };
        rest.iter().try_for_each(|e| self.part(e, Goal::Effect))?;
        // Python would take the expression before a final void for the result.
        if goal == Goal::Result
            && is_void(last)
            && rest.last().is_some_and(ends_with_value)
            && prints_nothing(last)
        {
            self.line("None");
        }
        self.part(last, goal)
    }

    /// A statement of a block whose variables are reserved.
    fn part(&mut self, e: &Expr, goal: Goal) -> Result<()> {
        match &*e.kind {
            ExprKind::Declare(x, value) => self.declaration(x, value.as_ref()),
            _ => self.statement(e, goal),
        }
    }

    pub(super) fn statement(&mut self, e: &Expr, goal: Goal) -> Result<()> {
        grow(|| self.statement_here(e, goal))
    }

    fn statement_here(&mut self, e: &Expr, goal: Goal) -> Result<()> {
        match &*e.kind {
            ExprKind::Literal(literal) if goal == Goal::Effect || *literal == Literal::Void => {}
            ExprKind::Block(_) | ExprKind::Declare(..) => {
                let mark = self.variables.open_block(statements(e));
                self.sequence(statements(e), goal)?;
                self.variables.scopes.leave(mark);
            }
            ExprKind::Assign(place, value) if self.is_statement(place, value, goal) => {
                let target = self.assignment(place, value)?;
                if goal != Goal::Effect {
                    self.give(target, goal);
                }
            }
            ExprKind::If(..) if goal == Goal::Effect || is_void(e) => self.conditional(e, Goal::Effect)?,
            ExprKind::If(..) if goal == Goal::Return && contains(e, &needs_statement) => {
                self.conditional(e, goal)?;
            }
            ExprKind::While { test, body, step } => {
                let head = self.layout.text("while ") + self.value(test)?;
                self.suite(head, e.span, |this| this.rounds(None, body, step.as_ref()))?;
            }
            ExprKind::ForEach(x, items, body) => self.for_each(x, items, body, e.span)?,
            ExprKind::Return(value) if self.jumps.can_return => {
                self.statement(value, Goal::Return)?;
                if !always_gives(value) {
                    self.line("return");
                }
            }
            ExprKind::Break if !self.jumps.loops.is_empty() => self.line("break"),
            ExprKind::Continue if !self.jumps.loops.is_empty() => {
                self.lines.extend(self.jumps.loops.last().cloned().unwrap_or_default());
                self.line("continue");
            }
            _ => {
                let value = self.value(e)?;
                self.give(value, if is_void(e) { Goal::Effect } else { goal });
            }
        }
        Ok(())
    }

    fn give(&mut self, value: Doc<'a>, goal: Goal) {
        self.lines.push(if goal == Goal::Return { self.layout.text("return ") + value } else { value });
    }

    fn declaration(&mut self, x: &Param, value: Option<&Expr>) -> Result<()> {
        let name = self.variables.upcoming();
        match (value, &x.ty) {
            (Some(value), None) if let ExprKind::Function(function) = &*value.kind => {
                self.def(name, function, false)?
            }
            (Some(value), ty) => {
                let line = self.annotated(name, ty.as_ref())? + " = " + self.value(value)?;
                self.lines.push(line);
            }
            (None, _) => {
                let line = self.unset(name, x)?;
                self.lines.push(line);
            }
        }
        self.variables.scopes.declare();
        Ok(())
    }

    /// The line that declares a variable without an initialiser. One of type ★ starts as void.
    pub(super) fn unset(&mut self, name: Name, x: &Param) -> Result<Doc<'a>> {
        match &x.ty {
            Some(ty) if *ty.kind != kafka_sources::syntax::TypeKind::Any => self.annotated(name, Some(ty)),
            _ => Ok(self.annotated(name, Some(&any()))? + " = None"),
        }
    }

    /// Whether Python's `=` does what `place = value` does, and reading the place again gives its value.
    fn is_statement(&self, place: &Expr, value: &Expr, goal: Goal) -> bool {
        match &*place.kind {
            ExprKind::Var(_) => true,
            ExprKind::Field(object, field) if *object.kind == ExprKind::This => self.has_field(field.name),
            _ => {
                let is_update = updated(place, value).is_some();
                goal == Goal::Effect
                    && (is_update || !order_matters(place, value, |x| self.census.assigned.contains(&x)))
            }
        }
    }

    /// Prints an assignment, and gives the text of its place.
    fn assignment(&mut self, place: &Expr, value: &Expr) -> Result<Doc<'a>> {
        let target = self.place(place)?;
        let (symbol, value) = updated(place, value).unwrap_or(("", value));
        let line = target.clone() + format!(" {symbol}= ") + self.value(value)?;
        self.lines.push(line);
        Ok(target)
    }

    fn conditional(&mut self, mut e: &Expr, goal: Goal) -> Result<()> {
        let mut keyword = "if";
        while let ExprKind::If(test, then, otherwise) = &*e.kind {
            // Nothing can be defined just before the test of an `elif`.
            let defines = |kind: &ExprKind| {
                needs_statement(kind) || matches!(kind, ExprKind::Function(_) | ExprKind::Object(..))
            };
            if keyword == "elif" && contains(test, &defines) {
                break;
            }
            let head = self.layout.text(keyword) + " " + self.value(test)?;
            self.suite(head, e.span, |this| this.statement(then, goal))?;
            let Some(otherwise) = otherwise else { return Ok(()) };
            (e, keyword) = (otherwise, "elif");
            while let ExprKind::Block(statements) = &*e.kind
                && let [only] = statements.as_slice()
                && let ExprKind::If(..) | ExprKind::Block(_) = *only.kind
            {
                e = only;
            }
        }
        if prints_nothing(e) {
            Ok(())
        } else {
            self.suite(self.layout.text("else"), e.span, |this| this.statement(e, goal))
        }
    }

    fn for_each(&mut self, x: &Param, items: &Expr, body: &Expr, span: Span) -> Result<()> {
        let (list, layout) = (self.value(items)?, self.layout);
        let head = |x: Name| layout.text(format!("for {x} in ")) + list;
        if needs_own_scope(Some(x), body) {
            let element = self.variables.temporary("element".into());
            return self.suite(head(element), span, |this| this.rounds(Some((x, element)), body, None));
        }
        let mark = self.variables.scopes.mark();
        self.variables.open_loop();
        let name = self.variables.bind(x.name.name);
        self.variables.close_loop();
        if x.ty.is_some() {
            let line = self.annotated(name, x.ty.as_ref())?;
            self.lines.push(line);
        }
        self.suite(head(name), span, |this| this.rounds(None, body, None))?;
        self.variables.scopes.leave(mark);
        Ok(())
    }

    /// The inside of a loop. With `element`, each round first copies that to a variable of its own.
    fn rounds(&mut self, element: Option<(&Param, Name)>, body: &Expr, step: Option<&Expr>) -> Result<()> {
        self.variables.open_loop();
        let top = self.lines.len();
        step.iter().try_for_each(|step| self.statement(step, Goal::Effect))?;
        self.jumps.loops.push(self.lines.split_off(top));
        if element.is_some() || needs_own_scope(None, body) {
            let call = self.apart(body.span, |this| {
                let Some((x, element)) = element else { return this.statement(body, Goal::Effect) };
                let mark = this.variables.scopes.mark();
                let name = this.variables.bind(x.name.name);
                let target = this.annotated(name, x.ty.as_ref())?;
                this.lines.push(target + " = " + element.as_str());
                this.statement(body, Goal::Effect)?;
                this.variables.scopes.leave(mark);
                Ok(())
            })?;
            self.lines.push(call);
        } else {
            self.statement(body, Goal::Effect)?;
        }
        self.lines.extend(self.jumps.loops.pop().unwrap_or_default());
        self.variables.close_loop();
        Ok(())
    }

    /// Puts statements in a `def` of their own, and gives its call.
    pub(super) fn apart(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Doc<'a>> {
        let name = self.number(helpers::LOOP);
        self.variables.open_frame();
        self.frame_body(self.layout.text(format!("def {name}()")), span, Jumps::default(), body)?;
        Ok(self.layout.text(format!("{name}()")))
    }
}

/// The symbol and the operand, if `value` is `place` with an operator applied.
fn updated<'e>(place: &Expr, value: &'e Expr) -> Option<(&'static str, &'e Expr)> {
    let ExprKind::Op(op, operands) = &*value.kind else { return None };
    let ([left, right], (symbol, Binds::Sum | Binds::Product)) = (operands.as_slice(), infix(op)?) else {
        return None;
    };
    let is_plain = !acts(place) && !looks_overloaded(left, op, right);
    (is_plain && left == place).then_some((symbol, right))
}

fn needs_statement(kind: &ExprKind) -> bool {
    use ExprKind::{Assign, Break, Continue, Declare, ForEach, Return, While};
    matches!(kind, Assign(..) | Declare(..) | While { .. } | ForEach(..) | Return(_) | Break | Continue)
}

/// Whether the form of `e` shows that it gives no value but void.
fn is_void(e: &Expr) -> bool {
    grow(|| match &*e.kind {
        ExprKind::Assign(..) => false,
        ExprKind::Literal(Literal::Void) | ExprKind::Print(_) | ExprKind::Op(Op::Write, _) => true,
        ExprKind::Block(statements) => statements.last().is_none_or(is_void),
        ExprKind::If(_, then, otherwise) => is_void(then) && otherwise.as_ref().is_none_or(is_void),
        kind => needs_statement(kind),
    })
}

/// Whether `e`, printed with [`Goal::Return`], ends in a `return` on every path.
fn always_gives(e: &Expr) -> bool {
    grow(|| match &*e.kind {
        ExprKind::Block(statements) => statements.last().is_some_and(always_gives),
        ExprKind::If(_, then, otherwise) if contains(e, &needs_statement) => {
            always_gives(then) && otherwise.as_ref().is_some_and(always_gives)
        }
        _ => !is_void(e),
    })
}

fn prints_nothing(e: &Expr) -> bool {
    match &*e.kind {
        ExprKind::Block(statements) => grow(|| statements.iter().all(prints_nothing)),
        kind => *kind == ExprKind::Literal(Literal::Void),
    }
}

/// Whether the last line of the statement `e` may be an expression whose value is not void.
fn ends_with_value(e: &Expr) -> bool {
    match &*e.kind {
        ExprKind::Block(_) | ExprKind::Literal(_) => true,
        ExprKind::Assign(place, _) => !matches!(*place.kind, ExprKind::Var(_)),
        ExprKind::If(..) => false,
        _ => !is_void(e),
    }
}

/// Whether a function value in a loop's `body` may capture a variable of one round, and a `def` can hold it.
fn needs_own_scope(x: Option<&Param>, body: &Expr) -> bool {
    /// Collects the variables declared outside function values, and those mentioned inside them.
    fn survey(e: &Expr, inside: bool, names: &mut [FxHashSet<Name>; 2]) {
        match &*e.kind {
            ExprKind::Declare(x, _) if !inside => names[0].extend([x.name.name]),
            ExprKind::Var(x) if inside => names[1].extend([*x]),
            _ => {}
        }
        let inside = inside || matches!(*e.kind, ExprKind::Function(_) | ExprKind::Object(..));
        e.parts(&mut |part| {
            if let Part::Expr(e) = part {
                grow(|| survey(e, inside, names));
            }
        });
    }
    let mut names = [x.map(|x| x.name.name).into_iter().collect(), FxHashSet::default()];
    survey(body, false, &mut names);
    !names[0].is_disjoint(&names[1]) && !leaves(body, false)
}

/// Whether `e` has a jump to somewhere outside it, or outside the loop that it is `in_loop` of.
fn leaves(e: &Expr, in_loop: bool) -> bool {
    let in_loop = match *e.kind {
        ExprKind::Return(_) => return true,
        ExprKind::Break | ExprKind::Continue => return !in_loop,
        ExprKind::Function(_) | ExprKind::Object(..) => return false,
        ExprKind::While { .. } | ExprKind::ForEach(..) => true,
        _ => in_loop,
    };
    let mut found = false;
    e.parts(&mut |part| found = found || matches!(part, Part::Expr(e) if grow(|| leaves(e, in_loop))));
    found
}
