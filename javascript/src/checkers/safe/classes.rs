//! The signature `S` of classes, and T-CLS with the override check of section 4.3.

use std::rc::Rc;

use kafka_core::{Name, Span};

use super::functions::ROUNDS;
use super::{Safe, widened};
use crate::checkers::Checker;
use crate::syntax::refusal::{Result, refuted, reject};
use crate::syntax::tree::{Class, Expr, Field, Function, Role, StmtKind, Var};
use crate::syntax::types::{Kind, Member, Nominal, Shape, Ty};

/// What decides the type of a member that states none.
#[derive(Clone, Copy)]
enum Unstated<'p> {
    Field(&'p Expr),
    Method(&'p Function),
}

/// A class's own members, and those of them that are still to be inferred.
struct Draft<'p> {
    class: &'p Class,
    members: Vec<Member>,
    unstated: Vec<(usize, Unstated<'p>)>,
}

impl<'p> Safe<'p> {
    /// The type of the instances of the class that `var` names.
    pub(super) fn instance(&mut self, var: Var) -> Ty {
        self.relation.types.intern(Kind::Nominal(self.state.program.binding(var).name.name))
    }

    /// The members of a class, with those that it inherits.
    fn members(&self, class: Option<Var>) -> Rc<Shape> {
        let nominal = class
            .and_then(|var| self.relation.types.nominals.get(&self.state.program.binding(var).name.name));
        nominal.map(|nominal| nominal.shape.clone()).unwrap_or_default()
    }

    /// Gives every class its members and its constructor.
    pub(super) fn signature(&mut self) {
        let mut drafts = Vec::new();
        for statement in &self.state.program.body.body {
            if let StmtKind::Class(class) = &*statement.kind {
                drafts.push(self.draft(class));
            }
        }
        for _ in 0..ROUNDS {
            let mut progress = false;
            for draft in &mut drafts {
                progress |= self.refine(draft);
            }
            if !progress {
                break;
            }
        }
    }

    fn draft(&mut self, class: &'p Class) -> Draft<'p> {
        let parent = class.parent.filter(|parent| self.constructors.contains_key(parent));
        let inherited = self.members(parent);
        let mut draft = Draft { class, members: Vec::new(), unstated: Vec::new() };
        for Field { name, ty, init } in &class.fields {
            let stated = ty.or(inherited.member(name.name.as_str()).map(|member| member.ty));
            let init = init.as_ref().filter(|_| stated.is_none());
            draft.unstated.extend(init.map(|init| (draft.members.len(), Unstated::Field(init))));
            draft.members.push(Member { name: name.name, ty: stated.unwrap_or(Ty::ANY), method: false });
        }
        for method in &class.methods {
            let (ty, stated) = self.provisional(method, None);
            draft.unstated.extend((!stated).then_some((draft.members.len(), Unstated::Method(method))));
            draft.members.push(Member { name: method.name, ty, method: true });
        }
        let params = match &class.constructor {
            Some(constructor) => constructor.params.iter().map(|(_, ty)| ty.unwrap_or(Ty::ANY)).collect(),
            None => parent.and_then(|parent| self.constructors.get(&parent)).cloned().unwrap_or_default(),
        };
        self.publish(&draft);
        self.constructors.insert(class.var, params);
        draft
    }

    /// Enters the class in `S`. A parent that is not declared before it is left out, and reported by T-CLS.
    fn publish(&mut self, Draft { class, members, .. }: &Draft) {
        let parent =
            class.parent.filter(|&parent| self.state.program.binding(parent).name.span < class.name.span);
        let mut shape = Shape::clone(&self.members(parent));
        members.iter().for_each(|&member| shape.set(member));
        let types = &self.relation.types;
        let is_class = |name: Name| {
            self.state.program.scopes[0]
                .iter()
                .map(|&v| self.state.program.binding(v))
                .any(|b| b.role == Role::Class && b.name.name == name)
        };
        let interfaces =
            class.implements.iter().filter_map(|&(_, ty)| match types.kind(types.unerased(ty)) {
                Kind::Nominal(name) if !is_class(name) => Some(name),
                _ => None,
            });
        let parents = parent
            .map(|parent| self.state.program.binding(parent).name.name)
            .into_iter()
            .chain(interfaces)
            .collect();
        self.relation.types.nominals.insert(class.name.name, Nominal { shape: Rc::new(shape), parents });
        self.relation.reset();
    }

    /// Infers what it can of the members that state no type, and says whether that was anything.
    fn refine(&mut self, draft: &mut Draft<'p>) -> bool {
        let (this, before) = (self.instance(draft.class.var), draft.unstated.len());
        self.publish(draft);
        draft.unstated.retain(|&(index, source)| {
            let member = &mut draft.members[index];
            let refined = match source {
                Unstated::Method(method) => self.refined(method, this, member.ty),
                Unstated::Field(init) => {
                    self.state.environment.bind(draft.class.instance.1, this);
                    let init = self.peek(|checker| checker.expr(init, None)).ok();
                    init.map(widened).filter(|&ty| ty != Ty::ANY)
                }
            };
            refined.map(|ty| member.ty = ty).is_none()
        });
        if before > 0 {
            self.state.environment.forget(0..self.state.program.bindings.len());
            self.publish(draft);
        }
        draft.unstated.len() < before
    }

    /// T-CLS.
    pub(super) fn class_body(&mut self, class: &'p Class) -> Result<()> {
        let (this, shape) = (self.instance(class.var), self.members(Some(class.var)));
        if let Some(parent) = class.parent {
            let name = self.state.program.binding(parent).name;
            if name.span >= class.name.span {
                return reject(
                    class.name.span,
                    format!("[T-CLS] `{}` must be declared before it is extended", name.name),
                );
            }
            self.provides(this, "extend", name.name, self.members(Some(parent)), class.name.span);
        }
        for &(name, ty) in &class.implements {
            match self.relation.types.shape(ty) {
                Some(wanted) => self.provides(this, "implement", name.name, wanted, name.span),
                None => return reject(name.span, format!("[T-CLS] `{}` is not an object type", name.name)),
            }
        }
        let find = shape.index();
        let ty_of = |name| find(name).map_or(Ty::ANY, |member| member.ty);
        self.state.environment.bind(class.instance.1, this);
        for Field { name, init, .. } in &class.fields {
            let checked = init.iter().try_for_each(|init| self.against("T-F", init, ty_of(name.name)));
            self.state.refusals.record(checked);
        }
        class.methods.iter().for_each(|method| self.function(method, this, ty_of(method.name)));
        if let Some(constructor) = &class.constructor {
            let (ty, _) = self.provisional(constructor, None);
            self.function(constructor, this, ty);
        }
        Ok(())
    }

    /// The override check: the class has the fields that are `wanted` at their types, and the methods at
    /// subtypes that lose nothing.
    fn provides(&mut self, class: Ty, verb: &str, other: Name, wanted: Rc<Shape>, span: Span) {
        let wanted = self.relation.types.intern(Kind::Object(wanted));
        if !self.relation.holds(class, wanted) {
            let claim = format!("[T-CLS] `{}` does not {verb} `{other}`", self.show(class));
            self.state.refusals.record::<()>(Err(refuted(
                span,
                claim,
                self.relation.derivation(class, wanted),
            )
            .into()));
        }
    }
}
