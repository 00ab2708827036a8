//! What is reached through a class. An attribute is a top-level variable `C.x`, and a static or class method a top-level
//! function `C.m`. Objects get members that lead there.

use kafka_core::{Name, Span};
use kafka_sources::front::build::{quote, var};
use kafka_sources::syntax::{Expr, ExprKind, Function, Ident};
use rustc_hash::FxHashMap;

use super::Respeller;
use super::names::{Binding, defined};
use crate::tree::{self as py, Def, Stmt, StmtKind};
use crate::{Result, refusals as no};

#[derive(Clone, Copy, PartialEq)]
pub enum Member {
    Attribute,
    Method,
    Static,
    OfClass,
}

#[derive(Default)]
pub struct Statics {
    members: FxHashMap<(Name, Name), Member>,
    /// For each method name, its number of parameters if that is always the same.
    arities: FxHashMap<Name, Option<usize>>,
    /// Each attribute that is assigned, with the name of its object if that has one.
    pub assigned: Vec<(Option<Name>, Name)>,
    pub functions: Vec<Function>,
}

impl Statics {
    pub fn arity(&self, method: Name) -> Option<usize> {
        self.arities.get(&method).copied().flatten()
    }

    pub fn note(&mut self, class: Name, member: &Stmt, kind: Member) {
        if !matches!(*member.kind, StmtKind::Annotate(.., None)) {
            self.members.extend(defined(member).map(|x| ((class, x.name), kind)));
        }
        if let StmtKind::Def(def) = &*member.kind {
            let arity = Some(def.params.len().saturating_sub(usize::from(kind != Member::Static)));
            self.arities
                .entry(def.name.name)
                .and_modify(|known| *known = known.filter(|_| *known == arity))
                .or_insert(arity);
        }
    }
}

pub fn global(class: Name, member: Ident) -> Ident {
    Ident::new(format!("{class}.{}", member.name), member.span)
}

/// `_first, _first + 1` and so on, `count` times.
pub fn holes(first: usize, count: usize, pattern: &str) -> String {
    (first..first + count).map(|n| pattern.replace('N', &n.to_string())).collect::<Vec<_>>().join(", ")
}

impl Respeller<'_> {
    pub(super) fn decoration(&self, member: &Stmt) -> Member {
        let StmtKind::Def(def) = &*member.kind else { return Member::Attribute };
        let has = |word| def.decorators.iter().any(|decorator| self.word(decorator) == Some(word));
        if has("staticmethod") {
            Member::Static
        } else if has("classmethod") {
            Member::OfClass
        } else {
            Member::Method
        }
    }

    /// For a `member` that is `new = old`, where old is a plain method of the `class`: the two names.
    pub(super) fn second_name(&self, class: &py::Class, member: &Stmt) -> Option<(Ident, Ident)> {
        let StmtKind::Assign(targets, value) = &*member.kind else { return None };
        let (new, old) = (targets[0].ident().filter(|_| targets.len() == 1)?, value.ident()?);
        let defines = |it: &Stmt| matches!(&*it.kind, StmtKind::Def(def) if def.name == old && def.decorators.is_empty());
        (old.name != "__init__" && class.body.iter().take_while(|it| it.span != member.span).any(defines))
            .then_some((new, old))
    }

    /// The class that `e` names.
    pub(super) fn class_named(&self, e: &py::Expr) -> Option<Ident> {
        let x = e.ident()?;
        match self.binding(x.name)? {
            Binding::Class => Some(x),
            Binding::OwnClass(class) => Some(Ident::new(class, x.span)),
            _ => None,
        }
    }

    /// Whether the attribute `x` is assigned through a class; and whether through an object.
    pub(super) fn assignments(&self, x: Name) -> (bool, bool) {
        let is_class = |name: &Option<Name>| {
            name.is_some_and(|it| it == "cls" || matches!(self.binding(it), Some(Binding::Class)))
        };
        let mut objects = self.statics.assigned.iter().filter(|it| it.1 == x).map(|it| is_class(&it.0));
        (objects.clone().any(|it| it), objects.any(|it| !it))
    }

    /// `class.member`, and what that is.
    pub(super) fn through_class(
        &mut self,
        class: Ident,
        member: Ident,
        is_assigned: bool,
    ) -> Result<(Expr, Member)> {
        let line = std::iter::successors(Some(class.name), |class| self.classes.parent_of(*class)).take(1000);
        match line.filter_map(|owner| Some((owner, *self.statics.members.get(&(owner, member.name))?))).next()
        {
            _ if member.name == "__name__" => {
                Ok((kafka_sources::front::build::string(class.name.as_str(), member.span), Member::Attribute))
            }
            Some((owner, kind)) if owner == class.name || !(is_assigned || kind == Member::OfClass) => Ok((
                if self.is_wide {
                    var(global(owner, member))
                } else {
                    quote("#present(_0)", [var(member)], member.span)
                },
                kind,
            )),
            _ => Err(no::CLASS_ATTRIBUTES.at(class.span.to(member.span))),
        }
    }

    /// Makes a top-level function of a static or class method, and gives the method that calls it.
    pub(super) fn static_method(&mut self, class: Name, def: &Def, kind: Member) -> Result<Function> {
        let (mark, own) = (self.bindings.mark(), def.params.first().filter(|_| kind == Member::OfClass));
        own.iter().for_each(|own| _ = self.bindings.bind(own.name.name, Binding::OwnClass(class)));
        let generics = std::mem::take(&mut self.generics);
        let mut function = self.function_of(def, None, usize::from(own.is_some()))?;
        self.bindings.leave(mark);
        self.generics = generics;
        let mut method = super::decorated::named(function.clone(), Some(self.member(def.name)));
        function.name = global(class, def.name);
        let args = method.params.iter().map(|param| var(param.name)).collect::<Vec<_>>();
        method.body = Some(ExprKind::Apply(var(function.name), args).at(def.name.span));
        self.statics.functions.push(function);
        Ok(method)
    }

    /// Whether `m` is the name of some class's method or else of the library's, and of no attribute.
    pub(super) fn is_method(&self, m: Name) -> bool {
        let is_built_in = || m == "append" || !crate::LIBRARY.functions(&format!(".{m}")).is_empty();
        !self.attributes.contains(&m) && (self.methods.contains(&m) || is_built_in())
    }

    /// `object.m` as a value. It takes as many arguments as the calls of the variable that is its `holder` give, or else as m does.
    pub(super) fn bound_method(
        &mut self,
        object: Expr,
        m: Ident,
        holder: Option<Ident>,
        span: Span,
    ) -> Result<Expr> {
        let built_in = match crate::LIBRARY.functions(&format!(".{}", m.name))[..] {
            _ if m.name == "append" => Some(1),
            [only] if m.name != "pop" && only.params.iter().all(|it| it.default.is_none()) => {
                Some(only.params.len() - 1)
            }
            _ => None,
        };
        let called = holder.and_then(|x| *self.calls.get(&x.name)?);
        let arity =
            self.statics.arity(m.name).or(called).or(built_in).ok_or_else(|| no::METHOD_VALUES.at(span))?;
        let (name, params) = (self.member(m).name, holes(1, arity, "`argument N`"));
        Ok(quote(
            &format!("var `the object` = #present(_0); fn ({params}) {{ `the object`.`{name}`({params}) }}"),
            [object],
            span,
        ))
    }
}
