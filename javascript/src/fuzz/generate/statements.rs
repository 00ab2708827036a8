//! Statements and functions.

use super::table::Type;
use super::{Dialect, Generator};

impl Generator<'_> {
    /// A statement, in a function that returns `result`.
    pub(super) fn statement(&mut self, result: Option<&Type>, depth: usize) -> String {
        let weights =
            [(8, 'v'), (depth, 'f'), (3, '='), (4, 'c'), (3, 'd'), (2, 'p'), (depth, 'i'), (depth / 2, 'l')];
        let made = match self.dice.weighted(&weights) {
            'f' => {
                let (name, ty) = (self.fresh("f"), self.function_type(1));
                let function = self.function(&ty, None, depth - 1);
                self.declare(&name, &ty, false);
                Some(format!("function {name}{function}\n"))
            }
            '=' => {
                let places = self.paths().into_iter().filter(|(_, m)| !m.method && !m.name.is_empty());
                self.dice.choose(places).map(|(place, member)| match member.ty {
                    Type::Number if self.dice.chance(40) => {
                        format!("{place}{};\n", self.dice.pick(&["++", " *= 2"]))
                    }
                    _ => format!("{place} = {};\n", self.expr(&member.ty, depth)),
                })
            }
            'c' => {
                let callees =
                    self.paths().into_iter().filter(|(_, member)| matches!(member.ty, Type::Function(..)));
                self.dice
                    .choose(callees)
                    .map(|(callee, member)| self.call(&callee, &member.ty, depth) + ";\n")
            }
            'd' => {
                let write = self.dialect != Dialect::SafeFts || self.computed_writes;
                self.dynamic(depth, write).map(|text| text + ";\n")
            }
            'p' => {
                let shown = self.paths().into_iter().filter(|(_, member)| !member.method);
                self.dice.choose(shown).map(|(path, _)| format!("console.log({path});\n"))
            }
            'i' => {
                let test = self.exact(&Type::Boolean, 1);
                let early = result.filter(|_| self.dice.chance(40));
                let then = self.scoped(|g| {
                    g.statement(result, depth - 1) + &early.map(|ty| g.exit(ty, 0)).unwrap_or_default()
                });
                Some(format!(
                    "if ({test}) {{\n{then}}} else {{\n{}}}\n",
                    self.scoped(|g| g.statement(result, depth - 1))
                ))
            }
            'l' => {
                let counter = self.fresh("i");
                let body = self.scoped(|g| {
                    g.declare(&counter, &Type::Number, false);
                    g.statement(result, depth - 1) + &g.statement(result, 0)
                });
                Some(format!("for (let {counter} = 0; {counter} < 3; {counter}++) {{\n{body}}}\n"))
            }
            _ => None,
        };
        made.unwrap_or_else(|| self.variable(depth))
    }

    fn variable(&mut self, depth: usize) -> String {
        let (name, ty, binder) =
            (self.fresh("v"), self.ty(1), self.dice.pick(&["var", "var", "let", "const"]));
        let inferred = self.dialect != Dialect::StaticTs && self.dice.chance(25);
        let text = match &ty {
            Type::Function(params, result) if inferred && **result != Type::Void => {
                let arrow = self.scoped(|g| {
                    let names: Vec<String> = params.iter().map(|_| g.fresh("x")).collect();
                    names.iter().zip(params).for_each(|(name, ty)| g.declare(name, ty, true));
                    format!(
                        "({}) => {{ {}return {}; }}",
                        names.join(", "),
                        g.prologue.replace('\n', " "),
                        g.exact(result, depth)
                    )
                });
                format!(": {} = {arrow}", self.spell(&ty))
            }
            _ if inferred => format!(" = {}", self.exact(&ty, depth)),
            _ => format!(": {} = {}", self.spell(&ty), self.expr(&ty, depth)),
        };
        self.declare(&name, &ty, binder != "const");
        format!("{binder} {name}{text};\n")
    }

    fn exit(&mut self, result: &Type, depth: usize) -> String {
        if *result == Type::Void {
            "return;\n".into()
        } else {
            format!("return {};\n", self.expr(result, depth))
        }
    }

    /// The parameters and the result of a function of type `ty`, which are declared, and then its `body`.
    fn with_body(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &Type) -> String) -> String {
        let Type::Function(params, result) = ty else { unreachable!("only a function has a body") };
        self.scoped(|g| {
            g.scope.retain(|variable| variable.name != "this");
            let declare = |ty| {
                let name = g.fresh("x");
                g.declare(&name, ty, true);
                format!("{name}: {}", g.spell(ty))
            };
            let params: Vec<String> = params.iter().map(declare).collect();
            format!("({}): {} {{{}}}", params.join(", "), g.spell(result), body(g, result))
        })
    }

    pub(super) fn function(&mut self, ty: &Type, this: Option<Type>, depth: usize) -> String {
        self.with_body(ty, |g, result| {
            this.iter().for_each(|this| g.declare("this", this, false));
            let statements: String = (0..g.dice.below(depth + 2).min(2 * depth))
                .map(|_| g.statement(Some(result), depth))
                .collect();
            let exit = g.exit(result, depth);
            format!("\n{}{statements}{exit}", g.prologue)
        })
    }

    /// A function that does nothing.
    pub(super) fn stub(&mut self, ty: &Type) -> String {
        self.with_body(ty, |_, _| String::new())
    }
}
