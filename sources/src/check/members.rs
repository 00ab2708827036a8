//! The members of a class, known before any body is checked; and the bodies that lowering writes itself.

use std::rc::Rc;

use kafka_core::{ABSENT, Diagnostic, ElementOp, FALLBACK, Field, Missing, Name, Op, SORT, Span, Ty, limits};
use rustc_hash::FxHashMap;

use super::Checker;
use super::generics::Scope;
use super::inference::Key;
use super::parameters::Given;
use crate::generated::{CALL, TOP, getter, setter};
use crate::syntax::{self, Function};
use crate::typed::{Class, Expr, ExprKind, Kind, Method, Signature, Statement, Type};

/// A class without its bodies, inherited members included.
#[derive(Clone)]
pub(super) struct Shape<'a> {
    pub name: Name,
    pub interface: bool,
    pub fields: Vec<Field<Type>>,
    pub elements: Option<Type>,
    pub methods: Vec<Member<'a>>,
    pub supertypes: Vec<Name>,
    /// For a class of the user's: its declaration, its parent, and what `new` does.
    pub source: Option<&'a syntax::Class>,
    pub parent: Option<Name>,
    pub construction: Construction,
    /// What its type parameters stand for.
    pub scope: Rc<Scope>,
    /// For an array that is a tuple, the type of each element.
    pub items: Option<Vec<Type>>,
}

/// What `new` does. Each parameter is described as a field: a name, a type and the place of its annotation.
#[derive(Clone)]
pub(super) enum Construction {
    /// Stores each argument in the field that its parameter is named after. The fields are in this order.
    Direct(Vec<Field<Type>>),
    /// Calls the constructor.
    General(Vec<Field<Type>>),
}

impl Construction {
    pub fn params(&self) -> &[Field<Type>] {
        let (Self::Direct(params) | Self::General(params)) = self;
        params
    }

    pub fn signature(&self, class: Name) -> Signature {
        Signature::new(self.params().iter().map(|param| param.ty), Type::Class(class))
    }
}

#[derive(Clone)]
pub(super) struct Member<'a> {
    pub name: Name,
    pub signature: Signature,
    pub body: Body<'a>,
    /// For the user's: the scope of its code, the parameters that it is given, and whether it has its own type
    /// parameters, none of which is known.
    pub scope: Rc<Scope>,
    pub given: Given,
    pub is_generic: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    /// The user's, as declared in this class.
    Source(&'a Function, Name),
    /// None: it is only a signature.
    Abstract,
    Get(Name),
    Set(Name),
    Elements(ElementOp),
    /// Sets an element, or adds one just past the end, as JavaScript does.
    Grow,
    /// Void. Its name says what a tag field holds, so that a cast can tell the members of a union apart.
    Mark,
}

impl<'a> Member<'a> {
    pub fn new(name: Name, signature: Signature, body: Body<'a>) -> Self {
        thread_local!(static NONE: Rc<Scope> = Rc::default());
        Self {
            name,
            signature,
            body,
            scope: NONE.with(Rc::clone),
            given: Given::default(),
            is_generic: false,
        }
    }

    pub fn mark(f: Name, tag: Type) -> Self {
        Self::new(
            format!("tag {f} = {}", tag.spell(&crate::Dialect::COMMON)).into(),
            Signature::new([], Type::VOID),
            Body::Mark,
        )
    }

    pub fn signature(name: Name, signature: Signature) -> Self {
        Self::new(name, signature, Body::Abstract)
    }

    /// `.f(): t` and `.f=(x: t): t`.
    pub fn accessors(f: Name, t: Type) -> [Self; 2] {
        [
            Self::new(
                getter(f.as_str().trim_start_matches(ABSENT).into()),
                Signature::new([], t),
                Body::Get(f),
            ),
            Self::new(
                setter(f.as_str().trim_start_matches(ABSENT).into()),
                Signature::new([t], t),
                Body::Set(f),
            ),
        ]
    }

    pub fn arity(&self) -> usize {
        self.signature.params().len()
    }

    pub fn source(&self) -> Option<&'a Function> {
        if let Body::Source(function, _) = self.body { Some(function) } else { None }
    }

    pub fn is_abstract(&self) -> bool {
        matches!(self.body, Body::Abstract | Body::Source(Function { body: None, .. }, _))
    }
}

impl<'a> Shape<'a> {
    pub fn new(name: Name) -> Self {
        Self {
            name,
            interface: false,
            fields: Vec::new(),
            elements: None,
            methods: Vec::new(),
            supertypes: Vec::new(),
            source: None,
            parent: None,
            construction: Construction::Direct(Vec::new()),
            scope: Rc::default(),
            items: None,
        }
    }

    /// As the core has it.
    pub fn sort(&self) -> &'static str {
        let own = self.methods.iter().rev().find_map(|m| m.name.as_str().strip_prefix(SORT));
        own.unwrap_or(if self.elements.is_some() { "array" } else { "object" })
    }

    pub fn kind(&self) -> Kind {
        match (self.source, &self.methods[..]) {
            _ if matches!(self.sort(), "tuple" | "sequence" | "pair") => Kind::Literal,
            (Some(_), _) if self.interface => Kind::Interface,
            (Some(_), _) => Kind::Class,
            _ if self.elements.is_some() => Kind::Array,
            _ if self.name == TOP || self.fields.iter().any(|field| field.late) => Kind::Scope,
            (_, [first, rest @ ..])
                if first.name == CALL
                    && rest.iter().all(|it| it.name.as_str().split('(').next() == Some(CALL)) =>
            {
                Kind::Function
            }
            _ => Kind::Literal,
        }
    }

    pub fn field(&self, name: Name) -> Option<&Field<Type>> {
        self.fields.iter().find(|field| field.name == name)
    }

    pub fn method(&self, name: Name, arity: usize) -> Option<&Member<'a>> {
        self.methods.iter().find(|member| member.name == name && member.arity() == arity)
    }

    /// Adds `member`, in the place of one with its name and arity.
    pub fn put(&mut self, member: Member<'a>) {
        match self.methods.iter_mut().find(|old| old.name == member.name && old.arity() == member.arity()) {
            Some(old) => *old = member,
            None => self.methods.push(member),
        }
    }

    /// The failure to find a method.
    pub fn missing(&self, name: Name, arity: usize) -> Missing {
        let near = self.methods.iter().filter(|member| member.name == name);
        let near = near.map(|m| kafka_core::Method::new(m.name, Vec::new(), m.signature.clone(), ()));
        Missing::new(&kafka_core::Class::new(self.name, Vec::new(), near.collect()), name, arity)
    }

    /// The class with these members and `methods` as their bodies.
    pub fn class(&self, methods: Vec<Method>) -> Class {
        let mut class =
            Class::new(self.name, if self.interface { Vec::new() } else { self.fields.clone() }, methods);
        (class.elements, class.supertypes) = (self.elements, self.supertypes.clone());
        class.span = self.source.map_or(Span::NONE, |source| source.name.span);
        class
    }

    /// A method whose body is not the user's. One that is only a signature calls itself: it has every result
    /// type, and never runs, because its class is never instantiated.
    pub fn generated_method(&self, member: &Member<'_>) -> Method {
        let (t, result) = (member.signature.params(), member.signature.result());
        let mut params: Vec<(Name, Span)> = match (member.source(), t.len()) {
            (Some(function), _) => {
                member.given.pick(&function.params).iter().map(|x| (x.name.name, x.name.span)).collect()
            }
            (None, 1) => vec![("x".into(), Span::NONE)],
            (None, arity) => (1..=arity).map(|n| (format!("x{n}").into(), Span::NONE)).collect(),
        };
        if let Body::Elements(ElementOp::Get | ElementOp::Set) | Body::Grow = member.body {
            params.iter_mut().zip(["index", "x"]).for_each(|(param, name)| param.0 = name.into());
        }
        let node = |kind, ty| Expr::new(kind, ty, Span::NONE);
        let args: Vec<Expr> = params.iter().zip(t).map(|(&(x, _), &t)| node(ExprKind::Var(x), t)).collect();
        let elements =
            |op, ty| node(ExprKind::Elements(op, self.elements.unwrap_or(Type::Any), args.clone()), ty);
        let body = match (member.body, args.as_slice()) {
            (Body::Mark, _) => Expr::void(Span::NONE),
            (Body::Get(f), _) if !self.interface => node(ExprKind::Read(f), result),
            (Body::Set(f), [x]) if !self.interface => node(ExprKind::Write(f, x.clone()), result),
            (Body::Elements(op @ ElementOp::Set), [_, x]) => {
                x.clone().after(vec![Statement::Effect(elements(op, Type::VOID))], Span::NONE)
            }
            (Body::Grow, [index, x]) => {
                let own =
                    |op, args, ty| node(ExprKind::Elements(op, self.elements.unwrap_or(Type::Any), args), ty);
                let is_next = node(
                    ExprKind::Op(Op::Eq, vec![index.clone(), own(ElementOp::Length, Vec::new(), Type::INT)]),
                    Type::BOOL,
                );
                let either = ExprKind::If(
                    is_next,
                    own(ElementOp::Push, vec![x.clone()], Type::VOID),
                    elements(ElementOp::Set, Type::VOID),
                );
                x.clone().after(vec![Statement::Effect(node(either, Type::VOID))], Span::NONE)
            }
            (Body::Elements(op @ ElementOp::Push), _) if result == Type::INT => {
                let length =
                    ExprKind::Elements(ElementOp::Length, self.elements.unwrap_or(Type::Any), Vec::new());
                node(length, result).after(vec![Statement::Effect(elements(op, Type::VOID))], Span::NONE)
            }
            (Body::Elements(op), _) => elements(op, result),
            _ => {
                let this = node(ExprKind::This, Type::Class(self.name));
                node(ExprKind::Call(this, member.name, member.signature.clone(), args), result)
            }
        };
        Method::new(member.name, params, member.signature.clone(), body)
    }
}

impl<'a> Checker<'a> {
    /// The members of a class whose declaration has been read.
    pub(super) fn shape(&self, class: Name) -> Rc<Shape<'a>> {
        self.shapes.get(&class).cloned().unwrap_or_else(|| Rc::new(Shape::new(class)))
    }

    pub(super) fn kinds(&self) -> FxHashMap<Name, Kind> {
        self.shapes
            .iter()
            .map(|(&name, shape)| (name, shape.kind()))
            .chain([(FALLBACK.into(), Kind::Scope)])
            .collect()
    }

    /// Adds a class's own members to those that it has inherited.
    pub(super) fn add_members(
        &mut self,
        shape: &mut Shape<'a>,
        fields: &'a [syntax::Field],
        methods: &'a [Function],
    ) {
        let mut names = fields.iter().map(|field| field.name).chain(methods.iter().map(|method| method.name));
        let room = limits::SOURCE_MEMBERS.saturating_sub(shape.fields.len() + shape.methods.len());
        if let Some(excess) = names.nth(room) {
            let limit = limits::SOURCE_MEMBERS;
            let message =
                format!("this is past the limit of {limit} members in a class or functions in a program");
            return self.refuse(Diagnostic::new(excess.span, message));
        }
        for (index, source) in fields.iter().enumerate() {
            if let Some(first) = fields[..index].iter().find(|other| other.name == source.name) {
                self.twice("field", source.name, first.name.span);
            }
            let t = self.written_or_inferred(source.ty.as_ref(), Key::Field(source.name.span));
            self.inference.open.extend(
                (source.ty.is_none() && self.discipline.infers_variables).then_some(source.name.span),
            );
            let mut field = Field::new(source.name.name, t);
            field.span = source.ty.as_ref().map_or(source.name.span, |t| t.span);
            self.index.iter_mut().for_each(|index| _ = index.fields.insert(field.span, source.name.span));
            self.note(source.name.span, field.ty, Some(source.name.span));
            match shape.fields.iter_mut().find(|inherited| inherited.name == field.name) {
                Some(inherited) if source.ty.is_some() => *inherited = field,
                Some(_) => {}
                None => shape.fields.push(field),
            }
        }
        for (index, method) in methods.iter().enumerate() {
            let same =
                |other: &&Function| other.name == method.name && other.params.len() == method.params.len();
            if let Some(first) = methods[..index].iter().find(same) {
                self.twice("method", method.name, first.name.span);
            }
            if method.params.len() != 1 {
                self.extension(method.name.span, "methods without exactly one parameter");
            }
            let signature =
                self.in_scope(&self.scope.with(&method.generics, &[]), |this| this.signature(method));
            for member in self.variants(method.name.name, method, &signature, shape.name) {
                self.note_member(method.name.span, shape, &member);
                shape.put(member);
            }
        }
    }

    /// Gives each public field its two accessors.
    pub(super) fn add_accessors(&mut self, shape: &mut Shape<'a>) {
        for field in shape.fields.clone() {
            if let Type::Exactly(..) = field.ty {
                shape.put(Member::mark(field.name, field.ty));
            }
            let name = field.name.as_str();
            let is_own = (self.scope.is_library && !name.contains([' ', '#'])) || name.starts_with(ABSENT);
            if let Some(&span) = self
                .names
                .public
                .get(&field.name)
                .filter(|_| !self.scope.is_library)
                .or(is_own.then_some(&Span::NONE))
            {
                self.extension(span, "public fields");
                Member::accessors(field.name, field.ty).into_iter().for_each(|member| shape.put(member));
            }
        }
    }

    /// Adds a class that has none of the user's code to the program.
    pub(super) fn generate(&mut self, shape: Shape<'a>) -> Name {
        let name = shape.name;
        self.spend(shape.methods.iter().map(|m| 3 + 2 * m.arity()).sum(), Span::NONE);
        let mut methods: Vec<Method> = shape.methods.iter().map(|m| shape.generated_method(m)).collect();
        if self.habits.is_python && self.names.is_wide && shape.elements.is_some() {
            methods
                .iter_mut()
                .filter(|m| m.name == "get" || m.name == "set")
                .for_each(super::arrays::count_from_the_end);
        }
        self.generated.push(shape.class(methods));
        self.shapes.insert(name, Rc::new(shape));
        name
    }
}
