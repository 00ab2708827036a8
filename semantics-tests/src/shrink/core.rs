//! Shrinking core programs.

use kafka_core::{
    Cast, CastKind, Class, Expr, ExprKind, Literal, Name, Origin, Program, Signature, Type, Value, grow,
};

use super::{CLASS, Case, Edit, LINE};

impl Case for Program {
    const EXTENSION: &'static str = "kafka";

    fn text(&self) -> String {
        self.to_string()
    }

    fn size(&self) -> usize {
        let class = |class: &Class| {
            let methods = class.methods.iter().chain(&class.private);
            let signatures: usize = methods.map(|m| LINE + signature_size(&m.signature)).sum();
            CLASS
                + signatures
                + LINE * (class.fields.len() + class.elements.iter().len())
                + class.supertypes.len()
        };
        let nodes = bodies(self).flat_map(nodes).map(|e| match e.kind() {
            ExprKind::Var(_) => 1,
            ExprKind::This => 2,
            ExprKind::Seq(..) | ExprKind::Let(..) => LINE,
            ExprKind::Call(.., at, _) => 3 + signature_size(at),
            ExprKind::Cast(cast, _) => {
                1 + type_size(cast.target) + usize::from(cast.kind != CastKind::Structural)
            }
            _ => 3,
        });
        self.classes.iter().map(|k| class(k)).sum::<usize>() + nodes.sum::<usize>()
    }

    fn edits(&self) -> Vec<Edit<Self>> {
        let mut edits: Vec<Edit<Self>> = Vec::new();
        for body in bodies(self) {
            let main = body.clone();
            edits.push(Box::new(move |p| p.main = main.clone()));
        }
        for class in self.classes.iter().rev() {
            class_edits(self, class, &mut edits);
        }
        let mut leaves = vec![ExprKind::This];
        let params = self.classes.iter().flat_map(|k| &k.methods).flat_map(|m| &m.params);
        params.map(|x| ExprKind::Var(x.0)).for_each(|x| leaves.extend((!leaves.contains(&x)).then_some(x)));
        let plain = self.classes.iter().filter(|class| class.parameters().next().is_none());
        leaves.extend(plain.map(|class| ExprKind::New(class.name, Vec::new())));
        let literals = [Literal::Int(0), Literal::Bool(true), Literal::String("".into()), Literal::Void];
        let literals = literals.into_iter().filter(|_| self.beyond_paper().is_some());
        leaves.extend(literals.map(|literal| ExprKind::Value(Value::Literal(literal))));
        for old in bodies(self).flat_map(nodes) {
            for by in leaves.iter().cloned().map(Expr::from).chain(simpler(old)) {
                let old = old.clone();
                edits.push(Box::new(move |p| rewrite(p, &|e| e.is(&old).then(|| by.clone()))));
            }
        }
        edits
    }
}

fn type_size(t: Type) -> usize {
    1 + usize::from(t != Type::Any)
}

fn signature_size(at: &Signature) -> usize {
    at.params().iter().map(|&t| type_size(t)).sum::<usize>() + type_size(at.result())
}

fn bodies(program: &Program) -> impl Iterator<Item = &Expr> {
    let methods = program.classes.iter().flat_map(|class| class.methods.iter().chain(&class.private));
    [&program.main].into_iter().chain(methods.map(|method| &method.body))
}

/// `root` and every expression inside it.
fn nodes(root: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![root];
    std::iter::from_fn(move || pending.pop().inspect(|e| pending.extend(e.parts())))
}

fn checked(e: Expr, t: Type) -> Expr {
    e.cast(Cast::new(CastKind::Structural, t, Origin::Check))
}

/// What might do instead of `e`: something inside it, or its form around less.
fn simpler(e: &Expr) -> Vec<Expr> {
    let mut found: Vec<Expr> = nodes(e).skip(1).take(12).cloned().collect();
    match e.kind() {
        ExprKind::Cast(cast, inner) => {
            found.push(checked(inner.clone(), cast.target));
            found.push(inner.clone().cast(Cast::new(cast.kind, Type::Any, cast.origin)));
        }
        ExprKind::Call(.., at, _) => found.push(checked(ExprKind::This.into(), at.result())),
        ExprKind::DynCall(..) => found.push(checked(ExprKind::This.into(), Type::Any)),
        ExprKind::Let(.., init, rest) => found.push(ExprKind::Seq(init.clone(), rest.clone()).into()),
        _ => {}
    }
    found
}

fn class_edits(program: &Program, class: &Class, edits: &mut Vec<Edit<Program>>) {
    let name = class.name;
    let others =
        program.classes.iter().map(|other| Type::Class(other.name)).filter(|&t| t != Type::Class(name));
    for by in [Type::Any].into_iter().chain(others) {
        edits.push(Box::new(move |p| replace_class(p, name, by)));
    }
    let mut change = |change: Box<dyn Fn(&mut Class)>| {
        edits.push(Box::new(move |p| one_class(p, name, &change)));
    };
    change(Box::new(|class| class.private.clear()));
    change(Box::new(|class| class.supertypes.clear()));
    change(Box::new(|class| class.elements = None));
    for (index, method) in class.methods.iter().enumerate() {
        change(Box::new(move |class| drop(class.methods.remove(index))));
        for place in 0..=method.arity() {
            change(Box::new(move |class| {
                let m = &mut class.methods[index];
                let params = m
                    .signature
                    .params()
                    .iter()
                    .enumerate()
                    .map(|(i, &t)| if i == place { Type::Any } else { t });
                let result = if place == m.arity() { Type::Any } else { m.signature.result() };
                m.signature = Signature::new(params, result);
                m.body = checked(ExprKind::This.into(), result);
            }));
        }
    }
    for m in class.methods.iter().map(|method| method.name) {
        edits.push(Box::new(move |p| classes(p, |class| class.methods.retain(|method| method.name != m))));
    }
    for (index, field) in class.fields.iter().enumerate() {
        let argument = class.parameters().position(|other| other.name == field.name);
        edits.push(Box::new(move |p| {
            one_class(p, name, &|class| _ = class.fields.remove(index));
            rewrite(p, &|e| match e.kind() {
                ExprKind::New(class, args) if *class == name => {
                    let kept = args.iter().enumerate().filter(|(i, _)| Some(*i) != argument);
                    Some(ExprKind::New(name, kept.map(|(_, e)| e.clone()).collect()).into())
                }
                _ => None,
            });
        }));
    }
}

fn classes(program: &mut Program, change: impl Fn(&mut Class)) {
    let copies = program.classes.iter().map(|class| {
        let mut class = Class::clone(class);
        change(&mut class);
        class
    });
    program.classes = copies.collect();
}

fn one_class(program: &mut Program, name: Name, change: &dyn Fn(&mut Class)) {
    classes(program, |class| {
        if class.name == name {
            change(class);
        }
    });
}

/// Replaces each expression for which `change` has a replacement, and goes on inside that.
fn rewrite(program: &mut Program, change: &dyn Fn(&Expr) -> Option<Expr>) {
    fn walk(e: &Expr, change: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
        grow(|| change(e).as_ref().unwrap_or(e).map(|_, part| walk(part, change)))
    }
    classes(program, |class| {
        class.methods.iter_mut().chain(&mut class.private).for_each(|m| m.body = walk(&m.body, change));
    });
    program.main = walk(&program.main, change);
}

/// Removes the class `name`, and has the type `by` stand in for it.
fn replace_class(program: &mut Program, name: Name, by: Type) {
    let swap = |t| if t == Type::Class(name) { by } else { t };
    program.classes = program.classes.iter().filter(|k| k.name != name).map(|k| Class::clone(k)).collect();
    classes(program, |class| {
        class.supertypes.retain(|&supertype| supertype != name);
        class.elements = class.elements.map(swap);
        class.fields.iter_mut().for_each(|field| field.ty = swap(field.ty));
        class.methods.iter_mut().chain(&mut class.private).for_each(|m| m.signature = m.signature.map(swap));
    });
    rewrite(program, &|e| {
        let kind = match (e.kind().clone(), by) {
            (ExprKind::New(class, args), Type::Class(other)) if class == name => ExprKind::New(other, args),
            (ExprKind::Call(e, m, at, args), _) => ExprKind::Call(e, m, at.map(swap), args),
            (ExprKind::Cast(cast, e), _) => {
                ExprKind::Cast(Cast::new(cast.kind, swap(cast.target), cast.origin), e)
            }
            (ExprKind::Let(x, t, init, rest), _) => ExprKind::Let(x, swap(t), init, rest),
            (ExprKind::If(t, test, yes, no), _) => ExprKind::If(swap(t), test, yes, no),
            (ExprKind::Catch(exit, t, body), _) => ExprKind::Catch(exit, swap(t), body),
            _ => return None,
        };
        Some(kind.into())
    });
}
