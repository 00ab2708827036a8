//! Structures. Each is a class with a getter for each field, and with a method that only it and its heirs have.

use std::rc::Rc;

use kafka_core::{Diagnostic, Literal, Name, SORT, Span, text};
use kafka_sources::front::build::{any, assign, block, own_field, var};
use kafka_sources::generated::{NOMINAL, getter, setter};
use kafka_sources::outside;
use kafka_sources::syntax::{
    Class, Expr, ExprKind, Field, Function, Generic, Ident, Mark, Param, Type, TypeKind,
};

use super::scope::Global;
use super::{Respeller, dynamic};
use crate::Result;
use crate::tree::{Datum, annotation};

#[derive(Clone)]
pub struct Struct {
    /// The class that `new` makes, and the type that the module has for it: another one if it is a typed import.
    class: Name,
    ty: Name,
    /// Who answers for such an import.
    party: Option<Name>,
    is_generic: bool,
    /// Its parent's and then its own, each named after its accessor.
    fields: Vec<Field>,
    /// The names that its definition binds.
    pub names: Vec<Name>,
}

/// Which of a structure's functions a name is.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Make,
    Test,
    Get(usize),
    Set(usize),
}

/// A `struct` form whose names are bound.
pub struct Declared<'a> {
    pub it: Rc<Struct>,
    name: Ident,
    variables: &'a [Datum],
    parent: Option<Rc<Struct>>,
    /// Its own fields, with their annotations and whether they can be set.
    fields: Vec<(Ident, Option<&'a Datum>, bool)>,
    is_transparent: bool,
}

impl Struct {
    pub fn arity(&self, role: Role) -> usize {
        match role {
            Role::Make => self.fields.len(),
            Role::Test | Role::Get(_) => 1,
            Role::Set(_) => 2,
        }
    }
}

impl<'a> Respeller<'a> {
    pub(super) fn struct_named(&self, name: &Datum) -> Result<Rc<Struct>> {
        match name.ident().and_then(|it| self.global(it.name)) {
            Some(Global::Struct(it, Role::Make)) => Ok(it.clone()),
            _ => Err(outside(
                name.span,
                &format!("patterns and parents such as `{}`", name.symbol().unwrap_or("this")),
                "name a structure that the program defines",
            )),
        }
    }

    /// Binds the names of `(struct . args)`. With `imported`, that is a typed view of another module's structure.
    pub(super) fn declare_struct(
        &mut self,
        form: &'a Datum,
        args: &'a [Datum],
        imported: Option<(&Struct, Name)>,
    ) -> Result<Declared<'a>> {
        let is_old = form.form().is_some_and(|it| it.0.starts_with("define"));
        let (variables, args) = match args {
            [first, rest @ ..]
                if rest.len() > 1
                    && rest[0].ident().is_some()
                    && let Some(variables) = first.list() =>
            {
                (variables, rest)
            }
            _ => (&[][..], args),
        };
        let (name, parent, fields, options) = match args {
            [both, fields, options @ ..] if let Some([name, parent]) = both.list() => {
                (name, Some(parent), fields, options)
            }
            [name, parent, fields, options @ ..] if parent.ident().is_some() => {
                (name, Some(parent), fields, options)
            }
            [name, fields, options @ ..] => (name, None, fields, options),
            _ => return Err(form.malformed("(struct name (field ...))")),
        };
        let (written, parent) =
            (name.name("a structure")?, parent.map(|it| self.struct_named(it)).transpose()?);
        let (mut has, mut options, mut type_name) = (Vec::new(), options.iter(), written);
        while let Some(option) = options.next() {
            match option.keyword() {
                Some(word @ ("transparent" | "mutable")) => has.push(word),
                Some("type-name") if let Some(name) = options.next() => type_name = name.name("a type")?,
                _ => {
                    return Err(outside(
                        option.span,
                        "such options of a structure",
                        "only `#:transparent`, `#:mutable` and `#:type-name` are read",
                    ));
                }
            }
        }
        let field = |field: &'a Datum| {
            let (name, rest) = field
                .list()
                .unwrap_or(std::slice::from_ref(field))
                .split_first()
                .ok_or_else(|| field.expected("a field"))?;
            let (ty, rest) = annotation(rest);
            match rest.iter().find(|it| it.keyword() != Some("mutable")) {
                Some(option) => {
                    Err(outside(option.span, "such options of a field", "only `#:mutable` is read"))
                }
                None => Ok((
                    Ident::new(format!("{}-{}", written.name, name.name("a field")?.name), name.span),
                    ty,
                    has.contains(&"mutable") || !rest.is_empty(),
                )),
            }
        };
        let fields: Vec<_> = fields.items("a list of fields")?.iter().map(field).collect::<Result<_>>()?;
        let (name, mut all) = (
            self.bind_type(type_name, form),
            parent.as_ref().map(|it| it.fields.clone()).unwrap_or_default(),
        );
        let mut roles = vec![(written.name, Role::Make), (format!("{}?", written.name).into(), Role::Test)];
        roles.extend(is_old.then(|| (format!("make-{}", written.name).into(), Role::Make)));
        for &(field, _, can_be_set) in &fields {
            roles.push((field.name, Role::Get(all.len())));
            roles.extend(can_be_set.then(|| (format!("set-{}!", field.name).into(), Role::Set(all.len()))));
            all.push(Field::new(field, None));
        }
        let it = Rc::new(Struct {
            class: imported.map_or(name.name, |it| it.0.class),
            ty: name.name,
            party: imported.map(|it| it.1),
            is_generic: !variables.is_empty(),
            fields: all,
            names: roles.iter().map(|it| it.0).chain([type_name.name]).collect(),
        });
        roles.into_iter().for_each(|(name, role)| self.define_global(name, Global::Struct(it.clone(), role)));
        Ok(Declared { it, name, variables, parent, fields, is_transparent: has.contains(&"transparent") })
    }

    /// Adds the class of a structure, once the types that it may mention are bound.
    pub(super) fn define_struct(&mut self, declared: &Declared<'a>) -> Result<()> {
        let (Declared { it, name, parent, .. }, mut class) =
            (declared, Class::new(declared.name, Vec::new(), Vec::new()));
        let (is_view, void) =
            (it.party.is_some(), Type::new(TypeKind::Base(kafka_core::Base::Void), Span::NONE));
        let method = |name: Name, at: Span, params, result: &Option<Type>, body| {
            Function::new(Ident::new(name, at), params, result.clone(), Some(body).filter(|_| !is_view))
        };
        let sort = format!("{SORT}{}", if declared.is_transparent { "record" } else { "struct" });
        for mark in [format!("struct {}", it.class)]
            .into_iter()
            .chain((!is_view).then_some(sort))
            .chain((!it.is_generic).then(|| NOMINAL.to_owned()))
        {
            class.methods.push(method(
                mark.into(),
                name.span,
                Vec::new(),
                &Some(void.clone()),
                Expr::void(Span::NONE),
            ));
        }
        class.generics = self
            .quantified(declared.variables, |this| {
                for &(field, ty, can_be_set) in &declared.fields {
                    let (ty, own, x) = (
                        ty.map(|ty| this.ty(ty)).transpose()?,
                        Ident::new(format!("#{}", field.name), field.span),
                        Ident::new("x", field.span),
                    );
                    class.fields.extend((!is_view).then(|| Field::new(own, ty.clone())));
                    class.methods.push(method(
                        getter(field.name),
                        field.span,
                        Vec::new(),
                        &ty,
                        own_field(own),
                    ));
                    let params = vec![Param::new(x, ty.clone())];
                    class.methods.extend(can_be_set.then(|| {
                        method(setter(field.name), field.span, params, &ty, assign(own_field(own), var(x)))
                    }));
                }
                Ok(())
            })?
            .0;
        if let Some(parent) = parent {
            let same = |it: &Generic| Type::new(TypeKind::Named(it.name.name), Span::NONE);
            class.applied.extend(parent.is_generic.then(|| {
                Type::new(TypeKind::Applied(parent.ty, class.generics.iter().map(same).collect()), Span::NONE)
            }));
            let parent = Ident::new(parent.ty, name.span);
            if is_view { class.implements.push(parent) } else { class.extends = Some(parent) }
        }
        class.interface = is_view;
        self.program.classes.push(class);
        Ok(())
    }

    /// A call of one of a structure's functions.
    pub(super) fn struct_call(
        &mut self,
        it: &Struct,
        role: Role,
        mut args: Vec<Expr>,
        name: Ident,
        span: Span,
    ) -> Result<Expr> {
        if args.len() != it.arity(role) {
            let message = format!(
                "expected {} for `{}`, found {}",
                text::count(it.arity(role), "argument"),
                name.name,
                args.len()
            );
            return Err(Diagnostic::new(span, message));
        }
        let (ty, field) = (Type::new(TypeKind::Named(it.ty), Span::NONE), |e, at: usize| {
            ExprKind::Field(e, Ident::new(it.fields[at].name.name, name.span)).at(span)
        });
        if matches!(role, Role::Get(_) | Role::Set(_)) && !it.is_generic {
            self.program.marks.put(name.span, Mark::Accessor(it.ty));
            it.party.into_iter().for_each(|party| self.program.marks.put(name.span, Mark::Import(party)));
        }
        let e = match (role, it.party) {
            (Role::Make, None) => ExprKind::New(Ident::new(it.class, name.span), args).at(span),
            (Role::Make, Some(party)) => {
                self.program.marks.put(name.span, Mark::Import(party));
                let (mut held, new) =
                    (Vec::new(), ExprKind::New(Ident::new(it.class, name.span), args).at(name.span));
                let made = self.hold("structure", Some(ty), dynamic(new), &mut held);
                kafka_sources::front::build::after(held, made, span)
            }
            (Role::Test, _) => return Ok(ExprKind::Is(args.remove(0), ty).at(span)),
            (Role::Get(at), _) => field(args.remove(0), at),
            (Role::Set(at), _) => {
                block(vec![assign(field(args.remove(0), at), args.remove(0)), Expr::void(span)], span)
            }
        };
        Ok(self.seen(e))
    }

    /// One of those as a value.
    pub(super) fn struct_value(&mut self, it: &Struct, role: Role, name: Ident) -> Result<Expr> {
        let mut params: Vec<Param> = (0..it.arity(role))
            .map(|n| Param::new(Ident::new(format!("x{n}"), name.span), (!self.typed()).then(any)))
            .collect();
        if matches!(role, Role::Get(_) | Role::Set(_)) && self.typed() && !it.is_generic {
            params[0].ty = Some(Type::new(TypeKind::Named(it.ty), Span::NONE));
        }
        let body =
            self.struct_call(it, role, params.iter().map(|x| var(x.name)).collect(), name, name.span)?;
        Ok(self.seen(ExprKind::Function(Function::new(name, params, None, Some(body))).at(name.span)))
    }

    /// `struct-copy`, and what a pattern of a structure expands to.
    pub(super) fn struct_form(&mut self, head: &str, form: &Datum, args: &'a [Datum]) -> Result<Expr> {
        let [name, e, rest @ ..] = args else {
            return Err(form.malformed("(struct-copy name value [field value] ...)"));
        };
        let (it, e, at, mut held) =
            (self.struct_named(name)?, self.expr(e)?, name.name("a structure")?, Vec::new());
        match (head, rest.first().and_then(Datum::literal)) {
            ("instance?", Some(&Literal::Int(count))) if count as usize != it.fields.len() => {
                Err(Diagnostic::new(
                    form.span,
                    format!("`{}` has {}", at.name, text::count(it.fields.len(), "field")),
                ))
            }
            ("instance?", _) => self.struct_call(&it, Role::Test, vec![e], at, form.span),
            ("part", Some(&Literal::Int(n))) if (n as usize) < it.fields.len() => {
                self.struct_call(&it, Role::Get(n as usize), vec![e], at, form.span)
            }
            _ => {
                let old = self.hold("structure", None, e, &mut held);
                let mut values = (0..it.fields.len())
                    .map(|n| self.struct_call(&it, Role::Get(n), vec![old.clone()], at, form.span))
                    .collect::<Result<Vec<_>>>()?;
                for change in rest {
                    let place = |field| {
                        it.fields
                            .iter()
                            .position(|it| it.name.name == format!("{}-{field}", at.name).as_str())
                    };
                    let Some((Some(n), [value])) = change.form().map(|(field, value)| (place(field), value))
                    else {
                        return Err(change.expected("`[field value]`, for a field of that structure"));
                    };
                    values[n] = self.expr(value)?;
                }
                let new = self.struct_call(&it, Role::Make, values, at, form.span)?;
                Ok(kafka_sources::front::build::after(held, new, form.span))
            }
        }
    }
}
