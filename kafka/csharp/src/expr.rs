//! KafKa expressions as C# expressions, each after the statements that it needs.

use kafka_core::{Cast, CastKind, Class, ElementOp, Expr, ExprKind, Field, Name, Type, Value};

use crate::body::Body;
use crate::code::{Code, Form, Static};
use crate::names::Role;
use crate::unit::overload;

/// An operand longer than this goes into a temporary, which keeps lines short and nesting shallow.
const WIDEST: usize = 72;

impl<'a> Body<'a> {
    /// Writes the statements that `e` needs, and gives what is left to evaluate straight after them.
    pub fn value(&mut self, e: &Expr) -> Option<Code> {
        self.sequence(e, |body, e| match e.kind() {
            ExprKind::If(t, ..) | ExprKind::Catch(_, t, _) => body.through_variable(e, *t),
            ExprKind::While(test, inner) => body.repeat(test, inner).map(|()| Code::void()),
            ExprKind::Jump(exit, value) => {
                body.jump(*exit, value);
                None
            }
            kind => body.operands(e).map(|operands| body.combine(kind, operands)),
        })
    }

    /// The parts of `e`, from left to right: where one needs statements, those before it are evaluated first.
    fn operands(&mut self, e: &Expr) -> Option<Vec<Code>> {
        let mut operands = Vec::new();
        let ends = e.parts().try_for_each(|part| {
            let code = self.value(part)?;
            let code = if code.text.len() > WIDEST { self.fix(code) } else { code };
            operands.push((code, self.out.gap()));
            Some(())
        });
        for (code, gap) in &mut operands {
            if code.form != Form::Fixed && self.out.follows(gap) {
                let (declaration, temporary) = self.temporary(code);
                self.out.fill(gap, declaration);
                *code = temporary;
            }
        }
        ends.map(|()| operands.into_iter().map(|(code, _)| code).collect())
    }

    /// A form that evaluates all its parts, around their code.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn combine(&mut self, kind: &ExprKind, mut args: Vec<Code>) -> Code {
        let (unit, names) = (self.unit, &self.unit.names);
        match kind {
            ExprKind::Var(x) => self.variable(*x),
            ExprKind::This => Code::new("this", Static::Exactly(self.this().name), Form::Fixed),
            ExprKind::Value(Value::Literal(literal)) => Code::literal(literal),
            ExprKind::Read(_, f) => match self.field(*f) {
                (place, field) if field.late => Code::call(&format!("{place}.Get"), [], Static::Of(field.ty)),
                (place, field) => Code::new(place, Static::Of(field.ty), Form::Place),
            },
            ExprKind::Write(_, f, _) => {
                let value = self.fix(args.remove(0));
                self.write(*f, value.clone());
                value
            }
            ExprKind::Assign(x, _) => {
                let (local, value) = (self.variable(*x), args.remove(0));
                let value = if let Static::Of(t) = local.ty { unit.subsume(value, t) } else { value };
                self.out.line(format!("{local} = {value};"));
                local
            }
            ExprKind::New(name, _) => {
                let params: Vec<Type> = unit.class(*name).parameters().map(|field| field.ty).collect();
                let callee = format!("new {}", names.of(Role::Class, *name));
                unit.apply(&callee, args, &params, Static::Exactly(*name))
            }
            ExprKind::Call(_, m, at, _) => {
                let receiver = args.remove(0);
                let own = overload(unit.class_of(receiver.ty), *m, args.len(), at.is_untyped());
                unit.invoke(&receiver, own, args)
            }
            ExprKind::DynCall(_, m, _) => {
                let receiver = match args.remove(0) {
                    receiver if receiver.ty == Static::DYNAMIC => receiver,
                    receiver => receiver.cast("dynamic", Static::DYNAMIC),
                };
                Code::call(&receiver.member(&names.method(*m, true)), args, Static::DYNAMIC)
            }
            ExprKind::PrivateCall(_, m, _) => {
                let receiver = args.remove(0);
                let own = unit.class_of(receiver.ty).private_method(*m, args.len());
                let own = &own.expect("a well-typed private call has a method").signature;
                let callee = receiver.member(names.of(Role::Private, *m));
                unit.apply(&callee, args, own.params(), Static::Of(own.result()))
            }
            ExprKind::Cast(cast, _) => self.cast(*cast, args.remove(0)),
            ExprKind::Elements(_, op, _) => self.elements(*op, args),
            ExprKind::Op(op, _) => unit.operator(op, args),
            ExprKind::DynOp(op, _) => unit.dynamic_operator(op, args),
            ExprKind::Throw(_) | ExprKind::Try(..) => unreachable!("`Unit::new` has refused it"),
            ExprKind::Value(_) => unreachable!("a program has no address"),
            ExprKind::Seq(..) | ExprKind::Let(..) | ExprKind::If(..) => unreachable!("it becomes statements"),
            ExprKind::While(..) | ExprKind::Catch(..) | ExprKind::Jump(..) => {
                unreachable!("it becomes statements")
            }
            _ => kafka_core::no_other(),
        }
    }

    /// `<t> e` and `<|t|> e`. C# needs no conversion to ★.
    fn cast(&self, cast: Cast, code: Code) -> Code {
        let (kind, ty) = match (cast.kind, cast.target) {
            (CastKind::Structural, Type::Any) => return code,
            (CastKind::Structural, t) => ("Structural", Static::Of(t)),
            (_, Type::Any) => ("Behavioral", Static::Object),
            (_, t) => ("Behavioral", Static::Of(t)),
        };
        Code::call(&format!("Cast.{kind}<{}>", self.unit.spell(ty)), [code], ty)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn elements(&self, op: ElementOp, args: Vec<Code>) -> Code {
        let signature =
            op.signature(self.this().elements.expect("a well-typed class has the elements it uses"));
        let callee = match op {
            ElementOp::Get => "this.GetElement",
            ElementOp::Set => "this.SetElement",
            ElementOp::Push => "this.PushElement",
            ElementOp::Pop => "this.PopElement",
            ElementOp::Length => "this.CountElements",
            _ => kafka_core::no_other(),
        };
        self.unit.apply(callee, args, signature.params(), Static::Of(signature.result()))
    }

    /// `this.f = value;`.
    pub fn write(&mut self, f: Name, value: Code) {
        let (place, field) = self.field(f);
        let value = self.unit.subsume(value, field.ty);
        self.out.line(if field.late {
            format!("{};", Code::call(&format!("{place}.Set"), [value], Static::Object))
        } else {
            format!("{place} = {value};")
        });
    }

    fn variable(&self, x: Name) -> Code {
        self.variables.iter().rfind(|(name, _)| *name == x).expect("a well-typed variable is bound").1.clone()
    }

    fn field(&self, f: Name) -> (String, &'a Field) {
        let (_, field) = self.this().field(f).expect("a well-typed class has the fields it uses");
        (format!("this.{}", self.unit.names.of(Role::Field, f)), field)
    }

    fn this(&self) -> &'a Class {
        self.class.expect("a well-typed main expression has no `this`")
    }
}
