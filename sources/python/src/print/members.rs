//! The Python names of fields and methods. A name is spelled alike in every class, since types are structural.

use kafka_core::Name;
use kafka_sources::syntax::{ExprKind, Field, Function, Part, Program, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::identifier_like;
use crate::words;

#[derive(Default)]
pub struct Members {
    renamed: FxHashMap<Name, Name>,
    fields: FxHashSet<Name>,
    methods: FxHashSet<Name>,
    has_arrays: bool,
}

impl Members {
    pub fn of(program: &Program) -> Self {
        let (mut members, mut used, mut has_functions) = (Self::default(), Vec::new(), false);
        program.classes.iter().for_each(|class| members.declare(&class.fields, &class.methods));
        program.walk(&mut |part| match part {
            Part::Type(ty) => {
                members.has_arrays |= matches!(*ty.kind, TypeKind::Array(_));
                has_functions |= matches!(*ty.kind, TypeKind::Function(..));
            }
            Part::Expr(e) => match &*e.kind {
                ExprKind::Field(_, name) | ExprKind::Call(_, name, _) | ExprKind::Super(Some(name), _) => {
                    used.push(name.name);
                }
                ExprKind::Object(fields, methods) => members.declare(fields, methods),
                ExprKind::Array(_) => members.has_arrays = true,
                ExprKind::Function(_) | ExprKind::Apply(..) => has_functions = true,
                _ => {}
            },
        });
        used.extend(members.fields.iter().chain(&members.methods));
        used.sort_unstable();
        used.dedup();
        let mut taken: FxHashSet<Name> = used.iter().copied().chain(["append".into()]).collect();
        for name in used {
            let special = words::SPECIAL_METHODS.iter().find(|(_, ours)| name == *ours).map(|pair| pair.0);
            let is_pushed = members.has_arrays && name == program.dialect.push;
            let spelling = match special {
                _ if is_pushed => "append".into(),
                Some(special @ "__call__") if has_functions && !members.fields.contains(&name) => {
                    special.into()
                }
                Some(special) if members.has_arrays && !members.declares(name) => special.into(),
                _ if identifier_like(name) != name.as_str()
                    || words::KEYWORDS.contains(&name.as_str())
                    || (members.has_arrays && name == "append")
                    || (words::missing_method(name.as_str()).is_some() && !members.declares(name)) =>
                {
                    let stem = identifier_like(name);
                    let spelling =
                        |n| Name::from(if n == 1 { format!("{stem}_") } else { format!("{stem}_{n}") });
                    (1..).map(spelling).find(|&spelling| taken.insert(spelling)).unwrap_or(name)
                }
                _ => continue,
            };
            members.renamed.insert(name, spelling);
        }
        members
    }

    fn declare(&mut self, fields: &[Field], methods: &[Function]) {
        self.fields.extend(fields.iter().map(|field| field.name.name));
        self.methods.extend(methods.iter().map(|method| method.name.name));
    }

    /// Whether some class has a member of this name.
    pub fn declares(&self, name: Name) -> bool {
        self.fields.contains(&name) || self.methods.contains(&name)
    }

    pub fn spell(&self, name: Name) -> &'static str {
        self.renamed.get(&name).unwrap_or(&name).as_str()
    }
}
