//! From the source tree to Python.
//!
//! Python has statements where the source tree has expressions. A sequence in an expression becomes
//! `(a, b)[-1]` and an assignment `(x := e)`. What is left, such as a loop or an annotated function, goes in a
//! numbered `def` or `class` just before its statement, and is put back in place when the text is read.

mod classes;
mod exprs;
mod members;
mod operators;
mod prepare;
mod statements;
mod variables;

use std::collections::BTreeSet;

use kafka_core::text::{Doc, Layout};
use kafka_core::{Base, Diagnostic, Name, Span, Style, grow};
use kafka_sources::front::{self, Census, Hierarchy};
use kafka_sources::syntax::{Class, Function, Program, Type, TypeKind};
use members::Members;
use rustc_hash::{FxHashMap, FxHashSet};
use statements::Goal;
use variables::Variables;

use crate::Result;
use crate::helpers::{self, HELPERS, Meaning};

/// Python refuses a file with more levels of indentation.
const DEEPEST_INDENT: usize = 99;

struct Printer<'a> {
    layout: &'a Layout<'a>,
    /// The lines of the innermost suite so far, and how many suites enclose it.
    lines: Vec<Doc<'a>>,
    level: usize,
    census: &'a Census,
    members: Members,
    variables: Variables,
    /// The Python names of classes and aliases.
    types: FxHashMap<Name, Name>,
    classes: Hierarchy<'a>,
    /// The class whose method is being printed.
    class: Option<&'a Class>,
    /// The function values that a `lambda` can spell.
    lambdas: FxHashSet<*const Function>,
    jumps: statements::Jumps<'a>,
    imports: BTreeSet<&'static str>,
    /// Indices into [`HELPERS`].
    helpers: BTreeSet<usize>,
    styles: Vec<Style>,
    numbered: usize,
}

/// The text of `program`.
pub fn program(program: &Program) -> Result<String> {
    let program = &prepare::prepare(program.clone());
    let (census, arena) = (Census::of(program), pretty::Arena::new());
    let layout = Layout::new(&arena);
    let mut printer = Printer {
        layout: &layout,
        census: &census,
        lines: Vec::new(),
        level: 0,
        members: Members::of(&census, program.dialect.push),
        variables: Variables::new(),
        types: FxHashMap::default(),
        classes: Hierarchy::new(&program.classes),
        class: None,
        lambdas: prepare::lambdas(program),
        jumps: statements::Jumps::default(),
        imports: BTreeSet::new(),
        helpers: BTreeSet::new(),
        styles: Vec::new(),
        numbered: 0,
    };
    printer.module(program).map(|sections| printer.finish(sections))
}

impl<'a> Printer<'a> {
    /// The lines of each top-level section.
    fn module(&mut self, program: &'a Program) -> Result<Vec<Vec<Doc<'a>>>> {
        let aliases = program.aliases.iter().map(|alias| alias.name);
        let mut names: Vec<_> = program.classes.iter().map(|class| class.name).chain(aliases).collect();
        // A result is reported by its class's name, so those that Python can spell get first pick.
        names.sort_by_key(|x| variables::identifier_like(x.name) != x.name.as_str());
        for name in names {
            self.types.entry(name.name).or_insert_with(|| self.variables.type_name(name.name));
        }
        let functions: Vec<Name> =
            program.functions.iter().map(|f| self.variables.bind_function(f.name.name)).collect();
        let main = kafka_sources::front::build::statements(&program.main);
        self.variables.open_block(main);
        for alias in &program.aliases {
            let start =
                self.layout.text(self.type_name(alias.name.name)) + ": " + self.typing("TypeAlias") + " = ";
            let line = start + self.ty(&alias.ty)?.double_quotes();
            self.lines.push(line);
        }
        let mut sections = vec![std::mem::take(&mut self.lines)];
        for class in self.classes.parents_first(true) {
            self.class(class)?;
            sections.push(std::mem::take(&mut self.lines));
        }
        for (function, name) in program.functions.iter().zip(functions) {
            self.def(name, function, false)?;
            sections.push(std::mem::take(&mut self.lines));
        }
        self.sequence(main, Goal::Result)?;
        sections.push(std::mem::take(&mut self.lines));
        Ok(sections)
    }

    /// The text: the imports, the styles and the helpers that the `sections` need, and then those.
    fn finish(self, sections: Vec<Vec<Doc<'a>>>) -> String {
        let words: Vec<&str> = self.imports.iter().copied().filter(|&word| word != "typing").collect();
        let mut head = vec!["from __future__ import annotations".to_owned()];
        head.extend((!self.imports.is_empty()).then(String::new));
        head.extend(self.imports.contains("typing").then(|| "import typing".to_owned()));
        head.extend((!words.is_empty()).then(|| format!("from typing import {}", words.join(", "))));
        for (index, style) in self.styles.iter().enumerate() {
            let words = style.words().map(operators::quote).join(", ");
            head.extend([String::new(), format!("{}{} = ({words})", helpers::STYLE, index + 1)]);
        }
        let head = head.into_iter().map(|line| self.layout.text(line)).collect();
        let helpers = self
            .helpers
            .iter()
            .map(|&index| HELPERS[index].text.lines().map(|line| self.layout.text(line)).collect());
        let sections = [head].into_iter().chain(helpers).chain(sections).filter(|lines| !lines.is_empty());
        let render = |lines| {
            let text = self.layout.lines(lines).pretty(Layout::<()>::WIDTH).to_string();
            text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>()
        };
        sections.map(render).collect::<Vec<_>>().join("\n\n")
    }

    fn line(&mut self, text: impl Into<std::borrow::Cow<'a, str>>) {
        self.lines.push(self.layout.text(text));
    }

    /// `head:` and the lines that `body` adds, or `pass`.
    fn suite(&mut self, head: Doc<'a>, span: Span, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.level == DEEPEST_INDENT {
            return Err(unspellable(span, &format!("blocks nested more than {DEEPEST_INDENT} deep")));
        }
        let outer = std::mem::take(&mut self.lines);
        self.level += 1;
        body(self)?;
        self.level -= 1;
        if self.lines.is_empty() {
            self.line("pass");
        }
        let body = std::mem::replace(&mut self.lines, outer);
        self.lines.push(self.layout.lines([head + ":"].into_iter().chain(body)).nest(4));
        Ok(())
    }

    /// A new name of one of the numbered kinds in [`helpers`].
    fn number(&mut self, prefix: &str) -> Name {
        self.numbered += 1;
        format!("{prefix}{}", self.numbered).into()
    }

    /// A word of `typing`, qualified if a class has taken it.
    fn typing(&mut self, word: &'static str) -> Doc<'a> {
        let is_taken = self.types.get(&word.into()).is_some_and(|name| *name == word);
        self.imports.insert(if is_taken { "typing" } else { word });
        self.layout.text(if is_taken { "typing." } else { "" }) + word
    }

    /// The name of the helper that has this meaning.
    fn helper(&mut self, meaning: &Meaning, span: Span) -> Result<Doc<'a>> {
        let index = HELPERS.iter().position(|helper| helper.meaning == *meaning);
        let index = index.ok_or_else(|| unspellable(span, "this operator"))?;
        self.helpers.insert(index);
        Ok(self.layout.text(HELPERS[index].name()))
    }

    fn type_name(&self, name: Name) -> &'static str {
        self.types.get(&name).copied().unwrap_or_else(|| Variables::unbound(name)).as_str()
    }

    /// `ty` after its `sign`, if there is one.
    fn annotation(&mut self, sign: &'static str, ty: Option<&Type>) -> Result<Option<Doc<'a>>> {
        ty.map(|ty| Ok(self.layout.text(sign) + self.ty(ty)?)).transpose()
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&mut self, ty: &Type) -> Result<Doc<'a>> {
        let layout = self.layout;
        grow(|| {
            Ok(match &*ty.kind {
                TypeKind::Any => self.typing("Any"),
                TypeKind::Named(name) => layout.text(self.type_name(*name)),
                TypeKind::Base(base) => layout.text(base_name(*base)),
                TypeKind::Array(element) => layout.text("list") + self.ty(element)?.brackets(),
                TypeKind::Function(params, result) => {
                    let params = params.iter().map(|param| self.ty(param)).collect::<Result<Vec<_>>>()?;
                    self.typing("Callable")
                        + layout.commas([layout.commas(params).brackets(), self.ty(result)?]).brackets()
                }
                TypeKind::Like(_) => return Err(unspellable(ty.span, "like types")),
                TypeKind::Object(..) => unreachable!("type literals are named in advance"),
                TypeKind::Union(_) | TypeKind::Applied(..) | TypeKind::Literal(_) | TypeKind::Row(_) => {
                    kafka_sources::front::not_plain()
                }
                _ => return Err(unspellable(ty.span, "this type")),
            })
        })
    }
}

fn base_name(base: Base) -> &'static str {
    crate::TYPING.base(base)
}

fn unspellable(span: Span, what: &str) -> Diagnostic {
    front::unspellable("Python", span, what)
}
