//! Bugs in SafeTS. Each is planted from outside, and the real checker and the real `RT` do the rest.

use std::rc::Rc;

use kafka_core::Span;

use crate::checkers::safe::{Plan, Rt, Subtyping};
use crate::machine::{Halt, Hook, Machine, Result, Value};
use crate::syntax::tree::Runtime;
use crate::syntax::types::Ty;

/// A change to the relation, to the checker's plan, or to what a call of `RT` does.
#[derive(Clone, Copy)]
pub(super) struct Bug {
    pub relation: fn(&mut Subtyping),
    pub plan: fn(&mut Plan),
    pub apply: fn(&Rt, &mut Machine, &Runtime) -> Result,
}

pub(super) const NONE: Bug = Bug { relation: |_| (), plan: |_| (), apply: |rt, m, call| rt.apply(m, call) };

pub(super) const LOSSY_METHODS: Bug =
    Bug { relation: |relation| relation.method_goal = |s, t| (false, s, t), ..NONE };

pub(super) const UNTAGGED_WIDTH: Bug = Bug {
    plan: |Plan { coercions, types, .. }| {
        let needed =
            |(call, to): &(Runtime, Ty)| !matches!(call, Runtime::ShallowTag(_)) || types.is(*to, Ty::ANY);
        coercions.values_mut().for_each(|calls| calls.retain(needed));
    },
    ..NONE
};

pub(super) const CHECKED_UPCASTS: Bug = Bug {
    plan: |plan| {
        for (call, to) in plan.coercions.values_mut().flatten() {
            *call = Runtime::CheckAndTag { from: Ty::ANY, to: *to };
        }
    },
    ..NONE
};

pub(super) const UNCHECKED_WRITES: Bug = Bug {
    apply: |rt, m, call| {
        let &Runtime::Write { value, .. } = call else { return rt.apply(m, call) };
        let Some(object) = m.values[m.values.len() - 3].address() else { return rt.apply(m, call) };
        let tag = rt.tags().tag(&m.heap, object).unwrap_or_default();
        rt.tags().set_tag(&m.heap, object, Rc::default());
        rt.apply(m, &Runtime::Write { object: Ty::ANY, value })
            .map(|()| rt.tags().set_tag(&m.heap, object, tag))
    },
    ..NONE
};

pub(super) const UNCHECKED_ARGUMENTS: Bug = Bug {
    apply: |rt, m, call| {
        let (Runtime::CallFunction(args) | Runtime::CallMethod(_, args)) = call else {
            return rt.apply(m, call);
        };
        let operands = m.values.clone();
        match rt.apply(m, call) {
            Err(Halt::Stuck(_, error)) if error.message.starts_with("argument") => m.values = operands,
            ending => return ending,
        }
        let (args, function) = (m.operands(args.len()), m.pop());
        let this = if call.selects().is_some() { m.keyed()?.0 } else { Value::Undefined };
        m.call(&function, None, this, args)
    },
    ..NONE
};

pub(super) const FORGETFUL_TAGS: Bug = Bug {
    apply: |rt, m, call| {
        if let (Runtime::ShallowTag(_), Some(address)) = (call, m.top().address()) {
            rt.tags().set_tag(&m.heap, address, Rc::default());
        }
        rt.apply(m, call)
    },
    ..NONE
};

pub(super) const DEFINING_CHECKS: Bug = Bug {
    apply: |rt, m, call| {
        if let (Runtime::CheckAndTag { to, .. }, Some(address)) = (call, m.top().address()) {
            let wanted = rt.tags().relation.types.shape(*to).unwrap_or_default();
            for name in wanted.members.iter().map(|member| member.name) {
                if m.heap.find(address, name.as_str()).is_none() {
                    m.heap.define(address, &name.into(), Value::Undefined);
                }
            }
        }
        rt.apply(m, call)
    },
    ..NONE
};

/// `RT` with a bug.
pub(super) struct Planted(pub Rt, pub Bug);

impl Hook for Planted {
    fn apply(&self, m: &mut Machine, call: &Runtime) -> Result {
        (self.1.apply)(&self.0, m, call)
    }

    fn select(&self, m: &mut Machine, call: &Runtime) -> Result {
        self.0.select(m, call)
    }

    fn returned(&self, m: &mut Machine, ty: Ty, span: Span) -> Result {
        self.0.returned(m, ty, span)
    }

    fn changes(&self, m: &Machine) -> String {
        self.0.changes(m)
    }
}
