//! A typed program as TypeScript in which tsc judges every conversion and node makes every call.
//!
//! A class is an interface, which is its type, and a JavaScript class with `#` fields, which are no part of
//! it. Each intermediate value is a constant of its source type, so each conversion is an assignment, an
//! argument, a `return` or an `as`. Nothing is cast to `any` that the program does not cast.

use std::collections::HashMap;

use kafka_core::{Base, Diagnostic, ElementOp, Exit, Literal, Name, Op, OpType, Span, grow};
use kafka_sources::front::unspellable;
use kafka_sources::typed::{Class, Expr, ExprKind, Method, Statement, Type};
use serde_json::json;

use crate::names::{Names, Space};
use crate::typed::Typed;

/// Keywords, the globals that the runtime uses, and the members that every JavaScript object has.
const RESERVED: &str = "abstract any arguments as asserts async await bigint boolean break case catch class const
    continue debugger declare default delete do else enum eval export exports extends false finally for function
    globalThis if implements import in infer instanceof interface intrinsic keyof let module never new null number
    object package private process protected public readonly require return static string super switch symbol this
    throw true try typeof undefined unique unknown var void while with yield Array Boolean JSON Math Object
    RangeError String TypeError constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString
    toString valueOf";

/// The value of an expression that never gives one.
const UNREACHED: &str = "$unreached";

/// Indentation stops growing at this depth, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 20;

type Spelled<T = String> = Result<T, Diagnostic>;

struct Speller<'a> {
    typed: Typed<'a>,
    names: Names,
    text: String,
    depth: usize,
    /// The identifiers of the variables in scope, the innermost last.
    scope: HashMap<Name, Vec<String>>,
    /// The enclosing targets of jumps, each with its label and the variable for its value.
    exits: Vec<(Exit, String, String)>,
    class: Option<&'a Class>,
}

/// The program, to follow the runtime.
pub(super) fn program(typed: Typed<'_>) -> Spelled {
    let (program, names, scope) = (typed.program, Names::new(RESERVED), HashMap::new());
    let mut speller =
        Speller { typed, names, text: String::new(), depth: 0, scope, exits: Vec::new(), class: None };
    program.classes.iter().try_for_each(|class| speller.class(class))?;
    speller.braces("$report(() =>", ");", |speller| speller.give(&program.main))?;
    Ok(speller.text)
}

#[deny(clippy::wildcard_enum_match_arm)]
fn tag(base: Base) -> &'static str {
    match base {
        Base::Int => "number",
        Base::Bool => "boolean",
        Base::String => "string",
        Base::Void => "undefined",
        Base::Float => kafka_sources::front::not_plain(),
        _ => kafka_core::no_other(),
    }
}

impl<'a> Speller<'a> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([&"  ".repeat(self.depth.min(DEEPEST_INDENT)), line.as_ref(), "\n"]);
    }

    fn braces<T>(
        &mut self,
        head: &str,
        tail: &str,
        body: impl FnOnce(&mut Self) -> Spelled<T>,
    ) -> Spelled<T> {
        self.line(format!("{head} {{"));
        self.depth += 1;
        let result = body(self);
        self.depth -= 1;
        self.line(format!("}}{tail}"));
        result
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn ty(&mut self, t: Type) -> String {
        match t {
            Type::Class(name) => self.names.of(Space::Class, name),
            Type::Base(base) => tag(base).to_owned(),
            Type::Any | Type::Like(_) | Type::Top | Type::Optional(_) => "any".to_owned(),
            Type::Union(_) | Type::Exactly(..) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        }
    }

    fn class(&mut self, class: &'a Class) -> Spelled<()> {
        self.class = Some(class);
        let name = self.names.of(Space::Class, class.name);
        self.braces(&format!("interface {name}"), "", |speller| {
            for m in &class.methods {
                let header = speller.header(m, Space::Method(None));
                speller.line(header + ";");
            }
            Ok(())
        })?;
        let types = [class.name].into_iter().chain(class.supertypes.iter().copied());
        let types: Vec<_> = types.map(|name| self.names.of(Space::Class, name)).collect();
        self.braces(&format!("class {name}$ implements {}", types.join(", ")), "\n", |speller| {
            speller.state(class);
            let public = class.methods.iter().map(|m| (m, Space::Method(None)));
            public.chain(class.private.iter().map(|m| (m, Space::Private(m.arity())))).try_for_each(
                |(m, space)| {
                    let header = speller.header(m, space);
                    speller.braces(&header, "", |speller| speller.give(&m.body))
                },
            )
        })
    }

    /// The fields and the constructor. A late field is a row that starts empty.
    fn state(&mut self, class: &Class) {
        self.line(format!("readonly $name = {};", json!(class.name.as_str())));
        if let Some(t) = class.elements.map(|t| self.ty(t)) {
            self.line(format!("readonly $elements: {t}[] = [];"));
        }
        let (mut params, mut body) = (Vec::new(), String::new());
        for field in &class.fields {
            let (f, t) = (self.names.of(Space::Field, field.name), self.ty(field.ty));
            self.line(if field.late { format!("#{f}: {t}[] = [];") } else { format!("#{f}: {t};") });
            if !field.late {
                params.push(format!("{f}: {t}"));
                body += &format!("this.#{f} = {f}; ");
            }
        }
        if !params.is_empty() {
            self.line(format!("constructor({}) {{ {body}}}", params.join(", ")));
        }
    }

    fn header(&mut self, m: &Method, space: Space) -> String {
        let params = m.params.iter().zip(m.signature.params());
        let params: Vec<_> = params
            .map(|(&(x, _), &t)| format!("{}: {}", self.names.of(Space::Variable, x), self.ty(t)))
            .collect();
        format!("{}({}): {}", self.names.of(space, m.name), params.join(", "), self.ty(m.signature.result()))
    }

    fn give(&mut self, e: &Expr) -> Spelled<()> {
        let value = self.value(e)?;
        self.line(format!("return {value};"));
        Ok(())
    }

    /// A new constant of type `t`.
    fn bind(&mut self, t: Type, value: String) -> String {
        let (name, t) = (self.names.fresh("t"), self.ty(t));
        self.line(format!("const {name}: {t} = {value};"));
        name
    }

    /// A new variable of type `t`, for the branches of what follows to set.
    fn slot(&mut self, t: Type) -> String {
        let (name, t) = (self.names.fresh("t"), self.ty(t));
        self.line(format!("let {name}: {t};"));
        name
    }

    /// Sets `place` to the value of `e`, and says whether there is one.
    fn set(&mut self, place: &str, e: &Expr) -> Spelled<bool> {
        let value = self.value(e)?;
        self.line(format!("{place} = {value};"));
        Ok(value != UNREACHED)
    }

    fn values<'e>(&mut self, es: impl IntoIterator<Item = &'e Expr>) -> Spelled<Vec<String>> {
        es.into_iter().map(|e| self.value(e)).collect()
    }

    /// Writes the statements that compute `e`, and gives a term for its value that has no effect.
    fn value(&mut self, e: &Expr) -> Spelled {
        grow(|| self.form(e))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, e: &Expr) -> Spelled {
        let term = match &*e.kind {
            ExprKind::Var(x) => return Ok(self.names.of(Space::Variable, *x)),
            ExprKind::This => "this".to_owned(),
            ExprKind::Read(f) => match self.field(*f) {
                (place, true) => format!("$get({place}, 0)"),
                (place, false) => place,
            },
            ExprKind::Write(f, value) => match (self.value(value)?, self.field(*f)) {
                (value, (place, true)) => format!("{place}[0] = {value}"),
                (value, (place, false)) => format!("{place} = {value}"),
            },
            ExprKind::Call(receiver, m, _, args) | ExprKind::DynCall(receiver, m, args) => {
                let receiver = self.value(receiver)?;
                self.call(&receiver, Space::Method(None), *m, args)?
            }
            ExprKind::New(class, args) => self.construct(*class, args)?,
            ExprKind::Block(statements, last) => return self.block(statements, last),
            ExprKind::As(inner) if self.typed.is_rejected_ascription(inner, e.ty) => self.value(inner)?,
            ExprKind::As(inner) => format!("{} as {}", self.value(inner)?, self.ty(e.ty)),

            ExprKind::Literal(literal) => match literal {
                Literal::Int(n) if !(0..1 << 53).contains(n) => format!("$exact({n})"),
                Literal::Int(_) | Literal::Bool(_) => return Ok(literal.to_string()),
                Literal::String(text) => return Ok(json!(**text).to_string()),
                Literal::Void => return Ok("undefined".to_owned()),
                Literal::Null | Literal::Float(_) => kafka_sources::front::not_plain(),
                _ => kafka_core::no_other(),
            },
            ExprKind::Op(op, operands) => self.operator(op, operands, e.span)?,
            ExprKind::Local(x) => self.local(*x),
            ExprKind::Assign(x, value) => format!("{1} = {0}", self.value(value)?, self.local(*x)),
            ExprKind::If(test, yes, no) => {
                let (test, slot) = (self.value(test)?, self.slot(e.ty));
                let yes =
                    self.braces(&format!("if ($test({test}))"), "", |speller| speller.set(&slot, yes))?;
                let no = self.braces("else", "", |speller| speller.set(&slot, no))?;
                return Ok(if yes || no { slot } else { UNREACHED.to_owned() });
            }
            ExprKind::While(test, body) => return self.repeat(test, body),
            ExprKind::Catch(exit, body) => {
                let (label, slot) = (self.names.fresh(exit.keyword()), self.slot(e.ty));
                self.exits.push((*exit, label.clone(), slot.clone()));
                self.braces(&format!("{label}:"), "", |speller| speller.set(&slot, body))?;
                self.exits.pop();
                return Ok(slot);
            }
            ExprKind::Jump(exit, value, _) => {
                let target = self.exits.iter().rfind(|target| target.0 == *exit).cloned();
                let (_, label, slot) = target.ok_or_else(|| refuse(e.span, "jumps without a target"))?;
                self.set(&slot, value)?;
                self.line(format!("break {label};"));
                return Ok(UNREACHED.to_owned());
            }
            ExprKind::PrivateCall(receiver, m, _, args) => {
                let receiver = if let ExprKind::New(class, args) = &*receiver.kind {
                    self.construct(*class, args)?
                } else {
                    "this".to_owned()
                };
                self.call(&receiver, Space::Private(args.len()), *m, args)?
            }
            ExprKind::Elements(op, _, args) => self.elements(*op, args, e.span)?,
            ExprKind::Cross(..) => return Err(refuse(e.span, "modules")),
            ExprKind::Narrow(_) | ExprKind::Throw(_) | ExprKind::Try(..) => kafka_sources::front::not_plain(),
            _ => return Err(refuse(e.span, "expressions of this form")),
        };
        Ok(self.bind(e.ty, term))
    }

    /// The place of a field of `this`, and whether it is late.
    fn field(&mut self, f: Name) -> (String, bool) {
        let late = self.class.and_then(|class| class.field(f)).is_some_and(|(_, field)| field.late);
        (format!("this.#{}", self.names.of(Space::Field, f)), late)
    }

    fn local(&mut self, x: Name) -> String {
        self.scope.get(&x).and_then(|shadows| shadows.last().cloned()).unwrap_or_default()
    }

    fn call(&mut self, receiver: &str, space: Space, m: Name, args: &[Expr]) -> Spelled {
        Ok(format!("{receiver}.{}({})", self.names.of(space, m), self.values(args)?.join(", ")))
    }

    fn construct(&mut self, class: Name, args: &[(Expr, Type)]) -> Spelled {
        let args = self.values(args.iter().map(|(arg, _)| arg))?;
        Ok(format!("new {}$({})", self.names.of(Space::Class, class), args.join(", ")))
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Spelled {
        let mut declared = Vec::new();
        for statement in statements {
            match statement {
                Statement::Effect(e) => drop(self.value(e)?),
                Statement::Declare(x, t, e) => {
                    let (value, name, t) = (self.value(e)?, self.names.fresh(x.as_str()), self.ty(*t));
                    self.line(format!("let {name}: {t} = {value};"));
                    self.scope.entry(*x).or_default().push(name);
                    declared.push(*x);
                }
                _ => return Err(refuse(last.span, "statements of this form")),
            }
        }
        let value = self.value(last);
        for x in declared {
            self.scope.entry(x).or_default().pop();
        }
        value
    }

    fn repeat(&mut self, test: &Expr, body: &Expr) -> Spelled {
        let endless = matches!(*test.kind, ExprKind::Literal(Literal::Bool(true)));
        self.braces("for (;;)", "", |speller| {
            if !endless {
                let test = speller.value(test)?;
                speller.line(format!("if (!$test({test})) break;"));
            }
            speller.value(body)
        })?;
        Ok(if endless { UNREACHED } else { "undefined" }.to_owned())
    }

    /// JavaScript's own operator, after a look at whether KafKa would have been stuck.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn operator(&mut self, op: &Op, operands: &[Expr], span: Span) -> Spelled {
        let operands = self.values(operands)?;
        let tags: Vec<_> = match op.ty() {
            OpType::Base(signatures) => signatures.iter().map(|(params, _)| tag(params[0])).collect(),
            OpType::FromAny(base) => vec![tag(base)],
            OpType::Total(_) => Vec::new(),
            OpType::Among(_) => kafka_sources::front::not_plain(),
            _ => kafka_core::no_other(),
        };
        if !tags.is_empty() {
            self.line(format!("$expect({}, {});", json!(tags), operands.join(", ")));
        }
        Ok(match (op, operands.as_slice()) {
            (Op::Add | Op::Plus | Op::Concat, [a, b]) => format!("$exact({a} + {b})"),
            (Op::Sub | Op::Mul | Op::Div | Op::Rem, [a, b]) => format!("$exact({a} {op} {b})"),
            (Op::Quotient, [a, b]) => format!("$exact(({a} - {a} % {b}) / {b})"),
            (Op::FloorDiv, [a, b]) => format!("$exact(Math.floor({a} / {b}))"),
            (Op::Modulo, [a, b]) => format!("$exact(({a} % {b} + {b}) % {b})"),
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, [a, b]) => format!("{a} {op} {b}"),
            (Op::Eq | Op::IntEq, [a, b]) => format!("$same({a}, {b})"),
            (Op::LooseEq, [a, b]) => format!("$loose({a}, {b})"),
            (Op::Neg, [a]) => format!("-{a}"),
            (Op::Not, [a]) => format!("!Boolean({a})"),
            (Op::Length, [a]) => format!("$length({a})"),
            (Op::Is(base), [a]) => format!("$same(typeof {a}, \"{}\")", tag(*base)),
            (Op::Expect(_), [a]) => a.clone(),
            (Op::Show(style), [a]) => format!("$show({a}, {})", json!(style.words())),
            (Op::Write, all) => format!("$write({})", all.join(", ")),
            _ => return Err(refuse(span, &format!("uses of the operator {op}"))),
        })
    }

    fn elements(&mut self, op: ElementOp, args: &[Expr], span: Span) -> Spelled {
        let row = "this.$elements";
        Ok(match (op, self.values(args)?.as_slice()) {
            (ElementOp::Get, [i]) => format!("$get({row}, {i})"),
            (ElementOp::Set, [i, v]) => format!("void ($get({row}, {i}), {row}[{i}] = {v})"),
            (ElementOp::Push, [v]) => format!("void {row}.push({v})"),
            (ElementOp::Pop, []) => format!("($get({row}, 0), {row}.pop()!)"),
            (ElementOp::Length, []) => format!("{row}.length"),
            _ => return Err(refuse(span, "such operations on elements")),
        })
    }
}

fn refuse(span: Span, what: &str) -> Diagnostic {
    unspellable("TypeScript", span, what)
}
