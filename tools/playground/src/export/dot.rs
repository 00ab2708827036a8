//! The heap for Graphviz.

use std::collections::BTreeMap;

use kafka_core::Heap;

use crate::view::{ObjectView, Wrapping};

/// Graphviz cannot lay out a graph much larger, nor anybody read it.
const MOST_OBJECTS: usize = 500;

/// `heap` as a graph in which an object shares a frame with its wrappers. Of a very
/// large heap it has the oldest objects, and a caption that says so.
pub fn dot_heap(heap: &Heap) -> String {
    let (mut families, mut edges) = (BTreeMap::<usize, Vec<String>>::new(), Vec::new());
    for (a, object) in heap.iter().take(MOST_OBJECTS) {
        let object = ObjectView::new(a, object);
        let cast = object.cast.as_ref().map(|cast| format!("  {cast}")).unwrap_or_default();
        let mut label = format!("{}\\l", escape(&format!("{a}: {}{cast}", object.class)));
        for slot in &object.slots {
            match slot.target.filter(|&target| target < MOST_OBJECTS) {
                Some(target) => {
                    edges.push(format!("  {a} -> a{target} [label=\" {}\"];\n", escape(&slot.name)))
                }
                None => label += &format!("{} = {}\\l", escape(&slot.name), escape(&slot.value)),
            }
        }
        if object.more > 0 {
            label += &format!("and {} more\\l", object.more);
        }
        let (family, style) = match object.wrapping {
            Some(Wrapping { inner, innermost }) => {
                edges.push(format!("  {a} -> a{inner} [label=\" that\", style=dashed];\n"));
                (innermost, ", style=\"rounded,dashed\"")
            }
            None => (a.0, ""),
        };
        families.entry(family).or_default().push(format!("{a} [label=\"{label}\"{style}];"));
    }
    let mut graph =
        "digraph heap {\n  node [shape=box, fontname=\"monospace\"];\n  edge [fontname=\"monospace\"];\n"
            .to_owned();
    for (family, nodes) in families {
        graph += &match nodes.as_slice() {
            [alone] => format!("  {alone}\n"),
            _ => format!(
                "  subgraph cluster_a{family} {{\n    color=gray;\n    {}\n  }}\n",
                nodes.join("\n    ")
            ),
        };
    }
    graph.extend(edges);
    if heap.len() > MOST_OBJECTS {
        graph += &format!("  label=\"the first {MOST_OBJECTS} of {} objects\";\n", heap.len());
    }
    graph + "}\n"
}

/// `text` inside a quoted label, where Graphviz reads backslash escapes and HTML entities.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, "\u{fffd}")
}
