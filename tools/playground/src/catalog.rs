//! What the page has to choose from: languages, semantics and programs.

use kafka_driver::{Bench, System};
use serde_json::{Value, json};

use crate::Gallery;

pub(crate) fn catalog(bench: &Bench, gallery: &Gallery) -> Value {
    let languages = bench.languages().iter().map(|language| (language.name(), language.extension()));
    let languages = languages.chain([("kafka", "kafka")]);
    let semantics = bench.systems().iter().enumerate().map(|(index, system)| {
        let language = if let System::Standalone(semantics) = system { semantics.language() } else { None };
        json!({ "name": system.name(), "title": system.title(), "paper": index < bench.paper().len(), "language": language })
    });
    json!({
        "languages": languages.clone().map(|(name, _)| name).collect::<Value>(),
        "extensions": languages.collect::<Value>(),
        "semantics": semantics.collect::<Value>(),
        "gallery": gallery.entries,
        "start": gallery.start,
    })
}
