//! Thorn's tree to the source tree: names are resolved, and a class's header becomes its fields.

mod classes;
mod expr;

use kafka_core::{Base, Diagnostic, Name, Op, Span};
use kafka_sources::outside;
use kafka_sources::syntax::{
    Alias, Expr, ExprKind, Field, Function, Ident, Param, Part, PartMut, Program, Type, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Body, Fun, Kind, Node, Variable};
use crate::{DIALECT, Result};
use classes::{Members, Role};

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
struct Lowering {
    globals: FxHashMap<Name, Meaning>,
    /// For each local's name, innermost last: whether it may be assigned, and its place in `bound`.
    locals: FxHashMap<Name, Vec<(bool, usize)>>,
    bound: Vec<Name>,
    /// The members of each class, and those of the class or object being lowered.
    classes: FxHashMap<Name, Members>,
    current: Members,
    /// The members of all classes together.
    members: FxHashSet<Name>,
    in_constructor: bool,
    /// How many expressions enclose the current one.
    depth: usize,

    types: FxHashSet<Name>,
}

/// The words for the base types, the usual one of each first.
pub const TYPE_NAMES: &[(&str, Base)] = &[
    ("Int", Base::Int),
    ("int", Base::Int),
    ("Integer", Base::Int),
    ("Bool", Base::Bool),
    ("bool", Base::Bool),
    ("Boolean", Base::Bool),
    ("boolean", Base::Bool),
    ("String", Base::String),
    ("string", Base::String),
    ("Void", Base::Void),
    ("void", Base::Void),
    ("Unit", Base::Void),
];

/// The built-in type with this name.
pub fn builtin_type(name: &str) -> Option<TypeKind> {
    let base = TYPE_NAMES.iter().find(|(word, _)| *word == name).map(|(_, base)| TypeKind::Base(*base));
    base.or_else(|| {
        matches!(name, "List" | "list").then(|| TypeKind::Array(Type::new(TypeKind::Any, Span::NONE)))
    })
}

pub fn file(statements: Vec<Node>) -> Result<Program> {
    let mut lowering = Lowering::default();
    let statements: Vec<Node> = statements.into_iter().map(|statement| lowering.survey(statement)).collect();
    let mut program = Program::new(Vec::new(), Expr::void(Span::NONE));
    let (mut main, mut whole) = (Vec::new(), Span::NONE);
    for Node { kind, span } in statements {
        match kind.into_inner() {
            Kind::Class(class) => program.classes.push(lowering.class(class)?),
            Kind::Alias(name, ty) => program.aliases.push(Alias::new(name, ty)),
            Kind::Fun(fun) => program.functions.push(lowering.function(with_body(fun)?)?),
            Kind::Show(..) => {}
            kind => {
                whole = whole.to(span);
                main.push(match kind {
                    Kind::Variable(variable) => lowering.declaration(variable, span)?,
                    kind => lowering.kind(kind, span)?,
                });
            }
        }
    }
    program.main = Expr::new(ExprKind::Block(main), whole);
    program.dialect = &DIALECT;
    lengths(&mut program);
    let mut fault = Ok(());
    program.walk_mut(&mut |part| {
        if let (PartMut::Type(ty), Ok(())) = (part, &fault) {
            fault = lowering.resolve_type(ty);
        }
    });
    fault.map(|()| program)
}

/// Makes `e.len` and `e.len()` lengths, unless the program has a member of that name.
fn lengths(program: &mut Program) {
    let has_len = |fields: &[Field], methods: &[Function]| {
        fields.iter().any(|field| field.name.name == "len") || methods.iter().any(|it| it.name.name == "len")
    };
    let mut is_member = program.classes.iter().any(|class| has_len(&class.fields, &class.methods));
    program.walk(&mut |part| match part {
        Part::Expr(e) if let ExprKind::Object(fields, methods) = &*e.kind => {
            is_member |= has_len(fields, methods)
        }
        Part::Type(ty) if let TypeKind::Object(fields, methods) = &*ty.kind => {
            is_member |= has_len(fields, methods)
        }
        _ => {}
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

impl Lowering {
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
                return Err(outside(ty.span, "fractions", "write `Int`"));
            }
            TypeKind::Named(name) if name.as_str().ends_with('?') => {
                return Err(outside(
                    ty.span,
                    "nullable types",
                    "write `dyn`; a like type is `?C` or `like C`",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn meaning(&self, name: Name) -> Option<Meaning> {
        let local = self.locals.get(&name).and_then(|all| all.last());
        // An object's members hide the locals around the object, but not those inside it.
        match (local, self.member(name)) {
            (Some(&(mutable, depth)), member) if member.is_none() || depth >= self.current.depth => {
                Some(Meaning::Variable(mutable))
            }
            (_, member) => member.map(Meaning::Member).or_else(|| self.globals.get(&name).cloned()),
        }
    }

    fn bind(&mut self, name: Ident, mutable: bool) {
        self.locals.entry(name.name).or_default().push((mutable, self.bound.len()));
        self.bound.push(name.name);
    }

    /// Runs `f`, and forgets the locals that it binds.
    fn scoped<T>(&mut self, f: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.bound.len();
        let result = f(self);
        for name in self.bound.split_off(depth) {
            self.locals.get_mut(&name).and_then(Vec::pop);
        }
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
                let function = Expr::new(ExprKind::Function(self.function(with_body(fun)?)?), span);
                Ok(Expr::new(ExprKind::Declare(name, Some(function)), span))
            }
            kind => self.kind(kind, span),
        }
    }

    fn declaration(&mut self, Variable { param, init, .. }: Variable, span: Span) -> Result<Expr> {
        Ok(Expr::new(ExprKind::Declare(param, self.optional(init)?), span))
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
                    false => Expr::new(ExprKind::Block(statements), span),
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
