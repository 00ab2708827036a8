//! Dataclasses, enumerations and properties.

use kafka_core::{SORT, Span};
use kafka_sources::front::build::{assign, block, declare, own_field, quote, quoted, string, var};
use kafka_sources::syntax::{Class, Expr, ExprKind, Function, Ident, Param};

use super::Respeller;
use super::statics::global;
use crate::tree::{self as py, Def, StmtKind};
use crate::{Result, refusals as no};

impl Respeller<'_> {
    pub(super) fn is_property(&self, def: &Def) -> bool {
        self.accessor(def).is_some()
    }

    /// The name in the tree of a property's getter or setter.
    pub(super) fn accessor(&self, def: &Def) -> Option<Ident> {
        let end = def.decorators.iter().find_map(|decorator| match &*decorator.kind {
            py::ExprKind::Attribute(_, word) if word.name == "setter" => Some("="),
            _ => (self.word(decorator) == Some("property")).then_some(""),
        });
        end.map(|end| Ident::new(format!(".{}{end}", self.member(def.name).name), def.name.span))
    }

    pub(super) fn is_dataclass(&self, source: &py::Class) -> Result<bool> {
        for decorator in &source.decorators {
            match &*decorator.kind {
                py::ExprKind::Call(head, options) if self.word(head) == Some("dataclass") => {
                    let other = options.iter().find(|option| {
                        option.keyword.is_none_or(|it| it.name != "frozen" && it.name != "slots")
                    });
                    return other.map_or(Ok(true), |option| Err(no::DATACLASS_OPTIONS.at(option.value.span)));
                }
                _ if self.word(decorator) == Some("dataclass") => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    /// The parameter for the field `name: ty = value` of a dataclass.
    pub(super) fn data_field(
        &mut self,
        name: Ident,
        ty: &py::Expr,
        value: Option<&py::Expr>,
    ) -> Result<Param> {
        let mut param = Param::new(name, Some(self.ty(ty)?));
        let value = match value.map(|value| (value, &*value.kind)) {
            Some((_, py::ExprKind::Call(head, options))) if self.word(head) == Some("field") => {
                match &options[..] {
                    [py::Argument { keyword: Some(word), value }] if word.name == "default" => Some(value),
                    [py::Argument { keyword: Some(word), value }] if word.name == "default_factory" => {
                        param.default = Some(self.call(value, &[], value.span)?.at(value.span));
                        None
                    }
                    _ => return Err(no::DATACLASS_OPTIONS.at(head.span)),
                }
            }
            _ => value,
        };
        value.iter().try_for_each(|value| self.default_value(&mut param, value))?;
        Ok(param)
    }

    /// Gives a dataclass its constructor for `params`, and says that it is shown and compared by its fields.
    pub(super) fn finish_dataclass(&mut self, class: &mut Class, params: Vec<Param>) {
        let span = class.name.span;
        let mut body: Vec<Expr> =
            params.iter().map(|param| assign(own_field(param.name), var(param.name))).collect();
        body.extend(
            class
                .methods
                .iter()
                .any(|m| m.name.name == "__post_init__")
                .then(|| quote("this.__post_init__()", [], span)),
        );
        class
            .constructor
            .get_or_insert_with(|| Function::new(class.name, params, None, Some(block(body, span))));
        class.methods.append(
            &mut quoted(&format!("fn `{SORT}record`(): void {{}} #present(0)"), Vec::new(), span).functions,
        );
    }

    /// A class that extends `Enum`. Its members are top-level variables, as is the list of them.
    pub(super) fn enumeration(&mut self, source: &py::Class, main: &mut Vec<Expr>) -> Result<Class> {
        let (name, span) = (source.name.name, source.name.span);
        let text = format!(
            "class `{name}` {{ name: string  value: any  __str__(): string {{ \"{name}.\" + this.name }}
                __repr__(): string {{ \"<{name}.\" + this.name + \": \" + #repr(this.value) + \">\" }} }} void"
        );
        let (mut class, mut members) = (quoted(&text, Vec::new(), span).classes.remove(0), Vec::new());
        self.attributes.extend(["name", "value"].map(kafka_core::Name::new));
        self.methods.insert("__repr__".into());
        for statement in source.body.iter().filter(|statement| !statement.is_filler()) {
            match &*statement.kind {
                StmtKind::Assign(targets, value) if let Some(member) = targets[0].ident() => {
                    let is_auto = matches!(&*value.kind, py::ExprKind::Call(head, _) if self.word(head) == Some("auto"));
                    let value = if is_auto {
                        kafka_sources::front::build::int(members.len() as i64 + 1, value.span)
                    } else {
                        self.expr(value)?
                    };
                    let object =
                        ExprKind::New(source.name, vec![string(member.name.as_str(), member.span), value]);
                    main.push(declare(global(name, member), None, object.at(statement.span)));
                    members.push(var(global(name, member)));
                }
                StmtKind::Def(def) => {
                    let method = self.function(def, def.params.first().map(|this| this.name))?;
                    class.methods.retain(|own| own.name != method.name);
                    class.methods.push(named(method, self.accessor(def)));
                }
                _ => return Err(no::CLASS_STATEMENTS.at(self.first_line(statement.span))),
            }
        }
        main.push(declare(members_of(source.name), None, ExprKind::Array(members).at(Span::NONE)));
        self.classes.enumerations.insert(name);
        self.classes.initialised.insert(name);
        Ok(class)
    }
}

pub fn members_of(enumeration: Ident) -> Ident {
    Ident::new(format!("members of {}", enumeration.name), enumeration.span)
}

pub fn named(mut function: Function, name: Option<Ident>) -> Function {
    function.name = name.unwrap_or(function.name);
    function
}
