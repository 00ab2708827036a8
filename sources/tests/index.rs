//! The type and the definition at a place, in any file.

use kafka_core::{FileId, Span};
use kafka_sources::{Common, Language, index};

const TEXT: &str = "type N = int;
class A { f: N  m(x: N): A { this.f = x; this } }
class B extends A { n(): A { super.m(1) } }
fn twice(y: int): int { y + y }
var b = new B(2);
var o = new { g = true };
for (e: int in [1]) { print(fn (z) { z }(e), o.g, nowhere) };
twice(b.m(3).f)";

/// The last character of the first `text`.
fn end(text: &str) -> Span {
    let end = TEXT.find(text).expect(text) + text.len();
    Span::new(end - 1, end).in_file(FileId(3))
}

#[test]
fn each_name_has_its_type_and_its_definition() {
    let mut program = Common.parse(TEXT).expect("it parses").program;
    program.move_to(FileId(3));
    assert!(!format!("{program:?}").contains("FileId(0)"));
    let index = index(&program).expect("a type error is no refusal");
    for (place, ty, definition) in [
        ("f: N", "int", Some("type N")),
        ("this.f", "int", Some("A { f")),
        ("f = x", "int", Some("m(x")),
        ("x; this", "A", None),
        ("extends A", "A", Some("class A")),
        ("super.m", "(int) -> A", Some("N  m")),
        ("y +", "int", None),
        ("var b", "B", Some("var b")),
        ("new B", "B", Some("class B")),
        ("}(e", "int", Some("for (e")),
        ("{ z", "any", Some("fn (z")),
        ("o.g", "bool", Some("{ g")),
        ("nowhere", "any", None),
        ("\ntwice", "(int) -> int", Some("fn twice")),
        ("b.m", "(int) -> A", Some("N  m")),
        ("(3).f", "int", Some("A { f")),
    ] {
        let entry = index.at(end(place)).expect(place);
        assert_eq!((&*entry.ty, entry.definition.is_some()), (ty, definition.is_some()), "{place}");
        assert!(
            entry.definition.zip(definition).is_none_or(|(span, name)| span.contains(end(name))),
            "{place}"
        );
    }
    assert_eq!(index.at(end("this.f").in_file(FileId::MAIN)), None);
}
