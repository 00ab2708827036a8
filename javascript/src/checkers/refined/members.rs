//! Reading, writing and calling the members of objects, and downcasts.

use kafka_core::Span;
use kafka_smt::Term;

use super::calls::Call;
use super::logic::{self, len, offset};
use super::problem::{Cause, Source};
use super::show;
use super::state::{Checker, Flow, Key, Value};
use super::survey::outside;
use super::types::{Base, Field, Mutability, NUMBER, STRING, Substitution};
use crate::syntax::library::{Builtin, is_unmodelled};
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Expr, ExprKind, Ident, Role};

impl<'p> Checker<'p> {
    /// The local that `place` is: a variable, or in a constructor a field of `this`.
    pub fn key(&self, place: &Expr) -> Option<Key> {
        let is_this =
            |e: &Expr| matches!(*e.kind, ExprKind::Var(var) if self.program.binding(var).role == Role::This);
        match &*place.kind {
            ExprKind::Var(var) => Some(Key::Variable(*var)),
            ExprKind::Member(object, name) if self.frame.constructed.is_some() && is_this(object) => {
                Some(Key::Field(name.name))
            }
            _ => None,
        }
    }

    /// The field `name` of `base`, with the mutability that it has through such a reference.
    fn field(&mut self, base: &Base, name: Ident, object: Span) -> Flow<(Field, Mutability)> {
        if let Some((field, outer)) =
            self.fields(base).into_iter().find(|it| it.name == name.name).zip(base.mutability())
        {
            let m = field.mutability.unwrap_or(outer);
            return Ok((field, m));
        }
        let owner = match base {
            Base::Array(..) => "Array",
            Base::Function(_) => "Function",
            Base::Primitive("string") => "String",
            Base::Primitive("number") => "Number",
            Base::Primitive("null" | "undefined") | Base::Top | Base::Variable(_) => "",
            _ => "Object",
        };
        if self.method(base, name.name).is_some() {
            outside("methods as values", name.span, "call it in an arrow function")?;
        } else if !owner.is_empty()
            && (is_unmodelled(owner, name.name.as_str())
                || Builtin::method(owner, name.name.as_str()).is_some())
        {
            outside(
                &format!("such uses of the library's `{}`", name.name),
                name.span,
                "write a function of your own",
            )?;
        }
        self.dead(name.span, |it| {
            format!(
                "{} is {}, which has no `{}`",
                it.quoted(object),
                show::a(&base.clone().into()),
                name.name
            )
        })
    }

    pub fn get(&mut self, object: &'p Expr, name: Ident, span: Span) -> Flow {
        let value = self.peek(object, None)?;
        self.split(&value, span, &mut |it, value, base| it.project(value, base, name, object.span))
    }

    /// T-Fld-I and T-Fld-M.
    fn project(&mut self, object: &Value, base: &Base, name: Ident, source: Span) -> Flow {
        let (x, span) = (&object.term, source.to(name.span));
        if name.name == "length" && matches!(base, Base::Array(..) | &STRING) {
            let is_known = base.mutability().is_none_or(|m| self.has_length(m));
            let length = if is_known { Value::new(len(x), NUMBER) } else { self.some(NUMBER, span)? };
            self.assume(Term::int(0).at_most(&length.term), Source::Type);
            return Ok(length);
        }
        let (field, m) = self.field(base, name, source)?;
        let gives_unique = |it: &super::types::Member| matches!(&it.base, Base::Function(all) if all.iter().any(|it| it.result.is_unique()));
        if base.mutability().is_some_and(Mutability::is_unique)
            && field.ty.has(&gives_unique)
            && self.may_leak(base)
        {
            return self.dead(span, |it| {
                format!("{} is unique, and this field may give a part of it a second name", it.quoted(source))
            });
        } else if !(self.rules.is_stable)(self.is_immutable(m)) {
            return self.some(field.ty.at(x), span);
        }
        let value = Value::new(offset(x, name.name), field.ty.at(x));
        self.know(&value);
        Ok(value)
    }

    /// T-Asgn.
    pub fn set(&mut self, object: &'p Expr, name: Ident, source: &'p Expr, span: Span) -> Flow {
        let value = self.peek(object, None)?;
        let context = value.ty.bases().flat_map(|base| self.fields(base)).find(|it| it.name == name.name);
        let source = self.arg(source, context.as_ref().map(|it| &it.ty))?;
        self.split(&value, span, &mut |it, value, base| {
            if name.name == "length" && matches!(base, Base::Array(..)) {
                outside("assignments to `length`", span, "use `push` and `pop`")?;
            }
            let (field, m) = it.field(base, name, object.span)?;
            if !it.is_below(m, Mutability::Mutable) {
                return it.dead(span, |_| {
                    format!(
                        "the field `{}` is {} here, and cannot be assigned",
                        name.name,
                        show::mutability(m)
                    )
                });
            } else if it.retyped.contains(&name.name) {
                return it.dead(span, |_| {
                    format!("the field `{}` has another type in a subtype, and cannot be assigned", name.name)
                });
            }
            it.pass(&source, &field.ty.at(&value.term), &format!("the field `{}`", name.name))
        })
    }

    pub fn call_method(
        &mut self,
        call: &Call<'_, 'p>,
        object: &'p Expr,
        name: Ident,
        args: &'p [Expr],
    ) -> Flow {
        if let (ExprKind::Library(builtin, size), "fill", [filler]) =
            (&*object.kind, name.name.as_str(), args)
            && builtin.name == "Array"
        {
            return self.new_array(object, size, Some(filler), call.context);
        }
        let (value, is_variable) = (self.peek(object, None)?, matches!(*object.kind, ExprKind::Var(_)));
        self.split(&value, call.e.span, &mut |it, value, base| {
            it.array_method(call, value, is_variable, name, args)
                .unwrap_or_else(|| it.send(call, value, base, name, object.span, args))
        })
    }

    /// T-Call, or a call of what a field holds.
    pub fn send(
        &mut self,
        call: &Call<'_, 'p>,
        receiver: &Value,
        base: &Base,
        name: Ident,
        source: Span,
        args: &'p [Expr],
    ) -> Flow {
        let Some(((wanted, signatures), m)) = self.method(base, name.name).zip(base.mutability()) else {
            let function = self.project(receiver, base, name, source)?;
            return self.call_value(call, &function, None, args);
        };
        if !self.is_below(m, wanted) || m.is_unique() && wanted == Mutability::Immutable {
            let (m, wanted) = (show::mutability(m), show::mutability(wanted));
            return self.dead(name.span, |it| {
                format!(
                    "{} is {m}, where `{}` needs a receiver that is {wanted}",
                    it.quoted(source),
                    name.name
                )
            });
        } else if m.is_unique() && self.may_leak(base) {
            return self.dead(name.span, |it| {
                format!("{} is unique, and its methods may give it a second name", it.quoted(source))
            });
        }
        let this = Substitution::this(&receiver.term);
        self.apply(call, &signatures.iter().map(|it| this.signature(it)).collect::<Vec<_>>(), args)
    }

    /// The type that `value` has if its member `base` is cast down to the class of `target`, which must then be proved; or
    /// else `base`. The cast keeps the mutability, and takes each type argument from `base`.
    pub fn downcast(&mut self, value: &Value, base: &Base, target: &Base, operand: &Expr) -> Result<Base> {
        let (Base::Named(from, m, given), Base::Named(to, ..)) = (base, target) else {
            return Ok(base.clone());
        };
        let (class, source) = (self.classes[to].clone(), self.classes[from].clone());
        let Some(Base::Named(_, _, inherited)) =
            self.upcast(&class.itself(), *from).filter(|_| from != to && class.is_class)
        else {
            return Ok(base.clone());
        };
        // An argument that may have been widened on the way up serves only a class that varies with it too.
        let argument = |&(a, _): &(kafka_smt::Symbol, _)| {
            let at = inherited.iter().position(|it| *it == Base::Variable(a).into())?;
            (self.is_covariant(&class, a) || !self.is_covariant(&source, source.params[at].0))
                .then(|| given[at].clone())
        };
        let keeps_mutability = *m != Mutability::ReadOnly || self.is_covariant(&class, class.mutability);
        let Some(args) =
            class.params.iter().map(argument).collect::<Option<_>>().filter(|_| keeps_mutability)
        else {
            return Ok(base.clone());
        };
        self.aside(|it| {
            it.narrow(value, base);
            it.require(&logic::is(&value.term, *to), operand.span, Cause::Conversion, |it| {
                format!("{} may not be an instance of `{to}`", it.quoted(operand.span))
            });
            Ok(())
        })?;
        Ok(Base::Named(*to, *m, args))
    }

    /// Refuses a refinement that mentions a field which its object lacks, or which may always change.
    pub fn check_mentions(&mut self) -> Result<()> {
        for (ty, name) in std::mem::take(&mut self.mentions) {
            for base in ty.bases().filter(|base| matches!(base, Base::Named(..) | Base::Object(..))) {
                let field = self.fields(base).into_iter().find(|it| it.name == name.name);
                let message = match field.map(|it| it.mutability.or(base.mutability())) {
                    None => format!("there is no field `{}` to mention", name.name),
                    Some(Some(Mutability::Mutable | Mutability::ReadOnly)) => {
                        format!("a refinement cannot mention `{}`, which is not immutable", name.name)
                    }
                    Some(_) => continue,
                };
                return crate::syntax::refusal::reject(name.span, message);
            }
        }
        Ok(())
    }
}
