//! The tree of modules, and the respeller of each one's top level.

use std::rc::Rc;
use std::sync::Arc;

use kafka_core::text::among;
use kafka_core::{Diagnostic, Literal, Name, Span, Style, grow};
use kafka_sources::outside;
use kafka_sources::syntax::{self, Ident, Mark, Marks, Strength};
use rustc_hash::FxHashMap;

use super::definitions::{Definition, Value};
use super::scope::Global;
use super::shape::mentions;
use super::types::TypeName;
use super::{Respeller, Use};
use crate::Result;
use crate::read::File;
use crate::tree::Datum;

/// The options of a typed module, none of which changes what a program does.
const OPTIONS: &str = "no-optimize optimize with-refinements no-delay-errors delay-errors";

/// Names with their meanings.
#[derive(Clone, Default)]
pub struct Bindings<'a> {
    pub values: FxHashMap<Name, Global<'a>>,
    pub types: FxHashMap<Name, TypeName<'a>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Waiting,
    Started,
    Done,
}

#[derive(Default)]
pub struct Module<'a> {
    pub name: &'static str,
    pub strength: Option<Strength>,
    pub parent: Option<usize>,
    pub children: FxHashMap<Name, usize>,
    pub bindings: Bindings<'a>,
    pub exports: Bindings<'a>,
    /// Whether it sees all of its parent's bindings, as a `module+` does.
    nested: bool,
    forms: Vec<&'a Datum>,
    state: State,
}

/// The modules of some files, their own first, and the strictest semantics that a typed one names.
pub fn tree<'a>(files: &'a [File], marks: &mut Marks) -> Result<(Vec<Module<'a>>, &'static str)> {
    let (mut tree, mut bodies) = (Tree { modules: Vec::new(), semantics: Vec::new(), marks }, Vec::new());
    for (id, file) in files.iter().enumerate() {
        let (lang, forms) = match (&file.lang, &file.forms[..]) {
            (None, [only]) if let Some(("module", [_, lang, forms @ ..])) = only.form() => {
                (Some(lang), forms)
            }
            (lang, forms) => (lang.as_ref(), forms),
        };
        let strength = Some(lang.map_or(Ok(Strength::Deep), |lang| tree.language(lang))?);
        tree.modules.push(Module {
            name: if id == 0 { "file" } else { Name::new(&file.name).as_str() },
            strength,
            ..Module::default()
        });
        tree.place(id, file.forms.iter().fold(Span::NONE, |span, form| span.to(form.span)));
        bodies.push(forms);
    }
    bodies.into_iter().enumerate().try_for_each(|(id, forms)| tree.fill(id, forms))?;

    let strictest =
        ["racket", "transient", "typescript"].into_iter().find(|name| tree.semantics.contains(name));
    Ok((tree.modules, strictest.unwrap_or("racket")))
}

struct Tree<'a, 'm> {
    marks: &'m mut Marks,
    modules: Vec<Module<'a>>,
    semantics: Vec<&'static str>,
}

impl<'a> Tree<'a, '_> {
    /// Notes that the text at `span` is part of a module.
    fn place(&mut self, id: usize, span: Span) {
        let Module { name, strength, .. } = self.modules[id];
        let name = if id == 0 { String::new() } else { format!("module {name}") };
        self.marks.modules.extend(strength.map(|strength| syntax::Module::new(name.into(), span, strength)));
    }

    /// The strength of a module's language.
    fn language(&mut self, lang: &Datum) -> Result<Strength> {
        if lang.ident().is_none()
            && (lang.form().is_some() || matches!(lang.literal(), Some(Literal::String(_))))
        {
            return Err(crate::refusals::OWN_LANGUAGES.at(lang.span));
        }
        let name = lang.name("a language")?.name;
        let (semantics, strength) = match name.as_str().replace("/base", "").as_str() {
            "racket" => return Ok(Strength::Untyped),
            "typed/racket" | "typed/racket/deep" => ("racket", Strength::Deep),
            "typed/racket/shallow" => ("transient", Strength::Shallow),
            "typed/racket/optional" => ("typescript", Strength::Optional),
            _ => {
                return Err(outside(
                    lang.span,
                    &format!("modules in the language `{name}`"),
                    "write `racket`, `typed/racket`, `typed/racket/shallow` or `typed/racket/optional`",
                ));
            }
        };
        self.semantics.push(semantics);
        Ok(strength)
    }

    fn fill(&mut self, id: usize, forms: &'a [Datum]) -> Result<()> {
        let is_option = |form: &&Datum| form.keyword().is_some_and(|option| among(option, OPTIONS));
        for form in forms.iter().skip_while(is_option) {
            let (module, inside) = match form.form() {
                Some(("begin", inside)) => (id, inside),
                Some(("module+", [name, inside @ ..])) => (self.child(id, name, None)?, inside),
                Some(("module" | "module*", [name, lang, inside @ ..])) => {
                    let lang = Some(lang).filter(|lang| lang.literal() != Some(&Literal::Bool(false)));
                    (self.child(id, name, lang)?, inside)
                }
                Some(("module" | "module*" | "module+", _)) => {
                    return Err(form.malformed("(module name language form ...)"));
                }
                _ => {
                    self.modules[id].forms.push(form);
                    continue;
                }
            };
            if module != id {
                self.place(module, form.span);
            }
            grow(|| self.fill(module, inside))?;
        }
        Ok(())
    }

    fn child(&mut self, parent: usize, name: &Datum, lang: Option<&Datum>) -> Result<usize> {
        let Ident { name, span } = name.name("a module")?;
        match self.modules[parent].children.get(&name) {
            Some(&known) if lang.is_none() && self.modules[known].nested => return Ok(known),
            Some(_) => return Err(Diagnostic::new(span, format!("there are two modules named `{name}`"))),
            None => {}
        }
        let strength = lang.map(|lang| self.language(lang)).transpose()?.or(self.modules[parent].strength);
        let (id, nested) = (self.modules.len(), lang.is_none());
        self.modules[parent].children.insert(name, id);
        self.modules.push(Module {
            name: name.as_str(),
            strength,
            parent: Some(parent),
            nested,
            ..Module::default()
        });
        Ok(id)
    }
}

impl<'a> Respeller<'a> {
    /// The current module, and those around it whose bindings it sees.
    pub(super) fn visible(&self) -> impl Iterator<Item = &Module<'a>> {
        let outer = |module: &&Module<'a>| Some(&self.modules[module.parent.filter(|_| module.nested)?]);
        std::iter::successors(Some(&self.modules[self.module]), outer)
    }

    /// Runs `f` with the bindings of another module.
    pub(super) fn within<T>(&mut self, module: usize, f: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.module, module);
        let result = grow(|| f(self));
        self.module = outer;
        result
    }

    /// Respells a module once, after those that it requires. `span` is the place that asks for it.
    pub(super) fn instantiate(&mut self, id: usize, span: Span) -> Result<()> {
        let module = &mut self.modules[id];
        match module.state {
            State::Waiting => module.state = State::Started,
            State::Started => {
                return Err(Diagnostic::new(span, "these modules require each other in a cycle"));
            }
            State::Done => return Ok(()),
        }
        if let Some(parent) = module.parent.filter(|_| module.nested) {
            self.instantiate(parent, span)?;
        }
        self.within(id, Self::top_level)?;
        self.modules[id].state = State::Done;
        Ok(())
    }

    pub(super) fn define_global(&mut self, name: Name, global: Global<'a>) {
        self.modules[self.module].bindings.values.insert(name, global);
    }

    fn top_level(&mut self) -> Result<()> {
        let (mut boundaries, mut provides, mut types, mut structs, mut code) =
            (vec![], vec![], vec![], vec![], vec![]);
        for form in std::mem::take(&mut self.modules[self.module].forms) {
            match form.form() {
                Some(("require", specs)) => specs.iter().try_for_each(|spec| self.require(spec))?,
                Some(("require/typed" | "require/typed/provide", _)) => boundaries.push(self.boundary(form)?),
                Some((head, _)) if head.starts_with("require/typed/check") => {
                    boundaries.push(self.boundary(form)?)
                }
                Some(("struct" | "struct:" | "define-struct" | "define-struct:", args)) => {
                    structs.push((form, args))
                }
                Some(("provide", specs)) => provides.extend(specs),
                Some(("define-type" | "define-type-alias", _)) => types.push(form),
                Some(("kafka:define-show", args)) => self.define_show(form, args)?,
                _ => code.push(form),
            }
        }
        let items = self.items(code)?;
        let definitions: Vec<&Definition<'a>> = items.iter().flatten().collect();
        let names: Vec<Ident> = definitions.iter().map(|definition| self.claim(definition.name)).collect();
        let mut declared = Vec::new();
        boundaries.iter().try_for_each(|boundary| self.import_structs(boundary, &mut declared))?;
        let imported = declared.len();
        structs
            .into_iter()
            .try_for_each(|(form, args)| self.declare_struct(form, args, None).map(|it| declared.push(it)))?;
        let mut type_names = self.define_types(&types)?;
        declared.iter().try_for_each(|it| self.define_struct(it))?;
        type_names.extend(
            declared[imported..].iter().flat_map(|it| &it.it.names).map(|&name| Ident::new(name, Span::NONE)),
        );
        boundaries.into_iter().try_for_each(|boundary| self.require_typed(boundary))?;
        for (definition, &name) in definitions.iter().zip(&names) {
            let global = self.meaning(definition, name)?;
            self.define_global(definition.name.name, global);
        }

        let last = items.len().saturating_sub(1);
        let mut names = names.into_iter();
        for (index, item) in items.iter().enumerate() {
            match item {
                Ok(definition) => self.definition(definition, names.next().unwrap_or(definition.name))?,
                Err(form) => {
                    let is_last = index == last || names.len() == last - index;
                    let statement = self.expr_for(form, if is_last { Use::Value } else { Use::Effect })?;
                    self.statements.push(statement);
                }
            }
        }
        let defined: Vec<Ident> = definitions.iter().map(|d| d.name).chain(type_names).collect();
        provides.into_iter().try_for_each(|spec| self.provide(spec, &defined))
    }

    fn meaning(&mut self, definition: &Definition<'a>, name: Ident) -> Result<Global<'a>> {
        Ok(match &definition.value {
            Value::Function(lambda)
                if let [first @ .., dot, _] = lambda.params
                    && dot.is(".")
                    && !self.typed()
                    && first.iter().all(|it| it.ident().is_some()) =>
            {
                self.rests.push(dot.span);
                Global::Variadic(name.name, first.len())
            }
            Value::Function(lambda) if !self.names.assigned.contains(&definition.name.name) => {
                Global::Function(
                    name.name,
                    (!self.typed() && lambda.params.iter().all(|it| it.ident().is_some()))
                        .then_some(lambda.params.len()),
                )
            }
            Value::Expr(class) if matches!(self.builtin(class), Some(("class" | "class*", _))) => {
                Global::Class(Rc::new(self.shape(name, class, definition.ty)?), None)
            }
            _ => {
                if matches!(definition.value, Value::Expr(e) if super::expr::is_vector_literal(e))
                    && !self.names.assigned.contains(&definition.name.name)
                {
                    self.names.literals.insert(name.name);
                }
                if self.defines_integer(definition) {
                    self.names.integers.insert(name.name);
                }
                Global::Variable(name.name, !self.typed())
            }
        })
    }

    fn definition(&mut self, definition: &Definition<'a>, name: Ident) -> Result<()> {
        match (self.global(definition.name.name).cloned(), &definition.value) {
            (Some(Global::Class(shape, _)), _) => {
                let class = self.class_definition(&shape)?;
                self.program.classes.push(class);
            }
            (Some(Global::Function(..) | Global::Variadic(..)), Value::Function(lambda)) => {
                let function = self.generic_function(name, lambda, definition.ty)?;
                let is_recursive =
                    lambda.body.iter().any(|form| mentions(form).contains(&definition.name.name));
                if self.typed()
                    && function.result.is_none()
                    && is_recursive
                    && !lambda.params.iter().any(|x| mentions(x).contains(&definition.name.name))
                {
                    self.program
                        .marks
                        .put(name.span, Mark::Invalid("racket", "a recursive function needs a result type"));
                }
                self.program.functions.push(function);
            }
            _ => {
                let declaration = self.declaration(definition, name)?;
                self.statements.push(declaration);
            }
        }
        Ok(())
    }

    /// `(kafka:define-show name word ...)` names the function that spells values in another language's words.
    fn define_show(&mut self, form: &Datum, args: &[Datum]) -> Result<()> {
        let words = args.iter().skip(1).map_while(|word| match word.literal() {
            Some(Literal::String(word)) => Some(&**word),
            _ => None,
        });
        let (Some(name), Ok(words)) = (args.first(), words.collect::<Vec<&str>>().try_into()) else {
            return Err(form.malformed("(kafka:define-show name true false void open between close quote)"));
        };
        self.define_global(name.name("a function")?.name, Global::Show(Arc::new(Style::new(words))));
        Ok(())
    }
}
