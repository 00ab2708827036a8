//! The tree that every checker reads and the interpreter runs.
//!
//! Variables are resolved: a use names its [`Binding`], so hoisting is settled before a checker starts, and
//! an environment is a table from bindings to types.

use std::ops::Range;
use std::rc::Rc;

use kafka_core::{Deep, Name, Span, grow};
pub(crate) use kafka_typescript::tree::{Binary, Binder, Ident};
use rustc_hash::FxHashSet;

use crate::syntax::library::Builtin;
use crate::syntax::types::{Ty, Types};
use crate::syntax::written::Written;

pub(crate) struct Program {
    pub text: Box<str>,
    pub body: Block,
    pub bindings: Vec<Binding>,
    /// The bindings of each scope, in the order of their slots.
    pub scopes: Vec<Vec<Var>>,
    pub types: Types,
    /// The interfaces that redeclare an inherited member, each with that parent. A checker compares the two.
    pub refinements: Vec<(Ident, Ty, Ty)>,
    /// The scopes of the file and of the functions that are in strict mode.
    pub strict: FxHashSet<ScopeId>,
    /// The place of each type that is written in a comment, with what it is the type of.
    pub comments: Vec<(Annotated, Span)>,
    /// It has types only if the fragment has refinements.
    pub written: Written,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Annotated {
    Variable(Var),
    /// The result of the function whose body has this scope.
    Result(ScopeId),
}

impl Program {
    pub fn binding(&self, var: Var) -> &Binding {
        &self.bindings[var.0]
    }

    pub fn name(&self, var: Var) -> Name {
        self.binding(var).name.name
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text[span.range().unwrap_or_default()]
    }

    /// Whether the key of a property is written in quotes.
    pub fn is_quoted(&self, key: Ident) -> bool {
        self.source(key.span).starts_with(['"', '\''])
    }

    /// The text at `span` for a message, where a long one is cut short.
    pub fn excerpt(&self, span: Span) -> String {
        let whole = self.source(span);
        let shown = whole[..whole.floor_char_boundary(32)].lines().next().unwrap_or_default();
        if shown.len() < whole.len() { format!("{}…", shown.trim_end()) } else { shown.to_owned() }
    }

    /// The line at which `span` starts, from 1.
    pub fn line(&self, span: Span) -> usize {
        1 + self.text[..span.range().unwrap_or_default().start].matches('\n').count()
    }

    /// The variables and the functions of the top level.
    pub fn globals(&self) -> Vec<Var> {
        let mut all = self.scopes[self.body.scope.0].clone();
        all.retain(|&var| self.binding(var).role != Role::Temporary);
        all.sort_by_key(|&var| self.binding(var).name.span);
        all
    }
}

/// An index into [`Program::bindings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub usize);

/// An index into [`Program::scopes`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId(pub usize);

#[derive(Clone)]
pub(crate) struct Binding {
    pub name: Ident,
    pub scope: ScopeId,
    pub slot: usize,
    pub role: Role,
    /// Where its type comes from, if not from the construct that binds it.
    pub origin: Option<Origin>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Variable(Binder),
    Parameter,
    Function,
    Class,
    This,
    /// Declared with `declare`, and so never defined.
    Ambient,
    /// Made by desugaring.
    Temporary,
}

#[derive(Clone)]
pub(crate) enum Origin {
    /// The first declaration of a variable.
    Declaration(Rc<Declaration>),
    Function(Rc<Function>),
    /// What a `for`-`of` loop goes through.
    Element(Rc<Expr>),
}

pub(crate) struct Block {
    pub scope: ScopeId,
    pub body: Vec<Stmt>,
}

impl Block {
    /// What its `return` statements give, at any depth but outside inner functions.
    pub fn returns<'p>(&'p self, out: &mut Vec<Option<&'p Expr>>) {
        for statement in &self.body {
            grow(|| match &*statement.kind {
                StmtKind::Return(value) => out.push(value.as_ref()),
                StmtKind::Block(block) | StmtKind::Switch(_, _, block) => block.returns(out),
                StmtKind::Loop(Loop { body, .. }) | StmtKind::Each(Each { body, .. }) => body.returns(out),
                StmtKind::Try(attempt) => attempt.blocks().for_each(|block| block.returns(out)),
                StmtKind::If(_, then, otherwise) => {
                    [then].into_iter().chain(otherwise).for_each(|b| b.returns(out))
                }
                _ => {}
            });
        }
    }
}

pub(crate) struct Stmt {
    pub kind: Deep<StmtKind>,
    pub span: Span,
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Self {
        Self { kind: Deep::new(kind), span }
    }
}

pub(crate) enum StmtKind {
    Expr(Expr),
    Declare(Rc<Declaration>),
    Function(Var, Rc<Function>),
    Class(Class),
    Block(Block),
    If(Expr, Block, Option<Block>),
    Loop(Loop),
    Each(Each),
    Throw(Expr),
    Try(Try),
    /// Each case says at which statement of the block it starts. `default` has no test.
    Switch(Expr, Vec<(Option<Expr>, usize)>, Block),
    Return(Option<Expr>),
    Break,
    Continue,
}

/// `var x: T = e`, or the same with `let` or `const`.
pub(crate) struct Declaration {
    pub var: Var,
    pub ty: Option<Ty>,
    pub init: Option<Expr>,
    pub span: Span,
}

/// `for`, `while` and `do`.
pub(crate) struct Loop {
    /// The first clause of a `for`. Each turn has its own copy of the variables in it.
    pub head: Block,
    pub test: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Block,
    pub tests_first: bool,
}

/// `for`-`in` and `for`-`of`.
pub(crate) struct Each {
    /// Whether it goes through the keys, and not the elements.
    pub is_keys: bool,
    /// The scope of each turn, which has the variable unless that is a `var`.
    pub scope: ScopeId,
    pub var: Var,
    pub subject: Rc<Expr>,
    pub body: Block,
}

pub(crate) struct Try {
    pub body: Block,
    /// Its variable is in the scope of its block.
    pub catch: Option<(Option<Var>, Block)>,
    pub finally: Option<Block>,
}

impl Try {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        [&self.body].into_iter().chain(self.catch.iter().map(|it| &it.1)).chain(&self.finally)
    }
}

pub(crate) struct Function {
    /// Its name in JavaScript, which may come from the variable that it is assigned to.
    pub name: Name,
    pub form: Form,
    /// Whether it is an expression with its name written in it.
    pub titled: bool,
    /// The variable by which a function expression names itself, if it does.
    pub own: Option<Var>,
    /// An arrow has none.
    pub this: Option<Var>,
    /// The variable that `arguments.length` stands for.
    pub count: Option<Var>,
    pub params: Vec<(Var, Option<Ty>)>,
    pub result: Option<Ty>,
    pub body: Block,
    /// Whether some `return` in it has an expression.
    pub returns_value: bool,
    /// The bindings made inside it, at any depth.
    pub locals: Range<usize>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Arrow,
    Method,
    Constructor,
}

pub(crate) struct Class {
    pub name: Ident,
    pub var: Var,
    pub parent: Option<Var>,
    pub implements: Vec<(Ident, Ty)>,
    /// The scope in which fields are initialised, and its `this`.
    pub instance: (ScopeId, Var),
    /// Parameter properties come first, as the compiler emits them.
    pub fields: Vec<Field>,
    pub constructor: Option<Rc<Function>>,
    pub methods: Vec<Rc<Function>>,
}

pub(crate) struct Field {
    pub name: Ident,
    pub ty: Option<Ty>,
    pub init: Option<Expr>,
}

pub(crate) struct Expr {
    pub kind: Deep<ExprKind>,
    pub span: Span,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind: Deep::new(kind), span }
    }

    /// Itself without the assertions and brackets that leave no trace in JavaScript.
    pub fn erased(&self) -> &Self {
        let mut e = self;
        while let ExprKind::Assert(_, inner) | ExprKind::Bracketed(inner) = &*e.kind {
            e = inner;
        }
        e
    }

    /// Its identity: the address of its form, which stays put while the tree lives.
    pub fn node(&self) -> Node {
        std::ptr::from_ref(&*self.kind)
    }
}

pub(crate) type Node = *const ExprKind;

/// In an object literal, the key whose value is the prototype.
pub(crate) const PROTO: &str = "__proto__";

pub(crate) enum ExprKind {
    Literal(Literal),
    /// A variable, or `this`.
    Var(Var),
    /// A name that nothing declares.
    Unbound(Name),
    /// A method is a property whose value is a function of [`Form::Method`].
    Object(Vec<(Ident, Expr)>),
    Array(Vec<Expr>),
    Function(Rc<Function>),
    /// A function or an object literal in parentheses, which hide the contextual type from it.
    Bracketed(Expr),
    Member(Expr, Ident),
    Index(Expr, Expr),
    Call(Expr, Vec<Expr>),
    /// A call of `console.log`, `Math.floor` or the like.
    Library(&'static Builtin, Vec<Expr>),
    New(Expr, Vec<Expr>),
    /// A call of the method, or without a name of the constructor, of the class `parent`, from `class`.
    Super {
        class: Var,
        parent: Var,
        this: Var,
        method: Option<Ident>,
        args: Vec<Expr>,
    },
    /// The place is a variable, a member or an index.
    Assign(Expr, Expr),
    Unary(Unary, Expr),
    Binary(Expr, Binary, Expr),
    Conditional(Expr, Expr, Expr),
    Assert(Ty, Expr),
    /// The first for its effect, or to be held in a temporary, and then the second.
    Sequence(Option<Var>, Expr, Expr),
    /// A call of a checker's run-time library, which no source program contains.
    Runtime(Runtime, Vec<Expr>),
}

#[derive(Clone)]
pub(crate) enum Literal {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    String(Rc<str>),
    /// A constructor of the library, after `instanceof`.
    Native(&'static Builtin),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Minus,
    Plus,
    Not,
    BitNot,
    Typeof,
    Void,
    /// The conversion of a template's substitution.
    Text,
}

/// The functions of `RT`. The types are those that the operands have statically.
#[derive(Clone)]
pub(crate) enum Runtime {
    /// `shallowTag(v, δ)`.
    ShallowTag(Ty),
    /// `checkAndTag(v, from, to)`.
    CheckAndTag { from: Ty, to: Ty },
    /// `readField(o, key)`.
    Read(Ty),
    /// `writeField(o, key, v)`.
    Write { object: Ty, value: Ty },
    /// `callMethod(o, key, args..)`.
    CallMethod(Ty, Vec<Ty>),
    /// `callFunction(f, args..)`, where `f` is of type `any`.
    CallFunction(Vec<Ty>),
}

impl Runtime {
    /// How many operands name the callee, which is found before the others run.
    pub fn selects(&self) -> Option<usize> {
        matches!(self, Self::CallMethod(..)).then_some(2)
    }
}

/// How JavaScript writes `op`, and how tightly it binds.
pub(crate) fn operator(op: Binary) -> (&'static str, u8) {
    match op {
        Binary::Coalesce => ("??", 3),
        Binary::Or => ("||", 3),
        Binary::And => ("&&", 4),
        Binary::BitOr => ("|", 5),
        Binary::BitXor => ("^", 6),
        Binary::BitAnd => ("&", 7),
        Binary::LooseEq => ("==", 8),
        Binary::LooseNe => ("!=", 8),
        Binary::Eq => ("===", 8),
        Binary::Ne => ("!==", 8),
        Binary::Lt => ("<", 9),
        Binary::Le => ("<=", 9),
        Binary::Gt => (">", 9),
        Binary::Ge => (">=", 9),
        Binary::Instanceof => ("instanceof", 9),
        Binary::In => ("in", 9),
        Binary::Shl => ("<<", 10),
        Binary::Shr => (">>", 10),
        Binary::UnsignedShr => (">>>", 10),
        Binary::Add => ("+", 11),
        Binary::Sub => ("-", 11),
        Binary::Mul => ("*", 12),
        Binary::Div => ("/", 12),
        Binary::Rem => ("%", 12),
        Binary::Pow => ("**", 13),
    }
}

/// The binary operators that are typed alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    /// `&&`, `||` and `??`, whose value is an operand.
    Choice,
    Equality,
    Order,
    /// `instanceof` and `in`.
    Inspection,
    Plus,
    Arithmetic,
}

impl Family {
    pub fn of(op: Binary) -> Self {
        match op {
            Binary::Coalesce | Binary::Or | Binary::And => Self::Choice,
            Binary::LooseEq | Binary::LooseNe | Binary::Eq | Binary::Ne => Self::Equality,
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => Self::Order,
            Binary::Instanceof | Binary::In => Self::Inspection,
            Binary::Add => Self::Plus,
            Binary::Sub | Binary::Mul | Binary::Div | Binary::Rem | Binary::Pow => Self::Arithmetic,
            Binary::BitOr | Binary::BitXor | Binary::BitAnd => Self::Arithmetic,
            Binary::Shl | Binary::Shr | Binary::UnsignedShr => Self::Arithmetic,
        }
    }
}

impl Unary {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Minus => "-",
            Self::Plus => "+",
            Self::Not => "!",
            Self::BitNot => "~",
            Self::Typeof => "typeof ",
            Self::Void => "void ",
            Self::Text => "${}",
        }
    }
}
