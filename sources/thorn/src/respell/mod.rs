//! Thorn's tree to the source tree: names are resolved, and a class's header becomes its fields.

mod classes;
mod expr;

use classes::{Members, Role};
use kafka_core::{Base, Diagnostic, Name, Op, Span};
use kafka_sources::front::{Scopes, each_shape};
use kafka_sources::outside;
use kafka_sources::syntax::{
    Alias, Expr, ExprKind, Function, Ident, Param, PartMut, Program, Type, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Body, Fun, Kind, Node, Variable, builtin_type};
use crate::{DIALECT, Result, refusals as no};

/// What a name means.
#[derive(Clone, PartialEq)]
enum Meaning {
    /// A variable, and whether it may be assigned.
    Variable(bool),
    Member(Role),
    Class,
    Show(Op),
}

#[derive(Default)]
struct Respeller {
    globals: FxHashMap<Name, Meaning>,
    /// Whether each local may be assigned.
    locals: Scopes<bool>,
    /// The members of each class, and those of the class or object being respelled.
    classes: FxHashMap<Name, Members>,
    current: Members,
    /// The members of all classes together.
    members: FxHashSet<Name>,
    in_constructor: bool,
    /// How many expressions enclose the current one.
    depth: usize,

    types: FxHashSet<Name>,
}

pub fn program(statements: Vec<Node>) -> Result<Program> {
    let mut respeller = Respeller::default();
    let statements: Vec<Node> = statements.into_iter().map(|statement| respeller.survey(statement)).collect();
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    let (mut main, mut whole) = (Vec::new(), Span::NONE);
    for Node { kind, span } in statements {
        match kind.into_inner() {
            Kind::Class(class) => program.classes.push(respeller.class(class)?),
            Kind::Alias(name, ty) => program.aliases.push(Alias::new(name, ty)),
            Kind::Fun(fun) => program.functions.push(respeller.function(with_body(fun)?)?),
            Kind::Show(..) => {}
            kind => {
                whole = whole.to(span);
                main.push(match kind {
                    Kind::Variable(variable) => respeller.declaration(variable, span)?,
                    kind => respeller.kind(kind, span)?,
                });
            }
        }
    }
    program.main = ExprKind::Block(main).at(whole);
    program.dialect = &DIALECT;
    lengths(&mut program);
    let mut fault = Ok(());
    program.walk_mut(&mut |part| {
        if let (PartMut::Type(ty), Ok(())) = (part, &fault) {
            fault = respeller.resolve_type(ty);
        }
    });
    fault.map(|()| program)
}

/// Makes `e.len` and `e.len()` lengths, unless the program has a member of that name.
fn lengths(program: &mut Program) {
    let mut is_member = false;
    each_shape(program, &mut |fields, methods| {
        is_member |=
            fields.iter().any(|it| it.name.name == "len") || methods.iter().any(|it| it.name.name == "len");
    });
    program.walk_mut(&mut |part| {
        let (PartMut::Expr(e), false) = (part, is_member) else { return };
        *e.kind = match std::mem::replace(&mut *e.kind, ExprKind::This) {
            ExprKind::Field(list, name) if name.name == "len" => ExprKind::Length(list),
            ExprKind::Call(list, name, args) if name.name == "len" && args.is_empty() => {
                ExprKind::Length(list)
            }
            other => other,
        };
    });
}

fn with_body(fun: Fun) -> Result<Fun> {
    match fun.body {
        Some(_) => Ok(fun),
        None => Err(Diagnostic::new(fun.name.span, "expected `= value` or a block as this function's body")),
    }
}

impl Respeller {
    /// Records what a top-level statement declares, which the whole file sees.
    fn survey(&mut self, statement: Node) -> Node {
        let statement = binding(statement, |name| !self.globals.contains_key(&name));
        let (name, meaning) = match &*statement.kind {
            Kind::Variable(variable) => (variable.param.name, Meaning::Variable(variable.mutable)),
            Kind::Fun(fun) => (fun.name, Meaning::Variable(false)),
            Kind::Show(name, op) => (*name, Meaning::Show(op.clone())),
            Kind::Alias(name, _) => {
                self.types.insert(name.name);
                return statement;
            }
            Kind::Class(class) => {
                let members = Members::of(class);
                self.members.extend(members.roles.keys());
                self.classes.insert(class.name.name, members);
                self.types.insert(class.name.name);
                self.globals.entry(class.name.name).or_insert(Meaning::Class);
                return statement;
            }
            _ => return statement,
        };
        self.globals.insert(name.name, meaning);
        statement
    }

    fn resolve_type(&self, ty: &mut Type) -> Result<()> {
        match *ty.kind {
            TypeKind::Named(name) | TypeKind::Like(name) if self.types.contains(&name) => {}
            TypeKind::Named(name) if let Some(kind) = builtin_type(name.as_str()) => *ty.kind = kind,
            TypeKind::Like(name) if builtin_type(name.as_str()).is_some() => {
                return Err(outside(
                    ty.span,
                    "like types of built-in types",
                    &format!("write `{name}` or `dyn`"),
                ));
            }
            TypeKind::Named(name) if matches!(name.as_str(), "Float" | "float" | "Double") => {
                return Err(no::FRACTIONAL_TYPES.at(ty.span));
            }
            TypeKind::Named(name) if name.as_str().ends_with('?') => {
                return Err(no::NULLABLE_TYPES.at(ty.span));
            }
            _ => {}
        }
        Ok(())
    }

    fn meaning(&self, name: Name) -> Option<Meaning> {
        let local = self.locals.find(name);
        // An object's members hide the locals around the object, but not those inside it.
        match (local, self.member(name)) {
            (Some(local), member) if member.is_none() || local.place >= self.current.depth => {
                Some(Meaning::Variable(local.value))
            }
            (_, member) => member.map(Meaning::Member).or_else(|| self.globals.get(&name).cloned()),
        }
    }

    fn bind(&mut self, name: Ident, mutable: bool) {
        self.locals.bind(name.name, mutable);
    }

    /// Runs `f`, and forgets the locals that it binds.
    fn scoped<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.locals.mark();
        let result = f(self);
        self.locals.leave(mark);
        result
    }

    fn block(&mut self, statements: Vec<Node>) -> Result<Vec<Expr>> {
        self.scoped(|this| {
            for statement in &statements {
                if let Kind::Fun(fun) = &*statement.kind {
                    this.bind(fun.name, false);
                }
            }
            statements.into_iter().map(|statement| this.statement(statement)).collect()
        })
    }

    fn statement(&mut self, statement: Node) -> Result<Expr> {
        let is_place = |meaning| matches!(meaning, Meaning::Variable(true) | Meaning::Member(Role::Field(_)));
        let Node { kind, span } = binding(statement, |name| !self.meaning(name).is_some_and(is_place));
        match kind.into_inner() {
            Kind::Variable(variable) => {
                let (name, mutable) = (variable.param.name, variable.mutable);
                let is_recursive =
                    variable.init.as_ref().is_some_and(|init| matches!(*init.kind, Kind::Lambda(_)));
                if is_recursive {
                    self.bind(name, mutable);
                }
                let declaration = self.declaration(variable, span)?;
                self.bind(name, mutable);
                Ok(declaration)
            }
            Kind::Fun(fun) => {
                let name = Param::new(fun.name, None);
                let function = ExprKind::Function(self.function(with_body(fun)?)?).at(span);
                Ok(ExprKind::Declare(name, Some(function)).at(span))
            }
            kind => self.kind(kind, span),
        }
    }

    fn declaration(&mut self, Variable { param, init, .. }: Variable, span: Span) -> Result<Expr> {
        Ok(ExprKind::Declare(param, self.optional(init)?).at(span))
    }

    fn function(&mut self, Fun { name, params, result, body }: Fun) -> Result<Function> {
        let is_void = result.as_ref().is_some_and(|ty| match *ty.kind {
            TypeKind::Named(name) if !self.types.contains(&name) => {
                builtin_type(name.as_str()) == Some(TypeKind::Base(Base::Void))
            }
            _ => false,
        });
        let body = self.scoped(|this| {
            params.iter().for_each(|param| this.bind(param.name, true));
            body.map(|body| match body {
                Body::Value(e) => this.expr(e),
                Body::Block(statements, span) => this.block(statements).map(|statements| match is_void {
                    true => Expr::statements(statements, span, span),
                    false => ExprKind::Block(statements).at(span),
                }),
            })
        });
        Ok(Function::new(name, params, result, body.transpose()?))
    }
}

/// The statement `name = e` as `val name = e` if `is_new(name)`.
fn binding(statement: Node, is_new: impl FnOnce(Name) -> bool) -> Node {
    let Node { mut kind, span } = statement;
    *kind = match std::mem::replace(&mut *kind, Kind::This) {
        Kind::Bind(place, e) => match *place.kind {
            Kind::Name(name) if is_new(name) => {
                let param = Param::new(Ident::new(name, place.span), None);
                Kind::Variable(Variable { param, mutable: false, init: Some(e) })
            }
            _ => Kind::Bind(place, e),
        },
        other => other,
    };
    Node { kind, span }
}
