//! `provide`, `require` and `require/typed`.

use std::rc::Rc;

use kafka_core::{Diagnostic, Literal, Name, Span, grow};
use kafka_sources::front::build::{declare, var};
use kafka_sources::outside;
use kafka_sources::syntax::{ExprKind, Function, Ident, Mark, Strength};

use super::modules::Bindings;
use super::scope::Global;
use super::shape::Stated;
use super::structs::Declared;
use super::{Respeller, dynamic};
use crate::tree::{Datum, Kind};
use crate::{Result, refusals as no};

/// A `require/typed` whose module has been instantiated.
pub struct Boundary<'a> {
    module: usize,
    /// The name there, the name here and the type of each import.
    clauses: Vec<(Ident, Ident, &'a Datum)>,
    /// Each `[#:struct ..]`.
    structs: Vec<&'a Datum>,
    provides: bool,
    /// Whether it is a `require/typed/check` of a typed module, which is no boundary.
    is_plain: bool,
}

impl<'a> Bindings<'a> {
    /// Binds `to` to whatever `from` means in `source`, and says whether it means anything.
    fn copy(&mut self, source: &Self, from: Name, to: Name) -> bool {
        let (value, ty) = (source.values.get(&from), source.types.get(&from));
        self.values.extend(value.map(|value| (to, value.clone())));
        self.types.extend(ty.map(|ty| (to, *ty)));
        value.is_some() || ty.is_some()
    }

    fn names(&self) -> Vec<Name> {
        self.values.keys().chain(self.types.keys()).copied().collect()
    }

    fn extend(&mut self, other: Self) {
        self.values.extend(other.values);
        self.types.extend(other.types);
    }
}

/// `name` or `[old new]`.
pub fn renaming(datum: &Datum) -> Result<(Ident, Ident)> {
    match datum.list() {
        Some([old, new]) => Ok((old.name("a definition")?, new.name("a definition")?)),
        _ => datum.name("a definition").map(|name| (name, name)),
    }
}

fn not_provided(name: Ident) -> Diagnostic {
    Diagnostic::new(name.span, format!("that module does not provide `{}`", name.name))
        .help(format!("add `(provide {})` to it", name.name))
}

impl<'a> Respeller<'a> {
    pub(super) fn require(&mut self, spec: &Datum) -> Result<()> {
        let imports = self.imports(spec)?;
        self.modules[self.module].bindings.extend(imports);
        Ok(())
    }

    fn imports(&mut self, spec: &Datum) -> Result<Bindings<'a>> {
        let (head, inner, items) = match spec.form() {
            Some(("prefix-in", [_, inner])) => ("prefix-in", inner, &[][..]),
            Some((head @ ("only-in" | "rename-in" | "except-in"), [inner, items @ ..])) => {
                (head, inner, items)
            }
            _ => {
                return Ok(self
                    .required(spec)?
                    .map(|id| self.modules[id].exports.clone())
                    .unwrap_or_default());
            }
        };
        let source = grow(|| self.imports(inner))?;
        let mut pairs: Vec<(Ident, Ident)> = items.iter().map(renaming).collect::<Result<_>>()?;
        let mut imports = Bindings::default();
        if let Some(("prefix-in", [prefix, _])) = spec.form() {
            let Ident { name: prefix, span } = prefix.name("a prefix")?;
            let pair = |name: Name| (Ident::new(name, span), Ident::new(format!("{prefix}{name}"), span));
            pairs = source.names().into_iter().map(pair).collect();
        } else if head != "only-in" {
            imports = source.clone();
            for (old, _) in &pairs {
                imports.values.remove(&old.name);
                imports.types.remove(&old.name);
            }
        }
        for (old, new) in pairs.into_iter().filter(|_| head != "except-in") {
            let from_library = inner.symbol().is_some() && old == new;
            if !imports.copy(&source, old.name, new.name) && !from_library {
                return Err(if inner.symbol().is_some() {
                    no::RENAMED_LIBRARY.at(old.span)
                } else {
                    not_provided(old)
                });
            }
            self.names.renamed.extend((old != new).then_some(old.name));
        }
        Ok(imports)
    }

    /// Instantiates the module at a path. Racket's own libraries give none: their names are built in.
    fn required(&mut self, path: &Datum) -> Result<Option<usize>> {
        let step = |from: usize, step: &Datum| match &step.kind {
            Kind::Literal(Literal::String(text)) if &**text == "." => Some(from),
            Kind::Literal(Literal::String(text)) if &**text == ".." => self.modules[from].parent,
            _ => self.modules[from].children.get(&step.ident()?.name).copied(),
        };
        let nearest = |name: &Datum| {
            std::iter::successors(Some(self.module), |&id| self.modules[id].parent)
                .find_map(|id| step(id, name))
        };
        let file = self.files.iter().flat_map(|file| &file.requires).find(|it| it.0 == path.span);
        let found = match (path.symbol(), path.form()) {
            _ if let Some(&(_, file)) = file => Some(file),
            (Some(name), _)
                if matches!(
                    name.trim_start_matches("typed/").split('/').next(),
                    Some("racket" | "require-typed-check")
                ) =>
            {
                return Ok(None);
            }
            (Some(name), _) => {
                return Err(outside(path.span, &format!("libraries such as `{name}`"), no::ONE_FILE));
            }
            (_, Some(("quote", [name])))
                if let Some(name) = name.symbol().filter(|name| name.starts_with("#%")) =>
            {
                return Err(outside(path.span, &format!("libraries such as `{name}`"), no::ONE_FILE));
            }
            (_, Some(("submod", [first, ..])))
                if first.form().is_none()
                    && first.literal().is_none_or(
                        |it| !matches!(it, Literal::String(text) if matches!(&**text, "." | "..")),
                    )
                    && nearest(first).is_none() =>
            {
                return Err(no::SEVERAL_FILES.at(path.span));
            }
            (_, Some(("quote", [name]))) => nearest(name),
            (_, Some(("submod", [first, rest @ ..]))) => match first.form() {
                Some(("quote", [name])) => nearest(name),
                _ => step(self.module, first),
            }
            .and_then(|start| rest.iter().try_fold(start, step)),
            (_, Some((head, _))) => {
                return Err(outside(path.span, &format!("imports by `{head}`"), no::ONE_FILE));
            }
            _ => return Err(no::SEVERAL_FILES.at(path.span)),
        };
        let id = found.ok_or_else(|| {
            Diagnostic::new(path.span, "this file has no such module")
                .help(r#"a submodule is `'name`, and a sibling is `(submod ".." name)`"#)
        })?;
        self.instantiate(id, path.span)?;
        Ok(Some(id))
    }

    /// Reads a `require/typed`, and instantiates its module.
    pub(super) fn boundary(&mut self, form: &'a Datum) -> Result<Boundary<'a>> {
        let Some((head, [path, clauses @ ..])) = form.form() else {
            return Err(form.malformed("(require/typed module [name type] ...)"));
        };
        self.needs_types(form.span)?;
        let module = self.required(path)?;
        let module = module.ok_or_else(|| no::LIBRARY_IMPORTS.at(path.span))?;
        let clause = |clause: &'a Datum| match clause.list() {
            Some([first, ..]) if let Some(keyword) = first.keyword() => Err(outside(
                first.span,
                &format!("`#:{keyword}` imports"),
                "import a class or a function, and write `Any` for an unknown type",
            )),
            Some([name, ty]) => renaming(name).map(|(old, new)| (old, new, ty)),
            _ => Err(clause.expected("`[name type]`")),
        };
        let is_struct = |it: &&Datum| {
            it.list().and_then(<[Datum]>::first).is_some_and(|it| it.keyword() == Some("struct"))
        };
        let (structs, others): (Vec<_>, Vec<_>) = clauses.iter().partition(is_struct);
        let clauses = others.into_iter().map(clause).collect::<Result<_>>()?;
        let is_plain = head.contains("check") && self.modules[module].strength != Some(Strength::Untyped);
        Ok(Boundary { module, clauses, structs, provides: head.ends_with("provide"), is_plain })
    }

    /// Binds a typed view of each structure that `boundary` imports.
    pub(super) fn import_structs(
        &mut self,
        boundary: &Boundary<'a>,
        declared: &mut Vec<Declared<'a>>,
    ) -> Result<()> {
        for &clause in &boundary.structs {
            let (args, from) = (&clause.list().unwrap_or_default()[1..], &self.modules[boundary.module]);
            let name = args
                .first()
                .map(|it| it.list().and_then(<[Datum]>::first).unwrap_or(it))
                .unwrap_or(clause)
                .name("a structure")?;
            let Some(Global::Struct(original, _)) = from.exports.values.get(&name.name).cloned() else {
                return Err(not_provided(name));
            };
            if boundary.is_plain {
                let exports = from.exports.clone();
                original
                    .names
                    .iter()
                    .for_each(|&x| _ = self.modules[self.module].bindings.copy(&exports, x, x));
                continue;
            }
            let party = format!("(interface for {}), which is module {}", name.name, from.name).into();
            let view = self.declare_struct(clause, args, Some((&original, party)))?;
            let super::modules::Module { bindings, exports, .. } = &mut self.modules[self.module];
            view.it
                .names
                .iter()
                .filter(|_| boundary.provides)
                .for_each(|&name| _ = exports.copy(bindings, name, name));
            declared.push(view);
        }
        Ok(())
    }

    /// Converts each import to its stated type: a value now, and a class's instances as they are made.
    pub(super) fn require_typed(&mut self, boundary: Boundary<'a>) -> Result<()> {
        for (old, new, ty) in boundary.clauses {
            let party = format!(
                "(interface for {}), which is module {}",
                new.name, self.modules[boundary.module].name
            )
            .into();
            let global = match self.modules[boundary.module].exports.values.get(&old.name).cloned() {
                Some(Global::Variable(source, _) | Global::Function(source, _)) if boundary.is_plain => {
                    let stated =
                        ExprKind::Ascribe(var(Ident::new(source, old.span)), self.ty(ty)?).at(old.span);
                    self.statements.extend(super::checked_only(vec![stated]));
                    self.modules[boundary.module].exports.values[&old.name].clone()
                }
                Some(global) if boundary.is_plain => global,
                Some(Global::Class(shape, _)) => {
                    let stated = Stated { party, ..self.stated(ty)? };
                    let has = |m: &Function| {
                        shape.lineage().any(|class| class.methods.values().any(|&own| own == m.name.name))
                    };
                    let missing = stated.methods.iter().find(|m| !has(m)).map(|m| m.name.span);
                    self.notes.note(missing, "the class lacks this method, so its import fails at once");
                    Global::Class(shape, Some(Rc::new(stated)))
                }
                Some(Global::Variable(source, _) | Global::Function(source, _)) => {
                    let (name, ty) = (self.claim(new), self.ty(ty)?);
                    self.program.marks.put(old.span, Mark::Import(party));
                    let value = dynamic(var(Ident::new(source, old.span)));
                    self.statements.push(declare(name, Some(ty), value));
                    Global::Variable(name.name, false)
                }
                Some(Global::Variadic(..)) => return Err(no::PARAMETERS.at(old.span)),
                Some(Global::Struct(it, role)) => {
                    let (name, ty) = (self.claim(new), self.ty(ty)?);
                    self.program.marks.put(old.span, Mark::Import(party));
                    let value = self.within(boundary.module, |this| this.struct_value(&it, role, old))?;
                    self.statements.push(declare(name, Some(ty), dynamic(value)));
                    Global::Variable(name.name, false)
                }
                _ => return Err(not_provided(old)),
            };
            if boundary.provides {
                self.modules[self.module].exports.values.insert(new.name, global.clone());
            }
            self.define_global(new.name, global);
        }
        Ok(())
    }

    pub(super) fn provide(&mut self, spec: &Datum, defined: &[Ident]) -> Result<()> {
        let mut exports = Bindings::default();
        let pairs: Vec<(Ident, Ident)> = match spec.form() {
            Some(("all-defined-out", [])) => defined.iter().map(|&name| (name, name)).collect(),
            Some(("struct-out", [name])) => self
                .struct_named(name)?
                .names
                .iter()
                .map(|&it| Ident::new(it, name.span))
                .map(|it| (it, it))
                .collect(),
            Some(("rename-out", pairs)) => pairs.iter().map(renaming).collect::<Result<_>>()?,
            Some(("all-from-out", paths)) => {
                paths.iter().try_for_each(|path| self.imports(path).map(|all| exports.extend(all)))?;
                Vec::new()
            }
            Some((head, _)) => {
                return Err(outside(
                    spec.span,
                    &format!("exports by `{head}`"),
                    "provide the plain names, and state their types in a `require/typed`",
                ));
            }
            None => vec![renaming(spec)?],
        };
        for (old, new) in pairs {
            if !self.visible().any(|module| exports.copy(&module.bindings, old.name, new.name)) {
                no::library(old)?;
                return Err(Diagnostic::new(old.span, format!("`{}` is provided but not defined", old.name)));
            }
            self.names.renamed.extend((old != new).then_some(old.name));
        }
        self.modules[self.module].exports.extend(exports);
        Ok(())
    }

    /// Fails if an unbound name is one that another module defines, which the checker would otherwise see.
    pub(super) fn not_foreign(&self, Ident { name, span }: Ident) -> Result<()> {
        let Some(&owner) = self.names.claimed.get(&name).filter(|&&owner| owner != self.module) else {
            return Ok(());
        };
        let owner =
            if owner == 0 { "the file's".to_owned() } else { format!("`{}`", self.modules[owner].name) };
        Err(Diagnostic::new(span, format!("`{name}` is not visible in this module")).help(format!(
            "it belongs to module {owner}: `provide` it there, and `require` that module here"
        )))
    }

    /// Fails in an untyped module.
    pub(super) fn needs_types(&self, span: Span) -> Result<()> {
        if self.typed() {
            return Ok(());
        }
        Err(Diagnostic::new(span, "an untyped module cannot mention types")
            .help("change the module's language to `typed/racket`"))
    }
}
