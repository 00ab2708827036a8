//! A program as text, which shrinks by cutting along the lines of its syntax.

use std::ops::Range;

use kafka_core::Span;
use kafka_semantics_tests::{Case, Edit};
use kafka_typescript::read;
use kafka_typescript::tree::{
    Body, Expr, ExprKind, Function, Member, MemberKind, Stmt, StmtKind, Type, TypeKind, Variable,
};

#[derive(Clone, Default)]
pub(super) struct Source {
    pub text: String,
    /// Statements that follow it in a file, to show what it is a case of.
    pub coda: &'static str,
    /// Whether it has a conversion that the rules forbid, so that it is right to reject it.
    pub tempting: bool,
    /// Whether shrinking must leave its types alone.
    pub rigid: bool,
}

/// `text` with each line indented by the braces that are open.
pub(super) fn indented(text: &str) -> String {
    let (mut out, mut depth) = (String::new(), 0_usize);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        out += &format!("{}{line}\n", "  ".repeat(depth.saturating_sub(line.starts_with('}').into())));
        depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
    }
    out
}

impl Case for Source {
    const EXTENSION: &'static str = "ts";

    fn text(&self) -> String {
        indented(&(self.text.clone() + self.coda))
    }

    /// The number of tokens, where a generated name counts twice.
    fn size(&self) -> usize {
        let words = self.text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let is_name = |word: &str| {
            word.starts_with(char::is_alphabetic) && (word.len() == 1 || word.ends_with(char::is_numeric))
        };
        let symbols = self.text.chars().filter(char::is_ascii_punctuation).count();
        symbols + words.map(|word| 1 + usize::from(is_name(word))).sum::<usize>()
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        let mut cuts = Cuts { source: self, all: Vec::new() };
        read::generic_file(&self.text)
            .unwrap_or_default()
            .statements
            .iter()
            .rev()
            .for_each(|statement| cuts.statement(statement));
        // An annotation goes with the line that it is on.
        for (at, _) in self.text.match_indices("/*@") {
            let start = self.text[..at].rfind('\n').map_or(0, |before| before + 1);
            cuts.replace(
                Span::new(start, self.text[at..].find('\n').map_or(self.text.len(), |end| at + end)),
                "",
            );
        }
        cuts.all.sort_by_key(|(range, new)| (!new.is_empty(), std::cmp::Reverse(range.len())));
        let edit = |(range, new): (Range<usize>, String)| -> Edit<Self> {
            Box::new(move |source| source.text.replace_range(range.clone(), &new))
        };
        cuts.all.into_iter().map(edit).collect()
    }
}

/// The ranges that might be replaced, and by what.
struct Cuts<'a> {
    source: &'a Source,
    all: Vec<(Range<usize>, String)>,
}

impl Cuts<'_> {
    fn replace(&mut self, span: Span, new: &str) {
        self.all.extend(span.range().map(|range| (range, new.to_owned())));
    }

    /// Replaces `outer` by the part of it at `inner`.
    fn lift(&mut self, outer: Span, inner: Span) {
        self.replace(outer, &self.source.text[inner.range().unwrap_or_default()]);
    }

    /// Deletes an item of a list, with the separator after it.
    fn delete(&mut self, span: Span) {
        let Range { start, end } = span.range().unwrap_or_default();
        let rest = &self.source.text[end..];
        let after = rest.strip_prefix([',', ';']).unwrap_or(rest).trim_start_matches(' ');
        self.replace(Span::new(start, self.source.text.len() - after.len()), "");
    }

    fn statement(&mut self, statement: &Stmt) {
        self.delete(statement.span);
        let inner: Vec<&Stmt> = match &*statement.kind {
            StmtKind::Block(body) => body.iter().collect(),
            StmtKind::If(test, then, otherwise) => {
                self.expr(test);
                [then].into_iter().chain(otherwise).collect()
            }
            StmtKind::For { body, .. } | StmtKind::DoWhile(body, _) | StmtKind::ForIn(.., body) => vec![body],
            StmtKind::Switch(_, cases) => cases.iter().flat_map(|case| &case.body).collect(),
            StmtKind::Expr(e) | StmtKind::Return(Some(e)) => return self.expr(e),
            StmtKind::Variables(_, variables) => {
                for variable in variables {
                    variable.init.iter().for_each(|init| self.lift(statement.span, init.span));
                    self.variable(variable);
                }
                return;
            }
            StmtKind::Function(_, function) => return self.function(function),
            StmtKind::Class(class) => return self.members(&class.members),
            StmtKind::Interface(name, parents, members, _) => {
                let ends = |span: Span| span.range().unwrap_or_default().end;
                let parent = parents.last().filter(|_| !self.source.rigid);
                parent
                    .into_iter()
                    .for_each(|parent| self.replace(Span::new(ends(name.span), ends(parent.span)), ""));
                return self.members(members);
            }
            _ => return,
        };
        for part in inner {
            self.lift(statement.span, part.span);
            self.statement(part);
        }
    }

    fn variable(&mut self, variable: &Variable) {
        variable.ty.iter().for_each(|ty| self.ty(ty));
        variable.init.iter().for_each(|init| self.expr(init));
    }

    fn members(&mut self, members: &[Member]) {
        for member in members {
            if !self.source.rigid {
                self.delete(member.span);
            }
            match &member.kind {
                MemberKind::Property { variable, .. } => self.variable(variable),
                MemberKind::Method { function, .. } | MemberKind::Call(function) => self.function(function),
                MemberKind::Index { .. } | MemberKind::Spread(_) => {}
            }
        }
    }

    fn function(&mut self, function: &Function) {
        function.params.iter().for_each(|param| self.variable(&param.variable));
        function.result.iter().for_each(|ty| self.ty(ty));
        match &function.body {
            Some(Body::Block(body, _)) => body.iter().for_each(|statement| self.statement(statement)),
            Some(Body::Expr(e)) => self.expr(e),
            None => {}
        }
    }

    fn ty(&mut self, ty: &Type) {
        if self.source.rigid {
            return;
        }
        ["number", "any", "string"].iter().for_each(|simple| self.replace(ty.span, simple));
        match &*ty.kind {
            TypeKind::Object(members) => self.members(members),
            TypeKind::Function(params, result) => {
                params.iter().for_each(|param| self.variable(&param.variable));
                self.ty(result);
            }
            _ => {}
        }
    }

    fn expr(&mut self, e: &Expr) {
        let simple: &[&str] =
            if self.source.rigid { &["undefined"] } else { &["0", "true", "\"\"", "{}", "undefined"] };
        simple.iter().for_each(|simple| self.replace(e.span, simple));
        let parts: Vec<&Expr> = match &*e.kind {
            ExprKind::Object(members) => return self.members(members),
            ExprKind::Function(_, function) | ExprKind::Arrow(function) => return self.function(function),
            ExprKind::As(operand, ty) => {
                self.ty(ty);
                vec![operand]
            }
            ExprKind::Paren(a) | ExprKind::Member(a, _) | ExprKind::Unary(_, a) => vec![a],
            ExprKind::Index(a, b) | ExprKind::Binary(a, _, b) | ExprKind::Assign(a, _, b) => vec![a, b],
            ExprKind::Conditional(a, b, c) => vec![a, b, c],
            ExprKind::Call(callee, _, args) | ExprKind::New(callee, _, args) => {
                [callee].into_iter().chain(args).collect()
            }
            ExprKind::Array(parts) | ExprKind::Comma(parts) => parts.iter().collect(),
            ExprKind::Template(_, parts) => parts.iter().map(|(part, _)| part).collect(),
            _ => Vec::new(),
        };
        for part in parts {
            if !self.source.rigid {
                self.lift(e.span, part.span);
            }
            self.expr(part);
        }
    }
}
