//! Moves each declaration from the top of its function to the assignment that introduces the variable.
//!
//! A variable then has its initialiser's type. The move keeps Python's meaning if every mention follows that
//! assignment within its block, and no function value could tell one round of a loop from the next.

use std::ops::Range;
use std::ptr;

use kafka_core::{Diagnostic, Span, grow, text};
use kafka_sources::front::Scopes;
use kafka_sources::syntax::{Expr, ExprKind, Function, Param, Part, PartMut, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;

/// The identity of an expression.
type Node = *const ExprKind;

struct Variable<'a> {
    param: &'a Param,
    declaration: Node,
    /// The functions and loops around its declaration.
    level: Level,
    /// The assignments that could declare it.
    sites: Vec<Site>,
    /// Whether the last site's block is still open.
    open: bool,
    /// Whether its own function mentions it where no site is open.
    escapes: bool,
    /// The read that comes before every assignment.
    early: Option<Span>,
    /// When other functions mention it.
    captured: Option<Range<usize>>,
}

struct Site {
    assignment: Node,
    /// When its block is open.
    block: Range<usize>,
    in_loop: bool,
    /// Whether it copies the element or the counter of a `for`.
    heads_loop: bool,
}

#[derive(Clone, Copy, Default)]
struct Level {
    functions: usize,
    loops: usize,
}

#[derive(Default)]
struct Survey<'a> {
    variables: Vec<Variable<'a>>,
    /// The index of each variable. A parameter has none.
    scopes: Scopes<Option<usize>>,
    level: Level,
    clock: usize,
}

/// Moves the declarations without an initialiser that can be moved. Says whether a variable is left that starts as
/// void, and may be read so.
pub fn declarations(program: &mut Program) -> Result<bool> {
    let mut survey = Survey::default();
    if let ExprKind::Block(main) = &*program.main.kind {
        survey.block(main, Some(program));
    }
    let (mut dropped, mut sites) = (FxHashSet::default(), FxHashMap::default());
    for variable in &survey.variables {
        variable.check()?;
        if variable.sinks() {
            dropped.insert(variable.declaration);
            sites.extend(variable.sites.iter().map(|site| (site.assignment, variable.param.ty.clone())));
        }
    }
    let unset = survey.variables.iter().any(|x| {
        x.param.ty.is_none() && !x.sinks() && (x.escapes || x.sites.is_empty() || x.captured.is_some())
    });
    program.walk_mut(&mut |part| {
        let PartMut::Expr(e) = part else { return };
        let ExprKind::Block(statements) = &mut *e.kind else { return };
        statements.retain(|statement| !dropped.remove(&node(statement)));
        for statement in statements {
            if let Some(ty) = sites.remove(&node(statement))
                && let ExprKind::Assign(place, value) =
                    std::mem::replace(&mut *statement.kind, ExprKind::This)
                && let ExprKind::Var(x) = *place.kind
            {
                let x = kafka_sources::syntax::Ident::new(x, place.span);
                *statement.kind = ExprKind::Declare(Param::new(x, ty), Some(value));
            }
        }
    });
    program.walk_mut(&mut |part| {
        if let PartMut::Expr(e) = part {
            name_element(e);
        }
    });
    Ok(unset)
}

/// Lets a `for` bind the user's variable itself, where its body starts by declaring that.
fn name_element(e: &mut Expr) {
    if let ExprKind::ForEach(element, _, body) = &mut *e.kind
        && let ExprKind::Block(statements) = &mut *body.kind
        && let Some(ExprKind::Declare(x, Some(value))) = statements.first().map(|first| &*first.kind)
        && *value.kind == ExprKind::Var(element.name.name)
    {
        *element = x.clone();
        statements.remove(0);
    }
}

fn node(e: &Expr) -> Node {
    ptr::from_ref(&*e.kind)
}

impl Variable<'_> {
    fn sinks(&self) -> bool {
        match (self.sites.as_slice(), &self.captured) {
            _ if self.escapes => false,
            ([site], Some(times)) => {
                !site.in_loop && site.block.start < times.start && times.end <= site.block.end
            }
            ([_], None) => true,
            (sites, None) => !sites.is_empty() && sites.iter().all(|site| site.heads_loop),
            (_, Some(_)) => false,
        }
    }

    /// Reports what would be an `UnboundLocalError` on every run that gets there.
    fn check(&self) -> Result<()> {
        let Some(read) = self.early.filter(|_| self.captured.is_none() && self.param.ty.is_none()) else {
            return Ok(());
        };
        let x = self.param.name.name;
        let error = Diagnostic::new(read, format!("`{x}` is read before it is assigned"));
        Err(match self.level.functions {
            0 => error,
            _ => error
                .note("a function's assignment to a name makes it local throughout that function")
                .help(format!("to use an outer variable, write `global {x}` or `nonlocal {x}`")),
        })
    }
}

impl<'a> Survey<'a> {
    /// A block, and with the main one the `program` whose functions and classes see its variables.
    fn block(&mut self, statements: &'a [Expr], program: Option<&'a Program>) {
        let (start, mark, mut opened) = (self.tick(), self.scopes.mark(), Vec::new());
        for statement in statements {
            let ExprKind::Declare(param, None) = &*statement.kind else { break };
            self.scopes.bind(param.name.name, Some(self.variables.len()));
            self.variables.push(Variable {
                param,
                declaration: node(statement),
                level: self.level,
                sites: Vec::new(),
                open: false,
                escapes: false,
                early: None,
                captured: None,
            });
        }
        if let Some(program) = program {
            let methods =
                program.classes.iter().flat_map(|class| class.constructor.iter().chain(&class.methods));
            methods.chain(&program.functions).for_each(|function| self.function(function));
        }
        for (position, statement) in statements.iter().enumerate() {
            match &*statement.kind {
                // The last one is the block's value.
                ExprKind::Assign(place, value) if position + 1 < statements.len() => {
                    self.expr(value);
                    match self.closed_variable(place) {
                        Some(index) => {
                            let variable = &mut self.variables[index];
                            variable.open = true;
                            variable.sites.push(Site {
                                assignment: node(statement),
                                block: start..usize::MAX,
                                in_loop: self.level.loops > variable.level.loops,
                                heads_loop: matches!(*value.kind, ExprKind::Var(x) if !text::is_identifier(x.as_str())),
                            });
                            opened.push(index);
                        }
                        None => self.place(place),
                    }
                }
                _ => self.expr(statement),
            }
        }
        let end = self.tick();
        for index in opened {
            self.variables[index].open = false;
            self.variables[index].sites.last_mut().into_iter().for_each(|site| site.block.end = end);
        }
        self.scopes.leave(mark);
    }

    fn tick(&mut self) -> usize {
        self.clock += 1;
        self.clock
    }

    fn lookup(&self, e: &Expr) -> Option<usize> {
        let ExprKind::Var(x) = *e.kind else { return None };
        self.scopes.find(x)?.value
    }

    /// The variable of the current function that `place` is, if none of its sites is open.
    fn closed_variable(&self, place: &Expr) -> Option<usize> {
        let closed =
            |variable: &Variable<'_>| !variable.open && variable.level.functions == self.level.functions;
        self.lookup(place).filter(|&index| closed(&self.variables[index]))
    }

    fn function(&mut self, function: &'a Function) {
        let mark = self.scopes.mark();
        function.params.iter().for_each(|param| _ = self.scopes.bind(param.name.name, None));
        self.level.functions += 1;
        function.body.iter().for_each(|body| self.expr(body));
        self.level.functions -= 1;
        self.scopes.leave(mark);
    }

    fn place(&mut self, place: &'a Expr) {
        if let ExprKind::Var(_) = *place.kind { self.mention(place, false) } else { self.expr(place) }
    }

    fn mention(&mut self, e: &Expr, reads: bool) {
        let (Some(index), now) = (self.lookup(e), self.tick()) else { return };
        let variable = &mut self.variables[index];
        if variable.level.functions < self.level.functions {
            variable.captured.get_or_insert(now..now).end = now + 1;
        } else if !variable.open {
            if reads
                && !variable.escapes
                && variable.sites.is_empty()
                && self.level.loops == variable.level.loops
            {
                variable.early = Some(e.span);
            }
            variable.escapes = true;
        }
    }

    fn expr(&mut self, e: &'a Expr) {
        grow(|| match &*e.kind {
            ExprKind::Var(_) => self.mention(e, true),
            ExprKind::Block(statements) => self.block(statements, None),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Object(fields, methods) => {
                fields.iter().flat_map(|field| &field.init).for_each(|init| self.expr(init));
                methods.iter().for_each(|method| self.function(method));
            }
            ExprKind::Assign(place, value) => {
                self.expr(value);
                self.place(place);
            }
            kind => {
                let loops = usize::from(matches!(kind, ExprKind::While { .. } | ExprKind::ForEach(..)));
                self.level.loops += loops;
                e.parts(&mut |part| {
                    if let Part::Expr(inner) = part {
                        self.expr(inner);
                    }
                });
                self.level.loops -= loops;
            }
        });
    }
}
