//! Failures and runs are told in the user's own words.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::{Value, json};
use support::{cases, piped};

const CASES: &str = include_str!("explanations.txt");

/// Asserts that `text` has no word that only the lowering has.
fn is_in_the_users_words(text: &str) {
    let words = [
        "top level",
        "the call",
        "this cast",
        "'s get",
        "of set",
        "the library",
        "variable #",
        "`.",
        " #1",
        " #2",
    ];
    assert_eq!(words.into_iter().find(|word| text.contains(word)), None, "{text}");
}

#[test]
fn each_failure_is_explained() {
    for [title, program, arguments, lines] in cases(CASES) {
        let run = |command| piped(&[vec![command, "-"], arguments.split(' ').collect()].concat(), program);
        let told = run("run").err;
        for line in lines.lines() {
            let (told, line) = line
                .strip_prefix("compare: ")
                .map_or((told.clone(), line), |line| (run("compare").out, line));
            assert!(told.contains(line), "{title}: no `{line}` in\n{told}");
        }
    }
}

#[test]
fn no_message_shows_the_lowering_under_any_translation() {
    for [_, program, arguments, _] in cases(CASES) {
        let language = arguments.split(' ').nth(1).unwrap();
        let all = "typescript,thorn,racket,transient,guarded,monotonic,forgetful,nominal,deep,shallow";
        for verdict in piped(&["compare", "-", "--lang", language, "-s", all, "--json"], program).json() {
            is_in_the_users_words(&verdict["diagnostics"].to_string());
        }
    }
}

#[test]
fn a_base_value_is_followed_to_the_place_that_made_it() {
    // Each way hands on the second of three equal strings.
    let ways = [
        "let v = a; v = b; out = v",
        "const o = { p: a, q: b, r: c }; out = o.q",
        "const o = { p: a }; o.p = b; out = o.p",
        "const xs = [a, b, c]; xs.pop(); out = xs.pop()",
        "const xs = [a, a, c]; xs[1] = b; out = xs[1]",
        "const pick = (x: any, y: any, z: any) => y; out = pick(a, b, c)",
        "function keep(x: any) { return () => x }; out = [keep(a), keep(b)][1]()",
        "try { throw b } catch (e) { out = e }",
        "const m = new Map<number, any>(); m.set(1, a); m.set(2, b); m.set(3, c); out = m.get(2)",
    ];
    for (way, semantics) in ways.iter().flat_map(|way| ["racket", "transient", "thorn"].map(|it| (way, it))) {
        let program = format!(
            "const a: any = 'x'\nconst b: any = 'x'\nconst c: any = 'x'\nlet out: any\n{way}\nconst n: number = out"
        );
        let verdict = &piped(&["run", "-", "--lang", "ts", "-s", semantics, "--json"], program).json()[0];
        let got = &verdict["got"][0];
        assert_eq!((&got["text"], &got["from"]["line"]), (&json!("\"x\""), &json!(2)), "{way}: {verdict}");
    }
}

#[test]
fn a_run_too_long_to_replay_says_so() {
    let program = "let i = 0; while (i < 400000) { i++ }\nconst s: any = 's'\nconst n: number = s";
    let told = piped(&["run", "-", "--lang", "ts", "-s", "racket", "--fuel", "unlimited"], program).err;
    assert!(told.contains("a string is not a number") && told.contains("--engine reference"), "{told}");
}

fn rows(arguments: &[&str], program: &str) -> Vec<Value> {
    let mut rows = piped(&[&["trace", "-", "--json"], arguments].concat(), program).json();
    assert!(rows.pop().unwrap()["outcome"].is_string());
    rows
}

#[test]
fn the_source_view_has_lines_variables_and_events_under_the_numbers_of_the_core() {
    let program = "let total = 0
function add(box: { n: number }) {
  let twice = box.n * 2
  const bump = () => { twice += 1; total += twice }
  bump()
}
const raw: any = { n: 4 }
add(raw)
console.log(total)";
    let (core, source) =
        (rows(&["--lang=ts", "-sracket"], program), rows(&["--lang=ts", "-sracket", "--source"], program));
    let mut lines: Vec<_> = source.iter().filter_map(|row| row["at"]["line"].as_u64()).collect();
    lines.dedup();
    assert_eq!(lines, [1, 7, 8, 3, 4, 5, 4, 9]);
    let inside = source.iter().find(|row| row["depth"] == 2).unwrap();
    assert_eq!(inside["function"], "bump");
    assert_eq!(inside["variables"]["twice"], "8");
    assert_eq!(inside["variables"]["total"], "0");
    let steps = |rows: &[Value], wraps: fn(&Value) -> bool| -> Vec<Value> {
        rows.iter().filter(|row| wraps(row)).map(|row| row["step"].clone()).collect()
    };
    let wrappers = steps(&source, |row| row["event"]["kind"] == "wrapper");
    assert_eq!((wrappers.len(), wrappers), (2, steps(&core, |row| row["class"].is_string())));
    assert_eq!(source.last().unwrap()["printed"], "9\n");
}

#[test]
fn the_source_view_of_everyday_programs_has_only_their_own_names() {
    let sets = [
        ("py", include_str!("wide/students-python.txt")),
        ("rkt", include_str!("wide/students-racket.txt")),
        ("ts", include_str!("wide/students-typescript.txt")),
    ];
    for (language, text) in sets {
        for [title, program, ..] in cases(text) {
            for row in rows(&["--lang", language, "--source", "--fuel", "5000"], program) {
                is_in_the_users_words(row["event"]["text"].as_str().unwrap_or_default());
                let function = row["function"].as_str().filter(|&name| name != "a function").into_iter();
                let variables = row["variables"].as_object().unwrap().keys().map(String::as_str);
                for name in
                    variables.chain(function.flat_map(|name| name.split(['.', ' ', '[', '<']).take(1)))
                {
                    assert!(
                        program.contains(name) || ["this", "new"].contains(&name),
                        "{title}: {name} in {row}"
                    );
                }
            }
        }
    }
}
