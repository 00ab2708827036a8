//! Calls: T-App, and the choice among the signatures of an overloaded function.

use kafka_core::text::{count, list};

use super::elaboration::{Arms, Mark};
use super::expressions::literal;
use super::show;
use super::state::{Checker, Flow, Value};
use super::subtyping::Need;
use super::types::{Base, Kind, Signature, Type};
use crate::syntax::tree::{Expr, ExprKind, Function};

/// An argument. A function expression has no type yet, since it is checked against its parameter.
#[derive(Clone)]
pub(super) struct Arg<'p> {
    pub value: Value,
    pub source: Option<&'p Expr>,
    pub literal: Option<&'p Function>,
}

/// A call, apart from what it calls.
pub(super) struct Call<'a, 'p> {
    pub e: &'p Expr,
    /// The words for the function.
    pub name: String,
    pub types: Vec<Type>,
    pub context: Option<&'a Type>,
}

impl<'p> Checker<'p> {
    pub fn call_site<'a>(
        &mut self,
        e: &'p Expr,
        name: String,
        context: Option<&'a Type>,
    ) -> Flow<Call<'a, 'p>> {
        Ok(Call { e, name, types: self.type_arguments(e.span)?, context })
    }

    pub fn call(&mut self, e: &'p Expr, callee: &'p Expr, args: &'p [Expr], context: Option<&Type>) -> Flow {
        let call = self.call_site(e, self.quoted(callee.span), context)?;
        if let ExprKind::Member(object, name) = &*callee.kind {
            return self.call_method(&call, object, *name, args);
        }
        let function = self.peek(callee, None)?;
        self.call_value(&call, &function, Some(callee), args)
    }

    /// Calls each member of the type of `function`. One that is no function is dead.
    pub fn call_value(
        &mut self,
        call: &Call<'_, 'p>,
        function: &Value,
        callee: Option<&'p Expr>,
        args: &'p [Expr],
    ) -> Flow {
        self.split(function, call.e.span, &mut |it, _, base| {
            let Base::Function(signatures) = base else {
                it.mark(callee.map(Expr::node), || Mark::Dead(base.kind(), "function".into()));
                return it.dead(call.e.span, |_| {
                    format!("{} is {}, and is called", call.name, show::a(&base.clone().into()))
                });
            };
            it.apply(call, signatures, args)
        })
    }

    /// Evaluates `e` as an argument or as a part of a literal.
    pub fn arg(&mut self, e: &'p Expr, context: Option<&Type>) -> Flow<Arg<'p>> {
        let value = match literal(e) {
            Some(_) => Value::new(self.temporary(e.span), Type::default()),
            None => self.expr(e, context)?,
        };
        Ok(Arg { value, source: Some(e), literal: literal(e) })
    }

    pub fn pass(&mut self, arg: &Arg<'p>, ty: &Type, by: &str) -> Flow {
        let need = arg.source.map_or_else(|| Need::at(kafka_core::Span::NONE, by), |e| Need::of(e, by));
        let Some(function) = arg.literal else { return self.convert(&arg.value, ty, &need) };
        self.check_function(function, arg.value.term.clone(), ty, &need)
    }

    /// Evaluates `args`, and calls a function of these `signatures`.
    pub fn apply(&mut self, call: &Call<'_, 'p>, signatures: &[Signature], args: &'p [Expr]) -> Flow {
        let alike: Vec<usize> =
            (0..signatures.len()).filter(|&k| signatures[k].params.len() == args.len()).collect();
        let sole = if let [k] = alike[..] { Some(&signatures[k]) } else { None };
        let mut values = Vec::new();
        for (at, e) in args.iter().enumerate() {
            let param = sole
                .map(|it| (it, &it.params[at]))
                .filter(|(it, param)| !it.generics.iter().any(|a| param.1.mentions(a.0)))
                .map(|it| it.1);
            let mut arg = self.arg(e, param.map(|it| &it.1))?;
            if let (Some((x, ty)), None) = (param, arg.literal) {
                arg.value = self.restrict(&arg.value, ty, &Need::of(e, parameter(call, x.name)))?;
            }
            values.push(arg);
        }
        self.apply_to(call, signatures, &values)
    }

    /// The same, for arguments that have been evaluated.
    pub fn apply_to(&mut self, call: &Call<'_, 'p>, signatures: &[Signature], args: &[Arg<'p>]) -> Flow {
        if signatures.iter().all(|it| it.params.len() != args.len()) {
            let mut counts: Vec<String> = signatures.iter().map(|it| it.params.len().to_string()).collect();
            counts.dedup();
            return self.misfit(call.e.span, |_| {
                format!(
                    "{} is given {}, and takes {}",
                    call.name,
                    count(args.len(), "argument"),
                    list(&counts, "or")
                )
            });
        }
        let mut arms = Arms::new();
        let result = self.choose(call, signatures, args, &mut vec![None; args.len()], &mut arms);
        self.mark((signatures.len() > 1).then(|| call.e.node()), || Mark::Case(arms));
        result
    }

    /// T-App with one signature of this arity. With more it is T-App? on the first that needs no dead cast, or else T-∨E on
    /// the leftmost union. The `kinds` of the arguments that have been split lead to a signature by one of the `arms`.
    fn choose(
        &mut self,
        call: &Call<'_, 'p>,
        signatures: &[Signature],
        args: &[Arg<'p>],
        kinds: &mut Vec<Option<Kind>>,
        arms: &mut Arms,
    ) -> Flow {
        let alike: Vec<(usize, &Signature)> =
            signatures.iter().enumerate().filter(|it| it.1.params.len() == args.len()).collect();
        for &(k, signature) in &alike {
            let mut pairs = args.iter().zip(&signature.params);
            if alike.len() == 1
                || pairs.all(|(arg, param)| self.suits(arg, &param.1))
                    && self.probe(|it| it.invoke(call, signature, args))?
            {
                arms.push((kinds.clone(), k));
                return self.invoke(call, signature, args);
            }
        }
        let Some(at) = args.iter().position(|arg| arg.value.ty.0.len() > 1) else {
            let types: Vec<String> = args
                .iter()
                .map(
                    |arg| {
                        if arg.literal.is_some() { "a function".into() } else { show::basic(&arg.value.ty) }
                    },
                )
                .collect();
            return self.dead(call.e.span, |_| {
                format!("no signature of {} takes ({})", call.name, types.join(", "))
            });
        };
        let result = self.split(&args[at].value, call.e.span, &mut |it, value, base| {
            let mut args = args.to_vec();
            (args[at].value, kinds[at]) = (value.clone(), Some(base.kind()));
            it.choose(call, signatures, &args, kinds, arms)
        });
        kinds[at] = None;
        result
    }

    pub fn written_params(&self, function: &Function) -> &'p [kafka_typescript::tree::Param] {
        self.program.written.headings[&function.span].last().map_or(&[], |it| &it.function.params)
    }

    /// Whether a function expression would get all the parameters that it needs from the type `wanted`.
    fn suits(&self, arg: &Arg<'p>, wanted: &Type) -> bool {
        let Some((function, Base::Function(signatures))) =
            arg.literal.zip(wanted.of_kind(Kind::Tag("function")).map(|it| &it.base))
        else {
            return true;
        };
        let params = self.written_params(function);
        let name = |ty: &kafka_typescript::tree::Type| {
            Kind::Tag(kafka_core::Name::new(self.program.source(ty.span)).as_str())
        };
        let is_primitive = |kind: &Kind| kafka_core::text::among(kind.name(), "number string boolean");
        params.iter().enumerate().all(|(at, param)| match signatures[0].params.get(at) {
            Some((_, given)) => {
                param.variable.ty.as_ref().map(name).filter(is_primitive).is_none_or(|kind| {
                    given.bases().all(|it| it.kind() == kind || matches!(it, Base::Variable(_)))
                })
            }
            None => param.optional,
        })
    }

    /// R-App.
    fn invoke(&mut self, call: &Call<'_, 'p>, signature: &Signature, args: &[Arg<'p>]) -> Flow {
        let signature =
            self.instance(signature, &call.types, args, call.context, &Need::at(call.e.span, ""))?;
        let signature = signature.applied(args.iter().map(|arg| arg.value.term.clone()));
        for (arg, (x, ty)) in args.iter().zip(&signature.params) {
            self.pass(arg, ty, &parameter(call, x.name))?;
        }
        self.some(signature.result, call.e.span).map(|value| Value { is_fresh: true, ..value })
    }
}

fn parameter(call: &Call<'_, '_>, name: &str) -> String {
    if name.starts_with('_') { call.name.clone() } else { format!("the parameter `{name}` of {}", call.name) }
}
