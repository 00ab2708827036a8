//! The source tree as Thorn. A name that is not an identifier keeps its letters, in backquotes.

mod expr;
mod names;

use std::cell::RefCell;
use std::sync::Arc;

use kafka_core::text::{Doc, Layout};
use kafka_core::{Base, Diagnostic, Literal, Span, Style, grow};
use kafka_sources::front::build::statements;
use kafka_sources::front::unspellable;
use kafka_sources::syntax::{Class, Expr, ExprKind, Field, Function, Param, Program, Type, TypeKind};
use names::{Names, spell};

use crate::{DIALECT, Result};

struct Printer<'a> {
    layout: Layout<'a>,
    names: Names,
    /// The styles of other languages that the program shows values in.
    styles: RefCell<Vec<Arc<Style>>>,
    /// The first construct that has no spelling.
    fault: RefCell<Option<Diagnostic>>,
}

pub fn program(program: &Program) -> Result<String> {
    let arena = pretty::Arena::new();
    let (styles, fault) = Default::default();
    let printer = Printer { layout: Layout::new(&arena), names: Names::new(program), styles, fault };
    let layout = &printer.layout;
    let aliases = program.aliases.iter();
    let aliases =
        aliases.map(|it| layout.text(format!("type {} = ", spell(it.name.name))) + printer.ty(&it.ty) + ";");
    let mut sections: Vec<Vec<Doc<'_>>> = vec![aliases.collect()];
    sections.extend(program.classes.iter().map(|class| vec![printer.class(class)]));
    let function =
        |f: &Function| vec![printer.definition(format!("fun {}", printer.names.variable(f.name.name)), f)];
    sections.extend(program.functions.iter().map(function));
    sections.push(statements(&program.main).iter().map(|e| printer.statement(e)).collect());
    let import = |(index, style): (usize, &Arc<Style>)| {
        let words = style.words().map(expr::string).join(", ");
        layout.text(format!("import kafka.show({words}) as {};", printer.names.style(index)))
    };
    sections.insert(0, printer.styles.borrow().iter().enumerate().map(import).collect());
    let sections = sections.into_iter().filter(|section| !section.is_empty());
    let render = |section| format!("{}\n", layout.lines(section).pretty(Layout::<()>::WIDTH));
    printer.fault.take().map_or_else(|| Ok(sections.map(render).collect::<Vec<_>>().join("\n")), Err)
}

/// The statements of a block whose value nothing takes.
fn effects(e: &Expr) -> impl Iterator<Item = &Expr> {
    statements(e).iter().filter(|e| *e.kind != ExprKind::Literal(Literal::Void))
}

impl<'a> Printer<'a> {
    fn refuse(&self, span: Span, what: &str) -> Doc<'a> {
        self.fault.borrow_mut().get_or_insert_with(|| unspellable("Thorn", span, what));
        self.layout.text("")
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&self, ty: &Type) -> Doc<'a> {
        let layout = &self.layout;
        grow(|| match &*ty.kind {
            TypeKind::Any => layout.text(DIALECT.any),
            TypeKind::Named(name) => layout.text(spell(*name)),
            TypeKind::Like(name) => layout.text(format!("like {}", spell(*name))),
            TypeKind::Base(base) if let Some(word) = self.names.base(*base) => layout.text(word),
            TypeKind::Function(params, result) => {
                layout.tuple(params.iter().map(|param| self.ty(param))) + " -> " + self.ty(result)
            }
            TypeKind::Array(element) => self.ty(element).brackets(),
            TypeKind::Object(fields, methods) => layout.members(self.members(fields, None, methods)),
            TypeKind::Base(_) => {
                self.refuse(ty.span, "a built-in type whose names the program has all taken")
            }
            TypeKind::Union(_) | TypeKind::Applied(..) | TypeKind::Literal(_) | TypeKind::Row(_) => {
                kafka_sources::front::not_plain()
            }
            _ => kafka_core::no_other(),
        })
    }

    /// `doc: type`, if there is a type.
    fn typed(&self, doc: Doc<'a>, ty: Option<&Type>) -> Doc<'a> {
        doc + ty.map(|ty| self.layout.text(": ") + self.ty(ty))
    }

    fn param(&self, param: &Param) -> Doc<'a> {
        self.typed(self.layout.text(self.names.variable(param.name.name)), param.ty.as_ref())
    }

    fn field(&self, field: &Field) -> Doc<'a> {
        let name = self.layout.text(format!("var {}", self.names.member(field.name.name)));
        self.typed(name, field.ty.as_ref())
            + field.init.as_ref().map(|init| self.layout.text(" := ") + self.expr(init))
    }

    /// `head(params): result` with a body, and whether that ends in a brace.
    fn function(&self, head: String, function: &Function) -> (Doc<'a>, bool) {
        let params = self.layout.tuple(function.params.iter().map(|param| self.param(param)));
        let head = self.typed(self.layout.text(head) + params, function.result.as_ref());
        let Some(body) = &function.body else { return (head, false) };
        let is_void = function.result.as_ref().is_some_and(|ty| *ty.kind == TypeKind::Base(Base::Void));
        let is_nothing = |e: &Expr| *e.kind == ExprKind::Literal(Literal::Void);
        match (&*body.kind, statements(body)) {
            (_, [only] | [only, _])
                if let ExprKind::Return(value) = &*only.kind
                    && statements(body)[1..].iter().all(is_nothing) =>
            {
                (head + " = " + self.expr(value), false)
            }
            (ExprKind::Block(_), all @ ([] | [_, _, ..])) => match all.split_last() {
                Some((end, rest)) if is_nothing(end) && (is_void || rest.last().is_some_and(returns)) => {
                    (head + " " + self.block(rest), true)
                }
                _ => (head + if is_void { " = " } else { " " } + self.block(all), true),
            },
            (_, [only]) if !matches!(*only.kind, ExprKind::Declare(..)) => {
                (head + " = " + self.expr(only), false)
            }
            _ => (head + " = " + self.expr(body), true),
        }
    }

    fn definition(&self, head: String, function: &Function) -> Doc<'a> {
        let (doc, is_closed) = self.function(head, function);
        if is_closed { doc } else { doc + ";" }
    }

    fn members<'f>(
        &self,
        fields: impl IntoIterator<Item = &'f Field>,
        constructor: Option<&Function>,
        methods: &[Function],
    ) -> Vec<Doc<'a>> {
        let fields = fields.into_iter().map(|field| self.field(field) + ";");
        let constructor = constructor.map(|constructor| {
            let params = self.layout.tuple(constructor.params.iter().map(|param| self.param(param)));

            self.layout.text("new") + params + " " + self.block(constructor.body.iter().flat_map(effects))
        });
        let method = |method: &Function| {
            self.definition(format!("def {}", self.names.member(method.name.name)), method)
        };
        fields.chain(constructor).chain(methods.iter().map(method)).collect()
    }

    fn class(&self, class: &Class) -> Doc<'a> {
        let layout = &self.layout;
        let in_header =
            |field: &&Field| !class.interface && class.constructor.is_none() && field.init.is_none();
        let (header, fields): (Vec<&Field>, Vec<&Field>) = class.fields.iter().partition(in_header);
        let listed =
            |word: &str, names: Vec<_>| (!names.is_empty()).then(|| format!(" {word} {}", names.join(", ")));
        let parent = class.extends.iter().map(|parent| spell(parent.name));
        let promised = class.implements.iter().map(|parent| spell(parent.name));
        let name = spell(class.name.name);
        let head = if class.interface {
            layout.text(format!("interface {name}")) + listed("extends", parent.chain(promised).collect())
        } else {
            let header = class
                .constructor
                .is_none()
                .then(|| layout.tuple(header.iter().map(|field| self.field(field))));
            let head = layout.text(format!("class {name}")) + header;
            head + listed("extends", parent.collect()) + listed("implements", promised.collect())
        };
        head + " " + layout.members(self.members(fields, class.constructor.as_ref(), &class.methods))
    }
}

fn returns(e: &Expr) -> bool {
    matches!(*e.kind, ExprKind::Return(_))
}
