//! One file with the page's own stepper.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use kafka_driver::Document;
use serde_json::json;

use crate::{Trace, page};

const ENTRY: &str = "handout.js";
const STYLES: [&str; 4] = ["base.css", "code.css", "stepper.css", "heap.css"];
/// How a module names another. In the file, which has no folder, it goes through an import map.
const IMPORT: &str = " from \"./";

/// A web page that steps through `trace`, a run of `document`, and loads nothing.
pub fn html_trace(document: &Document, trace: &Trace) -> String {
    let language = document.language().map_or("kafka", |language| language.name());
    let data = json!({ "file": super::short_name(document), "language": language, "text": document.text(), "trace": trace });
    // In JSON a `<` can only be inside a string, where the escape means the same and cannot end the element.
    let data = data.to_string().replace('<', "\\u003c");
    let style: String = STYLES.into_iter().filter_map(page::file).collect();
    let head = format!(
        "<style>\n{style}</style>\n<script type=\"importmap\">{}</script>\n\
         <script type=\"module\">import \"kafka/{ENTRY}\";</script>\n\
         <script type=\"application/json\" id=\"data\">{data}</script>\n</head>",
        json!({ "imports": modules() })
    );
    page::file("handout.html").unwrap_or_default().replacen("</head>", &head, 1)
}

/// The entry module and all that it imports, each as an address that holds its text.
fn modules() -> BTreeMap<String, String> {
    let (mut modules, mut pending) = (BTreeMap::new(), vec![ENTRY]);
    while let Some(name) = pending.pop() {
        modules.entry(format!("kafka/{name}")).or_insert_with(|| {
            let text = page::file(name).unwrap_or_default();
            let code = text.lines().filter(|line| !line.contains("@import"));
            pending.extend(code.filter_map(|line| line.split_once(IMPORT)?.1.split('"').next()));
            let text = BASE64_STANDARD.encode(text.replace(IMPORT, " from \"kafka/"));
            format!("data:text/javascript;charset=utf-8;base64,{text}")
        });
    }
    modules
}
