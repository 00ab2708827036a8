//! What names stand for: scopes, `global` and `nonlocal`, and imports.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name, Span, grow};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Ident, Param, Type};
use rustc_hash::FxHashMap;

use super::Respeller;
use crate::helpers::{self, Helper};
use crate::tree::{self as py, Stmt, StmtKind};
use crate::{Result, refusals as no};

/// The modules that have only types and annotations, whose words need no import; and the others that the library has.
const MODULES: &str =
    "typing typing_extensions retic retic.typing __future__ abc collections.abc dataclasses enum";
const LIBRARIES: &str =
    "math random time functools collections copy string sys itertools operator os os.path";

#[derive(Clone, Copy)]
pub enum Binding {
    /// A top-level variable or function.
    Global,
    /// A parameter or a local.
    Local,
    /// The first parameter of a method.
    This,
    Class,
    Alias,
    /// One of [`MODULES`] or [`LIBRARIES`].
    Module(&'static str),
    /// A word of one of those, with the name of a library before it.
    Word(&'static str),
    /// A variable that has another name in the tree.
    Renamed(Name),
    /// The first parameter of a class method.
    OwnClass(Name),
    Helper(&'static Helper),
}

/// The function, or the top level, that is being respelled.
#[derive(Default)]
pub struct Scope {
    pub is_function: bool,
    /// Its open loops. One that has an `else` has a variable that a `break` makes false.
    pub loops: Vec<Option<Ident>>,
    /// The `def`s and classes of a printed program that wait for their one mention.
    pub inlined: FxHashMap<Name, Expr>,
    /// While this is directly in the body of a class: its attributes so far, and its methods, which have no value.
    pub class_body: FxHashMap<Name, Option<Expr>>,
    mark: usize,
    variables: Vec<Param>,
    roles: FxHashMap<Name, Role>,
}

enum Role {
    Parameter(Option<Type>),
    /// An index into `variables`.
    Variable(usize),
    /// Declared `global` or `nonlocal`.
    Outer,
}

fn qualified(module: &str, word: Name) -> &'static str {
    if among(module, LIBRARIES) { Name::from(format!("{module}.{word}")) } else { word }.as_str()
}

pub fn is_own_module(name: &str) -> bool {
    among(name, MODULES) || among(name, LIBRARIES)
}

pub fn is_inlined(name: Name) -> bool {
    [helpers::LAMBDA, helpers::LOOP, helpers::OBJECT].iter().any(|prefix| helpers::numbered(name, prefix))
}

impl Respeller<'_> {
    pub(super) fn binding(&self, name: Name) -> Option<Binding> {
        Some(self.bindings.find(name)?.value)
    }

    /// The word of Python or of `typing` that `e` is, unless the program has taken that name for itself.
    pub(super) fn word(&self, e: &py::Expr) -> Option<&'static str> {
        match &*e.bare().kind {
            py::ExprKind::Name(name) => match self.binding(*name) {
                None => Some(name.as_str()),
                Some(Binding::Word(word)) => Some(word),
                Some(_) => None,
            },
            py::ExprKind::Attribute(module, word) => {
                let module = match module.ident().and_then(|x| self.binding(x.name)) {
                    Some(Binding::Module(module)) => module,
                    _ => grow(|| self.word(module)).filter(|&it| it == "os.path")?,
                };
                Some(qualified(module, word.name))
            }
            _ => None,
        }
    }

    /// Binds the top-level names, which the whole file sees.
    pub(super) fn bind_module(&mut self, statements: &[&Stmt]) -> Result<()> {
        let (mut globals, mut definitions) = (Vec::new(), FxHashMap::default());
        for &statement in statements {
            self.survey(statement, &mut globals)?;
            if let StmtKind::Class(py::Class { name, .. }) | StmtKind::Def(py::Def { name, .. }) =
                &*statement.kind
                && definitions.insert(name.name, name.span).is_some()
            {
                return Err(no::REDEFINITIONS.at(name.span));
            }
            match &*statement.kind {
                StmtKind::Class(class) => _ = self.bindings.bind(class.name.name, Binding::Class),
                StmtKind::Def(def) => {
                    self.bindings
                        .bind(def.name.name, self.helper(statement).map_or(Binding::Global, Binding::Helper));
                }
                _ => {}
            }
        }
        for &statement in statements {
            if let Some((name, style)) = self.style(statement)? {
                self.styles.insert(name, style);
            } else if let Some((name, _)) =
                self.alias(statement).or(self.type_variable_call(statement).map(|it| (it.0, it.1)))
            {
                self.bindings.bind(name.name, Binding::Alias);
            } else if !matches!(*statement.kind, StmtKind::Def(_)) {
                self.declare_assigned(statement);
            }
        }
        globals.into_iter().for_each(|x| self.declare(x));
        let again = self.scope.variables.iter().find(|x| definitions.contains_key(&x.name.name));
        again.map_or(Ok(()), |x| Err(no::REDEFINITIONS.at(x.name.span)))
    }

    /// Notes the imports, members and `global` names at any depth of `statement`.
    fn survey(&mut self, statement: &Stmt, globals: &mut Vec<Ident>) -> Result<()> {
        let (mut all, linked) = (Vec::new(), self.linked);
        let is_file = |module: Ident| linked.is_some_and(|it| it.found.contains(&module.span));
        statement.walk(&mut |inner| all.push(inner));
        for statement in all {
            for target in statement.targets() {
                if let py::ExprKind::Attribute(object, field) = &*target.kind {
                    self.attributes.insert(field.name);
                    self.statics.assigned.push((object.ident().map(|x| x.name), field.name));
                }
            }
            statement.value().into_iter().for_each(|value| {
                value.walk(&mut |e| {
                    if let py::ExprKind::Call(f, args) = &*e.kind
                        && let Some(f) = f.ident()
                    {
                        self.calls
                            .entry(f.name)
                            .or_insert(Some(args.len()))
                            .take_if(|count| *count != args.len());
                    }
                })
            });
            let body: &[Stmt] = match &*statement.kind {
                StmtKind::Def(def) => &def.body,
                StmtKind::Class(class) => {
                    for member in &class.body {
                        let is_method = matches!(&*member.kind, StmtKind::Def(def) if !self.is_property(def))
                            || self.second_name(class, member).is_some();
                        self.properties.extend(
                            defined(member)
                                .map(|x| x.name)
                                .filter(|_| !is_method && matches!(*member.kind, StmtKind::Def(_))),
                        );
                        self.statics.note(class.name.name, member, self.decoration(member));
                        let names = if is_method { &mut self.methods } else { &mut self.attributes };
                        names.extend(defined(member).map(|x| x.name));
                    }
                    &class.body
                }
                StmtKind::Global(names) | StmtKind::Nonlocal(names) => {
                    self.volatile.extend(names.iter().map(|x| x.name));
                    globals.extend(names.iter().filter(|_| matches!(*statement.kind, StmtKind::Global(_))));
                    continue;
                }
                StmtKind::Import(modules) => {
                    for (module, rename) in modules.iter().filter(|it| !is_file(it.0)) {
                        self.import(*module)?;
                        let name = if rename.is_none() && module.name == "os.path" {
                            "os".into()
                        } else {
                            module.name
                        };
                        self.bindings.bind(rename.map_or(name, |it| it.name), Binding::Module(name.as_str()));
                    }
                    continue;
                }
                StmtKind::From(module, names) if !is_file(*module) => {
                    self.import(*module)?;
                    for (word, rename) in names {
                        let whole = qualified(module.name.as_str(), word.name);
                        let name = rename.or((word.name != whole).then_some(*word));
                        name.iter().for_each(|x| _ = self.bindings.bind(x.name, Binding::Word(whole)));
                    }
                    if names.is_empty() && among(module.name.as_str(), LIBRARIES) {
                        return Err(outside(
                            module.span,
                            "imports of all of a library's names",
                            "name those that you use",
                        ));
                    }
                    continue;
                }
                _ => continue,
            };
            grow(|| body.iter().try_for_each(|inner| self.survey(inner, globals)))?;
        }
        Ok(())
    }

    fn import(&self, module: Ident) -> Result<()> {
        if is_own_module(module.name.as_str()) {
            return Ok(());
        }
        let instead = format!(
            "there is no such file beside the program, and the library has only {}",
            LIBRARIES.replace(' ', ", ")
        );
        Err(outside(module.span, &format!("imports of `{}`", module.name), &instead))
    }

    /// Opens the scope of a function, and gives the one around it.
    pub(super) fn enter(&mut self, this: Option<Ident>, params: &[Param], body: &[Stmt]) -> Result<Scope> {
        let outer = std::mem::replace(
            &mut self.scope,
            Scope { is_function: true, mark: self.bindings.mark(), ..Scope::default() },
        );
        let this = this.map(|this| (Param::new(this, None), Binding::This));
        for (Param { name: x, ty, .. }, binding) in
            this.into_iter().chain(params.iter().map(|param| (param.clone(), Binding::Local)))
        {
            if self.scope.roles.insert(x.name, Role::Parameter(ty)).is_some() {
                return Err(Diagnostic::new(x.span, format!("there are two parameters named `{}`", x.name)));
            }
            self.bindings.bind(x.name, binding);
        }
        let mut all = Vec::new();
        body.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
        for statement in all {
            match &*statement.kind {
                StmtKind::Global(names) => names.iter().try_for_each(|&x| self.share(x, true))?,
                StmtKind::Nonlocal(names) => names.iter().try_for_each(|&x| self.share(x, false))?,
                _ => {}
            }
        }
        body.iter().for_each(|statement| self.declare_assigned(statement));
        Ok(outer)
    }

    /// `global x` or `nonlocal x`.
    fn share(&mut self, x: Ident, global: bool) -> Result<()> {
        let is_local = matches!(self.binding(x.name), Some(Binding::Local | Binding::This));
        if let Some(Role::Parameter(_)) = self.scope.roles.insert(x.name, Role::Outer) {
            Err(Diagnostic::new(x.span, format!("`{}` is a parameter of this function", x.name)))
        } else if global && is_local {
            Err(no::HIDDEN_GLOBALS.at(x.span))
        } else if !global && !is_local {
            Err(Diagnostic::new(x.span, format!("no enclosing function has a variable `{}`", x.name))
                .help("a top-level variable is named with `global`"))
        } else {
            Ok(())
        }
    }

    /// Closes the current scope, and gives `body` with the scope's variables declared at its top.
    pub(super) fn leave(&mut self, outer: Scope, body: Vec<Expr>) -> Expr {
        let scope = std::mem::replace(&mut self.scope, outer);
        self.bindings.leave(scope.mark);
        let span = body.iter().fold(Span::NONE, |span, e| span.to(e.span));
        let declare = |x: Param| ExprKind::Declare(x.clone(), None).at(x.name.span);
        ExprKind::Block(scope.variables.into_iter().map(declare).chain(body).collect()).at(span)
    }

    fn declare_assigned(&mut self, statement: &Stmt) {
        statement.walk(&mut |inner| {
            let mut walruses = Vec::new();
            for e in inner.targets().chain(inner.value()) {
                e.walk(&mut |e| {
                    walruses.extend(if let py::ExprKind::Walrus(x, _) = *e.kind { Some(x) } else { None })
                });
            }
            self.volatile.extend(walruses.iter().map(|x| x.name));
            defined(inner).filter(|x| !is_inlined(x.name)).chain(walruses).for_each(|x| self.declare(x));
        });
    }

    /// Makes `x` a variable of the current scope, unless it already has a role there.
    pub(super) fn declare(&mut self, x: Ident) {
        if !self.scope.roles.contains_key(&x.name) {
            self.scope.roles.insert(x.name, Role::Variable(self.scope.variables.len()));
            self.scope.variables.push(Param::new(x, None));
            self.bindings.bind(x.name, if self.scope.is_function { Binding::Local } else { Binding::Global });
        }
    }

    /// `x: ty`, which holds for the whole function.
    pub(super) fn annotate(&mut self, x: Ident, ty: Type) -> Result<()> {
        let earlier = match self.scope.roles.get(&x.name) {
            Some(&Role::Variable(index)) => Some(&*self.scope.variables[index].ty.get_or_insert(ty.clone())),
            Some(Role::Parameter(earlier)) => earlier.as_ref(),
            _ => None,
        };
        if earlier == Some(&ty) {
            return Ok(());
        }
        Err(Diagnostic::new(ty.span, format!("`{}` cannot be given another type here", x.name))
            .label(earlier.map_or(Span::NONE, |earlier| earlier.span), "its type")
            .help("a variable has one type, given where it is introduced; use another name"))
    }

    /// A name in an expression.
    pub(super) fn mention(&mut self, e: &py::Expr, name: Name) -> Result<ExprKind> {
        if helpers::numbered(name, helpers::LAMBDA)
            && let Some(function) = self.scope.inlined.remove(&name)
        {
            return Ok(function.kind.into_inner());
        }
        if let Some(member) = self.scope.class_body.get(&name) {
            return member
                .clone()
                .map(|value| value.kind.into_inner())
                .ok_or_else(|| no::METHOD_VALUES.at(e.span));
        }
        match (self.binding(name), self.word(e)) {
            (Some(Binding::This), _) => Ok(ExprKind::This),
            (Some(Binding::Renamed(x)), _) => Ok(ExprKind::Var(x)),
            (Some(Binding::Class | Binding::Alias | Binding::OwnClass(_)), _) => {
                Err(no::CLASS_VALUES.at(e.span))
            }
            (Some(Binding::Helper(_) | Binding::Module(_)), _) => Err(no::BUILTIN_VALUES.at(e.span)),
            (None, _) if self.linked.is_some_and(|it| it.modules.contains(&name)) => {
                Err(no::MODULE_VALUES.at(e.span))
            }
            (_, Some(word)) => self.library_value(word, e),
            _ => Ok(ExprKind::Var(name)),
        }
    }
}

/// The names that `statement` itself binds by assignment, `for` or `def`.
pub fn defined(statement: &Stmt) -> impl Iterator<Item = Ident> {
    let function = if let StmtKind::Def(def) = &*statement.kind { Some(def.name) } else { None };
    statement.targets().filter_map(py::Expr::ident).chain(function)
}
