//! C# identifiers for KafKa's names, which may be any text.

use std::collections::HashMap;

use kafka_core::text::{Namer, among};
use kafka_core::{Name, Program};

/// Ends the name of an untyped method, and of no other member, so that `dynamic` finds nothing else.
/// The runtime knows it as `Method.Untyped`.
const UNTYPED: &str = "_dyn";

/// C# allows 512 characters.
const LONGEST: usize = 300;

const KEYWORDS: &str = "abstract as async await base bool break byte case catch char checked class const continue \
    decimal default delegate do double dynamic else enum event explicit extern false finally fixed float for \
    foreach from global goto if implicit in int interface internal is lock long nameof namespace new null object \
    operator out override params partial private protected public readonly ref return sbyte sealed short sizeof \
    stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using \
    var virtual void volatile when where while yield _ __arglist __makeref __reftype __refvalue";

/// The types that compiled code mentions, and the members that its classes inherit.
const RUNTIME: &str = "Cast DynOp Fuel Late Obj Op Program Row Style TypeOf TypeOfAttribute Unit \
    ClassName Elements Innermost GetElement SetElement PushElement PopElement CountElements \
    Equals Finalize GetHashCode GetType MemberwiseClone ReferenceEquals ToString";

/// Identifiers that are all different.
pub struct Scope(Namer);

impl Default for Scope {
    fn default() -> Self {
        Self(Namer::new(|stem, n| format!("{stem}{}", n + 1)))
    }
}

impl Scope {
    /// A new identifier, as like `hint` as may be.
    pub fn fresh(&mut self, hint: &str) -> String {
        self.0.fresh(&identifier(hint)).to_string()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.count()
    }
}

/// `text` in ASCII letters, digits and underscores, and with no meaning yet.
fn identifier(text: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_ascii() => "_".to_owned(),
        _ => format!("u{:04X}", u32::from(c)),
    };
    let mut name: String = text.chars().map(spell).collect();
    name.truncate(LONGEST);
    if name.chars().next().is_none_or(|c| c.is_ascii_digit()) {
        name.insert(0, '_');
    }
    if among(&name, KEYWORDS) || among(&name, RUNTIME) || name.ends_with(UNTYPED) {
        name.push('_');
    }
    name
}

/// What a name names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Class,
    Interface,
    Method,
    Private,
    Field,
}

/// The identifiers of a program's types and members. They share one scope, since C# lets no member have the name
/// of another, or of its class.
pub struct Names(HashMap<(Role, Name), String>);

impl Names {
    pub fn new(program: &Program, interfaces: &[Name]) -> Self {
        let k = &program.classes;
        let wanted = (k.iter().map(|c| (Role::Class, c.name)))
            .chain(interfaces.iter().map(|&name| (Role::Interface, name)))
            .chain(k.iter().flat_map(|c| &c.methods).map(|m| (Role::Method, m.name)))
            .chain(k.iter().flat_map(|c| &c.private).map(|m| (Role::Private, m.name)))
            .chain(k.iter().flat_map(|c| &c.fields).map(|f| (Role::Field, f.name)));
        let (mut scope, mut names) = (Scope::default(), HashMap::new());
        for (role, name) in wanted {
            let prefix = if role == Role::Interface { "I" } else { "" };
            names.entry((role, name)).or_insert_with(|| scope.fresh(&format!("{prefix}{name}")));
        }
        Self(names)
    }

    /// The identifier of something that the program declares.
    pub fn of(&self, role: Role, name: Name) -> &str {
        &self.0[&(role, name)]
    }

    /// The identifier of a typed or an untyped method. A dynamic call may name one that no class declares.
    pub fn method(&self, name: Name, untyped: bool) -> String {
        let suffix = if untyped { UNTYPED } else { "" };
        match self.0.get(&(Role::Method, name)) {
            Some(known) => format!("{known}{suffix}"),
            None => format!("{}{UNTYPED}{suffix}", identifier(name.as_str())),
        }
    }
}
