//! Expressions of a given type.

use super::table::{Member, Sort, Type};
use super::{Dialect, Generator};

const NUMBERS: &[&str] = &["0", "1", "2", "3", "7", "10", "0.5", "2.25", "100"];
const STRINGS: &[&str] = &[r#""""#, r#""a""#, r#""bc""#, r#""12""#, r#""Hello""#];

impl Generator<'_> {
    /// An expression that may stand where `ty` is wanted.
    pub(super) fn expr(&mut self, ty: &Type, depth: usize) -> String {
        let holes = self.dialect == Dialect::ProdFts && self.dice.chance(15);
        if let Some(text) = (self.tempts || holes).then(|| self.temptation(ty, depth)).flatten() {
            self.tempts = false;
            return text;
        }
        if self.dice.chance(2) {
            let nullable = self.dialect.is_fts() || self.sort(ty).is_some();
            return if nullable && self.dice.chance(50) { "null" } else { "undefined" }.into();
        }
        if self.dialect == Dialect::SafeTs && self.dice.chance(12) {
            return self.through_any(ty, depth);
        }
        let lower = if self.dice.chance(60) { self.below(ty, false) } else { ty.clone() };
        self.exact(&lower, depth)
    }

    /// A conversion to `ty` that prodFTS allows and safeFTS does not, or that SafeTS would need a wrapper for.
    fn temptation(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let lower = if self.dialect.is_fts() { self.covariant(ty) } else { Some(self.below(ty, true)) };
        match (lower, ty) {
            (Some(lower), Type::Function(..)) if lower != *ty => Some(self.exact(&lower, depth)),
            _ if !self.dialect.is_fts() || *ty == Type::Any => None,
            (Some(lower), _) => Some(self.exact(&lower, depth)),
            _ if self.dice.chance(4) => Some(self.through_any(ty, depth)),
            _ if self.dice.chance(4) => {
                Some(format!("({} as {})", self.through_any(ty, depth), self.spell(ty)))
            }
            _ => None,
        }
    }

    /// An expression of type `any`, whose value is more often than not a `ty`.
    fn through_any(&mut self, ty: &Type, depth: usize) -> String {
        if self.dice.chance(if self.tempts { 70 } else { 12 }) || self.sort(ty) == Some(Sort::Erased) {
            return self.exact(&Type::Any, depth);
        }
        let lower = self.below(ty, false);
        format!("({} as any)", self.exact(&lower, depth))
    }

    /// An expression whose type is `ty` itself. Any operator in it is in parentheses.
    pub(super) fn exact(&mut self, ty: &Type, depth: usize) -> String {
        let paths = self.paths();
        let held = self.dice.choose(paths.iter().filter(|(_, member)| member.ty == *ty && !member.method));
        let gives =
            |(_, m): &&(String, Member)| matches!(&m.ty, Type::Function(_, result) if **result == *ty);
        match (held, self.dice.choose(paths.iter().filter(gives))) {
            (_, Some((callee, member))) if depth > 0 && self.dice.chance(35) => {
                self.call(callee, &member.ty, depth - 1)
            }
            (Some((path, _)), _) if self.dice.chance(65) => path.clone(),
            _ => self.introduction(ty, depth),
        }
    }

    /// The variables in scope and their members, each with whether it is a method. Its name is empty if it
    /// cannot be assigned to.
    pub(super) fn paths(&self) -> Vec<(String, Member)> {
        let mut paths = Vec::new();
        for variable in &self.scope {
            let name = if variable.mutable { variable.name.clone() } else { String::new() };
            paths.push((variable.name.clone(), Member { name, ty: variable.ty.clone(), method: false }));
            if let Type::Array(element) = &variable.ty {
                let push = Type::Function(vec![Type::clone(element)], Box::new(Type::Number));
                for (path, ty, method) in [("[0]", Type::clone(element), false), (".push", push, true)] {
                    paths
                        .push((format!("{}{path}", variable.name), Member { name: path.into(), ty, method }));
                }
            }
            if let Type::Declared(index) = variable.ty {
                let members = self.table[index].members.iter();
                paths.extend(
                    members.map(|member| (format!("{}.{}", variable.name, member.name), member.clone())),
                );
            }
        }
        paths
    }

    pub(super) fn call(&mut self, callee: &str, ty: &Type, depth: usize) -> String {
        let Type::Function(params, _) = ty else { return callee.into() };
        let args: Vec<String> = params.iter().map(|param| self.expr(param, depth)).collect();
        format!("{callee}({})", args.join(", "))
    }

    fn introduction(&mut self, ty: &Type, depth: usize) -> String {
        let (compound, inner) = (depth > 0 && self.dice.chance(50), depth.saturating_sub(1));
        match ty {
            Type::Number | Type::String | Type::Boolean if compound => self.operation(ty, inner),
            Type::Number => self.dice.pick(NUMBERS).into(),
            Type::String => self.dice.pick(STRINGS).into(),
            Type::Boolean => self.dice.pick(&["true", "false"]).into(),
            Type::Void => "(undefined as void)".into(),
            Type::Any => compound.then(|| self.dynamic(inner, false)).flatten().unwrap_or_else(|| {
                let lower = Some(self.below(ty, false)).filter(|lower| lower != ty).unwrap_or(Type::Number);
                format!("({} as any)", self.exact(&lower, inner))
            }),
            Type::Function(..) => format!("(function {})", self.function(ty, None, inner).replace('\n', " ")),
            Type::Declared(index) => self.object(*index, depth),
            Type::Array(element) => format!("([{}] as {})", self.exact(element, inner), self.spell(ty)),
        }
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> String {
        let (own, number) = (|g: &mut Self| g.exact(ty, depth), |g: &mut Self| g.exact(&Type::Number, depth));
        match (ty, self.dice.below(5)) {
            (_, 0) => format!("({} ? {} : {})", self.exact(&Type::Boolean, depth), own(self), own(self)),
            (_, 1) => format!("({} {} {})", own(self), self.dice.pick(&["&&", "||"]), own(self)),
            (Type::Number, 2) => format!("{}.length", self.exact(&Type::String, depth)),
            (Type::Number, _) => {
                format!("({} {} {})", own(self), self.dice.pick(&["+", "-", "*", "/", "%"]), own(self))
            }
            (Type::String, 2) => format!("`<${{{}}}>`", number(self)),
            (Type::String, _) => format!("({} + {})", own(self), self.dice.pick(STRINGS)),
            (_, 2) => {
                let compared = self.ty(0);
                format!("({} === {})", self.exact(&compared, depth), self.exact(&compared, depth))
            }
            _ => format!("({} {} {})", number(self), self.dice.pick(&["<", ">=", "!=="]), number(self)),
        }
    }

    fn object(&mut self, index: usize, depth: usize) -> String {
        let (declaration, ty) = (self.table[index].clone(), Type::Declared(index));
        let (mut parts, inner) = (Vec::new(), depth.saturating_sub(1));
        for Member { name, ty: wanted, method } in &declaration.members {
            let value = |g: &mut Self| match wanted {
                Type::Declared(_) | Type::Function(..) | Type::Array(_) | Type::Any if depth == 0 => {
                    format!("(undefined as {})", g.spell(wanted))
                }
                _ if g.dialect.is_fts() => g.exact(wanted, inner),
                _ => g.expr(wanted, inner),
            };
            match (declaration.sort, method) {
                (Sort::Class, true) => {}
                (Sort::Class, false) => parts.push(value(self)),
                (_, true) if depth == 0 => parts.push(format!("{name}{}", self.stub(wanted))),
                (_, true) => {
                    let this = Some(ty.clone()).filter(|_| !self.dialect.is_fts());
                    parts.push(format!("{name}{}", self.function(wanted, this, inner).replace('\n', " ")));
                }
                (_, false) => parts.push(format!("{name}: {}", value(self))),
            }
        }
        match declaration.sort {
            Sort::Class => format!("new {}({})", declaration.name, parts.join(", ")),
            _ => format!("({{ {} }} as {})", parts.join(", "), declaration.name),
        }
    }

    /// A computed access, or an access to an `any`: a read or a call, or else a `write`. The name is one of a
    /// member of the object, or of some other.
    pub(super) fn dynamic(&mut self, depth: usize, write: bool) -> Option<String> {
        let untyped = matches!(self.dialect, Dialect::ProdFts | Dialect::SafeTs);
        let arrays = self
            .scope
            .iter()
            .filter(|it| matches!(it.ty, Type::Array(_)))
            .map(|it| it.name.clone())
            .collect::<Vec<_>>();
        if let Some(array) = self.dice.choose(arrays).filter(|_| untyped && self.dice.chance(30)) {
            let (place, value) = (format!("({array} as any)"), self.exact(&Type::Any, depth));
            return Some(self.dice.pick(&[
                format!("{place}[1]"),
                format!("{place}.push({value})"),
                format!("({place}[0] = {value})"),
            ]));
        }
        let usable = |ty: &Type| {
            self.sort(ty).is_some_and(|sort| sort != Sort::Erased) || (untyped && *ty == Type::Any)
        };
        let objects: Vec<_> = self.scope.iter().filter(|variable| usable(&variable.ty)).cloned().collect();
        let object = self.dice.choose(objects).filter(|_| self.dialect != Dialect::StaticTs)?;
        let owner = match object.ty {
            Type::Declared(index) if self.dice.chance(75) => index,
            _ => self.dice.below(self.table.len()),
        };
        let Member { name, ty, method } = self.dice.pick(&self.table[owner].members);
        let place = match self.dice.below(2) {
            0 if untyped => format!("({} as any).{name}", object.name),
            _ => format!("{}[\"{name}\"]", object.name),
        };
        let operand = |g: &mut Self, ty: &Type| {
            let apt = g.dice.chance(75) && g.sort(ty) != Some(Sort::Erased);
            let ty = g.below(if apt { ty } else { &Type::Any }, false);
            g.exact(&ty, depth)
        };
        match &ty {
            _ if write && !method => Some(format!("{place} = {}", operand(self, &ty))),
            Type::Function(params, _) if untyped => {
                let args: Vec<String> = params.iter().map(|param| operand(self, param)).collect();
                Some(format!("{place}({})", args.join(", ")))
            }
            _ => Some(place),
        }
    }
}
