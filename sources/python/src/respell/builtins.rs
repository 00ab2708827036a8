//! Calls of built-in functions, and of the helpers of a printed program.

use std::sync::Arc;

use kafka_core::{Base, Diagnostic, Literal, Op, Span, text};
use kafka_sources::front::build::{acts, int, library, op, quote, quote_type, string, var};
use kafka_sources::outside;
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident, Param, PartMut, Type, TypeKind};

use super::exprs::positional;
use super::names::Binding;
use super::statics::holes;
use super::{Respeller, after};
use crate::helpers::{Helper, Meaning, method_name};
use crate::tree::{self as py, Argument, Comparison};
use crate::{Result, refusals as no};

/// The top-level variable that holds the state of `random`.
pub const GENERATOR: &str = "random state";

impl Respeller<'_> {
    /// The call of `word`, written at `at`, unless that is no function of Python's.
    pub(super) fn builtin(
        &mut self,
        word: &str,
        at: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Option<ExprKind>> {
        let is_plain = arguments
            .iter()
            .all(|it| it.keyword.is_none() && !matches!(*it.value.kind, py::ExprKind::Starred(_)));
        match (word, arguments) {
            ("print", _) => return Ok(Some(self.print(arguments, span)?.kind.into_inner())),
            ("super", _) => return Err(no::SUPER_VALUES.at(span)),
            _ if let Some(refusal) = no::construct(word) => return Err(refusal.at(at)),
            _ if let Some(instead) = no::missing_function(word) => {
                return Err(outside(at, &format!("built-in functions such as `{word}`"), instead));
            }
            ("list" | "min" | "max", [_]) => return self.library_call(word, at, arguments, span),
            ("min" | "max", _) if !is_plain => return self.library_call(word, at, arguments, span),
            ("abs", _) if self.is_wide => return self.library_call(word, at, arguments, span),
            _ if !crate::helpers::FUNCTIONS.contains(&word) => {
                return self.library_call(word, at, arguments, span);
            }
            _ => {}
        }
        let mut before = Vec::new();
        let kind = match (word, positional(arguments)?.as_slice()) {
            ("reveal_type", [e]) => library("#reveal", [self.expr(e)?], span).kind.into_inner(),
            ("__typeof", [e]) => library("#type_of", [self.expr(e)?], span).kind.into_inner(),
            ("hasattr", [e, name])
                if let Some(name) = self.string(name).filter(|name| text::is_identifier(name)) =>
            {
                let arity = self
                    .statics
                    .arity(name.as_str().into())
                    .map(|arity| format!("({})", holes(1, arity, "xN")));
                quote(
                    &format!("_0 is {{ `{name}`{} }}", arity.unwrap_or(": any".to_owned())),
                    [self.expr(e)?],
                    span,
                )
                .kind
                .into_inner()
            }
            ("hasattr", _) => return Err(no::REFLECTION.at(span)),
            ("cast", [ty, e]) => {
                let ty = self.ty(ty)?;
                ExprKind::As(self.expr(e)?, ty)
            }
            ("assert_type", [e, ty]) => ExprKind::Ascribe(self.expr(e)?, self.ty(ty)?),
            ("len", [e]) => ExprKind::Length(self.iterable(e)?),
            ("str", []) => ExprKind::Literal(Literal::String("".into())),
            ("str", [e]) => self.expr(e).map(|e| self.shown(e))?.kind.into_inner(),
            ("list", []) => ExprKind::Array(Vec::new()),
            ("isinstance", [e, types]) => {
                self.expr(e).and_then(|e| self.has_type(e, types, span))?.kind.into_inner()
            }
            ("abs", [e]) => {
                let n = self.expr(e)?;
                let n = self.once(n, &mut before);
                let negative = op(Op::Lt, [n.clone(), int(0, span)], span);
                ExprKind::If(negative, op(Op::Neg, [n.clone()], span), Some(n))
            }
            ("min" | "max", [_, ..]) => {
                let values = self.arguments(arguments)?;
                let values: Vec<Expr> = values.into_iter().map(|e| self.once(e, &mut before)).collect();
                let better = if word == "min" { Op::Lt } else { Op::Gt };
                let best = values.into_iter().reduce(|best, next| {
                    let best = self.once(best, &mut before);
                    let test = op(better.clone(), [next.clone(), best.clone()], span);
                    ExprKind::If(test, next, Some(best)).at(span)
                });
                best.map_or(ExprKind::Literal(Literal::Void), |best| best.kind.into_inner())
            }
            ("len" | "str" | "abs" | "list" | "reveal_type" | "__typeof", _) => {
                return Err(takes(word, 1, span));
            }
            _ => return Err(takes(word, 2, span)),
        };
        Ok(Some(after(before, Expr::new(kind, span)).kind.into_inner()))
    }

    /// The call of `word`, if the library's table has that.
    fn library_call(
        &mut self,
        word: &str,
        at: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Option<ExprKind>> {
        let call = |name: &str, args: Vec<Expr>| Ok(Some(ExprKind::Apply(var(Ident::new(name, at)), args)));
        let values: Vec<&py::Expr> =
            arguments.iter().filter(|it| it.keyword.is_none()).map(|it| &it.value).collect();
        match (word, &values[..]) {
            ("sys.setrecursionlimit", _) => Ok(Some(ExprKind::Literal(Literal::Void))),
            ("open", [path, ..]) => call("#open", vec![self.file_text(path, &arguments[1..], span)?]),
            // Every path is from the main file's folder.
            ("os.path.abspath" | "os.path.realpath", [file]) if self.word(file) == Some("__file__") => {
                Ok(Some(self.expr(file)?.kind.into_inner()))
            }
            ("operator.itemgetter", [key]) => Ok(Some(
                quote(
                    "var `the key` = #present(_0); fn (`the items`) { `the items`[`the key`] }",
                    [self.expr(key)?],
                    span,
                )
                .kind
                .into_inner(),
            )),
            _ if crate::LIBRARY.class(word.into()).is_some() => {
                Ok(Some(ExprKind::New(Ident::new(word, at), self.arguments(arguments)?)))
            }
            _ if crate::LIBRARY.functions(word).is_empty() => no::library(word, at).map(|()| None),
            ("next", [all, rest @ ..]) if self.is_lazy(all) => {
                let first = library("#%iter", [self.iterable(all)?], span);
                call(
                    word,
                    [Ok(first)]
                        .into_iter()
                        .chain(rest.iter().map(|e| self.expr(e)))
                        .collect::<Result<_>>()?,
                )
            }
            ("type", [e]) => self.type_of(e, span).map(Some),
            // These stop at the first answer.
            ("any" | "all", [e]) if let py::ExprKind::Comprehension('(', element, clauses) = &*e.kind => {
                let (answer, not) = (word == "any", if word == "any" { "" } else { "!" });
                let each = |e| {
                    quote(
                        &format!("if (`the answer` != {answer} && {not}_0) {{ `the answer` = {answer} }}"),
                        [e],
                        span,
                    )
                };
                let loops = self.clauses(clauses, element, &each, span)?;
                Ok(Some(
                    quote(
                        &format!("var `the answer`: bool = {}; _0; #present(`the answer`)", !answer),
                        [loops],
                        span,
                    )
                    .kind
                    .into_inner(),
                ))
            }
            ("zip", [rows]) if let py::ExprKind::Starred(rows) = &*rows.kind => {
                call("#columns", vec![self.expr(rows)?])
            }
            ("min" | "max", [_, _, ..]) => call(
                word,
                [vec![self.list(&values, span)?], self.arguments(&arguments[values.len()..])?].concat(),
            ),
            ("dict", []) if !arguments.is_empty() => {
                let keys = arguments
                    .iter()
                    .flat_map(|it| it.keyword)
                    .map(|key| string(key.name.as_str(), key.span))
                    .collect();
                call(
                    "#dict",
                    vec![
                        ExprKind::Array(keys).at(span),
                        self.list(&arguments.iter().map(|it| &it.value).collect::<Vec<_>>(), span)?,
                    ],
                )
            }
            ("collections.defaultdict", [factory])
                if self.word(factory).is_some() || self.class_named(factory).is_some() =>
            {
                call(word, vec![quote("fn () { _0 }", [self.call(factory, &[], span)?.at(span)], span)])
            }
            _ => {
                self.draws |= word.starts_with("random.");
                let state = word.starts_with("random.").then(|| var(Ident::new(GENERATOR, at)));
                self.notes.note(
                    (word == "collections.deque").then_some(at),
                    "a deque is no list, and prints as a deque",
                );
                call(word, state.into_iter().chain(self.arguments_by(arguments, Self::iterable)?).collect())
            }
        }
    }

    /// The text of the file that `open(path, options..)` reads.
    fn file_text(&mut self, path: &py::Expr, options: &[Argument], span: Span) -> Result<Expr> {
        let is_usual = |it: &&Argument| {
            let usual = match it.keyword.map_or("mode", |word| word.name.as_str()) {
                "mode" => "r rt",
                "encoding" => "utf-8 utf8",
                _ => "",
            };
            self.string(&it.value).is_some_and(|value| text::among(&value.to_lowercase(), usual))
        };
        if let Some(other) = options.iter().find(|it| !is_usual(it)) {
            return Err(no::FILE_MODES.at(other.value.span));
        }
        self.opens.get_or_insert(span);
        let (path, lines) =
            (self.expr(path)?, |text: &str| Some(text.replace("\r\n", "\n").replace('\r', "\n")));
        Ok(self.data.unwrap_or(&Default::default()).text(path, lines, span))
    }

    pub(super) fn type_of(&mut self, e: &py::Expr, span: Span) -> Result<ExprKind> {
        self.attributes.insert("__name__".into());
        Ok(library("#type", [self.expr(e)?], span).kind.into_inner())
    }

    /// A `word` of the library that is not called. A function stands for its call with one argument.
    pub(super) fn library_value(&mut self, word: &'static str, e: &py::Expr) -> Result<ExprKind> {
        let (letters, span) = (|first: char, last: char| (first..=last).collect::<String>(), e.span);
        let text = |text: String| Literal::String(text.into());
        Ok(ExprKind::Literal(match word {
            "math.pi" => Literal::float(std::f64::consts::PI),
            "math.tau" => Literal::float(std::f64::consts::TAU),
            "math.e" => Literal::float(std::f64::consts::E),
            "math.inf" => Literal::float(f64::INFINITY),
            "math.nan" => Literal::float(f64::NAN),
            "sys.maxsize" => Literal::Int(i64::MAX),
            "string.ascii_lowercase" => text(letters('a', 'z')),
            "string.ascii_uppercase" => text(letters('A', 'Z')),
            "string.ascii_letters" => text(letters('a', 'z') + &letters('A', 'Z')),
            "string.digits" => text(letters('0', '9')),
            "string.punctuation" => text(letters('!', '~').replace(char::is_alphanumeric, "")),
            "__name__" => text(self.module_name(span).to_owned()),
            "__file__" => text(self.linked.and_then(|it| it.path(span)).unwrap_or_default().to_owned()),
            _ if let Some(refusal) = no::construct(word) => return Err(refusal.at(span)),
            _ if text::among(word, "len str abs print list")
                || !crate::LIBRARY.functions(word).is_empty() =>
            {
                let (mark, x) = (self.bindings.mark(), self.temporary("argument", span));
                self.bindings.bind(x.name, Binding::Local);
                let value = py::Expr { kind: kafka_core::Deep::new(py::ExprKind::Name(x.name)), span };
                let call = self.call(e, &[Argument { keyword: None, value }], span)?.at(span);
                self.bindings.leave(mark);
                return Ok(ExprKind::Function(Function::new(
                    Ident::new("", span),
                    vec![Param::new(x, None)],
                    None,
                    Some(call),
                )));
            }
            _ if crate::helpers::FUNCTIONS.contains(&word) => return Err(no::BUILTIN_VALUES.at(span)),
            _ => return no::library(word, span).map(|()| ExprKind::Var(word.into())),
        }))
    }

    fn print(&mut self, arguments: &[Argument], span: Span) -> Result<Expr> {
        let (mut values, mut separator, mut end) = (Vec::new(), None, None);
        for Argument { keyword, value } in arguments {
            match keyword.map(|keyword| keyword.name.as_str()) {
                None if matches!(*value.kind, py::ExprKind::Starred(_)) => {
                    return self.print_all(arguments, span);
                }
                None => values.push(self.expr(value)?),
                Some("flush") => {}
                Some("sep") if let Some(text) = self.string(value) => separator = Some(text),
                Some("end") if let Some(text) = self.string(value) => end = Some(text),
                Some("sep" | "end") => return self.print_all(arguments, span),
                Some(_) => return Err(no::PRINT_OPTIONS.at(value.span)),
            }
        }
        // Python shows no argument until it has them all, and a later one may change a list.
        let (mut before, last) = (Vec::new(), values.iter().rposition(acts).unwrap_or(0));
        let exposed = values[..last]
            .iter()
            .any(|e| matches!(*e.kind, ExprKind::Var(_) | ExprKind::Field(..) | ExprKind::Index(..)));
        if exposed {
            values = values.into_iter().map(|e| self.once(e, &mut before)).collect();
        }
        let values = values.into_iter().map(|e| self.shown(e));
        if separator.is_none() && end.is_none() {
            return Ok(after(before, ExprKind::Print(values.collect()).at(span)));
        }
        let separator = string(separator.as_deref().unwrap_or(" "), span);
        let mut pieces: Vec<Expr> = values.flat_map(|value| [separator.clone(), value]).skip(1).collect();
        pieces.push(string(end.as_deref().unwrap_or("\n"), span));
        pieces.retain(|piece| *piece != string("", span));
        Ok(after(before, ExprKind::Op(Op::Write, pieces).at(span)))
    }

    /// A `print` whose values or options are computed.
    fn print_all(&mut self, arguments: &[Argument], span: Span) -> Result<Expr> {
        let values: Vec<&py::Expr> =
            arguments.iter().filter(|it| it.keyword.is_none()).map(|it| &it.value).collect();
        let mut holes = vec![self.list(&values, span)?];
        for (name, default) in [("sep", " "), ("end", "\n")] {
            let given = arguments.iter().find(|it| it.keyword.is_some_and(|keyword| keyword.name == name));
            holes.push(given.map_or(Ok(string(default, span)), |it| self.expr(&it.value))?);
        }
        Ok(quote("#write(#join(#map(_0, fn (`each value`) { #text(`each value`) }), _1), _2)", holes, span))
    }

    /// Whether `value` has one of the `types`.
    pub(super) fn has_type(&mut self, value: Expr, types: &py::Expr, span: Span) -> Result<Expr> {
        let mut all = Vec::new();
        for ty in types.parts() {
            all.push(match self.word(ty) {
                Some("float") => Type::new(TypeKind::Base(Base::Float), Span::NONE),
                Some("tuple") => quote_type("#Tuple1 | #Sequence"),
                _ if matches!(&*ty.kind, py::ExprKind::Call(head, _) if self.word(head) == Some("type")) => {
                    quote_type("void")
                }
                _ => self.ty(ty)?,
            });
        }
        let bases: Option<Vec<Base>> =
            all.iter().map(|t| if let TypeKind::Base(base) = *t.kind { Some(base) } else { None }).collect();
        let Some(bases) = bases.filter(|bases| !bases.is_empty() && (!self.is_wide || bases.len() == 1))
        else {
            let mut ty =
                if all.len() == 1 { all.remove(0) } else { Type::new(TypeKind::Union(all), Span::NONE) };
            PartMut::Type(&mut ty).walk_mut(&mut |part| {
                if let PartMut::Type(t) = part {
                    t.span = Span::NONE
                }
            });
            return Ok(ExprKind::Is(value, ty).at(span));
        };
        let mut before = Vec::new();
        let value = if bases.len() > 1 { self.once(value, &mut before) } else { value };
        let tests = bases.into_iter().map(|base| op(Op::Is(base), [value.clone()], span));
        Ok(after(before, tests.reduce(|a, b| ExprKind::Or(a, b).at(span)).unwrap_or(value.clone())))
    }

    /// `type(e) is int` and the like.
    pub(super) fn type_comparison(
        &mut self,
        left: &py::Expr,
        comparison: &Comparison,
        ty: &py::Expr,
    ) -> Result<Option<Expr>> {
        let py::ExprKind::Call(function, arguments) = &*left.bare().kind else { return Ok(None) };
        let class = self.class_named(ty);
        let ([argument], Some("type"), true) =
            (arguments.as_slice(), self.word(function), self.word(ty).is_some() || class.is_some())
        else {
            return Ok(None);
        };
        let (span, value) = (left.span.to(ty.span), self.expr(&argument.value)?);
        let test = match class {
            Some(class) => quote(&format!("#class_name(_0) == \"{}\"", class.name), [value], span),
            None => self.has_type(value, ty, span)?,
        };
        match comparison {
            Comparison::Equal(false) | Comparison::Same(false) => Ok(Some(test)),
            Comparison::Equal(true) | Comparison::Same(true) => Ok(Some(op(Op::Not, [test], span))),
            _ => Err(no::REFLECTION.at(span)),
        }
    }

    pub(super) fn helper_call(
        &mut self,
        helper: &Helper,
        arguments: &[&py::Expr],
        span: Span,
    ) -> Result<ExprKind> {
        let place = |kind| Expr::new(kind, span);
        Ok(match (&helper.meaning, arguments) {
            (Meaning::Op(op), _) if op.arity() == Some(arguments.len()) => {
                ExprKind::Op(op.clone(), arguments.iter().map(|e| self.expr(e)).collect::<Result<_>>()?)
            }
            (Meaning::Show, [e, style])
                if let Some(style) = style.ident().and_then(|x| self.styles.get(&x.name)) =>
            {
                ExprKind::Op(Op::Show(Arc::new(style.clone())), vec![self.expr(e)?])
            }
            (Meaning::SetField, [object, name, value]) if let Some(field) = self.string(name) => {
                let field = method_name(Ident::new(text::identifier(&field, name.span)?, name.span));
                ExprKind::Assign(place(ExprKind::Field(self.expr(object)?, field)), self.expr(value)?)
            }
            (Meaning::SetItem, [list, index, value]) => ExprKind::Assign(
                place(ExprKind::Index(self.expr(list)?, self.expr(index)?)),
                self.expr(value)?,
            ),
            (Meaning::LengthField, [e]) => ExprKind::Field(self.expr(e)?, Ident::new("length", span)),
            _ => {
                return Err(Diagnostic::new(
                    span,
                    format!("`{}` cannot take these arguments", helper.name()),
                ));
            }
        })
    }
}

fn takes(function: &str, count: usize, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("`{function}` takes {}", text::count(count, "argument")))
}
