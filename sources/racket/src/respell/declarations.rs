//! What a `class` form declares. Every class's shape is known before any code is respelled, because `new`
//! passes arguments by name.

use kafka_core::{Deep, Diagnostic, Name};
use kafka_sources::syntax::Ident;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Respeller;
use super::definitions::{Annotations, Definition, Value, Written};
use super::scope::Global;
use super::shape::{Clause, Fallback, Init, Parent, Shape, mentions, super_arguments};
use crate::tree::{Datum, annotation};
use crate::{Result, refusals as no};

/// An `init` or `init-field` as written: its name, its type and its default.
type Entry<'a> = (Ident, Option<&'a Datum>, Option<&'a Datum>);

fn entry(entry: &Datum) -> Result<Entry<'_>> {
    let parts = entry.list().unwrap_or(std::slice::from_ref(entry)).split_first();
    match parts.map(|(name, rest)| (name, annotation(rest))) {
        Some((name, _)) if name.list().is_some() => Err(no::RENAMED_MEMBERS.at(name.span)),
        Some((name, (ty, default @ ([] | [_])))) => Ok((name.name("an argument")?, ty, default.first())),
        _ => Err(entry.expected("`name`, `[name : type]` or `[name default]`")),
    }
}

impl<'a> Respeller<'a> {
    pub(super) fn shape(
        &mut self,
        name: Ident,
        form: &'a Datum,
        ty: Option<Written<'a>>,
    ) -> Result<Shape<'a>> {
        let (parent, interfaces, body) = match form.form() {
            Some(("class", [parent, body @ ..])) => (parent, &[][..], body),
            Some(("class*", [parent, list, body @ ..])) => {
                (parent, list.items("a list of interfaces")?, body)
            }
            _ => return Err(form.malformed("(class parent clause ...)")),
        };
        let mut shape = Shape {
            name,
            span: form.span,
            parent: self.parent(parent)?.map(Deep::new),
            interfaces,
            stated: ty.and_then(<[Datum]>::first).map(|ty| self.stated(ty)).transpose()?,
            clauses: Vec::new(),
            inits: Vec::new(),
            inherited_inits: 0,
            fields: FxHashMap::default(),
            methods: FxHashMap::default(),
            private_fields: FxHashSet::default(),
            shares_fields: false,
            only_stores: false,
            inherited_fields: FxHashSet::default(),
            inherited_methods: FxHashSet::default(),
        };
        let (mut annotations, mut entries, mut public) =
            (Annotations::default(), Vec::new(), FxHashSet::default());
        for (head, args) in body.iter().filter_map(Datum::form) {
            if matches!(head, "public" | "override" | "public-final" | "override-final") {
                public.extend(names(args)?.iter().map(|name| name.name));
            }
        }
        for clause in body {
            match clause.form().unwrap_or(("", &[])) {
                (":", args) => annotations.add(clause, args)?,
                (head @ ("init" | "init-field"), args) => {
                    for (name, ty, default) in args.iter().map(entry).collect::<Result<Vec<_>>>()? {
                        entries.push((name, ty, default));
                        shape.clauses.push(Clause::Init(name, head == "init-field"));
                        if head == "init-field" {
                            self.add_field(&mut shape, name.name, false);
                        }
                    }
                }
                _ if clause.keyword().is_some() => return Err(no::GENERICS.at(clause.span)),
                (head, args) => self.clause(&mut shape, clause, head, args, &public)?,
            }
        }
        self.overriding(&shape, body)?;
        inherit_inits(&mut shape);
        for (name, ty, default) in entries {
            let written = annotations.take(name).or(ty.map(std::slice::from_ref));
            let ty = written.map(|ty| self.written(ty)).transpose()?;
            let ty = ty.or_else(|| shape.stated.as_ref()?.value(name.name));
            let default = default.map(|value| self.default(&shape, name, value));
            shape.inits.push(Init { name, ty, default });
        }
        for clause in &mut shape.clauses {
            match clause {
                Clause::Field(it) | Clause::Method(it) => it.ty = annotations.take(it.name).or(it.ty),
                Clause::Abstract(name, ty) => *ty = annotations.take(*name),
                Clause::Init(..) | Clause::Statement(_) => {}
            }
        }
        annotations.finish()?;
        shape.only_stores =
            shape.runs_no_code() && shape.parent_shape().is_none_or(|parent| parent.only_stores);
        Ok(shape)
    }

    /// Racket wants to be told which methods override, and lets no field be declared again.
    fn overriding(&mut self, shape: &Shape<'a>, clauses: &[Datum]) -> Result<()> {
        if shape.lineage().any(|class| class.parent.as_ref().is_some_and(|parent| parent.shape.is_none())) {
            return Ok(());
        }
        for (head, args) in clauses.iter().filter_map(Datum::form) {
            let (kind, names) = match head.strip_prefix("define/") {
                Some(kind) => (kind, &args[..args.len().min(1)]),
                None => (head, args),
            };
            let overrides = match kind.trim_end_matches("-final") {
                "public" | "abstract" => false,
                "override" => true,
                _ => continue,
            };
            for Ident { name, span } in
                names.iter().filter_map(|it| it.list().map_or(Some(it), <[Datum]>::first)?.ident())
            {
                let owner = shape.lineage().skip(1).find(|class| class.methods.get(&name) == Some(&name));
                match (owner, overrides) {
                    (Some(owner), false) => {
                        return Err(Diagnostic::new(
                            span,
                            format!("`{}` has a method `{name}` already", owner.name.name),
                        )
                        .help("write `define/override`"));
                    }
                    (None, true) => {
                        return Err(Diagnostic::new(
                            span,
                            format!("no parent has a method `{name}` to override"),
                        )
                        .help("write `define/public`"));
                    }
                    _ => {}
                }
            }
        }
        self.notes.note(
            shape.shares_fields.then_some(shape.name.span),
            "a class cannot declare a field that its parent has",
        );
        Ok(())
    }

    fn parent(&self, parent: &Datum) -> Result<Option<Parent<'a>>> {
        if parent.keyword().is_some() {
            return Err(no::GENERICS.at(parent.span));
        }
        let name = parent.ident().ok_or_else(|| no::MIXINS.at(parent.span))?;
        match self.global(name.name) {
            Some(Global::Class(shape, stated)) => {
                let name = Ident::new(shape.name.name, name.span);
                Ok(Some(Parent { name, shape: Some(shape.clone()), stated: stated.clone() }))
            }
            None if name.name == "object%" => Ok(None),
            None if self.names.claimed.get(&name.name) == Some(&self.module) => {
                Err(Diagnostic::new(name.span, format!("`{}` is used before its definition", name.name))
                    .help("define a class before its subclasses"))
            }
            _ => Ok(Some(Parent { name: self.class_name(name)?, shape: None, stated: None })),
        }
    }

    fn clause(
        &mut self,
        shape: &mut Shape<'a>,
        clause: &'a Datum,
        head: &str,
        args: &'a [Datum],
        public: &FxHashSet<Name>,
    ) -> Result<()> {
        match head {
            "field" => {
                for entry in args {
                    let field = entry.list().and_then(Definition::binding);
                    let field =
                        field.ok_or_else(|| entry.expected("`[name value]` or `[name : type value]`"))?;
                    self.add_field(shape, field.name.name, false);
                    shape.clauses.push(Clause::Field(field));
                }
            }
            "define"
            | "define/public"
            | "define/override"
            | "define/public-final"
            | "define/override-final"
            | "define/private" => {
                let definition = Definition::read(clause, args)?;
                let name = definition.name.name;
                let is_private = head == "define/private" || head == "define" && !public.contains(&name);
                if head == "define" && is_private && matches!(definition.value, Value::Expr(_)) {
                    self.add_field(shape, name, true);
                    shape.clauses.push(Clause::Field(definition));
                } else {
                    let hidden = is_private.then(|| self.names.fresh(&format!("{}.{name}", shape.name.name)));
                    shape.methods.insert(name, hidden.unwrap_or(name));
                    shape.clauses.push(Clause::Method(definition));
                }
            }
            "abstract" => {
                for name in names(args)? {
                    shape.methods.insert(name.name, name.name);
                    shape.clauses.push(Clause::Abstract(name, None));
                }
            }
            "inherit" => shape.inherited_methods.extend(names(args)?.iter().map(|name| name.name)),
            "inherit-field" => shape.inherited_fields.extend(names(args)?.iter().map(|name| name.name)),
            "public" | "override" | "public-final" | "override-final" | "private" | "inspect" => {}
            _ => match no::known(head, clause.span).filter(|_| head.starts_with("define")) {
                Some(refusal) => return Err(refusal),
                None => shape.clauses.push(Clause::Statement(clause)),
            },
        }
        Ok(())
    }

    /// Adds a field. In the tree every field can be reached and is shared with a parent's of the same name,
    /// so a private one gets another name where that would show.
    fn add_field(&mut self, shape: &mut Shape<'a>, name: Name, is_private: bool) {
        let is_new = self.names.fields.insert(name);
        let has_it = |ancestor: &&Shape<'a>| ancestor.fields.get(&name) == Some(&name);
        let owner = if is_new { None } else { shape.lineage().skip(1).find(has_it) };
        let hides = is_private && self.names.reached.contains(&name)
            || owner.is_some_and(|owner| is_private || owner.private_fields.contains(&name));
        shape.shares_fields |= owner.is_some() && !hides;
        let hidden = hides.then(|| self.names.fresh(&format!("{}.{name}", shape.name.name)));
        shape.fields.insert(name, hidden.unwrap_or(name));
        shape.private_fields.extend(is_private.then_some(name));
    }

    fn default(&mut self, shape: &Shape<'a>, name: Ident, value: &'a Datum) -> Fallback<'a> {
        let function = value.literal().is_none().then(|| {
            let mentioned = mentions(value);
            let earlier =
                shape.own_inits().iter().map(|init| init.name.name).filter(|n| mentioned.contains(n));
            (self.names.fresh(&format!("{}.{}", shape.name.name, name.name)), earlier.collect())
        });
        Fallback { value, function }
    }
}

fn names(args: &[Datum]) -> Result<Vec<Ident>> {
    let name = |arg: &Datum| {
        if arg.list().is_some() { Err(no::RENAMED_MEMBERS.at(arg.span)) } else { arg.name("a member") }
    };
    args.iter().map(name).collect()
}

/// Racket passes on to the parent the arguments that a class neither takes nor supplies.
fn inherit_inits(shape: &mut Shape<'_>) {
    let mut call = None;
    for clause in &shape.clauses {
        if let Clause::Statement(statement) = clause {
            statement.walk(&mut |part| {
                call = call.or_else(|| part.form().and_then(|(h, args)| super_arguments(h, args)))
            });
        }
    }
    let (Some(parent), Some((positional, named))) = (shape.parent_shape(), call) else { return };
    let mut supplied: Vec<&str> = named.iter().filter_map(|arg| Some(arg.form()?.0)).collect();
    supplied.extend(
        super::shape::by_position(parent).take(positional.len()).map(|i| parent.inits[i].name.name.as_str()),
    );
    shape.inits =
        parent.inits.iter().filter(|init| !supplied.contains(&init.name.name.as_str())).cloned().collect();
    shape.inherited_inits = shape.inits.len();
}
