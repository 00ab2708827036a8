//! Arrays and object literals.

use kafka_core::Span;
use kafka_smt::Term;

use super::calls::Arg;
use super::logic::{len, offset};
use super::problem::{Cause, Source};
use super::show;
use super::state::{Checker, Flow, Value};
use super::types::{Base, Field, Kind, Mutability, Type, UNDEFINED};
use crate::syntax::refusal::Result;
use crate::syntax::tree::{Expr, Ident};

fn object_in(context: Option<&Type>) -> Option<&Base> {
    context?.of_kind(Kind::Tag("object")).map(|it| &it.base)
}

fn element_in(context: Option<&Type>) -> Option<Type> {
    if let Base::Array(_, element) = object_in(context)? { Some(element.clone()) } else { None }
}

impl<'p> Checker<'p> {
    pub fn writes_elements(&self, m: Mutability) -> bool {
        self.is_below(m, Mutability::Mutable) || self.is_below(m, Mutability::Fixed)
    }

    /// The basic type that a literal keeps `parts` at: that of the `context`, or else their join.
    fn kept(&mut self, parts: &[Arg<'p>], context: Option<Type>) -> Result<Type> {
        let join = |all: Type, part: &Arg<'p>| {
            let ty = part
                .literal
                .map_or(Ok(part.value.ty.erased()), |function| self.literal_type(function, None))?;
            self.join_types(&all, &ty.settled(Mutability::Immutable))
        };
        context.map_or_else(|| parts.iter().try_fold(Type::default(), join), Ok)
    }

    /// A fresh array of this `length`, which holds `items`.
    fn array_of(&mut self, items: &[Arg<'p>], element: Option<Type>, length: &Term, span: Span) -> Flow {
        let (basic, site) =
            (self.kept(items, element)?, self.site(span, items.iter().take(4).map(|it| &it.value)));
        let element = self.template(&basic, &site);
        items.iter().try_for_each(|item| self.pass(item, &element, "the array").map(drop))?;
        let array = self.some(Base::Array(Mutability::Unique, element), span)?;
        self.assume(len(&array.term).equals(length), Source::Definition);
        Ok(Value { is_fresh: true, ..array })
    }

    pub fn array(&mut self, items: &'p [Expr], context: Option<&Type>, span: Span) -> Flow {
        let element = element_in(context);
        let items = items.iter().map(|item| self.arg(item, element.as_ref())).collect::<Flow<Vec<_>>>()?;
        self.array_of(&items, element, &Term::int(items.len() as i128), span)
    }

    /// `new Array(n)`, which is `e`, and `.fill(x)` after it if there is a `filler`.
    pub fn new_array(
        &mut self,
        e: &'p Expr,
        args: &'p [Expr],
        filler: Option<&'p Expr>,
        context: Option<&Type>,
    ) -> Flow {
        let [size] = args else {
            return self.dead(e.span, |_| "`new Array` takes one argument, its length".into());
        };
        let (n, element) =
            (self.number(size, "`new Array`")?, self.type_arguments(e.span)?.pop().or(element_in(context)));
        self.require(&Term::int(0).at_most(&n), size.span, Cause::Conversion, |_| {
            "this length may be negative".into()
        });
        if filler.is_none() {
            self.trust(e.span, "the holes of this array are taken for elements");
        }
        let filler = filler.map(|filler| self.arg(filler, element.as_ref())).transpose()?;
        self.array_of(filler.as_slice(), element.map(|it| it.settled(Mutability::Immutable)), &n, e.span)
    }

    /// `e`, which is `array[index]`, or assigns that if there is a `source`.
    pub fn index(&mut self, e: &'p Expr, array: &'p Expr, index: &'p Expr, source: Option<&'p Expr>) -> Flow {
        let (object, i) = (self.peek(array, None)?, self.number(index, "an index")?);
        let source =
            source.map(|source| self.arg(source, element_in(Some(&object.ty)).as_ref())).transpose()?;
        self.split(&object, e.span, &mut |it, object, base| {
            let &Base::Array(m, ref element) = base else {
                return it.dead(array.span, |it| {
                    format!("{} is {}, and is indexed", it.quoted(array.span), show::a(&object.ty))
                });
            };
            if source.is_some() && !it.writes_elements(m) {
                return it.dead(e.span, |it| {
                    format!(
                        "{} is {}, so its elements cannot be assigned",
                        it.quoted(array.span),
                        show::mutability(m)
                    )
                });
            }
            let (has_length, is_natural) = (it.has_length(m), Term::int(0).at_most(&i));
            let goal = match has_length {
                true => Term::all([is_natural, (it.rules.is_within)(&i, &len(&object.term))]),
                false if source.is_some() => is_natural,
                false => Term::truth(true),
            };
            it.require(&goal, index.span, Cause::Index, |_| "this index may be out of bounds".into());
            it.elaboration.unbounded.extend((!has_length && !it.is_dry).then(|| e.node()));
            match &source {
                Some(source) => {
                    if !has_length {
                        it.trust(e.span, "this write is taken to leave no hole in an array that can grow");
                    }
                    it.pass(source, element, "the array")
                }
                None if has_length => it.some(element.clone(), e.span),
                None => it.some(
                    element.0.iter().chain(Type::from(UNDEFINED).0.iter()).cloned().collect::<Type>(),
                    e.span,
                ),
            }
        })
    }

    /// T-Lit. Where the `context` makes a field immutable, its offset is its value.
    pub fn object(&mut self, properties: &'p [(Ident, Expr)], context: Option<&Type>, span: Span) -> Flow {
        let (wanted, stable) =
            object_in(context).map(|base| (self.fields(base), self.stable_fields(base))).unwrap_or_default();
        let context = |name: &Ident| wanted.iter().find(|it| it.name == name.name).map(|it| it.ty.clone());
        let parts = properties
            .iter()
            .map(|(name, e)| self.arg(e, context(name).as_ref()))
            .collect::<Flow<Vec<_>>>()?;
        let (object, site, mut fields) =
            (self.temporary(span), self.site(span, parts.iter().map(|it| &it.value)), Vec::new());
        for ((name, _), part) in properties.iter().zip(&parts) {
            let basic = self.kept(std::slice::from_ref(part), context(name))?;
            let ty = self.template(&basic, &site);
            self.pass(part, &ty, &format!("the field `{}`", name.name))?;
            let is_stable = stable.iter().any(|it| it.name == name.name);
            if is_stable {
                self.assume(offset(&object, name.name).equals(&part.value.term), Source::Definition);
            }
            fields.push(Field {
                name: name.name,
                mutability: is_stable.then_some(Mutability::Immutable),
                ty,
            });
        }
        let value = Value {
            term: object,
            ty: Base::Object(Mutability::Unique, fields.into()).into(),
            is_fresh: true,
        };
        self.know(&value);
        Ok(value)
    }
}
