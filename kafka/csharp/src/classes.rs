//! Classes, and the interfaces that make structural subtyping nominal (section 3.2).
//!
//! A class D that is used as a type gets an interface ID with D's methods, and every `C <: D` implements it.

use kafka_core::{Class, Diagnostic, Field, Method, Name, Subtyping, Type};

use crate::body::Body;
use crate::code::{Code, Form, Static, quote};
use crate::lines::Lines;
use crate::names::{Role, Scope};
use crate::unit::{Unit, overload};

impl Unit<'_> {
    /// The whole program, as the namespace `name`.
    pub fn namespace(&self, name: &str) -> Result<String, Diagnostic> {
        let (mut out, mut subtyping) = (Lines::default(), Subtyping::default());
        out.blank();
        out.open(format!("namespace {name}"));
        out.line("using global::KafKa;");
        let k = &self.program.classes;
        for class in k.iter() {
            let mut supertypes = self.interfaces.clone();
            supertypes.retain(|&d| subtyping.holds(k, Type::Class(class.name), Type::Class(d)));
            if supertypes.contains(&class.name) {
                self.interface(&mut out, class);
            }
            self.declare(&mut out, class, &supertypes)?;
        }
        self.main(&mut out)?;
        out.close();
        Ok(out.to_string())
    }

    fn interface(&self, out: &mut Lines, class: &Class) {
        out.blank();
        out.line(format!("[TypeOf(typeof({}))]", self.names.of(Role::Class, class.name)));
        out.open(format!("public interface {}", self.ty(Type::Class(class.name))));
        for m in &class.methods {
            out.line(format!("{};", self.head(&self.public_name(m), m, &mut Scope::default()).0));
        }
        out.close();
    }

    fn declare(&self, out: &mut Lines, class: &Class, supertypes: &[Name]) -> Result<(), Diagnostic> {
        let name = self.names.of(Role::Class, class.name);
        let base = class.elements.map_or_else(|| "Obj".to_owned(), |t| format!("Row<{}>", self.ty(t)));
        let interfaces: String = supertypes.iter().flat_map(|&d| [", ", self.ty(Type::Class(d))]).collect();
        out.blank();
        out.open(format!("public sealed class {name} : {base}{interfaces}"));
        self.state(out, class);
        if class.name != name {
            out.blank();
            out.line(format!("internal override string ClassName() => {};", quote(class.name.as_str())));
        }
        for m in &class.methods {
            self.method(out, class, "public", &self.public_name(m), m)?;
        }
        for m in &class.private {
            self.method(out, class, "internal", self.names.of(Role::Private, m.name), m)?;
        }
        for &d in supertypes {
            self.class(d).methods.iter().for_each(|wanted| self.bridge(out, class, d, wanted));
        }
        out.close();
        Ok(())
    }

    /// The fields and the constructor.
    fn state(&self, out: &mut Lines, class: &Class) {
        let spell = |field: &Field| (self.ty(field.ty), self.names.of(Role::Field, field.name));
        for field in &class.fields {
            let (t, f) = spell(field);
            out.line(if field.late { format!("Late<{t}> {f};") } else { format!("{t} {f};") });
        }
        let params: Vec<_> = class.parameters().map(spell).collect();
        if !params.is_empty() {
            let list: Vec<_> = params.iter().map(|(t, f)| format!("{t} {f}")).collect();
            out.blank();
            out.open(format!("public {}({})", self.names.of(Role::Class, class.name), list.join(", ")));
            params.iter().for_each(|(_, f)| out.line(format!("this.{f} = {f};")));
            out.close();
        }
    }

    fn method(
        &self,
        out: &mut Lines,
        class: &Class,
        access: &str,
        name: &str,
        m: &Method,
    ) -> Result<(), Diagnostic> {
        let mut scope = Scope::default();
        let (head, params) = self.head(name, m, &mut scope);
        out.blank();
        out.open(format!("{access} {head}"));
        out.line("Fuel.Spend();");
        let variables = m.params.iter().map(|param| param.0).zip(params).collect();
        Body::new(self, out, Some(class), scope, variables).compile(&m.body, m.signature.result(), m.span)?;
        out.close();
        Ok(())
    }

    /// C# matches an interface's method only by its exact signature. Where `class` has a subtype's instead, an
    /// explicit implementation forwards to it.
    fn bridge(&self, out: &mut Lines, class: &Class, d: Name, wanted: &Method) {
        let own = overload(class, wanted.name, wanted.arity(), wanted.signature.is_untyped());
        if own.signature != wanted.signature {
            let name = format!("{}.{}", self.ty(Type::Class(d)), self.public_name(wanted));
            let (head, params) = self.head(&name, wanted, &mut Scope::default());
            let call = self.invoke(&Code::new("this", Static::Exactly(class.name), Form::Fixed), own, params);
            out.blank();
            out.line(format!("{head} => {};", self.subsume(call, wanted.signature.result())));
        }
    }

    fn main(&self, out: &mut Lines) -> Result<(), Diagnostic> {
        out.blank();
        out.open("static class Program");
        for (number, style) in (1..).zip(&self.styles) {
            let words = style.words().map(quote).join(", ");
            out.line(format!("public static readonly Style Style{number} = new Style({words});"));
        }
        out.blank();
        out.open("public static dynamic Start()");
        if !self.interfaces.is_empty() {
            let types = self.interfaces.iter().map(|&d| format!("typeof({})", self.ty(Type::Class(d))));
            out.line(format!("Cast.Declare({});", types.collect::<Vec<_>>().join(", ")));
        }
        let main = &self.program.main;
        Body::new(self, out, None, Scope::default(), Vec::new()).compile(main, Type::Any, main.span())?;
        out.close();
        out.close();
        Ok(())
    }

    fn public_name(&self, m: &Method) -> String {
        self.names.method(m.name, m.signature.is_untyped())
    }

    /// `t2 name(t1 x, ..)`, and the parameters.
    fn head(&self, name: &str, m: &Method, scope: &mut Scope) -> (String, Vec<Code>) {
        let params = m.params.iter().zip(m.signature.params());
        let params: Vec<Code> = params
            .map(|((x, _), &t)| Code::new(scope.fresh(x.as_str()), Static::Of(t), Form::Fixed))
            .collect();
        let list: Vec<String> = params.iter().map(|x| format!("{} {x}", self.spell(x.ty))).collect();
        (format!("{} {name}({})", self.ty(m.signature.result()), list.join(", ")), params)
    }
}
