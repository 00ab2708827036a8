//! Classes and protocols.

use kafka_core::{Diagnostic, Name, Span};
use kafka_sources::front::build::{block, library, var};
use kafka_sources::front::calls_super;
use kafka_sources::generated::getter;
use kafka_sources::outside;
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Ident, Param, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Respeller;
use super::statics::{Member, global};
use crate::helpers::{HOOKS, method_name};
use crate::tree::{self as py, Def, Stmt, StmtKind};
use crate::{Result, refusals as no};

/// What is known of the classes so far.
#[derive(Default)]
pub struct Known {
    /// The class whose body is being respelled.
    pub current: Option<Name>,
    /// The class that it extends.
    pub parent: Option<Name>,
    /// The classes that have an `__init__`.
    pub initialised: FxHashSet<Name>,
    protocols: FxHashSet<Name>,
    pub enumerations: FxHashSet<Name>,
    /// The parameters of each dataclass.
    data: FxHashMap<Name, Vec<Param>>,
    /// Each finished class's parent, and the fields that it is known to have.
    finished: FxHashMap<Name, (Option<Name>, FxHashSet<Name>)>,
    /// The fields of all finished classes.
    fields: FxHashSet<Name>,
}

impl Known {
    pub fn parent_of(&self, class: Name) -> Option<Name> {
        if self.current == Some(class) { self.parent } else { self.finished.get(&class)?.0 }
    }

    /// Whether the current class is an exception.
    fn is_exception(&self) -> bool {
        let root = std::iter::successors(self.parent, |class| self.finished.get(class)?.0).take(1000).last();
        root.is_some_and(|root| !self.finished.contains_key(&root) && crate::LIBRARY.class(root).is_some())
    }

    /// Whether the current class inherits `field`. The parent remembers a yes, which keeps long lines quick.
    fn inherits(&mut self, field: Name) -> bool {
        let class = |name: Option<Name>| self.finished.get(&name?);
        let ancestors = std::iter::successors(class(self.parent), |(parent, _)| class(*parent));
        let found = self.fields.contains(&field)
            && ancestors.take(self.finished.len()).any(|(_, fields)| fields.contains(&field));
        if found && let Some((_, fields)) = self.parent.and_then(|parent| self.finished.get_mut(&parent)) {
            fields.insert(field);
        }
        found
    }
}

/// A class's fields in order, each once.
#[derive(Default)]
struct Fields {
    list: Vec<Field>,
    index: FxHashMap<Name, usize>,
}

impl Fields {
    fn add(&mut self, name: Ident, ty: Option<Type>) -> Result<&mut Field> {
        let index = *self.index.entry(name.name).or_insert(self.list.len());
        if index == self.list.len() {
            self.list.push(Field::new(name, None));
        }
        let field = &mut self.list[index];
        match (&field.ty, ty) {
            (Some(first), Some(ty)) if *first != ty => {
                let message = format!("the field `{}` is given two types", name.name);
                return Err(Diagnostic::new(ty.span, message).label(first.span, "the first"));
            }
            (None, ty) => field.ty = ty,
            _ => {}
        }
        Ok(field)
    }
}

impl Respeller<'_> {
    /// Respells a class. The values of its class attributes are computed in `main`, once.
    pub(super) fn class(&mut self, source: &py::Class, main: &mut Vec<Expr>) -> Result<Class> {
        if source.bases.iter().any(|base| self.word(&base.value) == Some("Enum")) {
            return self.enumeration(source, main);
        }
        let (mut class, taken) = (Class::new(source.name, Vec::new(), Vec::new()), self.generics.len());
        class.generics = self.open_generics(&source.generics, source.bases.iter().map(|base| &base.value))?;
        self.bases(&source.bases, &mut class)?;
        let outer = (self.classes.current, self.classes.parent);
        self.classes.current = Some(class.name.name);
        self.classes.parent = class.extends.map(|parent| parent.name);
        let (mut fields, mut defs) = (Fields::default(), Vec::new());
        source.decorators.iter().try_for_each(|decorator| self.class_decorator(decorator, &mut fields))?;
        let inherited = self.classes.parent.and_then(|parent| self.classes.data.get(&parent)).cloned();
        let mut data = self.is_dataclass(source)?.then(|| inherited.unwrap_or_default());
        for statement in source.body.iter().filter(|statement| !statement.is_filler()) {
            match &*statement.kind {
                StmtKind::Annotate(name, ty, value)
                    if let Some((params, name)) = data.as_mut().zip(name.ident()) =>
                {
                    params.retain(|param| param.name != name);
                    fields
                        .add(name, params.push_mut(self.data_field(name, ty, value.as_ref())?).ty.clone())?;
                }
                StmtKind::Def(def)
                    if let kind @ (Member::Static | Member::OfClass) = self.decoration(statement) =>
                {
                    class.methods.push(self.static_method(class.name.name, def, kind)?);
                }
                StmtKind::Def(def)
                    if self.scope.class_body.insert(def.name.name, None).is_some()
                        && def.name.name != "__init__"
                        && !self.is_property(def) =>
                {
                    return Err(no::REDEFINITIONS.at(def.name.span));
                }
                StmtKind::Def(def) => defs.push((def.name, def)),
                _ if let Some((new, old)) = self.second_name(source, statement) => {
                    defs.extend(defs.iter().find(|it| it.0 == old).map(|it| (new, it.1)));
                }
                _ => self.attribute(statement, &mut class, &mut fields, main)?,
            }
        }
        self.scope.class_body.clear();
        defs.sort_by_key(|it| it.0.name != "__init__");
        for (name, def) in defs {
            self.method(name, def, &mut class, &mut fields)?;
        }
        if let Some(params) = data {
            self.classes.data.insert(class.name.name, params.clone());
            self.finish_dataclass(&mut class, params);
        }
        // An exception keeps its arguments whether or not its constructor passes them on.
        if let Some(constructor) =
            class.constructor.as_mut().filter(|it| self.classes.is_exception() && !calls_super(it))
        {
            let (span, args) = (
                constructor.name.span,
                constructor.params.iter().map(|param| var(param.name)).collect::<Vec<_>>(),
            );
            let args = if args.len() > 1 { vec![library("#tuple", args, span)] } else { args };
            constructor.body = constructor
                .body
                .take()
                .map(|body| block(vec![ExprKind::Super(None, args).at(span), body], span));
        }
        main.append(&mut self.defaults);
        self.generics.truncate(taken);
        (self.classes.current, self.classes.parent) = outer;
        let names: FxHashSet<Name> = fields.index.into_keys().collect();
        self.classes.fields.extend(&names);
        self.classes.finished.insert(class.name.name, (class.extends.map(|parent| parent.name), names));
        class.fields = fields.list;
        class.fields.retain(|field| class.methods.iter().all(|m| m.name.name != getter(field.name.name)));
        self.classes.initialised.extend(class.constructor.as_ref().map(|_| class.name.name));
        if !self.is_wide {
            drop_plain_constructor(&mut class);
        }
        Ok(class)
    }

    fn bases(&mut self, bases: &[py::Argument], class: &mut Class) -> Result<()> {
        fn head(base: &py::Expr) -> &py::Expr {
            if let py::ExprKind::Subscript(head, _) = &*base.kind { head } else { base }
        }
        class.interface = bases.iter().any(|base| self.word(head(&base.value)) == Some("Protocol"));
        if class.interface {
            self.classes.protocols.insert(class.name.name);
        }
        for py::Argument { keyword, value } in bases {
            if matches!(*value.kind, py::ExprKind::Subscript(..)) && self.word(head(value)).is_none() {
                class.applied.push(self.ty(value)?);
            }
            match (keyword, self.word(head(value)), head(value).ident()) {
                (None, Some(word), Some(base)) if crate::LIBRARY.class(word.into()).is_some() => {
                    class.extends = Some(base)
                }
                (Some(keyword), ..) => return Err(no::METACLASSES.at(keyword.span)),
                (_, Some("Protocol" | "object" | "ABC" | "Generic"), _) => {}
                (_, Some(word), _) if let Some(refusal) = no::construct(word) => {
                    return Err(refusal.at(value.span));
                }
                (
                    _,
                    Some(
                        "list" | "int" | "str" | "bool" | "float" | "dict" | "set" | "tuple" | "List"
                        | "Dict",
                    ),
                    _,
                ) => return Err(no::BUILTIN_BASES.at(value.span)),
                (_, Some(word), _) if let Err(refusal) = no::library(word, value.span) => {
                    return Err(refusal);
                }
                (.., Some(base)) if class.interface || self.classes.protocols.contains(&base.name) => {
                    class.implements.push(base);
                }
                (.., Some(base)) if class.extends.is_none() => class.extends = Some(base),
                (.., Some(_)) => return Err(no::MULTIPLE_INHERITANCE.at(value.span)),
                _ => return Err(no::COMPUTED_BASE_CLASSES.at(value.span)),
            }
        }
        Ok(())
    }

    fn class_decorator(&mut self, decorator: &py::Expr, fields: &mut Fields) -> Result<()> {
        let py::ExprKind::Call(head, arguments) = &*decorator.kind else { return self.decorator(decorator) };
        if self.word(head) != Some("fields") {
            return self.decorator(decorator);
        }
        self.reticulated(decorator.span);
        let misuse = |span| Diagnostic::new(span, "`@fields` takes a dictionary from names to types");
        let [argument] = arguments.as_slice() else { return Err(misuse(decorator.span)) };
        let py::ExprKind::Dict(entries) = &*argument.value.kind else { return Err(misuse(decorator.span)) };
        for (key, ty) in entries {
            let name = self.string(key).ok_or_else(|| misuse(key.span))?;
            let name = kafka_core::text::identifier(&name, key.span)?;
            self.attributes.insert(name);
            fields.add(Ident::new(name, key.span), Some(self.ty(ty)?))?;
        }
        Ok(())
    }

    /// Accepts the decorators that only speak to a type checker.
    pub(super) fn decorator(&self, decorator: &py::Expr) -> Result<()> {
        let head = if let py::ExprKind::Call(head, _) = &*decorator.kind { head } else { decorator };
        let is_setter = matches!(&*head.kind, py::ExprKind::Attribute(_, word) if word.name == "setter");
        let known = "abstractmethod override runtime_checkable dataclass property staticmethod classmethod";
        if is_setter || self.word(head).is_some_and(|word| kafka_core::text::among(word, known)) {
            return Ok(());
        }
        Err(outside(decorator.span, "decorators", "apply the function yourself, as in `g = wrap(f)`"))
    }

    /// `f: t`, `f: t = e` or `f = e` in the body of a class.
    fn attribute(
        &mut self,
        s: &Stmt,
        class: &mut Class,
        fields: &mut Fields,
        main: &mut Vec<Expr>,
    ) -> Result<()> {
        let other = no::CLASS_STATEMENTS;
        let (target, ty, value) = match &*s.kind {
            StmtKind::Annotate(target, ty, value) => (target, Some(ty), value.as_ref()),
            StmtKind::Assign(targets, value) if targets.len() == 1 => (&targets[0], None, Some(value)),
            StmtKind::Class(inner) => return Err(no::NESTED_CLASSES.at(inner.name.span)),
            _ => return Err(other.at(self.first_line(s.span))),
        };
        let Some(name) = target.ident() else { return Err(other.at(target.span)) };
        if name.name == "__slots__" {
            return Ok(());
        } else if is_special(name.name) {
            return Err(no::SPECIAL_ATTRIBUTES.at(name.span));
        }
        let ty = self.annotation(ty)?;
        let field = fields.add(self.member(name), ty.clone())?;
        let Some(value) = value else { return Ok(()) };
        if class.interface {
            return Err(no::PROTOCOL_VALUES.at(value.span));
        }
        let value = self.expr(value)?;
        // An attribute that is assigned through its class is a property of the objects.
        match self.assignments(name.name) {
            (true, true) => return Err(no::CLASS_ATTRIBUTES.at(name.span)),
            (true, false) => {
                let (getter, shared) =
                    (Ident::new(getter(field.name.name), name.span), var(global(class.name.name, name)));
                class.methods.push(Function::new(getter, Vec::new(), ty.clone(), Some(shared)));
            }
            _ => {}
        }
        field.init = Some(if matches!(*value.kind, ExprKind::Literal(_)) && !self.is_wide {
            value
        } else {
            let mut shared = global(class.name.name, Ident::new(name.name, value.span));
            if self.scope.class_body.contains_key(&name.name) {
                shared = self.temporary(shared.name.as_str(), value.span);
            }
            main.push(ExprKind::Declare(Param::new(shared, ty), Some(value)).at(s.span));
            var(shared)
        });
        self.scope.class_body.insert(name.name, field.init.clone());
        Ok(())
    }

    fn method(&mut self, name: Ident, def: &Def, class: &mut Class, fields: &mut Fields) -> Result<()> {
        def.decorators.iter().try_for_each(|decorator| self.decorator(decorator))?;
        let (name, is_constructor) =
            (self.accessor(def).unwrap_or(self.member(name)), name.name == "__init__");
        if is_special(name.name) && !is_constructor && !kafka_core::text::among(name.name.as_str(), HOOKS) {
            let what = format!("special methods such as `{}`", name.name);
            return Err(outside(name.span, &what, "give it an ordinary name, and call it by that"));
        }
        let Some(this) = def.params.first().map(|this| this.name) else {
            return Err(Diagnostic::new(name.span, "a method needs a first parameter for its object")
                .help(format!("write `def {}(self)`", def.name.name)));
        };
        let mut method = self.function(def, Some(this))?;
        method.name = name;

        if class.interface {
            if is_constructor || !def.body.iter().all(|s| s.is_filler() || self.is_unimplemented(s)) {
                return Err(no::PROTOCOL_BODIES.at(name.span));
            }
            method.body = None;
        }
        self.assigned_fields(def, &method, this.name, fields)?;
        if !is_constructor {
            class.methods.push(method);
        } else if let Some(first) = class.constructor.replace(method) {
            let error = Diagnostic::new(name.span, "this class has two `__init__` methods");
            return Err(error.label(first.name.span, "the first"));
        }
        Ok(())
    }

    /// Adds the fields that a method brings into being by assigning them.
    fn assigned_fields(
        &mut self,
        def: &Def,
        method: &Function,
        this: Name,
        fields: &mut Fields,
    ) -> Result<()> {
        let mut all = Vec::new();
        def.body.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
        for statement in all.into_iter().filter(|s| !matches!(*s.kind, StmtKind::Update(..))) {
            for target in statement.targets() {
                let py::ExprKind::Attribute(object, name) = &*target.bare().kind else { continue };
                if object.ident().is_none_or(|x| x.name != this) {
                    continue;
                }
                let name = &self.member(*name);
                if self.properties.contains(&name.name) {
                    continue;
                }
                let is_new = !fields.index.contains_key(&name.name) && !self.classes.inherits(name.name);
                let (ty, value) = match &*statement.kind {
                    StmtKind::Annotate(_, ty, _) => (Some(self.ty(ty)?), None),
                    StmtKind::Assign(_, value) if is_new => (None, value.ident()),
                    _ if is_new => (None, None),
                    _ => continue,
                };
                if !is_new || def.name.name == "__init__" {
                    let copied = value.and_then(|x| method.params.iter().find(|param| param.name == x));
                    fields.add(*name, ty.or_else(|| copied?.ty.clone()))?;
                } else if ty.is_none() {
                    self.notes.void = Some(crate::differences::UNSET);
                    fields.add(*name, None)?.init = Some(Expr::void(name.span));
                } else {
                    return Err(no::UNSET_FIELDS.at(target.span));
                }
            }
        }
        Ok(())
    }

    /// A member's name in the tree. Inside a class, one that starts with `__` belongs to that class.
    pub(super) fn member(&self, name: Ident) -> Ident {
        let name = Ident::new(kafka_sources::front::linking::unlinked(name.name), name.span);
        let owner = self.classes.current.map_or("", |class| class.as_str().trim_start_matches('_'));
        if owner.is_empty() || !name.name.as_str().starts_with("__") || name.name.as_str().ends_with("__") {
            return method_name(name);
        }
        Ident::new(format!("_{owner}{}", name.name), name.span)
    }

    /// The first line of a statement.
    pub(super) fn first_line(&self, span: Span) -> Span {
        let Some(range) = span.range() else { return span };
        let line = self.text.get(range.clone()).and_then(|text| text.lines().next()).unwrap_or_default();
        Span::new(range.start, range.start + line.trim_end().len())
    }
}

fn is_special(name: Name) -> bool {
    name.as_str().strip_prefix("__").is_some_and(|rest| rest.ends_with("__"))
}

/// Leaves the paper's `new` in place of an `__init__` that copies each parameter to a field of its type.
fn drop_plain_constructor(class: &mut Class) {
    let Some(Function { params, body: Some(body), .. }) = &class.constructor else { return };
    let ExprKind::Block(statements) = &*body.kind else { return };
    let copies = statements.iter().filter_map(|statement| match &*statement.kind {
        ExprKind::Assign(place, value) => match (&*place.kind, &*value.kind) {
            (ExprKind::Field(object, f), ExprKind::Var(x)) if *object.kind == ExprKind::This => {
                Some((*x, f.name))
            }
            _ => None,
        },
        _ => None,
    });
    let copies: FxHashMap<Name, Name> = copies.collect();
    let mut fields: FxHashMap<Name, &Field> = class.fields.iter().map(|f| (f.name.name, f)).collect();
    let field = |param: &Param| {
        let field = fields.remove(copies.get(&param.name.name)?)?;
        (field.ty == param.ty && field.init.is_none()).then(|| field.clone())
    };
    let ordered: Option<Vec<Field>> = params.iter().map(field).collect();
    let is_plain = class.extends.is_none() && fields.is_empty() && statements.len() == params.len() + 1;
    if let Some(ordered) = ordered.filter(|_| is_plain) {
        (class.fields, class.constructor) = (ordered, None);
    }
}
