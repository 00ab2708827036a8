//! From types and formulas as they are written to what they mean.

use std::rc::Rc;

use kafka_core::text::{among, count};
use kafka_core::{Name, Span, grow};
use kafka_smt::{Op, Symbol, Term};

use super::annotations::{self as written, Argument, Formula, Head};
use super::logic::{self, IS, THIS, V};
use super::state::{Checker, Key};
use super::survey::outside;
use super::types::{Base, Field, Mutability, Signature, Type, UNDEFINED};
use crate::syntax::library::is_global;
use crate::syntax::refusal::{Result, no_type, reject};
use crate::syntax::tree::Ident;

/// An alias that is expanded inside more than this many stands for itself.
const MOST_ALIASES: usize = 64;

/// The aliases that every program has, with their parameters.
const ALIASES: [(&str, &[&str], &str); 9] = [
    ("idx", &["a"], "{number | 0 <= v && v < len a}"),
    ("posint", &[], "{number | 0 < v}"),
    ("negint", &[], "{number | v < 0}"),
    ("Object", &[], "{}"),
    ("IArray", &["T"], "Array<Immutable, T>"),
    ("MArray", &["T"], "Array<Mutable, T>"),
    ("UArray", &["T"], "Array<Unique, T>"),
    ("ROArray", &["T"], "Array<ReadOnly, T>"),
    ("FArray", &["T"], "Array<Fixed, T>"),
];

/// The names that an annotation binds, beside the program's variables.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub types: imbl::HashMap<Name, Type>,
    /// Each with its type, where that is known.
    pub terms: imbl::HashMap<Name, (Term, Option<Type>)>,
    /// How many aliases are being expanded. One sees only the constants of the top level.
    aliases: usize,
}

impl Scope {
    pub fn with(&self, name: &str, term: impl Into<Term>, ty: Option<Type>) -> Self {
        Self { terms: self.terms.update(name.into(), (term.into(), ty)), ..self.clone() }
    }
}

fn built_in(name: &str) -> Option<Type> {
    use Mutability::*;
    let primitive = ["number", "string", "boolean", "null", "undefined"].into_iter().find(|&it| it == name);
    let mutability = [Unique, Immutable, Mutable, Fixed, ReadOnly]
        .into_iter()
        .find(|&m| super::show::mutability(m) == name);
    match name {
        "void" => Some(UNDEFINED.into()),
        "top" | "any" | "unknown" => Some(Base::Top.into()),
        "never" => Some(Type::default()),
        _ => primitive.map(Base::Primitive).or(mutability.map(Base::Mutability)).map(Type::from),
    }
}

/// Whether a declaration of this type is only there to satisfy `tsc`.
pub(super) fn is_built_in(name: &str) -> bool {
    built_in(name).is_some() || name == "Array" || ALIASES.iter().any(|it| it.0 == name)
}

fn arity(name: Ident, wanted: usize, found: usize) -> Result<()> {
    if wanted == found {
        Ok(())
    } else {
        reject(name.span, format!("`{}` takes {}, and has {found}", name.name, count(wanted, "argument")))
    }
}

impl Checker<'_> {
    /// The type of a value.
    pub fn resolve(&mut self, ty: &written::Type, scope: &Scope) -> Result<Type> {
        match (self.argument_type(ty, scope)?, ty) {
            (it, written::Type::Named(name, _)) if matches!(it.sole(), Some(Base::Mutability(_))) => {
                reject(name.span, format!("`{}` is a mutability, where a type is needed", name.name))
            }
            (it, _) => Ok(it),
        }
    }

    /// A type or a mutability.
    pub fn argument_type(&mut self, ty: &written::Type, scope: &Scope) -> Result<Type> {
        self.spend()?;
        grow(|| match ty {
            written::Type::Named(name, args) => self.named(*name, args, scope),
            written::Type::Union(parts, span) => {
                let parts = parts.iter().map(|part| self.resolve(part, scope)).collect::<Result<Vec<_>>>()?;
                let union: Type = parts.iter().flat_map(|part| part.0.to_vec()).collect();
                if union.bases().any(|base| *base == Base::Top) {
                    return Ok(Base::Top.into());
                }
                let is_second = |it: &&super::types::Member| union.of_kind(it.base.kind()) != Some(it);
                match union.0.iter().find(is_second) {
                    Some(it) => reject(
                        *span,
                        format!("two members of this union are of the kind `{}`", it.base.kind().name()),
                    ),
                    None => Ok(union),
                }
            }
            written::Type::Refined(name, base, formula) => {
                let base = self.resolve(base, scope)?;
                let formula = self
                    .predicate(formula, &scope.with(name.map_or("v", Name::as_str), V, Some(base.clone())))?;
                self.problem.qualify(&formula);
                Ok(base.refined(&formula))
            }
            written::Type::Object(mutability, fields, span) => {
                self.dialect.needs_rsc("objects", *span)?;
                let mutability =
                    mutability.map_or(Ok(Mutability::ReadOnly), |it| self.mutability(it, scope))?;
                let fields = self.own_fields(fields, &scope.with("this", THIS, None))?;
                Ok(Base::Object(mutability, fields.into()).into())
            }
            written::Type::Function(signature) if signature.params.iter().any(|param| param.is_optional) => {
                outside(
                    "optional parameters of a nested function type",
                    signature.span,
                    "add `+ undefined` to its type",
                )
            }
            written::Type::Function(signature) => {
                Ok(Base::Function(self.signatures(signature, scope)?.into()).into())
            }
        })
    }

    pub fn mutability(&mut self, name: Ident, scope: &Scope) -> Result<Mutability> {
        match self.named(name, &[], scope)?.sole() {
            Some(&Base::Mutability(m)) => Ok(m),
            _ => reject(name.span, format!("`{}` is no mutability", name.name)),
        }
    }

    pub fn own_fields(&mut self, all: &[written::Field], scope: &Scope) -> Result<Vec<Field>> {
        let mut fields: Vec<Field> = Vec::new();
        for written::Field { name, mutability, ty } in all {
            if fields.iter().any(|it| it.name == name.name) {
                return outside("repeated fields", name.span, "keep one of them");
            }
            let mutability = mutability.map(|it| self.mutability(it, scope)).transpose()?;
            let ty = self.resolve(ty, scope)?;
            if ty.is_unique() || mutability.is_some_and(Mutability::is_unique) {
                return reject(name.span, "a field cannot be `Unique`");
            }
            fields.push(Field { name: name.name, mutability, ty });
        }
        Ok(fields)
    }

    /// Declares type parameters in `scope`.
    pub fn generics(
        &mut self,
        all: &[(Ident, Option<written::Type>)],
        scope: &mut Scope,
    ) -> Result<Vec<(Symbol, Type)>> {
        let mut generic = |(name, bound): &(Ident, Option<written::Type>)| {
            self.dialect.needs_rsc("generics", name.span)?;
            let bound = bound.as_ref().map_or(Ok(Base::Top.into()), |it| self.argument_type(it, scope))?;
            if bound.is_unique() {
                return reject(name.span, "a bound cannot be `Unique`");
            }
            let a = self.symbol(name.name.as_str());
            scope.types.insert(name.name, parameter(a, &bound));
            self.bounds.insert(a, bound.clone());
            Ok((a, bound))
        };
        all.iter().map(&mut generic).collect()
    }

    /// One signature for each number of arguments that `written` allows. A missing result is `top`.
    pub fn signatures(&mut self, written: &written::Signature, scope: &Scope) -> Result<Vec<Signature>> {
        let mut scope = scope.clone();
        let generics = self.generics(&written.generics, &mut scope)?;
        let (mut symbols, mut params) = (Vec::new(), Vec::new());
        for (index, param) in written.params.iter().enumerate() {
            let x = self.symbol(param.name.unwrap_or_else(|| format!("_{}", index + 1).into()).as_str());
            scope = scope.with(x.name, x, None);
            symbols.push(x);
        }
        for (x, param) in symbols.into_iter().zip(&written.params) {
            let ty = self.resolve(&param.ty, &scope)?;
            scope = scope.with(x.name, x, Some(ty.clone()));
            params.push((x, ty));
        }
        let result = written.result.as_ref().map_or(Ok(Base::Top.into()), |it| self.resolve(it, &scope))?;
        let least = written.params.iter().rposition(|param| !param.is_optional).map_or(0, |last| last + 1);
        let with = |arity: usize| {
            let terms = params[arity..].iter().map(|it| (it.0, logic::constant("undefined"))).collect();
            let signature = Signature {
                generics: generics.clone(),
                params: params[..arity].to_vec(),
                result: result.clone(),
            };
            super::types::Substitution { terms, types: Vec::new() }.signature(&signature)
        };
        Ok((least..=params.len()).map(with).collect())
    }

    fn named(&mut self, name: Ident, args: &[Argument], scope: &Scope) -> Result<Type> {
        let word = name.name.as_str();
        if let Some(ty) = scope.types.get(&name.name).cloned().or_else(|| built_in(word)) {
            return arity(name, 0, args.len()).map(|()| ty);
        }
        let alias = match ALIASES.iter().find(|it| it.0 == word) {
            _ if let Some(own) = self.annotations.aliases.get(&name.name) => Some(own.clone()),
            Some((_, params, body)) => {
                if word.ends_with("Array") || word == "Object" {
                    self.dialect.needs_rsc("arrays and objects", name.span)?;
                }
                Some(Rc::new((
                    params.iter().map(|&it| Ident::new(it, name.span)).collect(),
                    written::library(body)?,
                )))
            }
            None => None,
        };
        if let Some((params, body)) = alias.as_deref() {
            arity(name, params.len(), args.len())?;
            let mut inner = self.expansion(name, scope)?;
            for (param, arg) in params.iter().zip(args) {
                if param.name.as_str().starts_with(char::is_uppercase) {
                    let ty = if word.ends_with("Array") && is_built_in(word) {
                        self.element(name, arg, scope)?
                    } else {
                        self.type_argument(arg, scope)?
                    };
                    inner.types.insert(param.name, ty);
                } else {
                    inner.terms.insert(param.name, (self.term_argument(arg, scope, name.span)?, None));
                }
            }
            return self.argument_type(body, &inner);
        }
        let (has_mutability, params) = match self.classes.get(&name.name) {
            _ if word == "Array" => self.dialect.needs_rsc("arrays", name.span).map(|()| (true, 1))?,
            Some(class) => (class.has_mutability, class.params.len()),
            None if is_global(word) || among(word, "object symbol bigint this true false") => {
                return outside(
                    &format!("`{word}` types"),
                    name.span,
                    "write an object type, a primitive type or `top`",
                );
            }
            None => {
                return no_type(
                    name,
                    self.classes
                        .keys()
                        .chain(self.annotations.aliases.keys())
                        .chain(scope.types.keys())
                        .copied(),
                );
            }
        };
        arity(name, params + usize::from(has_mutability), args.len())?;
        let (mutability, args) = match args {
            [Argument::Type(written::Type::Named(first, _)), rest @ ..] if has_mutability => {
                (self.mutability(*first, scope)?, rest)
            }
            _ if has_mutability => {
                return reject(name.span, format!("the first argument of `{word}` is a mutability"));
            }
            _ => (Mutability::Mutable, args),
        };
        let mut args = args.iter().map(|arg| self.element(name, arg, scope)).collect::<Result<Vec<_>>>()?;
        Ok(if word == "Array" {
            Base::Array(mutability, args.remove(0))
        } else {
            Base::Named(name.name, mutability, args.into())
        }
        .into())
    }

    /// The scope of the body of an alias.
    fn expansion(&mut self, name: Ident, scope: &Scope) -> Result<Scope> {
        if scope.aliases == MOST_ALIASES {
            return reject(name.span, format!("`{}` stands for itself", name.name));
        }
        self.spend().map(|()| Scope { aliases: scope.aliases + 1, ..Scope::default() })
    }

    fn element(&mut self, owner: Ident, arg: &Argument, scope: &Scope) -> Result<Type> {
        match self.type_argument(arg, scope)? {
            ty if ty.is_unique() => reject(owner.span, "an element or a type argument cannot be `Unique`"),
            ty => Ok(ty),
        }
    }

    fn type_argument(&mut self, arg: &Argument, scope: &Scope) -> Result<Type> {
        match arg {
            Argument::Type(ty) => self.argument_type(ty, scope),
            Argument::Term(term) => reject(term.span, "this is a term, where a type is needed"),
        }
    }

    fn term_argument(&mut self, arg: &Argument, scope: &Scope, span: Span) -> Result<Term> {
        fn formula(ty: &written::Type) -> Option<Formula> {
            let sum = |a: Formula, b: Formula| Formula {
                head: Head::Name("+".into()),
                span: a.span.to(b.span),
                args: vec![a, b],
            };
            match ty {
                written::Type::Named(name, args) if args.is_empty() => {
                    Some(Formula { head: Head::Name(name.name), args: Vec::new(), span: name.span })
                }
                written::Type::Union(parts, _) => {
                    parts.iter().map(formula).collect::<Option<Vec<_>>>()?.into_iter().reduce(sum)
                }
                _ => None,
            }
        }
        match arg {
            Argument::Term(term) => self.term(term, scope),
            Argument::Type(ty) if let Some(term) = formula(ty) => self.term(&term, scope),
            Argument::Type(_) => reject(span, "this has a type for an argument, where it needs a term"),
        }
    }

    pub fn predicate(&mut self, formula: &Formula, scope: &Scope) -> Result<Term> {
        let Formula { head: Head::Name(name), args, span } = formula else {
            return self.term(formula, scope).map(|it| logic::prop(&it));
        };
        let name = Ident::new(*name, *span);
        let mut all = |sort: fn(&mut Self, &Formula, &Scope) -> Result<Term>| {
            args.iter().map(|arg| grow(|| sort(self, arg, scope))).collect::<Result<Vec<_>>>()
        };
        let reversed = |args: Vec<Term>| args.into_iter().rev().collect::<Vec<_>>();
        Ok(match (name.name.as_str(), args.len()) {
            (word @ ("true" | "false"), 0) => Term::truth(word == "true"),
            ("&&", _) => Term::all(all(Self::predicate)?),
            ("||", _) => Term::any(all(Self::predicate)?),
            ("not", 1) => all(Self::predicate)?[0].negated(),
            ("=>", _) => Term::new(Op::Implies, all(Self::predicate)?),
            ("<=>", _) => Term::new(Op::Iff, all(Self::predicate)?),
            ("=" | "==" | "~~", _) => Term::new(Op::Eq, all(Self::term)?),
            ("!=" | "/=", _) => Term::new(Op::Eq, all(Self::term)?).negated(),
            ("<", _) => Term::new(Op::Lt, all(Self::term)?),
            ("<=", _) => Term::new(Op::Le, all(Self::term)?),
            (">", _) => Term::new(Op::Lt, reversed(all(Self::term)?)),
            (">=", _) => Term::new(Op::Le, reversed(all(Self::term)?)),
            ("Prop", n) => arity(name, 1, n).and_then(|()| Ok(logic::prop(&all(Self::term)?[0])))?,
            ("extends_class", n) => {
                arity(name, 2, n).and_then(|()| Ok(Term::new(Op::Pred(IS), all(Self::term)?)))?
            }
            _ => {
                let Some(alias) = self.annotations.predicates.get(&name.name).cloned() else {
                    return self.term(formula, scope).map(|it| logic::prop(&it));
                };
                arity(name, alias.0.len(), args.len())?;
                let mut inner = self.expansion(name, scope)?;
                for (param, arg) in alias.0.iter().zip(args) {
                    inner.terms.insert(param.name, (self.term(arg, scope)?, None));
                }
                grow(|| self.predicate(&alias.1, &inner))?
            }
        })
    }

    fn term(&mut self, Formula { head, args, span }: &Formula, scope: &Scope) -> Result<Term> {
        let mut term = |index: usize| grow(|| self.term(&args[index], scope));
        let name = match (*head, &args[..]) {
            (Head::Int(n), _) => return Ok(Term::int(n)),
            (Head::String(text), _) => return Ok(logic::string(text.as_str())),
            (Head::Field(field), _) => return self.offset(&args[0], field, scope),
            (Head::Name(name), [x, Formula { head: Head::String(field), span, .. }]) if name == "offset" => {
                return self.offset(x, Ident::new(*field, *span), scope);
            }
            (Head::Name(name), _) => name.as_str(),
        };
        Ok(match (name, args.len()) {
            ("true" | "false" | "null" | "undefined", 0) => logic::constant(name),
            ("-", 1) if let Head::Int(n) = args[0].head => Term::int(-n),
            ("-", 1) => Term::int(0).with(Op::Sub, &term(0)?),
            ("-", _) => term(0)?.with(Op::Sub, &term(1)?),
            ("+", _) => term(0)?.with(Op::Add, &term(1)?),
            ("*", _) => term(0)?.with(Op::Mul, &term(1)?),
            ("len", 1) => logic::len(&term(0)?),
            ("ttag", 1) => logic::tag(&term(0)?),
            ("if", 3) => {
                let (a, b) = (term(1)?, term(2)?);
                Term::new(Op::Ite, [grow(|| self.predicate(&args[0], scope))?, a, b])
            }
            (_, 0) => self.mentioned(Ident::new(name, *span), scope)?.0,
            (_, n) if name.starts_with(char::is_alphabetic) && name != "not" => {
                return reject(*span, format!("there is no function `{name}` of {}", count(n, "argument")));
            }
            _ => return reject(*span, "this is a predicate, where a term is needed"),
        })
    }

    fn offset(&mut self, object: &Formula, field: Ident, scope: &Scope) -> Result<Term> {
        if let (Head::Name(name), []) = (object.head, &object.args[..]) {
            let (_, ty) = self.mentioned(Ident::new(name, object.span), scope)?;
            self.mentions.extend(ty.map(|ty| (ty, field)));
        }
        grow(|| self.term(object, scope)).map(|it| logic::offset(&it, field.name))
    }

    /// What a variable stands for in a refinement, with its type if that is known.
    fn mentioned(&self, name: Ident, scope: &Scope) -> Result<(Term, Option<Type>)> {
        let is_it = |key: &Key| matches!(key, Key::Variable(var) if self.program.name(*var) == name.name);
        let visible =
            self.env.slots.iter().rev().find(|it| is_it(it.0)).map(|it| it.1).filter(|_| scope.aliases == 0);
        match visible {
            _ if let Some(bound) = scope.terms.get(&name.name) => Ok(bound.clone()),
            Some(slot) if slot.is_shared => reject(
                name.span,
                format!("a refinement cannot mention `{}`, which is shared and may change", name.name),
            ),
            Some(slot) => Ok((slot.value.term.clone(), Some(slot.value.ty.clone()))),
            None if let Some(&(_, constant)) = self.constants.get(&name.name) => Ok((constant.into(), None)),
            None => reject(name.span, format!("there is no variable called `{}` here", name.name)),
        }
    }
}

/// What the name of a type parameter with this `bound` stands for.
pub(super) fn parameter(a: Symbol, bound: &Type) -> Type {
    match bound.sole() {
        Some(Base::Mutability(_)) => Base::Mutability(Mutability::Variable(a)).into(),
        _ => Base::Variable(a).into(),
    }
}
