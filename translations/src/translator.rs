//! The part that all translations share: each source form becomes the core form of the same shape.

use kafka_core::{
    Base, Cast, CastKind, Class, Expr, ExprKind, Method, Op, OpType, Origin, Owner, Signature, Type, Value,
    grow,
};
use kafka_sources::typed::{self as source, ExprKind as Source, Statement};

use crate::Translator;

impl<'a> Translator<'a> {
    /// The source program.
    pub fn program(&self) -> &'a source::Program {
        self.relations.program()
    }

    /// `[e]`.
    pub fn expr(&mut self, e: &source::Expr) -> Expr {
        grow(|| self.semantics.expr(self, e))
    }

    /// `[e]t`.
    pub fn convert(&mut self, e: &source::Expr, t: source::Type) -> Expr {
        grow(|| self.semantics.convert(self, e, t))
    }

    /// `[e]` as a test.
    pub fn condition(&mut self, e: &source::Expr) -> Expr {
        grow(|| self.semantics.condition(self, e))
    }

    /// `[e]★` for each e.
    pub fn untyped(&mut self, es: &[source::Expr]) -> Vec<Expr> {
        es.iter().map(|e| self.convert(e, source::Type::Any)).collect()
    }

    /// `<t°> [e]` with a cast of `kind`, which remembers for blame that it converts e.
    pub fn cast(&mut self, kind: CastKind, e: &source::Expr, t: source::Type) -> Expr {
        let cast = Cast::new(kind, self.semantics.ty(t), Origin::Conversion(e.ty.erased()));
        Expr::new(ExprKind::Cast(cast, self.expr(e)), e.value_span())
    }

    /// `s <: t` among the source classes.
    pub fn is_subtype(&mut self, s: source::Type, t: source::Type) -> bool {
        self.relations.is_subtype(s, t)
    }

    /// `s° <: t°` among the translated classes.
    pub fn is_core_subtype(&mut self, s: source::Type, t: source::Type) -> bool {
        let (semantics, program) = (self.semantics, self.program());
        let (s, t) = (semantics.ty(s), semantics.ty(t));
        if s == t
            || !matches!((s, t), (Type::Class(_) | Type::Union(_), Type::Class(_)) | (_, Type::Union(_)))
        {
            return s == t;
        }
        let outline = self.outline.get_or_insert_with(|| {
            let outline = |m: &source::Method| {
                let name = m.name;
                semantics
                    .signatures(&m.signature)
                    .into_iter()
                    .map(move |at| Method::new(name, Vec::new(), at, ()))
            };
            let methods = |class: &source::Class| class.methods.iter().flat_map(outline).collect();
            program.classes.iter().map(|class| Class::new(class.name, Vec::new(), methods(class))).collect()
        });
        self.subtyping.holds(outline, s, t)
    }

    /// `class C { f: t° ..  [m] .. }`. Of a private method only the first translation is kept.
    pub fn usual_class(&mut self, class: &source::Class) -> Class {
        let semantics = self.semantics;
        let fields = class.fields.iter().map(|field| field.with(self.member_type(field.ty))).collect();
        let methods = class.methods.iter().flat_map(|m| semantics.method(self, m)).collect();
        let mut core = Class::new(class.name, fields, methods);
        core.private =
            class.private.iter().filter_map(|m| semantics.method(self, m).into_iter().next()).collect();
        (core.elements, core.span) = (class.elements.map(|t| self.member_type(t)), class.span);
        core
    }

    /// `m(x: t1°): t2° { [e]t2 }`.
    pub fn usual_method(&mut self, m: &source::Method) -> Method {
        m.with(self.signature(&m.signature), self.convert(&m.body, m.signature.result()))
    }

    /// The usual `[e]`:
    ///
    /// ```text
    /// [x] = x    [this] = this    [this.f] = this.f    [this.f = e] = this.f = [e]t
    /// [new C(e..)] = new C([e]t..)    [e1; e2] = [e1]; [e2]    [e as t] = [e]t
    /// [e1.m(e2)] = [e1].m:t1°->t2°([e2]t1)    where e1's type has m(t1): t2
    ///            = [e1]@m([e2]★)              where e1 : ★
    /// ```
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn usual(&mut self, e: &source::Expr) -> Expr {
        let kind = match &*e.kind {
            Source::Var(x) | Source::Local(x) => ExprKind::Var(*x),
            Source::This => ExprKind::This,
            Source::Read(f) => ExprKind::Read(Owner::This, *f),
            Source::Write(f, value) => ExprKind::Write(Owner::This, *f, self.store(value, e.ty)),
            Source::New(class, args) => {
                ExprKind::New(*class, args.iter().map(|(e, t)| self.store(e, *t)).collect())
            }
            Source::Call(receiver, m, at, args) => {
                ExprKind::Call(self.expr(receiver), *m, self.signature(at), self.arguments(at, args))
            }
            Source::DynCall(receiver, m, args) => {
                ExprKind::DynCall(self.expr(receiver), *m, self.untyped(args))
            }
            Source::Block(statements, last) => return self.block(statements, last),
            Source::As(inner) => return self.assertion(inner, e),

            Source::Cross(_, _, inner) => return self.convert(inner, e.ty),

            Source::Narrow(inner) => return self.narrowing(inner, e),
            Source::Throw(value) => ExprKind::Throw(self.expr(value)),
            Source::Try(body, x, handler) => ExprKind::Try(
                self.semantics.ty(e.ty),
                self.convert(body, e.ty),
                *x,
                self.convert(handler, e.ty),
            ),

            Source::Literal(literal) => ExprKind::Value(Value::Literal(literal.clone())),
            Source::Op(op, operands) => match op.ty() {
                OpType::Base(_) | OpType::Among(_) if self.is_dynamic(e) => {
                    ExprKind::DynOp(op.clone(), self.untyped(operands))
                }
                OpType::FromAny(_) => ExprKind::Op(op.clone(), self.untyped(operands)),
                OpType::Base(_) | OpType::Among(_) | OpType::Total(_) => {
                    ExprKind::Op(op.clone(), operands.iter().map(|e| self.expr(e)).collect())
                }
                _ => kafka_core::no_other(),
            },
            Source::Assign(x, value) => ExprKind::Assign(*x, self.convert(value, e.ty)),
            Source::If(test, yes, no) => {
                let test = self.condition(test);
                ExprKind::If(self.semantics.ty(e.ty), test, self.convert(yes, e.ty), self.convert(no, e.ty))
            }
            Source::While(test, body) => ExprKind::While(self.condition(test), self.expr(body)),
            Source::Catch(exit, body) => {
                ExprKind::Catch(*exit, self.semantics.ty(e.ty), self.convert(body, e.ty))
            }
            Source::Jump(exit, value, t) => ExprKind::Jump(*exit, self.convert(value, *t)),
            Source::PrivateCall(receiver, m, at, args) => {
                ExprKind::PrivateCall(self.usual(receiver), *m, self.arguments(at, args))
            }
            Source::Elements(op, t, args) => {
                let places = op.signature(Type::Any);
                let args = args.iter().zip(places.params()).map(|(arg, place)| {
                    if let Type::Base(index) = *place { self.base(arg, index) } else { self.store(arg, *t) }
                });
                ExprKind::Elements(Owner::This, *op, args.collect())
            }
            _ => kafka_core::no_other(),
        };
        Expr::new(kind, e.span)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn block(&mut self, statements: &[Statement], last: &source::Expr) -> Expr {
        let last = self.expr(last);
        statements.iter().rev().fold(last, |rest, statement| {
            let end = rest.span();
            let (kind, start) = match statement {
                Statement::Effect(e) => (ExprKind::Seq(self.expr(e), rest), e.span),
                Statement::Declare(x, t, e) => {
                    (ExprKind::Let(*x, self.semantics.ty(*t), self.convert(e, *t), rest), e.span)
                }
                _ => kafka_core::no_other(),
            };
            Expr::new(kind, start.or(end))
        })
    }

    /// `[e as t] = [e]t`. A cast that this adds stands for the whole of `e as t`.
    fn assertion(&mut self, inner: &source::Expr, whole: &source::Expr) -> Expr {
        let core = self.convert(inner, whole.ty);
        match core.kind() {
            kind @ ExprKind::Cast(cast, _)
                if inner.ty != whole.ty && cast.origin == Origin::Conversion(inner.ty.erased()) =>
            {
                Expr::new(kind.clone(), whole.span)
            }
            _ => core,
        }
    }

    /// `[e]t`, with a cast that narrows if it has any.
    fn narrowing(&mut self, inner: &source::Expr, whole: &source::Expr) -> Expr {
        let core = self.assertion(inner, whole);
        match core.kind() {
            ExprKind::Cast(cast, value)
                if cast.origin == Origin::Conversion(inner.ty.erased()) && cast.target != Type::Any =>
            {
                let mut cast = *cast;
                cast.narrows = true;
                Expr::new(ExprKind::Cast(cast, value.clone()), core.span())
            }
            _ => core,
        }
    }

    /// A condition or an index: `[e]`, with a check of its tag if that has type ★.
    pub(crate) fn base(&mut self, e: &source::Expr, base: Base) -> Expr {
        // A language's own test of truth gives a bool under every translation.
        if let (Source::Op(op @ Op::Primitive(_), operands), Base::Bool) = (&*e.kind, base)
            && matches!(op, Op::Primitive(it) if it.name().ends_with("_true"))
        {
            return Expr::new(
                ExprKind::Op(op.clone(), operands.iter().map(|e| self.expr(e)).collect()),
                e.span,
            );
        }
        let core = self.expr(e);
        let known = matches!(core.kind(), ExprKind::Value(Value::Literal(literal)) if literal.base() == base);
        if self.is_dynamic(e) && !known {
            Expr::new(ExprKind::Op(Op::Expect(base), vec![core]), e.span)
        } else {
            core
        }
    }

    fn is_dynamic(&self, e: &source::Expr) -> bool {
        self.semantics.ty(e.ty) == Type::Any
    }

    fn store(&mut self, e: &source::Expr, t: source::Type) -> Expr {
        self.convert(e, self.semantics.stored(t))
    }

    fn arguments(&mut self, at: &source::Signature, args: &[source::Expr]) -> Vec<Expr> {
        args.iter().zip(at.params()).map(|(e, &t)| self.store(e, t)).collect()
    }

    fn signature(&self, signature: &source::Signature) -> Signature {
        signature.map(|t| self.member_type(t))
    }

    fn member_type(&self, t: source::Type) -> Type {
        self.semantics.ty(self.semantics.stored(t))
    }
}

pub(crate) const STRUCTURAL: CastKind = CastKind::Structural;

/// `<t> e` with a cast of `kind`, where e is already claimed to be a t.
pub(crate) fn check(kind: CastKind, t: Type, e: Expr) -> Expr {
    e.cast(Cast::new(kind, t, Origin::Check))
}

/// `<t> x` for each parameter `x: t` of m, at the place of the parameter.
pub(crate) fn checked_parameters(
    kind: CastKind,
    m: &source::Method,
) -> impl DoubleEndedIterator<Item = Expr> {
    let params = m.params.iter().zip(m.signature.params());
    params.map(move |(&(x, span), t)| check(kind, t.erased(), Expr::new(ExprKind::Var(x), span)))
}
