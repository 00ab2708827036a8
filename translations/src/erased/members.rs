//! The members that a dynamic language gives an object beyond its class's, added to an erased program.

use std::collections::{BTreeSet, HashMap, HashSet};

use kafka_core::{Class, Expr, ExprKind, Field, Method, Name, Owner, Program, Signature, Span, Type, grow};
use kafka_sources::generated::{CALL, TOP, accessed, getter, setter};
use kafka_sources::typed::{self as source, Kind};

use super::any;

/// Past this many pairs of a class and a call, nothing is added, and a run that needs it is stuck with a note.
const MOST_PAIRS: usize = 200_000;

/// Which members to add.
#[derive(Clone, Copy)]
pub(crate) struct Members {
    /// A method takes any number of arguments: it drops those that are too many, and has void for the missing.
    pub any_arity: bool,
    /// A field that holds a function can be called as a method, and a method be read as one.
    pub fields_are_methods: bool,
    /// Assigning a field makes it.
    pub makes_fields: bool,
    /// A field that is missing or not yet set is void.
    pub reads_void: bool,
}

/// `m(x1: any, ..): any { body(x1, ..) }`.
pub(crate) fn method(name: Name, arity: usize, body: impl FnOnce(Vec<Expr>) -> Expr) -> Method {
    let params: Vec<_> = (1..=arity).map(|n| (Name::from(format!("x{n}")), Span::NONE)).collect();
    let body = body(params.iter().map(|x| ExprKind::Var(x.0).into()).collect());
    Method::new(name, params, Signature::untyped(arity), body)
}

/// JavaScript's `#f`, which an object has only once its class has made it.
fn is_private(field: Name) -> bool {
    field.as_str().starts_with('#')
}

fn this() -> Expr {
    any(ExprKind::This.into())
}

/// Calls `f` on every expression of `core`.
pub(crate) fn each(core: &Program, mut f: impl FnMut(&Expr)) {
    let mut pending: Vec<_> = core.bodies().collect();
    while let Some(e) = pending.pop() {
        f(e);
        pending.extend(e.parts());
    }
}

impl Members {
    pub fn add(self, source: &source::Program, core: Program) -> Program {
        let (mut calls, mut made) = (BTreeSet::new(), HashSet::new());
        each(&core, |e| match e.kind() {
            ExprKind::DynCall(receiver, ..) if matches!(receiver.kind(), ExprKind::Var(x) | ExprKind::Read(_, x) if *x == TOP) =>
                {}
            ExprKind::DynCall(_, m, args) => _ = calls.insert((*m, args.len())),
            ExprKind::New(class, _) if source.kind(*class) != Kind::Scope => _ = made.insert(*class),
            _ => {}
        });
        if calls.len() * made.len() > MOST_PAIRS {
            return core;
        }
        let (mut classes, mut bound, mut late) = (Vec::new(), Vec::new(), HashMap::new());
        for mut class in core.classes.iter().map(|class| Class::clone(class)) {
            if made.contains(&class.name) {
                let (sort, library) = (class.sort(), core.classes.get(kafka_core::FALLBACK.into()));
                let has = |m, arity| {
                    library.is_some_and(|it| {
                        [sort, "object", "_"]
                            .iter()
                            .any(|sort| it.method(format!("{m} {sort}").into(), arity + 1).is_some())
                    })
                };
                calls
                    .iter()
                    .filter(|it| !has(it.0, it.1))
                    .for_each(|&(m, arity)| self.answer(&mut class, m, arity, &calls, &mut bound));
                let fields = class
                    .fields
                    .iter_mut()
                    .filter(|field| self.reads_void && !(field.late && is_private(field.name)));
                late.insert(class.name, fields.map(|field| std::mem::take(&mut field.late)).collect());
            }
            classes.push(class);
        }
        late.retain(|_, late: &mut Vec<bool>| late.contains(&true));
        for m in classes.iter_mut().flat_map(|class| class.methods.iter_mut().chain(&mut class.private)) {
            m.body = with_voids(&m.body, &late);
        }
        Program::new(classes.into_iter().chain(bound).collect(), with_voids(&core.main, &late))
    }

    /// Gives `class` the method that a call of `m` needs, if it lacks that and the language has a meaning for it.
    fn answer(
        self,
        class: &mut Class,
        m: Name,
        arity: usize,
        calls: &BTreeSet<(Name, usize)>,
        bound: &mut Vec<Class>,
    ) {
        let own = |name: Name| class.methods.iter().find(|own| own.name == name).map(Method::arity);
        let call = |receiver, m, args| Expr::from(ExprKind::DynCall(receiver, m, args));
        let method = match accessed(m).map(Name::from) {
            _ if class.method(m, arity).is_some() => return,
            Some(f) if is_private(f) => return,
            None if let Some(wanted) = own(m).filter(|_| self.any_arity) => method(m, arity, |mut args| {
                args.resize(wanted, Expr::void());
                call(this(), m, args)
            }),
            None if self.fields_are_methods && class.field(m).is_some() => {
                method(m, arity, |args| call(ExprKind::Read(Owner::This, m).into(), CALL.into(), args))
            }
            Some(f) if let Some(takes) = own(f) => {
                if !self.fields_are_methods || m != getter(f) {
                    return;
                }
                let (name, object) = (Name::from(format!("method {f} of {}", class.name)), "object".into());
                let forward = method(CALL.into(), takes, |args| {
                    call(ExprKind::Read(Owner::This, object).into(), f, args)
                });
                bound.push(Class::new(name, vec![Field::new(object, Type::Any)], vec![forward]));
                method(m, 0, |_| any(ExprKind::New(name, vec![this()]).into()))
            }
            Some(f) if self.makes_fields && (calls.contains(&(setter(f), 1)) || class.field(f).is_some()) => {
                let f =
                    if class.field(f).is_some() { f } else { format!("{}{f}", kafka_core::ABSENT).into() };
                let mut field = Field::new(f, Type::Any);
                (field.late, field.span) = (true, Span::new(u32::MAX as usize - 1, 0));
                class.fields.extend(class.field(f).is_none().then_some(field));
                method(m, arity, |mut args| match args.pop() {
                    Some(value) => ExprKind::Write(Owner::This, f, value).into(),
                    None => ExprKind::Read(Owner::This, f).into(),
                })
            }
            Some(_) if self.reads_void && arity == 0 => method(m, 0, |_| Expr::void()),
            _ => return,
        };
        class.methods.push(method);
    }
}

/// `e`, with void as the argument of `new` for each field that was late. One that still is takes none.
fn with_voids(e: &Expr, late: &HashMap<Name, Vec<bool>>) -> Expr {
    if late.is_empty() {
        return e.clone();
    }
    let e = grow(|| e.map(|_, part| with_voids(part, late)));
    let ExprKind::New(class, args) = e.kind() else { return e };
    let Some(late) = late.get(class) else { return e };
    let mut args = args.iter().cloned();
    let args = late.iter().filter_map(|&late| if late { Some(Expr::void()) } else { args.next() });
    Expr::new(ExprKind::New(*class, args.collect()), e.span())
}
