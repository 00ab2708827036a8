//! A typed program as Typed Racket in which Racket makes every check.
//!
//! ★ is an opaque type, a class type is an `Object` type, and an upcast is `ann`. Any other conversion is, in
//! Deep, the untyped identity imported at that conversion's type, and otherwise a `cast`.

use std::collections::{HashMap, HashSet};

use kafka_core::text::{Doc, Layout};
use kafka_core::{Base, Diagnostic, ElementOp, Literal, Name, Op, Span, grow};
use kafka_sources::front::unspellable;
use kafka_sources::typed::{Class, Expr, ExprKind, Method, Signature, Statement, Type};

use super::Mode;
use crate::names::{Names, Space};
use crate::typed::{Typed, is_interface};

/// The words of the output that a name of the program could shadow. The others have punctuation in them.
const RESERVED: &str = "ann begin box call cast class collect define elements forget if init lambda let list loop
    main new null quote report require self send this void when All Any Boolean Dyn Integer Listof Nothing Object
    String Symbol Void field object";

/// Indentation stops growing at this depth, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 20;

type Spelled<T> = Result<T, Diagnostic>;

struct Speller<'a, 'p> {
    layout: &'a Layout<'a>,
    typed: Typed<'p>,
    mode: Mode,
    names: Names,
    /// The function for each conversion so far, and their definitions.
    conversions: HashMap<(Type, Type), String>,
    boundary: Vec<Doc<'a>>,
    instantiated: HashSet<Name>,
    class: Option<&'p Class>,
    depth: usize,
}

/// The program's definitions, the last of which is the function `main`.
pub(super) fn program(typed: Typed<'_>, mode: Mode) -> Spelled<String> {
    let arena = pretty::Arena::new();
    let (layout, program, names) = (&Layout::new(&arena), typed.program, Names::new(RESERVED));
    let (conversions, boundary, instantiated) = (HashMap::new(), Vec::new(), HashSet::new());
    let mut speller =
        Speller { layout, typed, mode, names, conversions, boundary, instantiated, class: None, depth: 0 };
    let types: Vec<_> = program.classes.iter().map(|class| speller.class_type(class)).collect();
    let classes = program.classes.iter().map(|class| speller.class(class)).collect::<Spelled<Vec<_>>>()?;
    let main = speller.expr(&program.main)?;
    let main = speller.form("define (main) : Any", [main]);
    // A class costs Racket far more than a type does.
    let needed = |class: &Class| {
        speller.instantiated.contains(&class.name) || !is_interface(class) || speller.typed.is_rejected()
    };
    let classes = classes.into_iter().zip(program.classes.iter()).filter(|(_, class)| needed(class));
    let classes: Vec<_> = classes.map(|(forms, _)| forms).collect();
    let sections = [types, speller.boundary].into_iter().chain(classes).chain([vec![main]]);
    let sections = sections.filter(|section| !section.is_empty());
    Ok(sections.map(|section| format!("{}\n\n", layout.lines(section).pretty(Layout::<()>::WIDTH))).collect())
}

fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '\n' => c.escape_default().to_string(),
        _ if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn refuse(span: Span, what: &str) -> Diagnostic {
    unspellable("Typed Racket", span, what)
}

impl<'a, 'p> Speller<'a, 'p> {
    fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.layout.text(text.into())
    }

    /// `head` and then the items, on its line or else indented under it.
    fn spread(&self, head: Doc<'a>, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let indent = if self.depth < DEEPEST_INDENT { 2 } else { 0 };
        items
            .into_iter()
            .fold(head, |doc, item| doc.append(self.layout.line().append(item).nest(indent)))
            .group()
    }

    /// `(head item ...)`.
    fn form(&self, head: impl Into<String>, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        self.spread(self.text(head), items).parens()
    }

    /// `[name : t value]`.
    fn binding(&mut self, name: &str, t: Type, value: Doc<'a>) -> Doc<'a> {
        let t = self.ty(t);
        self.spread(self.text(format!("{name} : {t}")), [value]).brackets()
    }

    /// `(let* (binding ...) body)`.
    fn scope(&self, bindings: Vec<Doc<'a>>, body: Doc<'a>) -> Doc<'a> {
        let indent = if self.depth < DEEPEST_INDENT { 7 } else { 0 };
        match bindings.into_iter().reduce(|a, b| a.append(self.layout.line()).append(b)) {
            Some(bindings) => self
                .spread(self.text("let* ").append(bindings.nest(indent).group().parens()), [body])
                .parens(),
            None => body,
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&mut self, t: Type) -> String {
        let word = match t {
            Type::Class(name) => return self.names.of(Space::Class, name),
            Type::Base(base) => match base {
                Base::Int => "Integer",
                Base::Bool => "Boolean",
                Base::String => "String",
                Base::Void => "Void",
                Base::Float => kafka_sources::front::not_plain(),
                _ => kafka_core::no_other(),
            },
            Type::Any | Type::Like(_) | Type::Top | Type::Optional(_) => "Dyn",
            Type::Union(_) | Type::Exactly(..) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        };
        word.to_owned()
    }

    /// The public methods of a class, and then the private ones, with their identifiers.
    fn methods(&mut self, class: &'p Class) -> Vec<(String, &'p Method)> {
        let public = class.methods.iter().map(|m| (Space::Method(Some(m.arity())), m));
        let private = class.private.iter().map(|m| (Space::Private(m.arity()), m));
        public.chain(private).map(|(space, m)| (self.names.of(space, m.name), m)).collect()
    }

    /// `[m (-> t ... t)]` for each method.
    fn signatures(&mut self, methods: &[(String, &Method)]) -> Vec<Doc<'a>> {
        let signature = |(name, m): &(String, &Method)| {
            let types = m.signature.params().iter().copied().chain([m.signature.result()]);
            let types: Vec<_> = types.map(|t| self.ty(t)).collect();
            self.text(format!("[{name} (-> {})]", types.join(" ")))
        };
        methods.iter().map(signature).collect()
    }

    fn class_type(&mut self, class: &'p Class) -> Doc<'a> {
        let (name, methods) = (self.names.of(Space::Class, class.name), self.methods(class));
        let signatures = self.signatures(&methods[..class.methods.len()]);
        self.form(format!("define-type {name}"), [self.form("Object", signatures)])
    }

    /// The annotation of a class, its definition, and a test of each declared supertype that it lacks.
    fn class(&mut self, class: &'p Class) -> Spelled<Vec<Doc<'a>>> {
        self.class = Some(class);
        let (name, methods) = (self.names.of(Space::Class, class.name), self.methods(class));
        let (mut inits, mut members) = (Vec::new(), vec![self.text("(super-new)")]);
        for field in &class.fields {
            let (f, t) = (self.names.of(Space::Field, field.name), self.ty(field.ty));
            if field.late {
                members.push(self.text(format!("(define {f} : (Listof {t}) null)")));
            } else {
                inits.push(self.text(format!("(init [{f}-init {t}])")));
                members.push(self.text(format!("(init {f}-init) (define {f} : {t} {f}-init)")));
            }
        }
        let row = class.elements.map(|t| self.ty(t));
        let row = row.map(|t| format!("(define elements : (Mutable-HashTable Integer {t}) (make-hasheqv))"));
        members.extend(row.iter().map(|row| self.text(row)));
        // Inside a call through a contract `this` is the wrapper, so the bare object is kept.
        let signatures = self.signatures(&methods);
        let own =
            if class.private.is_empty() { self.text(&name) } else { self.form("Object", signatures.clone()) };
        members.push(self.form("define self :", [own, self.text("this")]));
        let elements = if row.is_some() { "elements" } else { "#f" };
        members.push(self.text(format!("(born! self {} {elements})", string(class.name.as_str()))));
        for (name, m) in methods {
            let params: String =
                m.params.iter().map(|x| format!(" {}", self.names.of(Space::Variable, x.0))).collect();
            let body = self.convert(&m.body, m.signature.result())?;
            members.push(self.form(format!("define/public ({name}{params})"), [body]));
        }
        let annotation = self.form("Class", inits.into_iter().chain(signatures));
        let definition = self.form("class object%", [self.layout.lines(members)]);
        let mut forms = vec![
            self.form(format!(": {name}%"), [annotation]),
            self.form(format!("define {name}%"), [definition]),
        ];
        for supertype in class.supertypes.iter().map(|&name| Type::Class(name)) {
            if !self.typed.converts(Type::Class(class.name), supertype) {
                let t = self.ty(supertype);
                forms.push(self.text(format!("(void (lambda ([x : {name}]) (ann x {t})))")));
            }
        }
        Ok(forms)
    }

    /// `e`, where a `t` is wanted. A conversion that our checker rejects is left to Racket's, as an upcast.
    fn convert(&mut self, e: &Expr, t: Type) -> Spelled<Doc<'a>> {
        let value = self.expr(e)?;
        Ok(if e.ty == t {
            value
        } else if self.typed.is_subtype(e.ty, t) || self.typed.rejects(e, t) {
            let t = self.ty(t);
            self.form("ann", [value, self.text(t)])
        } else {
            let function = self.conversion(e.ty, t);
            self.form(function, [value])
        })
    }

    fn conversion(&mut self, s: Type, t: Type) -> String {
        let deep = self.mode == Mode::Deep;
        if t == Type::Any && !(deep && s.class().is_some()) {
            return "forget".to_owned();
        }
        let key = (if deep { s } else { Type::Any }, t);
        if let Some(known) = self.conversions.get(&key) {
            return known.clone();
        }
        let (s, t) = (self.ty(s), self.ty(t));
        let name = if deep { format!("{s}=>{t}") } else { format!("=>{t}") };
        self.boundary.push(self.text(if deep {
            format!("(require/typed 'untyped [(same {name}) (-> {s} {t})])")
        } else {
            format!("(define ({name} [x : Any]) : {t} (cast x {t}))")
        }));
        self.conversions.insert(key, name.clone());
        name
    }

    fn expr(&mut self, e: &Expr) -> Spelled<Doc<'a>> {
        self.depth += 1;
        let doc = grow(|| self.rule(e));
        self.depth -= 1;
        doc
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn rule(&mut self, e: &Expr) -> Spelled<Doc<'a>> {
        let (head, items) = match &*e.kind {
            ExprKind::Var(x) | ExprKind::Local(x) => {
                return Ok(self.layout.text(self.names.of(Space::Variable, *x)));
            }
            ExprKind::This => return Ok(self.text("self")),
            ExprKind::Read(f) => {
                let (f, late) = self.field(*f);
                return Ok(self.text(if late { format!("(late-ref {f})") } else { f }));
            }
            ExprKind::Write(f, value) => {
                let (f, late) = self.field(*f);
                return self.assign(&f, late, value, e.ty);
            }
            ExprKind::Call(receiver, m, at, args) => {
                return self.send(receiver, Space::Method(Some(args.len())), *m, at, args);
            }
            ExprKind::DynCall(receiver, m, args) => {
                let m = self.names.of(Space::Method(Some(args.len())), *m);
                let mut items = vec![self.expr(receiver)?, self.text(format!("'{m}"))];
                for arg in args {
                    items.push(self.convert(arg, Type::Any)?);
                }
                ("call".to_owned(), items)
            }
            ExprKind::New(class, args) => {
                self.instantiated.insert(*class);
                let args = args.iter().map(|(arg, t)| self.convert(arg, *t)).collect::<Spelled<_>>()?;
                (format!("make-object {}%", self.names.of(Space::Class, *class)), args)
            }
            ExprKind::Block(statements, last) => return self.block(statements, last),
            ExprKind::As(inner) => return self.convert(inner, e.ty),

            ExprKind::Literal(literal) => {
                return Ok(self.text(match literal {
                    Literal::Int(n) => n.to_string(),
                    Literal::Bool(b) => if *b { "#t" } else { "#f" }.to_owned(),
                    Literal::String(text) => string(text),
                    Literal::Void => "(void)".to_owned(),
                    Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
                    _ => kafka_core::no_other(),
                }));
            }
            ExprKind::Op(op, operands) => {
                let mut items =
                    operands.iter().map(|operand| self.expr(operand)).collect::<Spelled<Vec<_>>>()?;
                let name = if let Op::Show(style) = op {
                    items.push(self.text(style.words().map(string).join(" ")));
                    "show".to_owned()
                } else {
                    op.to_string()
                };
                (format!("{}-op '{}", self.ty(e.ty), name.trim_start_matches('#')), items)
            }
            ExprKind::Assign(x, value) => {
                let x = self.names.of(Space::Variable, *x);
                return self.assign(&x, false, value, e.ty);
            }
            ExprKind::If(test, yes, no) => {
                ("if".to_owned(), vec![self.test(test)?, self.convert(yes, e.ty)?, self.convert(no, e.ty)?])
            }
            ExprKind::While(test, body) if matches!(*test.kind, ExprKind::Literal(Literal::Bool(true))) => {
                ("let loop : Nothing ()".to_owned(), vec![self.expr(body)?, self.text("(loop)")])
            }
            ExprKind::While(test, body) => {
                let round = [self.test(test)?, self.expr(body)?, self.text("(loop)")];
                ("let loop : Void ()".to_owned(), vec![self.form("when", round)])
            }
            ExprKind::Catch(exit, body) => {
                (format!("let/ec {}! : {}", exit.keyword(), self.ty(e.ty)), vec![self.convert(body, e.ty)?])
            }
            ExprKind::Jump(exit, value, t) => {
                (format!("{}!", exit.keyword()), vec![self.convert(value, *t)?])
            }
            ExprKind::PrivateCall(receiver, m, at, args) => {
                return self.send(receiver, Space::Private(args.len()), *m, at, args);
            }
            ExprKind::Elements(op, _, args) => {
                let function = match op {
                    ElementOp::Get => "row-ref",
                    ElementOp::Set => "row-set!",
                    ElementOp::Push => "row-push!",
                    ElementOp::Pop => "row-pop!",
                    ElementOp::Length => "hash-count",
                    _ => return Err(refuse(e.span, "such operations on elements")),
                };
                (
                    format!("{function} elements"),
                    args.iter().map(|arg| self.expr(arg)).collect::<Spelled<_>>()?,
                )
            }
            ExprKind::Cross(..) => return Err(refuse(e.span, "modules")),
            ExprKind::Narrow(_) | ExprKind::Throw(_) | ExprKind::Try(..) => kafka_sources::front::not_plain(),
            _ => return Err(refuse(e.span, "expressions of this form")),
        };
        Ok(self.form(head, items))
    }

    /// The identifier of a field of `this`, and whether it is late: a list that starts empty.
    fn field(&mut self, f: Name) -> (String, bool) {
        let late = self.class.and_then(|class| class.field(f)).is_some_and(|(_, field)| field.late);
        (self.names.of(Space::Field, f), late)
    }

    fn assign(&mut self, place: &str, late: bool, value: &Expr, t: Type) -> Spelled<Doc<'a>> {
        let (name, value) = (self.names.fresh("v"), self.convert(value, t)?);
        let stored = if late { format!("(list {name})") } else { name.clone() };
        let binding = self.binding(&name, t, value);
        Ok(self.scope(vec![binding], self.text(format!("(set! {place} {stored}) {name}"))))
    }

    /// A condition. In Racket everything but `#f` is true, so one that need not be a Boolean is checked.
    fn test(&mut self, test: &Expr) -> Spelled<Doc<'a>> {
        let value = self.expr(test)?;
        let sure = test.ty != Type::Any && self.mode != Mode::Optional;
        Ok(if sure { value } else { self.form("Boolean-op 'bool", [value]) })
    }

    /// A static call. Its parts are bound first: Shallow 8.7 leaves out the checks inside a `send`'s arguments.
    /// So is its result there, which is otherwise checked only at the type that its context wants.
    fn send(
        &mut self,
        receiver: &Expr,
        space: Space,
        m: Name,
        at: &Signature,
        args: &[Expr],
    ) -> Spelled<Doc<'a>> {
        let (mut bindings, mut parts) = (Vec::new(), Vec::new());
        for (e, t) in
            [(receiver, receiver.ty)].into_iter().chain(args.iter().zip(at.params().iter().copied()))
        {
            let value = self.convert(e, t)?;
            if e.ty == t && matches!(*e.kind, ExprKind::Var(_) | ExprKind::This | ExprKind::Literal(_)) {
                parts.push(value);
                continue;
            }
            let name = self.names.fresh("v");
            bindings.push(match space {
                // The receiver keeps the type of its class, which has the private methods too.
                Space::Private(_) if parts.is_empty() => self.spread(self.text(&name), [value]).brackets(),
                _ => self.binding(&name, t, value),
            });
            parts.push(self.text(name));
        }
        parts.insert(1, self.layout.text(self.names.of(space, m)));
        let call = self.form("send", parts);
        if self.mode != Mode::Shallow {
            return Ok(self.scope(bindings, call));
        }
        let result = self.names.fresh("v");
        bindings.push(self.binding(&result, at.result(), call));
        Ok(self.scope(bindings, self.text(result)))
    }

    /// Statements up to the last declaration are bindings, and the others go in a `begin`.
    fn block(&mut self, statements: &[Statement], last: &Expr) -> Spelled<Doc<'a>> {
        let (mut bindings, mut effects) = (Vec::new(), Vec::new());
        for statement in statements {
            match statement {
                Statement::Effect(e) => effects.push(self.expr(e)?),
                Statement::Declare(x, t, e) => {
                    bindings.extend(
                        effects.drain(..).map(|effect| self.spread(self.text("_"), [effect]).brackets()),
                    );
                    let (value, x) = (self.convert(e, *t)?, self.names.of(Space::Variable, *x));
                    bindings.push(self.binding(&x, *t, value));
                }
                _ => return Err(refuse(last.span, "statements of this form")),
            }
        }
        let last = self.expr(last)?;
        let body =
            if effects.is_empty() { last } else { self.form("begin", effects.into_iter().chain([last])) };
        Ok(self.scope(bindings, body))
    }
}
