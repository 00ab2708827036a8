//! What the source tree allows or tells apart, and a real language does not.

use kafka_core::{Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::build::statements;
use super::{Census, Hierarchy};
use crate::generated::CALL;
use crate::syntax::{Class, Expr, ExprKind, Function, Ident, Part, Program};

/// The first expression of `program` that passes `test`.
pub fn find(program: &Program, test: impl Fn(&ExprKind) -> bool) -> Option<Span> {
    let mut found: Option<Span> = None;
    program.walk(&mut |part| match part {
        Part::Expr(e) if test(&e.kind) => found = Some(found.map_or(e.span, |first| first.min(e.span))),
        _ => {}
    });
    found
}

/// A call of `get`, `set` or `call` that can only reach the method which lowering gives an array or a function.
pub fn lowered_member(program: &Program, census: &Census) -> Option<Span> {
    let is_own = |m| {
        program.dialect.habits.library.is_some_and(|it| it.has(format!(".own {m}").into()))
            && crate::is_wide(program).is_some()
    };
    let is_lowered = |m: Name| {
        (census.makes_arrays && (m == "get" || m == "set") && !is_own(m))
            || (census.has_functions && m == CALL)
    };
    find(
        program,
        |kind| matches!(kind, ExprKind::Call(_, m, _) if is_lowered(m.name) && !census.declares(m.name)),
    )
}

/// Each method that has the name of an ancestor's and another number of parameters, with its class and that one.
pub fn reshaped_overrides(classes: &[Class]) -> Vec<(usize, &Function, &Function)> {
    let (hierarchy, mut found) = (Hierarchy::new(classes), Vec::new());
    for (index, class) in classes.iter().enumerate() {
        for method in &class.methods {
            let mut arities = FxHashSet::from_iter([method.params.len()]);
            let inherited = hierarchy.rivals(class, method.name.name).flat_map(|ancestor| &ancestor.methods);
            let others =
                inherited.filter(|other| other.name == method.name && arities.insert(other.params.len()));
            found.extend(others.map(|other| (index, method, other)));
        }
    }
    found
}

/// A member that is a field in one class and a method in that class or an ancestor, or the other way round.
pub fn field_beside_method(classes: &[Class]) -> Option<Ident> {
    let hierarchy = Hierarchy::new(classes);
    classes.iter().find_map(|class| {
        super::member_names(class).find(|&name| {
            let line = || hierarchy.rivals(class, name.name).chain([class]);
            line().any(|k| k.fields.iter().any(|f| f.name == name))
                && line().any(|k| k.methods.iter().any(|m| m.name == name))
        })
    })
}

/// A class, or with `functions` a top-level function too, that a top-level statement reaches through calls and
/// constructors although its definition comes later in the text.
pub fn early_use(program: &Program, functions: bool) -> Option<Span> {
    let mut definitions: FxHashMap<Name, (Span, Vec<&Expr>)> = FxHashMap::default();
    for function in &program.functions {
        let place = if functions { function.name.span } else { Span::new(0, 0) };
        definitions.insert(function.name.name, (place, function.body.iter().collect()));
    }
    for class in &program.classes {
        let code =
            class.fields.iter().flat_map(|f| &f.init).chain(class.constructor.iter().flat_map(|c| &c.body));
        definitions.insert(class.name.name, (class.name.span, code.collect()));
    }
    let is_later = |definition: Span, place: Span| {
        definition != Span::NONE && place < definition && !place.contains(definition)
    };
    let later_parent = |class: &Class| {
        class.extends.filter(|p| definitions.get(&p.name).is_some_and(|d| is_later(d.0, p.span)))
    };
    if let Some(parent) = program.classes.iter().find_map(later_parent) {
        return Some(parent.span);
    }
    for statement in statements(&program.main) {
        let mut pending = vec![statement];
        while let Some(e) = pending.pop() {
            let name = match &*e.kind {
                ExprKind::Function(_) | ExprKind::Object(..) => continue,
                ExprKind::New(class, _) => Some(class.name),
                ExprKind::Apply(callee, _) if let ExprKind::Var(f) = *callee.kind => Some(f),
                _ => None,
            };
            match name.and_then(|name| definitions.remove(&name)) {
                Some((definition, _)) if is_later(definition, statement.span) => return Some(e.span),
                Some((_, code)) => pending.extend(code),
                None => {}
            }
            e.parts(&mut |part| pending.extend(if let Part::Expr(e) = part { Some(e) } else { None }));
        }
    }
    None
}

/// A word whose ligature makes it another name than one that is also in `text`, though we read them as one.
pub fn ligature(text: &str) -> Option<Span> {
    let words = || text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let plain: FxHashSet<&str> =
        if text.contains(|c| matches!(c, 'ﬀ'..='ﬆ')) { words().collect() } else { return None };
    let twin = |word: &&str| {
        Some(kafka_core::text::without_ligatures(word))
            .is_some_and(|twin| twin != *word && plain.contains(&*twin))
    };
    let word = words().find(twin)?;
    let start = word.as_ptr() as usize - text.as_ptr() as usize;
    Some(Span::new(start, start + word.len()))
}

/// Fails if the program has a field that is preset, which only Python spells.
pub fn no_presets(language: &str, program: &Program) -> Result<(), Diagnostic> {
    match program.classes.iter().flat_map(|class| &class.fields).find(|field| field.preset) {
        Some(field) => Err(super::unspellable(
            language,
            field.name.span,
            "a class attribute that a parent's constructor can see",
        )
        .help("set the field in `__init__`")),
        None => Ok(()),
    }
}

/// Whether `name` is in a list of a `library`'s names, whose first line says where they are from.
pub fn listed(library: &str, name: &str) -> bool {
    library.lines().skip(1).any(|line| kafka_core::text::among(name, line))
}
