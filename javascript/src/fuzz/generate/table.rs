//! The generator's own types, and the interfaces and classes of a program.

use super::{Dialect, Generator};

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Number,
    String,
    Boolean,
    Any,
    Void,
    /// An index into the table.
    Declared(usize),
    Function(Vec<Type>, Box<Type>),
    Array(Box<Type>),
}

#[derive(Clone)]
pub(super) struct Member {
    pub name: String,
    pub ty: Type,
    pub method: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Interface,
    /// Its parent with `•`.
    Erased,
    /// Its parent with one field at a wider type, so above it only by covariance.
    Widened,
    Class,
}

#[derive(Clone)]
pub(super) struct Declaration {
    pub name: String,
    pub sort: Sort,
    pub parent: Option<usize>,
    /// With those that it inherits. The fields are the parameters of a class's constructor.
    pub members: Vec<Member>,
}

impl Generator<'_> {
    pub(super) fn spell(&self, ty: &Type) -> String {
        match ty {
            Type::Number => "number".into(),
            Type::String => "string".into(),
            Type::Boolean => "boolean".into(),
            Type::Any => "any".into(),
            Type::Void => "void".into(),
            Type::Array(element) => format!("Array<{}>", self.spell(element)),
            Type::Declared(index) => self.table[*index].name.clone(),
            Type::Function(params, result) => format!("({}) => {}", self.unnamed(params), self.spell(result)),
        }
    }

    fn unnamed(&self, params: &[Type]) -> String {
        let params = params.iter().zip(["x", "y"]).map(|(ty, name)| format!("{name}: {}", self.spell(ty)));
        params.collect::<Vec<_>>().join(", ")
    }

    pub(super) fn sort(&self, ty: &Type) -> Option<Sort> {
        if let Type::Declared(index) = ty { Some(self.table[*index].sort) } else { None }
    }

    /// A type with at most `depth` arrows or arrays inside each other.
    pub(super) fn ty(&mut self, depth: usize) -> Type {
        let any = if self.dialect == Dialect::StaticTs { 0 } else { 4 };
        let declared = if self.table.is_empty() { 0 } else { 8 };
        match self.dice.weighted(&[
            (4, 'n'),
            (2, 's'),
            (1, 'b'),
            (any, 'a'),
            (declared, 'd'),
            (3 * depth, 'f'),
            (2 * depth, '['),
        ]) {
            'n' => Type::Number,
            's' => Type::String,
            'b' => Type::Boolean,
            'a' => Type::Any,
            '[' => Type::Array(Box::new(self.ty(depth - 1))),
            'd' => Type::Declared(self.dice.below(self.table.len())),
            _ => self.function_type(depth - 1),
        }
    }

    pub(super) fn function_type(&mut self, depth: usize) -> Type {
        let params = (0..self.dice.pick(&[0, 1, 1, 2])).map(|_| self.ty(depth)).collect();
        Type::Function(params, Box::new(if self.dice.chance(15) { Type::Void } else { self.ty(depth) }))
    }

    /// The declared types that are below the one at `index`, itself among them.
    fn descendants(&self, index: usize) -> Vec<Type> {
        let declaration = &self.table[index];
        let root = declaration.parent.filter(|_| declaration.sort == Sort::Erased).unwrap_or(index);
        let up = |&child: &usize| {
            self.table[child]
                .parent
                .filter(|_| matches!(self.table[child].sort, Sort::Interface | Sort::Class))
        };
        let below = |&other: &usize| {
            other == index || std::iter::successors(Some(other), up).any(|above| above == root)
        };
        (0..self.table.len()).filter(below).map(Type::Declared).collect()
    }

    /// A type that is below `ty`. In SafeTS a function's parts must lose nothing, unless that is `lossy`.
    pub(super) fn below(&mut self, ty: &Type, lossy: bool) -> Type {
        match ty {
            Type::Any => {
                Some(self.ty(1)).filter(|ty| self.sort(ty) != Some(Sort::Erased)).unwrap_or(Type::Number)
            }
            Type::Declared(index) => {
                let all = self.descendants(*index);
                self.dice.pick(&all)
            }
            Type::Function(params, result) if lossy || self.dialect.is_fts() => {
                let params = params.iter().map(|param| self.above(param)).collect();
                Type::Function(params, Box::new(self.below(result, lossy)))
            }
            _ => ty.clone(),
        }
    }

    fn above(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Declared(index) if self.table[*index].sort == Sort::Interface && self.dice.chance(50) => {
                Type::Declared(self.table[*index].parent.unwrap_or(*index))
            }
            _ if self.dice.chance(30) => Type::Any,
            _ => ty.clone(),
        }
    }

    /// A type that only covariance puts below `ty`.
    pub(super) fn covariant(&mut self, ty: &Type) -> Option<Type> {
        match ty {
            Type::Declared(index) if self.table[*index].sort == Sort::Widened => {
                self.table[*index].parent.map(Type::Declared)
            }
            Type::Function(params, result) => Some(Type::Function(
                params.iter().map(|param| self.below(param, false)).collect(),
                result.clone(),
            )),
            Type::Array(element) => Some(Type::Array(Box::new(self.below(element, false)))),
            _ => None,
        }
        .filter(|lower| lower != ty)
    }

    pub(super) fn declarations(&mut self) -> String {
        (0..1 + self.dice.below(5)).map(|_| self.declaration()).collect()
    }

    fn declaration(&mut self) -> String {
        let typescript = usize::from(!self.dialect.is_fts());
        let sorts = [
            (6, Sort::Interface),
            (3 - 3 * typescript, Sort::Widened),
            (typescript, Sort::Erased),
            (3 * typescript, Sort::Class),
        ];
        let sort = self.dice.weighted(&sorts);
        let fits =
            |d: &Declaration| d.sort == Sort::Interface || (d.sort, sort) == (Sort::Class, Sort::Class);
        let parents: Vec<usize> = (0..self.table.len()).filter(|&index| fits(&self.table[index])).collect();
        let parent = self.dice.choose(parents).filter(|_| self.dice.chance(75));
        let sort = if parent.is_none() && sort != Sort::Class { Sort::Interface } else { sort };
        let members = parent.map(|parent| self.table[parent].members.clone()).unwrap_or_default();
        let (index, inherited) = (self.table.len(), members.len());
        let name = self.fresh(if sort == Sort::Class { "C" } else { "I" });
        self.table.push(Declaration { name: name.clone(), sort, parent, members });
        let parent = parent.map(|parent| self.table[parent].name.clone());
        match sort {
            Sort::Erased => format!("type {name} = {} & Erased;\n", parent.unwrap_or_default()),
            Sort::Widened => {
                let member = self.dice.below(inherited);
                let member = &mut self.table[index].members[member];
                (member.ty, member.method) = (Type::Any, false);
                format!("interface {name} {{ {} }}\n", self.signatures(index, 0))
            }
            _ => {
                for _ in 0..1 + self.dice.below(2) {
                    let method = self.dice.chance(30);
                    let (name, ty) = if method {
                        (self.fresh("m"), self.function_type(0))
                    } else {
                        (self.fresh("p"), self.ty(1))
                    };
                    self.table[index].members.push(Member { name, ty, method });
                }
                if sort == Sort::Class {
                    return self.class(index);
                }
                let extends = parent.map(|parent| format!(" extends {parent}")).unwrap_or_default();
                format!("interface {name}{extends} {{ {} }}\n", self.signatures(index, inherited))
            }
        }
    }

    fn signatures(&self, index: usize, from: usize) -> String {
        let each = self.table[index].members[from..].iter().map(|Member { name, ty, method }| match ty {
            Type::Function(params, result) if *method => {
                format!("{name}({}): {};", self.unnamed(params), self.spell(result))
            }
            _ => format!("{name}: {};", self.spell(ty)),
        });
        each.collect::<Vec<_>>().join(" ")
    }

    fn class(&mut self, index: usize) -> String {
        let Declaration { name, parent, members, .. } = self.table[index].clone();
        let parent = parent.map(|parent| self.table[parent].clone());
        let (heritage, inherited) = match parent {
            Some(parent) if parent.sort == Sort::Class => {
                (format!(" extends {}", parent.name), Some(parent.members.len()))
            }
            Some(parent) => (format!(" implements {}", parent.name), None),
            None => (String::new(), None),
        };
        let (mut params, mut passed, mut methods) = (Vec::new(), Vec::new(), String::new());
        for (place, member) in members.iter().enumerate() {
            let own = inherited.is_none_or(|inherited| place >= inherited);
            if !member.method {
                params.push(format!(
                    "{}{}: {}",
                    if own { "public " } else { "" },
                    member.name,
                    self.spell(&member.ty)
                ));
                passed.extend((!own).then_some(member.name.as_str()));
            } else if own || self.dice.chance(40) {
                methods += &format!(
                    "{}{}\n",
                    member.name,
                    self.function(&member.ty, Some(Type::Declared(index)), 1)
                );
            }
        }
        let body = inherited.map(|_| format!(" super({}); ", passed.join(", "))).unwrap_or_default();
        format!("class {name}{heritage} {{\nconstructor({}) {{{body}}}\n{methods}}}\n", params.join(", "))
    }
}
