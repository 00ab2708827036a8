//! `e is t`, which looks at a value's tag or at the class that it was created with, through any wrappers.

use kafka_core::{Base, Literal, Name, Op, SORT, Span, grow};

use super::Checker;
use super::members::Shape;
use super::types::Named;
use crate::generated::{CALL, getter};
use crate::syntax::{self, TypeKind};
use crate::typed::{Class, Expr, ExprKind, Type};

/// One thing that a test looks for.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Probe {
    Base(Base),
    Exactly(Literal),
    /// An array, or a class of the library's that has this sort. Any object is of the sort `object`.
    Sort(&'static str),
    /// A function, perhaps of this arity.
    Function(Option<usize>),
    /// An instance of the class that is declared here, or of a subclass.
    Class(*const syntax::Class),
    /// An object with these methods.
    Has(Vec<(Name, usize)>),
}

impl Probe {
    /// Its word in the name of a fallback.
    pub fn sort(&self) -> &'static str {
        match self {
            Self::Base(base) => base.keyword(),
            Self::Sort(sort) => sort,
            _ => "object",
        }
    }
}

impl<'a> Checker<'a> {
    /// What a test for `t` looks for. Nothing stands for ★, and for a type parameter.
    pub(super) fn probes(&mut self, t: &'a syntax::Type, in_library: bool) -> Vec<Probe> {
        vec![match &*t.kind {
            TypeKind::Union(members) => {
                return members.iter().flat_map(|t| grow(|| self.probes(t, in_library))).collect();
            }
            TypeKind::Base(Base::Int) if self.has_doubles && !in_library => {
                return vec![Probe::Base(Base::Int), Probe::Base(Base::Float)];
            }
            TypeKind::Base(base) => Probe::Base(*base),
            TypeKind::Literal(literal) => Probe::Exactly(literal.clone()),
            TypeKind::Array(_) | TypeKind::Row(_) => Probe::Sort("array"),
            TypeKind::Function(params, _) => Probe::Function(Some(params.len())),
            TypeKind::Object(fields, methods) if fields.is_empty() && methods.is_empty() => {
                Probe::Sort("object")
            }
            TypeKind::Object(fields, methods) => {
                let fields = fields.iter().map(|field| (getter(field.name.name), 0));
                Probe::Has(fields.chain(methods.iter().map(|m| (m.name.name, m.params.len()))).collect())
            }
            TypeKind::Named(name) if *name == "#Function" => Probe::Function(None),
            TypeKind::Named(name) | TypeKind::Like(name) | TypeKind::Applied(name, _) => {
                match self.lookup(*name, in_library) {
                    Some((Named::Alias(alias), is_library)) if !self.types.open.contains(name) => {
                        self.types.open.push(*name);
                        let probes = self.probes(&alias.ty, is_library);
                        self.types.open.pop();
                        return probes;
                    }
                    Some((Named::Class(class), is_library)) => {
                        let sort =
                            class.methods.iter().rev().find_map(|m| m.name.name.as_str().strip_prefix(SORT));
                        match (
                            sort.filter(|&sort| is_library && sort != "error"),
                            class.interface && class.generics.is_empty(),
                        ) {
                            (Some(sort), _) => Probe::Sort(sort),
                            (_, true) if !is_library => Probe::Has(
                                self.shape(*name).methods.iter().map(|m| (m.name, m.arity())).collect(),
                            ),
                            _ => Probe::Class(class),
                        }
                    }
                    _ => return Vec::new(),
                }
            }
            _ => return Vec::new(),
        }]
    }

    /// Whether the program declares the methods that `probe` looks for. The library's own classes are not counted.
    pub(super) fn can_pass(&self, probe: &Probe) -> bool {
        let is_declared =
            |(m, _): &(Name, usize)| !m.as_str().starts_with("__") || self.names.methods.contains(m);
        !matches!(probe, Probe::Has(methods) if !methods.iter().all(is_declared))
    }

    fn passes(&self, shape: &Shape<'_>, probe: &Probe) -> bool {
        match probe {
            Probe::Base(_) | Probe::Exactly(_) => false,
            Probe::Sort(sort) => *sort == "object" || shape.sort() == *sort,
            Probe::Function(arity) => {
                shape.methods.iter().any(|m| m.name == CALL && arity.is_none_or(|n| n == m.arity()))
            }
            Probe::Class(class) => self
                .ancestors(shape.name)
                .iter()
                .any(|&it| self.shape(it).source.is_some_and(|own| std::ptr::eq(own, *class))),
            Probe::Has(methods) => methods.iter().all(|&(m, arity)| shape.method(m, arity).is_some()),
        }
    }

    /// The members of `t` whose values may pass one of the `probes`, and those whose values may fail them all. An object
    /// of a wider type passes as the `target`.
    pub(super) fn split(&self, t: Type, probes: &[Probe], target: Option<Type>) -> (Vec<Type>, Vec<Type>) {
        let (mut yes, mut no, mut wider) = (Vec::new(), Vec::new(), Vec::new());
        for &member in t.alternatives() {
            let shape = member.class().map(|class| self.shape(class));
            let is_sure = |probe: &Probe| match (probe, &shape) {
                (_, Some(shape)) => self.passes(shape, probe),
                (Probe::Base(base), _) => member.concrete() == (*base).into(),
                (Probe::Exactly(literal), _) => {
                    member == Type::exactly(literal) && literal.base() != Base::Void
                }
                _ => false,
            };
            if probes.iter().any(is_sure) {
                yes.push(member);
                continue;
            }
            no.push(member);
            let is_open = |probe: &Probe| match (probe, &shape) {
                _ if !self.can_pass(probe) => false,
                _ if matches!(member, Type::Any | Type::Top) => true,
                (Probe::Exactly(literal), _) => member == literal.base().into(),
                (Probe::Class(_) | Probe::Has(_), Some(shape)) => {
                    matches!(shape.sort(), "object" | "error" | "record" | "struct")
                }
                (Probe::Sort(_) | Probe::Function(_), Some(shape)) => {
                    shape.interface && shape.methods.is_empty()
                }
                _ => false,
            };
            wider.extend(probes.iter().any(is_open).then_some(member));
        }
        for member in wider {
            let classes = target.iter().flat_map(Type::alternatives).copied();
            let is_below = |it: &Type| match (it.class(), member.class()) {
                (Some(class), Some(wide)) => {
                    yes.is_empty() || self.descends(class, wide) || self.shape(wide).methods.is_empty()
                }
                (_, wide) => {
                    *it == Type::Any
                        || (wide.is_none()
                            && (matches!(member, Type::Any | Type::Top) || it.concrete() == member))
                }
            };
            let narrower: Vec<Type> =
                if target.is_some() { classes.filter(is_below).collect() } else { vec![member] };
            yes.extend(narrower);
        }
        (yes, no)
    }

    /// `e is t`. In the library, the type of e answers where it can; and `e is any` asks whether that is ★.
    pub(super) fn test(&mut self, e: Expr, t: &'a syntax::Type, span: Span) -> Expr {
        let (probes, truth) =
            (self.probes(t, self.scope.is_library), |b| Expr::literal(Literal::Bool(b), span));
        if self.scope.is_library {
            match self.split(e.ty, &probes, None) {
                _ if *t.kind == TypeKind::Any => return truth(e.ty == Type::Any),
                (yes, no) if yes.is_empty() || no.is_empty() => return truth(no.is_empty()),
                _ => {}
            }
        } else if probes.is_empty() && self.ty(t) != Type::Any {
            self.refuse(crate::outside(span, "tests of a type parameter", "test for a class or a base type"));
        }
        self.passing(probes, e, span)
    }

    /// Whether `e` passes one of the `probes`.
    pub(super) fn passing(&mut self, probes: Vec<Probe>, e: Expr, span: Span) -> Expr {
        let (mut statements, e, truth) = (Vec::new(), e.widened(), |b| Expr::literal(Literal::Bool(b), span));
        let e = if probes.len() == 1 { e } else { self.share(e, "tested", &mut statements) };
        let tests = probes.into_iter().map(|probe| {
            let (op, other) = match probe {
                Probe::Base(base) => (Op::Is(base), None),
                Probe::Exactly(literal) => (Op::Eq, Some(Expr::literal(literal, span))),
                _ => {
                    self.probes.push(probe);
                    (Op::Born([Name::from(format!("probe {}", self.probes.len() - 1))].into()), None)
                }
            };
            Expr::new(ExprKind::Op(op, [e.clone()].into_iter().chain(other).collect()), Type::BOOL, span)
        });
        let any = tests
            .rev()
            .reduce(|rest, test| Expr::new(ExprKind::If(test, truth(true), rest), Type::BOOL, span));
        any.unwrap_or_else(|| truth(true)).after(statements, span)
    }

    /// Puts in each test the classes that pass it, now that all are known.
    pub(super) fn list_classes(&self, classes: &mut [Class], main: &mut Expr) {
        if self.probes.is_empty() {
            return;
        }
        let names: Vec<Name> = classes.iter().map(|class| class.name).collect();
        let bodies = classes
            .iter_mut()
            .flat_map(|class| class.methods.iter_mut().chain(&mut class.private))
            .map(|m| &mut m.body);
        for body in bodies.chain([main]) {
            body.walk(&mut |e| {
                if let ExprKind::Op(Op::Born(list), _) = &mut *e.kind
                    && let Some(probe) = list.first().and_then(|it| {
                        self.probes.get(it.as_str().strip_prefix("probe ")?.parse::<usize>().ok()?)
                    })
                {
                    let is_made = |name: &Name| {
                        self.shapes
                            .get(name)
                            .is_some_and(|shape| !shape.interface && self.passes(shape, probe))
                    };
                    *list = names.iter().copied().filter(is_made).collect();
                }
            });
        }
    }
}
