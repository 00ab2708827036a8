//! The user's variables, wherever lowering has put them: in locals, in cells, in a closure or in the top-level object.

use kafka_core::{Address, Heap, Machine, Name, Value, brief};
use kafka_sources::generated::{CELL, FUNCTION, TOP, function_name, is_scope};

use rustc_hash::FxHashMap;

use super::Follower;
use crate::Document;

const THIS: &str = "this";

impl Follower<'_> {
    /// The variables in scope that have a value, with that in words: those of the innermost call, and then those of the
    /// top level.
    pub(super) fn variables(&self, machine: &Machine) -> Vec<(String, String)> {
        let heap = machine.heap();
        let (locals, mut all) = (self.calls.variables(machine), Vec::new());
        // Of two locals with one name the later is in scope, so that one takes the place of both.
        all.extend(locals.iter().filter_map(|(x, _)| locals.iter().rfind(|it| it.0 == *x)).cloned());
        match self.calls.this().and_then(|this| Some((this, heap.get(this)?.born))) {
            Some((this, class)) if class.as_str().starts_with(FUNCTION) => all.extend(fields(heap, this)),
            Some((this, class)) if !is_scope(class) => all.push((THIS.into(), Value::Address(this))),
            _ => {}
        }
        all.extend(
            fields(heap, Address(0)).filter(|_| heap.get(Address(0)).is_some_and(|top| top.born == TOP)),
        );
        let mut shown: Vec<(String, String)> = Vec::new();
        for (name, value) in all.into_iter().filter_map(|(name, value)| self.written(heap, name, value)) {
            if shown.iter().all(|it| it.0 != name) {
                shown.push((name, brief(&value, heap, self.document.words())));
            }
        }
        shown
    }

    /// The variable that a local or a field stands for, if the user wrote one, and it is no mere definition of a function.
    fn written(&self, heap: &Heap, name: Name, value: Value) -> Option<(String, Value)> {
        let (name, value) = match value {
            Value::Address(cell) if heap.get(cell)?.born.as_str().starts_with(CELL) => {
                fields(heap, cell).next()?
            }
            _ => (name, value),
        };
        let class = if let Value::Address(a) = value { heap.get(a).map(|object| object.born) } else { None };
        let is_definition = class.and_then(function_name).is_some_and(|own| name == own.as_str());
        let spelling = self.spellings.get_or_init(|| spellings(self.document)).get(&name)?;
        (!is_definition).then(|| (spelling.clone(), value))
    }
}

/// How the user has spelt each of their variables, and the receiver. A front-end may have added to a name to keep it apart.
fn spellings(document: &Document) -> FxHashMap<Name, String> {
    let Ok((parsed, checked)) = document.source() else { return FxHashMap::default() };
    let own = checked.variables().iter().filter_map(|x| {
        Some((
            x.name,
            document.text_at(x.span).filter(|text| !text.is_empty() && x.name.as_str().starts_with(text))?,
        ))
    });
    own.chain([(THIS.into(), if parsed.program.dialect.habits.is_python { "self" } else { THIS })])
        .map(|(name, text)| (name, text.to_owned()))
        .collect()
}

/// The fields of an object that have a value.
fn fields(heap: &Heap, object: Address) -> impl Iterator<Item = (Name, Value)> {
    let all = heap.get(object).into_iter().flat_map(|object| object.class.fields.iter().zip(&object.fields));
    all.filter_map(|(field, value)| Some((field.name, value.clone()?)))
}
