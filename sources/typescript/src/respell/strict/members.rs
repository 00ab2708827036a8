//! The members of classes, types and object literals.

use std::collections::HashSet;

use kafka_core::Span;
use kafka_core::text::among;
use kafka_sources::front::build::contains;
use kafka_sources::syntax::{Class, Expr, ExprKind, Ident, Mark, Part};

use crate::respell::Respeller;
use crate::tree::{self, Member, MemberKind};

const ACCESS: &str = "public protected private";

/// What a member stands in.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::respell) enum Holder {
    Class,
    Constructor,
    Type,
    Literal,
}

impl Respeller {
    /// Marks the `modifiers` of a method called `name`, or of a field with this annotation.
    pub(in crate::respell) fn modify(
        &mut self,
        holder: Holder,
        name: Ident,
        annotation: Option<Span>,
        modifiers: &[Ident],
    ) {
        let (is_hidden, words) = (
            name.name.as_str().starts_with('#'),
            modifiers.iter().map(|word| word.name.as_str()).filter(|word| !among(word, "get set")),
        );
        let allowed: &[&str] = match holder {
            Holder::Class if is_hidden => &["static", "readonly"],
            Holder::Class => &[ACCESS, "abstract declare static", "override", "readonly"],
            Holder::Constructor => &[ACCESS, "override", "readonly"],
            Holder::Type => &["readonly"],
            Holder::Literal => &[],
        };
        let ranks: Vec<_> = words.clone().map(|word| allowed.iter().position(|it| among(word, it))).collect();
        let is_wrong = ranks.contains(&None)
            || !ranks.is_sorted_by(|a, b| a < b)
            || words.clone().take(2).eq(["private", "abstract"]);
        self.forbid(is_wrong, name.span, "a modifier of this member is out of place");
        let is_misnamed =
            name.name == "#constructor" || (name.name == "constructor" && holder == Holder::Constructor);
        self.forbid(
            is_misnamed || (is_hidden && holder != Holder::Class),
            name.span,
            "a member cannot have this name here",
        );
        if words.clone().any(|word| word == "static") {
            return self.forbid(name.name == "constructor", name.span, "a constructor cannot be static");
        }
        for word in words.chain(is_hidden.then_some("private")) {
            let (span, mark) = match word {
                "private" => (annotation, Mark::Private),
                "protected" => (annotation, Mark::Protected),
                "readonly" => (annotation, Mark::Readonly),
                "abstract" | "declare" => (None, Mark::Definite),
                _ => continue,
            };
            self.marks.put(span.unwrap_or(name.span), mark);
        }
    }

    pub(in crate::respell) fn mark_member(&mut self, holder: Holder, member: &Member) {
        match &member.kind {
            MemberKind::Property { variable, .. } => {
                let name = variable.name;
                self.modify(holder, name, variable.ty.as_ref().map(|ty| ty.span), &member.modifiers);
                self.mark_definite(variable);
                let is_ambient =
                    member.modifiers.iter().any(|word| among(word.name.as_str(), "abstract declare"));
                self.forbid(
                    is_ambient && variable.init.is_some(),
                    name.span,
                    "this field cannot have a value",
                );
                self.forbid(
                    holder == Holder::Class && name.name == "constructor",
                    name.span,
                    "a field cannot have this name",
                );
            }
            MemberKind::Method { name, .. } => self.modify(holder, *name, None, &member.modifiers),
            MemberKind::Call(_) | MemberKind::Spread(_) | MemberKind::Index { .. } => {}
        }
    }

    /// A getter takes nothing and gives a value. A setter takes one plain parameter, whose type may be the getter's.
    pub(in crate::respell) fn check_accessor(
        &mut self,
        is_getter: bool,
        name: Ident,
        f: &tree::Function,
        body: Option<&Expr>,
    ) {
        let is_plain = |x: &tree::Param| !x.optional && x.variable.init.is_none();
        let fits = match &f.params[..] {
            [] => is_getter,
            [x] => !is_getter && is_plain(x) && f.result.is_none(),
            _ => false,
        };
        self.forbid(!fits || !f.generics.is_empty(), name.span, "an accessor cannot have this signature");
        let ends = |kind: &ExprKind| matches!(kind, ExprKind::Return(_) | ExprKind::Throw(_));
        let has_last = matches!(&f.body, Some(tree::Body::Block(all, _)) if all.last().is_some_and(|it| matches!(*it.kind, tree::StmtKind::Return(_))));
        self.forbid(
            is_getter && !has_last && body.is_some_and(|it| !contains(it, &ends)),
            name.span,
            "a getter must give a value",
        );
    }

    /// A field needs a type or a value, and its initialiser can read only the fields before it.
    pub(in crate::respell) fn check_fields(&mut self, class: &Class) {
        let own = |e: &ExprKind| match e {
            ExprKind::Field(object, f) if *object.kind == ExprKind::This => Some(f.name),
            _ => None,
        };
        let mut assigned = HashSet::new();
        for body in class.constructor.iter().flat_map(|constructor| &constructor.body) {
            Part::Expr(body).walk(&mut |part| {
                if let Part::Expr(Expr { kind, .. }) = part
                    && let ExprKind::Assign(place, _) = &**kind
                {
                    assigned.extend(own(&place.kind));
                }
            });
        }
        let mut unset: HashSet<_> = class
            .fields
            .iter()
            .filter(|f| !self.marks.has(f.name.span, Mark::Definite))
            .map(|f| f.name.name)
            .collect();
        for field in &class.fields {
            let Some(init) = &field.init else {
                let is_open = field.ty.is_none() && !assigned.contains(&field.name.name);
                self.forbid(
                    is_open,
                    field.name.span,
                    "this field has no annotation, and nothing else gives it a type",
                );
                continue;
            };
            let is_early = !matches!(*init.kind, ExprKind::Object(..))
                && contains(init, &|e| own(e).is_some_and(|f| unset.contains(&f)));
            self.forbid(is_early, init.span, "this reads a field that has no value yet");
            unset.remove(&field.name.name);
        }
    }
}
