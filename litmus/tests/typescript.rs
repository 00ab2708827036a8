//! The TypeScript front-end from end to end: what programs do, and that printing them changes nothing.

#![allow(clippy::unwrap_used)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use kafka_litmus::{Bench, Document, Options, Verdict};
use kafka_sources::Language;
use kafka_typescript::TypeScript;

/// The names and the texts of the programs in a file of cases.
fn cases(file: &str) -> Vec<(&str, &str)> {
    let cases: Vec<_> = file.split("\n=== ").skip(1).map(|case| case.split_once('\n').unwrap()).collect();
    assert!(!cases.is_empty());
    cases
}

fn well_behaved() -> Vec<(&'static str, &'static str)> {
    cases(include_str!("typescript/well-behaved.txt"))
}

fn open(name: &str, text: &str) -> Document {
    Bench::default().open(name, text.as_bytes(), None).unwrap()
}

/// The TypeScript files in a folder, which is given from this crate's.
fn files(folder: &str) -> Vec<Document> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths =
        entries.map(|entry| entry.unwrap().path()).filter(|p| p.extension().is_some_and(|e| e == "ts"));
    let open = |path: PathBuf| open(path.to_str().unwrap(), &fs::read_to_string(&path).unwrap());
    let files: Vec<_> = paths.map(open).collect();
    assert!(files.len() >= 3);
    files
}

/// The verdicts of TypeScript, Thorn, Typed Racket and Transient.
fn verdicts(document: &Document, options: &Options) -> Vec<Verdict> {
    let bench = Bench::default();
    let judge = |system| bench.judge(document, system, options);
    let verdicts: Result<_, _> = bench.paper().iter().map(judge).collect();
    verdicts.unwrap_or_else(|error| panic!("{error} at {:?} in\n{}", error.span(), document.text()))
}

/// The outcome and the output under each semantics.
fn behaviour(document: &Document) -> Vec<(String, String)> {
    verdicts(document, &Options::default()).into_iter().map(|v| (v.outcome.to_string(), v.output)).collect()
}

fn printed(document: &Document) -> Document {
    open("printed.ts", &TypeScript.print(&document.source().unwrap().0.program).unwrap())
}

#[test]
fn well_behaved_programs_print_what_they_say() {
    for (name, text) in well_behaved() {
        let lines = text.lines().filter_map(|line| line.split_once("//>"));
        let expected: String = lines.map(|(_, line)| format!("{}\n", line.trim_start())).collect();
        for verdict in verdicts(&open("case.ts", text), &Options::default()) {
            assert!(verdict.outcome.is_value(), "{name}: {:?}", verdict.diagnostics);
            assert_eq!(verdict.output, expected, "{name}");
        }
    }
}

#[test]
fn what_javascript_would_coerce_fails_in_a_plain_program() {
    let cases = [
        ("7 / 2", "value 3.5"),
        ("[1][1]", "stuck bad-value"),
        ("9223372036854775807 + 1", "stuck bad-value"),
        ("'n' + 1", "rejected"),
        ("'n' + (1 as any)", "stuck bad-operand"),
        ("(1 as any) == '1'", "stuck bad-operand"),
        ("(1 as any) === '1'", "value false"),
        ("class A { n: number; constructor() {} } new A().n", "stuck bad-value"),
        ("class A { f: any } new A(1)", "rejected"),
        ("class A { m(x) {} } (new A() as any).m()", "stuck missing-method"),
        ("let n = 1; n++", "value 1"),
    ];
    for (text, outcome) in cases {
        assert!(behaviour(&open("case.ts", text)).iter().all(|(found, _)| found == outcome), "{text}");
    }
}

#[test]
fn the_papers_fragment_gives_the_tree_of_its_twin() {
    let twins = [
        (
            "export class A { m(x: A): A { return this } n(x) { x.m(x); return <A>x; } }\nnew A().n(new A())",
            "class A { m(x: A): A { this } n(x) { x.m(x); x as A } } new A().n(new A())",
        ),
        (
            "class E {}
             class P { private a: E; readonly b: any; constructor(x: E, y: any) { this.a = x; this.b = y }
                       set(x: any): E { return this.a = x } }
             class Q { constructor(public p: P) {} get(x: any): P { return this.p } }
             new E(); new Q(new P(new E(), new E())).get(new E()).set(new E() as any)",
            "class E {} class P { a: E b: any set(x: any): E { this.a = x } } class Q { p: P get(x: any): P { this.p } }
             new E(); new Q(new P(new E(), new E())).get(new E()).set(new E() as any)",
        ),
    ];
    for (text, twin) in twins {
        let (file, twin) = (open("file.ts", text), open("twin.source", twin));
        let (ours, theirs) = (&file.source().unwrap().0.program, &twin.source().unwrap().0.program);
        assert_eq!((&ours.classes, &ours.main), (&theirs.classes, &theirs.main));
    }
}

#[test]
fn other_spellings_of_the_fragment_are_pure_and_take_the_same_steps() {
    let text = "class E {}
                class P { #a: E; #b: any
                          constructor(b: any, a: E) { this.#a = a; this.#b = b; }
                          m(x: any): E { return this.#a = x } }
                new P(new E(), new E()).m(new E())";
    let twin =
        "class E {} class P { b: any a: E m(x: any): E { this.a = x } } new P(new E(), new E()).m(new E())";
    let mut pure = Options::default();
    pure.pure = true;
    let counts = |document| verdicts(&document, &pure).into_iter().map(|v| (v.outcome.to_string(), v.counts));
    assert!(counts(open("file.ts", text)).all(|(outcome, _)| outcome == "value E"));
    assert!(counts(open("file.ts", text)).eq(counts(open("twin.source", twin))));
}

#[test]
fn the_papers_tests_and_the_examples_meet_their_expectations() {
    let bench = Bench::default();
    for file in files("paper/typescript").into_iter().chain(files("../examples")) {
        let expectations = bench.expectations(&file).unwrap();
        assert!(expectations.len() >= 4, "{}", file.name());
        for expectation in expectations {
            let verdict = bench.judge(&file, &expectation.system, &Options::default()).unwrap();
            assert!(expectation.is_met_by(&verdict), "{}: {}", file.name(), expectation.text);
        }
    }
}

fn common_programs() -> impl Iterator<Item = Document> {
    cases(include_str!("typescript/printed.txt")).into_iter().map(|(_, text)| open("case.source", text))
}

#[test]
fn printed_programs_behave_the_same() {
    for file in common_programs() {
        let verdict = verdicts(&file, &Options::default()).remove(0);
        assert!(verdict.outcome.is_value(), "{:?} in\n{}", verdict.diagnostics, file.text());
    }
    let own = well_behaved().into_iter().map(|(_, text)| open("case.ts", text));
    for file in common_programs().chain(own).chain(files("../examples")) {
        let again = printed(&file);
        assert_eq!(behaviour(&again), behaviour(&file), "{}", again.text());
    }
}

#[test]
fn what_typescript_cannot_spell_is_refused_by_name() {
    let cases = [
        ("class A { f: ?A } 1", "like types"),
        ("fn f(x) { f(return 1) } 1", "`return`, `break` or `continue` inside an expression"),
        ("while (true) { var x = (break; 1) }", "`return`, `break` or `continue` inside an expression"),
        ("fn f() { [1] } f()[0] #modulo= 2", "this update of a computed place"),
        (
            "class A { x: int } class B extends A { constructor() { this.x = 1 } } 1",
            "a constructor that does not call its parent's",
        ),
    ];
    for (text, what) in cases {
        let refusal = TypeScript.print(&open("case.source", text).source().unwrap().0.program).unwrap_err();
        assert_eq!(refusal.message, format!("TypeScript cannot spell {what}"));
    }
}

#[test]
#[ignore = "needs tsc and node"]
fn node_prints_the_same() {
    let examples = files("../examples").into_iter();
    let examples =
        examples.filter(|file| behaviour(file).iter().all(|(outcome, _)| outcome.starts_with("value")));
    let mut programs: Vec<_> = examples.collect();
    assert!(programs.len() >= 2);
    programs.extend(well_behaved().into_iter().map(|(_, text)| open("case.ts", text)));
    programs.extend(common_programs().map(|file| printed(&file)));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("typescript");
    fs::create_dir_all(&folder).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).output().expect("tsc and node are on the PATH");
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{command:?}\n{stdout}{stderr}");
        stdout
    };
    let mut tsc = Command::new("tsc");
    tsc.args([
        "--target",
        "es2022",
        "--module",
        "commonjs",
        "--moduleDetection",
        "force",
        "--strict",
        "false",
    ]);
    for (i, program) in programs.iter().enumerate() {
        fs::write(folder.join(format!("{i}.ts")), program.text()).unwrap();
        tsc.arg(format!("{i}.ts"));
    }
    run(tsc.arg("--skipLibCheck"));
    for (i, program) in programs.iter().enumerate() {
        let real = run(Command::new("node").arg(format!("{i}.js")));
        assert_eq!(real, behaviour(program)[0].1, "{}", program.text());
    }
}
