//! The views, as the page gets them.
#![allow(clippy::unwrap_used)]

use std::sync::Arc;

use kafka_core::Diagnostic;
use kafka_driver::{Bench, Document, Runnable, Standalone, System, Verdict};
use kafka_litmus::suite;
use serde_json::{Value, json};

fn ask(language: &str, text: &str, mut question: Value) -> Value {
    (question["language"], question["text"]) = (language.into(), text.into());
    let kind = question["ask"].as_str().unwrap();
    let reply = kafka_playground::answer(&Bench::default(), question.to_string().as_bytes(), 5000);
    let mut reply: Value = serde_json::from_str(&reply).unwrap();
    if reply.get(kind).is_some() { reply[kind].take() } else { reply }
}

fn trace(text: &str, semantics: &str, step: u64) -> Value {
    ask("source", text, json!({ "ask": "trace", "semantics": semantics, "step": step }))
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}"))
}

fn frames(trace: &Value) -> impl Iterator<Item = &Value> {
    items(&trace["pages"]).iter().flat_map(|page| items(&page["frames"]))
}

/// The piece of `text` that the page would cut out for `extent`.
fn cut(text: &str, extent: &Value) -> String {
    let [from, to] = [0, 1].map(|end| extent[end].as_u64().unwrap() as usize);
    String::from_utf16(&text.encode_utf16().collect::<Vec<_>>()[from..to]).unwrap()
}

/// A derivation on one line, with `!` before the culprit.
fn outline(node: &Value) -> String {
    let premises: Vec<String> = items(&node["premises"]).iter().map(outline).collect();
    let sign = if node["culprit"] == true {
        "!"
    } else if node["holds"] == true {
        "+"
    } else {
        "-"
    };
    let premises = if premises.is_empty() { String::new() } else { format!(" [{}]", premises.join(", ")) };
    format!("{sign}{}{premises}", node["claim"].as_str().unwrap())
}

#[test]
fn annotations_are_found_in_the_editors_units() {
    for (language, text, any, types) in [
        ("source", "// ★😀\nclass Ä { m(x: Ä): any { x } }  \"😀\" as string", "any", &["Ä", "string"][..]),
        ("typescript", "\u{feff}let é: number[] = [1];", "any", &["number[]", "number"]),
        (
            "python",
            "#!/usr/bin/env python\ndef f(x: int) -> str:\n    return 'é'\nf(1)",
            "Any",
            &["int", "str"],
        ),
        ("thorn", "fun f(x: Int): dyn = x;\nf(1);", "dyn", &["Int"]),
        ("racket", "#lang typed/racket\n(define λx : Integer 1)\nλx", "Any", &["Integer"]),
    ] {
        let analysis = ask(language, text, json!({ "ask": "analysis", "semantics": ["racket"] }));
        let mut found: Vec<String> = items(&analysis["annotations"]).iter().map(|at| cut(text, at)).collect();
        found.sort_by_key(|found| types.iter().position(|t| t == found));
        assert_eq!(
            (analysis["any"].as_str().unwrap(), found),
            (any, types.iter().map(|&t| t.to_owned()).collect())
        );
    }
}

#[test]
fn each_cast_points_at_its_source() {
    let text = "class Ö {}  \"😀\"; new Ö() as any";
    let core =
        &ask("source", text, json!({ "ask": "analysis", "semantics": ["racket"] }))["columns"][0]["core"];
    let [cast] = items(&core["casts"]) else { panic!("{core}") };
    assert_eq!(cut(core["text"].as_str().unwrap(), &cast["at"]), "<|any|>");
    assert_eq!(cut(text, &cast["source"]), "new Ö() as any");
}

#[test]
fn premises_are_filled_in() {
    let l3 = suite()[2].text;
    let locals = "var x: int = 1; x = x + 1; [x][0]";
    for (text, semantics, redex, expected) in [
        (l3, "racket", "new F()", "New: a0 fresh, σ′(a0) = F{} ⊢ a0"),
        (
            l3,
            "racket",
            "<|E|> a2",
            "BehCast: σ(a2) = W1{a1}, names(E) = {m} ⊆ names(W1) = {m}, K′ = K W2, σ′(a3) = W2{a2} ⊢ a3",
        ),
        (
            l3,
            "racket",
            "a0.m:E->E(a3)",
            "Call: σ(a0) = F{}, m(x: E): E ∈ F, E <: E, E <: E ⊢ [a0/this, a3/x] x",
        ),
        (l3, "racket", "a4.that", "Read: σ(a4) = W3{a3}, its that is a3 ⊢ a3"),
        (l3, "racket", "<|D|> a6", "BehCast: σ(a6) = W4{a5} ⊬ names(D) = {n} ⊆ names(W4) = {m}"),
        (l3, "thorn", "<E> a1", "SubCast: σ(a1) = C{} ⊬ C <: E"),
        (locals, "thorn", "x", "Get: x holds 1 ⊢ 1"),
        (locals, "thorn", "1 + 1", "Op: δ(+, 1, 1) = 2 ⊢ 2"),
    ] {
        let trace = trace(text, semantics, 0);
        let found =
            frames(&trace).map(|frame| &frame["inference"]).find(|rule| rule["redex"] == redex).unwrap();
        let premises: Vec<&str> = items(&found["premises"]).iter().map(|p| p.as_str().unwrap()).collect();
        let end = found["gives"]
            .as_str()
            .map_or_else(|| format!("⊬ {}", found["failed"].as_str().unwrap()), |e| format!("⊢ {e}"));
        assert_eq!(format!("{}: {} {end}", found["rule"].as_str().unwrap(), premises.join(", ")), expected);
    }
}

#[test]
fn every_step_of_the_suite_has_its_rule_and_its_objects_under_every_translation() {
    let bench = Bench::default();
    let mut seen = 0;
    for (test, semantics) in
        suite().iter().flat_map(|test| bench.translations().map(move |s| (test, s.name())))
    {
        let trace = trace(test.text, semantics, 0);
        if trace["error"]["text"].as_str().is_some_and(|text| text.ends_with("rejects the program")) {
            continue;
        }
        for page in items(&trace["pages"]) {
            for frame in items(&page["frames"]).iter().filter(|frame| frame["step"] != trace["steps"]) {
                let place = format!("{} under {semantics}: {frame}", test.name);
                assert!(frame["term"]["redex"].is_array(), "{place}");
                assert!(frame["inference"]["gives"].as_str().is_some_and(|gives| gives != "…"), "{place}");
                let drawn: Vec<&Value> = items(&frame["heap"])
                    .iter()
                    .map(|i| &page["objects"][i.as_u64().unwrap() as usize])
                    .collect();
                let innermost = drawn.iter().filter_map(|object| object["wrapping"].get("innermost"));
                for address in items(&frame["active"]).iter().chain(innermost) {
                    assert!(drawn.iter().any(|object| object["address"] == *address), "{place}");
                }
                seen += 1;
            }
        }
    }
    assert!(seen > 500, "{seen}");
}

#[test]
fn a_derivation_marks_the_premise_that_fails() {
    let chain = |c: char| {
        (0..30)
            .map(|n| format!("class {c}{n} {{ m(x: any): {c}{0} {{ new {c}{0}() }} }} ", n + 1))
            .collect::<String>()
    };
    let far = format!("{}{} class A30 {{}} class B30 {{ z(x: any): any {{ x }} }}", chain('A'), chain('B'));
    let methods = |n| (0..n).map(|n| format!("m{n}(x: any): any {{ x }} ")).collect::<String>();
    let wide = format!("class A0 {{ {} }} class B0 {{ {} }}", methods(30), methods(31));
    for (classes, expected) in [
        (
            "class A0 { m(x: A0): A0 { x } } class B0 { m(x: B0): B0 { x } }",
            "+A0 <: B0 [+B0 <: A0 [+A0 <: B0, +B0 <: A0], +A0 <: B0]",
        ),
        (
            "class A0 { m(x: A0): any { <any> x } } class B0 { m(x: A0): B0 { this } }",
            "-A0 <: B0 [+A0 <: A0, !any <: B0]",
        ),
        (
            "class Q {} class A0 { m(x: A0): Q { new Q() } } class B0 { m(x: Q): Q { x } }",
            "-A0 <: B0 [-Q <: A0 [!Q has no m], +Q <: Q]",
        ),
        (&far, "-A8 <: B8 [-A30 <: B30 [!A30 has no z]]"),
        (&wide, "+any <: any, !A0 has no m30, +52 more]"),
    ] {
        let text = format!("{classes} <B0> new A0()");
        let report = ask(
            "kafka",
            &text,
            json!({ "ask": "cast", "semantics": "core", "cast": text.matches('<').count() - 1 }),
        );
        let outline = outline(&items(&report["met"])[0]["derivation"]);
        assert!(outline.contains(expected) && outline.len() < 1000, "{outline}");
    }
}

#[test]
fn a_cast_reports_the_run_that_it_stopped() {
    let text = "class A { m(x: A): A { x } } class B {}
                class F { f(x: any): A { x } }  new F().f(new A()); new F().f(new A()); new F().f(new B())";
    let core =
        &ask("source", text, json!({ "ask": "analysis", "semantics": ["racket"] }))["columns"][0]["core"];
    assert_eq!(cut(core["text"].as_str().unwrap(), &core["casts"][0]["at"]), "<|A|>");
    let report = ask("source", text, json!({ "ask": "cast", "semantics": "racket", "cast": 0 }));
    assert_eq!(outline(&report["declared"]), "!any <: A");
    assert_eq!(
        items(&report["met"]).iter().map(|met| &met["passed"]).collect::<Vec<_>>(),
        [true, true, false]
    );
}

#[test]
fn a_long_trace_comes_in_pages_that_know_the_nearest_wrappers() {
    let text = "class A {} var n: int = 0; while (true) { new A() as any; n = n + 1 }";
    let page = trace(text, "racket", 4020);
    let steps: Vec<u64> = frames(&page).map(|frame| frame["step"].as_u64().unwrap()).collect();
    assert_eq!(steps, (4000..4050).chain([5000]).collect::<Vec<_>>());
    let wrapping = |trace: &Value| -> Vec<Value> {
        frames(trace)
            .filter(|frame| frame["grew"] == true && frame["step"] != 5000)
            .map(|frame| frame["step"].clone())
            .collect()
    };
    let (before, after) = (wrapping(&trace(text, "racket", 3999)), wrapping(&trace(text, "racket", 4050)));
    for step in wrapping(&page).iter().chain([before.last().unwrap(), &after[0]]) {
        assert!(items(&page["wrapped"]).contains(step), "{step}");
    }
    assert!(items(&page["wrapped"]).len() < 250);
}

#[test]
fn a_standalone_semantics_has_a_verdict_even_where_kafka_cannot_read_the_program() {
    struct Refuser;
    impl Standalone for Refuser {
        fn name(&self) -> &'static str {
            "refuser"
        }
        fn title(&self) -> &'static str {
            "Refuser"
        }
        fn stuck_kinds(&self) -> &'static [&'static str] {
            &[]
        }
        fn compile(&self, _: &Document) -> Result<Result<Box<dyn Runnable>, Verdict>, Diagnostic> {
            Ok(Err(Verdict::rejected(Vec::new())))
        }
    }
    let bench = Bench::default().with_system(System::Standalone(Arc::new(Refuser)));
    for (text, racket) in [("1", "value"), ("1 +", "unsupported")] {
        let question = json!({ "ask": "analysis", "language": "source", "text": text, "semantics": ["racket", "refuser"] });
        let reply: Value =
            serde_json::from_str(&kafka_playground::answer(&bench, question.to_string().as_bytes(), 10))
                .unwrap();
        let [first, second] = items(&reply["analysis"]["columns"]) else { panic!("{reply}") };
        assert_eq!([&first["verdict"]["outcome"], &second["verdict"]["outcome"]], [racket, "rejected"]);
        assert!(second["core"].is_null());
    }
}

#[test]
fn a_verdict_says_what_the_shipped_language_does_instead() {
    let analysis = ask(
        "typescript",
        "let n = 1; n = 'one';",
        json!({ "ask": "analysis", "semantics": ["typescript", "tsc"] }),
    );
    let [model, shipped] = [0, 1].map(|column| &analysis["columns"][column]["verdict"]);
    assert_eq!((&model["differs"], &shipped["outcome"]), (&json!(true), &json!("rejected")));
    assert!(model["messages"][0]["text"].as_str().unwrap().ends_with("try -s tsc"), "{model}");
}

const PAPER: [&str; 4] = ["typescript", "thorn", "racket", "transient"];

fn map(language: &str, text: &str, stars: Value) -> Value {
    ask(language, text, json!({ "ask": "map", "semantics": PAPER, "stars": stars }))
}

fn numbers(list: &Value) -> Vec<usize> {
    items(list).iter().map(|number| number.as_u64().unwrap() as usize).collect()
}

#[test]
fn each_point_of_a_map_has_the_verdicts_of_its_text() {
    let text =
        "// 😀\nclass A {}  class I { n(): I { this } }  class T { s(x: I): T { this } }\nnew T().s(new A())";
    let map = map("source", text, json!([]));
    assert_eq!((items(&map["points"]).len(), items(&map["drawn"]).len()), (8, 3));
    assert!(items(&map["rows"]).len() > 1);
    for point in items(&map["points"]) {
        let mut units: Vec<u16> = text.encode_utf16().collect();
        for at in numbers(&point["stars"]).into_iter().rev().map(|star| numbers(&map["annotations"][star])) {
            units.splice(at[0]..at[1], "any".encode_utf16());
        }
        let there = String::from_utf16(&units).unwrap();
        let analysis = ask("source", &there, json!({ "ask": "analysis", "semantics": PAPER }));
        let brief =
            |it: &Value| json!({ "outcome": it["verdict"]["outcome"], "detail": it["verdict"]["detail"] });
        let verdicts: Value = items(&analysis["columns"]).iter().map(brief).collect();
        assert_eq!(map["rows"][point["row"].as_u64().unwrap() as usize], verdicts, "{there}");
    }
}

#[test]
fn a_large_map_has_the_neighbours_both_ends_and_its_picture() {
    let classes: String = (0..12).map(|n| format!("class C{n} {{ m(x: int): int {{ x }} }}\n")).collect();
    let text = format!("{classes}new C11().m(true as any)");
    let map = map("source", &text, json!([]));
    let points: Vec<_> = items(&map["points"]).iter().map(|point| numbers(&point["stars"])).collect();
    assert!(points.len() <= 512 + 64 && points.contains(&(0..24).collect()));
    assert!((0..24).all(|star| points.contains(&vec![star])));
    let drawn = numbers(&map["drawn"]);
    assert_eq!(drawn[..2], [22, 23]);
    let inside = points.iter().filter(|stars| stars.iter().all(|star| drawn.contains(star)));
    assert_eq!(inside.count(), 1 << drawn.len());
}

#[test]
fn a_map_flips_whole_annotations_unless_a_part_is_flipped() {
    let text = "let a: number[] = [1];";
    for (stars, unit) in [(json!([]), "number[]"), (json!([[7, 13]]), "number")] {
        let map = map("typescript", text, stars);
        assert_eq!(items(&map["annotations"]).iter().map(|at| cut(text, at)).collect::<Vec<_>>(), [unit]);
    }
    assert!(map("typescript", text, json!([[3, 900]]))["error"]["text"].is_string());
    assert_eq!(items(&map("kafka", "1", json!([]))["points"]).len(), 1);
}

#[test]
fn a_converted_program_keeps_its_verdict() {
    let convert =
        |text, to| ask("source", text, json!({ "ask": "convert", "to": to, "semantics": "racket" }));
    for to in ["typescript", "thorn", "racket", "python", "kafka"] {
        let converted = convert(suite()[2].text, to);
        let question = json!({ "ask": "analysis", "semantics": ["racket"] });
        let analysis = ask(to, converted["text"].as_str().unwrap(), question);
        assert_eq!(analysis["columns"][0]["verdict"]["detail"], "behavioral-cast", "{to}");
    }
    assert_eq!(convert("1 + true", "kafka")["refused"]["text"], "Typed Racket rejects the program");
    assert!(convert("class", "python")["error"]["text"].is_string());
}
