//! What a fragment with refinements keeps as it is written: overloads, ambient declarations and type arguments.

use kafka_core::{Name, Span};
use kafka_typescript::tree as ts;

use super::Respeller;
use crate::syntax::fragment::Construct;
use crate::syntax::refusal::{Result, reject};
use crate::syntax::tree::{Ident, Role, Var};
use crate::syntax::written::{Heading, start};

/// The name of the variable that holds the number of arguments.
pub(super) const COUNT: &str = "arguments.length";

impl Respeller<'_> {
    pub(super) fn is_refined(&self) -> bool {
        self.fragment.has(Construct::Refinements)
    }

    /// Notes where `statement` starts if it declares something, and keeps it if that is a type.
    pub(super) fn keep_statement(&mut self, statement: &ts::Stmt) {
        use ts::StmtKind as S;
        let members = match &*statement.kind {
            _ if !self.is_refined() => return,
            S::Class(ts::Class { members, .. }) | S::Interface(_, _, members, _) => Some(&members[..]),
            S::Alias(..) => Some(&[][..]),
            S::Variables(..) | S::Function(..) | S::Ambient(..) | S::AmbientFunction(..) => None,
            _ => return,
        };
        let spans = members.into_iter().flatten().map(|member| member.span).chain([statement.span]);
        self.written.starts.extend(spans.map(start));
        self.written.types.extend(members.map(|_| statement.clone()));
    }

    pub(super) fn keep_variable(&mut self, var: Var, variable: &ts::Variable, statement: Span) {
        if self.is_refined() {
            self.written.variables.insert(var, (statement, variable.ty.clone()));
        }
    }

    pub(super) fn keep_arguments(&mut self, span: Span, types: &[ts::Type]) {
        if self.is_refined() && !types.is_empty() {
            self.written.arguments.insert(span, types.to_vec());
        }
    }

    /// Holds `function` for the implementation that follows, if it is an overload declaration.
    pub(super) fn is_overload(&mut self, name: Ident, function: &ts::Function, span: Span) -> bool {
        let is_overload = self.is_refined() && function.body.is_none();
        self.overloads.extend(is_overload.then(|| (name, Heading::new(function, span))));
        is_overload
    }

    /// Gives the function called `name` its own heading, after those that are held.
    pub(super) fn keep_headings(&mut self, name: Name, function: &ts::Function, span: Span) {
        if self.is_refined() {
            let held = self.overloads.extract_if(.., |it| it.0.name == name).map(|it| it.1);
            self.written.headings.insert(span, held.chain([Heading::new(function, span)]).collect());
        }
    }

    pub(super) fn all_implemented(&self) -> Result<()> {
        let missing = |name: Ident| {
            reject(name.span, format!("no implementation follows this signature of `{}`", name.name))
        };
        self.overloads.first().map_or(Ok(()), |it| missing(it.0))
    }

    /// Declares what `statement` names without defining it.
    pub(super) fn hoist_ambient(&mut self, statement: &ts::Stmt) -> Result<()> {
        match &*statement.kind {
            _ if !self.is_refined() => {}
            ts::StmtKind::Ambient(_, variables) => {
                for variable in variables {
                    let var = self.scopes.declare(variable.name, Role::Ambient)?;
                    self.keep_variable(var, variable, statement.span);
                }
            }
            ts::StmtKind::AmbientFunction(name, function) => {
                let earlier = self.scopes.find(name.name).map(|var| &self.scopes.bindings[var.0]);
                let first = match earlier.filter(|it| {
                    it.role == Role::Ambient && self.written.headings.contains_key(&it.name.span)
                }) {
                    Some(binding) => binding.name.span,
                    None => self.scopes.declare(*name, Role::Ambient).map(|_| name.span)?,
                };
                self.written.headings.entry(first).or_default().push(Heading::new(function, statement.span));
            }
            _ => {}
        }
        Ok(())
    }
}
