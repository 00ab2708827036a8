//! Naming type literals, for the printers of languages in which a named object type is a declaration.

use kafka_core::Name;
use kafka_core::text::Namer;
use rustc_hash::FxHashSet;

use super::{Alias, Ident, PartMut, Program, Type, TypeKind};

impl Program {
    /// Replaces each type literal that an alias also defines by that alias; with `all`, gives the others aliases
    /// too. Equal literals are one type, and a nominal semantics would tell two declarations of it apart.
    #[doc(hidden)]
    pub fn name_type_literals(&mut self, all: bool) {
        let mut names: Namer =
            Namer::new(|stem, n| format!("{stem}{n}")).avoiding(self.type_names().map(|t| t.name));
        // Naming an inner literal can make two outer ones equal, so this goes on until nothing changes.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let literals = self.aliases.iter().filter(|alias| is_literal(&alias.ty));
            let (mut named, mut definitions): (Vec<(Type, Name)>, FxHashSet<*const Type>) =
                Default::default();
            for alias in literals {
                let key = essence(&alias.ty);
                if named.iter().all(|(known, _)| *known != key) {
                    named.push((key, alias.name.name));
                    definitions.insert(&alias.ty);
                }
            }
            let mut added = Vec::new();
            self.walk_mut(&mut |part| {
                let PartMut::Type(ty) = part else { return };
                if !is_literal(ty) || definitions.contains(&std::ptr::from_ref(ty)) {
                    return;
                }
                let key = essence(ty);
                let known = named.iter().find(|(known, _)| *known == key).map(|&(_, name)| name);
                let Some(name) = known.or_else(|| all.then(|| names.other_than("Shape"))) else { return };
                let literal = std::mem::replace(ty, Type::new(TypeKind::Named(name), ty.span));
                if known.is_none() {
                    named.push((key, name));
                    added.push(Alias::new(Ident::new(name, literal.span), literal));
                }
                changed = true;
            });
            self.aliases.append(&mut added);
        }
    }
}

fn is_literal(ty: &Type) -> bool {
    matches!(*ty.kind, TypeKind::Object(..))
}

/// A type literal without what does not tell it from another: the names of parameters, and whether ★ is written.
fn essence(ty: &Type) -> Type {
    let mut ty = ty.clone();
    PartMut::Type(&mut ty).walk_mut(&mut |part| {
        let PartMut::Type(ty) = part else { return };
        let TypeKind::Object(fields, methods) = &mut *ty.kind else { return };
        let plain = |t: &mut Option<Type>| drop(t.take_if(|t| *t.kind == TypeKind::Any));
        fields.iter_mut().for_each(|field| plain(&mut field.ty));
        for method in methods {
            plain(&mut method.result);
            for param in &mut method.params {
                param.name.name = "".into();
                plain(&mut param.ty);
            }
        }
    });
    ty
}
