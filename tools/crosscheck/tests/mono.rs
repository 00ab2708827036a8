//! The compiled programs, under `mcs` and `mono`, against the interpreter.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use kafka_core::{Base, Literal, Machine, Op, OpType, Outcome, Program};
use kafka_csharp::{compile, compile_batch};
use kafka_driver::{Bench, Options};
use kafka_semantics_tests::{Config, source_program};
use tempfile::TempDir;

const FUEL: u64 = 1_000_000;

type Case = (String, Program);

/// Compiles `source`, with every warning an error.
fn mcs(source: &str) -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    fs::write(folder.path().join("p.cs"), source).expect("the folder is writable");
    let mcs = Command::new("mcs").args(["-warnaserror", "-warn:4", "p.cs"]).current_dir(&folder).output();
    let mcs = mcs.expect("mcs is installed");
    assert!(mcs.status.success(), "{}{}", text(&mcs.stdout), text(&mcs.stderr));
    folder
}

fn mono(folder: &TempDir, args: &[&str]) -> Output {
    Command::new("mono").arg("p.exe").args(args).current_dir(folder).output().expect("mono is installed")
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the output is UTF-8")
}

/// What the interpreter prints and how it ends, unless it runs out of fuel.
fn interpret(program: &Program, fuel: u64) -> Option<String> {
    let run = Machine::new(program).run(Some(fuel)).expect("the run is within the limits");
    let outcome = match run.outcome {
        Outcome::Value(value) => format!("value {value}"),
        Outcome::Stuck(stuck) => format!("stuck {}", stuck.kind),
        _ => return None,
    };
    let newline = if run.output.is_empty() || run.output.ends_with('\n') { "" } else { "\n" };
    Some(format!("{}{newline}{outcome}\n", run.output))
}

/// Each case prints the same under Mono as in the interpreter, or runs out of fuel in both. Fuel goes further
/// under Mono, so where only that finishes, the interpreter gets more.
fn check(cases: &[Case], fuel: u64) {
    assert!(!cases.is_empty());
    for batch in cases.chunks(1000) {
        let programs: Vec<&Program> = batch.iter().map(|case| &case.1).collect();
        let ran = mono(&mcs(&compile_batch(&programs).expect("it compiles")), &[&fuel.to_string()]);
        let mut rest = text(&ran.stdout);
        for (name, program) in batch {
            let wanted = interpret(program, fuel);
            // A program may print the separator itself.
            let skip = wanted.as_ref().filter(|wanted| rest.starts_with(*wanted)).map_or(0, String::len);
            let end = rest[skip..].find("----\n").unwrap_or_else(|| panic!("{name}: {}", text(&ran.stderr)));
            let (got, after) = rest.split_at(skip + end);
            match wanted {
                Some(wanted) => assert_eq!(got, wanted, "{name}"),
                None if got.lines().last() == Some("out-of-fuel") => {}
                None => assert_eq!(Some(got), interpret(program, 100 * fuel).as_deref(), "{name}"),
            }
            rest = &after["----\n".len()..];
        }
        assert!(ran.status.success() && rest.is_empty(), "{rest}{}", text(&ran.stderr));
    }
}

fn core(name: &str, text: &str) -> Case {
    let program = Program::parse(text).unwrap_or_else(|error| panic!("{name}: {error}"));
    compile(&program).unwrap_or_else(|error| panic!("{name}: {error}"));
    (name.to_owned(), program)
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(folder).expect("the folder exists").map(|entry| entry.expect("an entry").path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The `cases` without what the compiler refuses by name, such as the library's operators. They must be most of them.
fn narrow(cases: Vec<Case>) -> Vec<Case> {
    let is_wide =
        |case: &Case| compile_batch(&[&case.1]).is_err_and(|it| it.message.contains("does not take"));
    let (wide, others): (Vec<_>, Vec<_>) = cases.into_iter().partition(is_wide);
    assert!(wide.len() < others.len(), "{} are refused, and {} are not", wide.len(), others.len());
    others
}

/// The programs in a folder of the repository, under each of the paper's semantics that accepts them.
fn translations(folder: &str) -> Vec<Case> {
    let (bench, mut cases) = (Bench::default(), Vec::new());
    let mut paths = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder));
    paths.sort();
    for path in paths.iter().filter(|path| bench.reads(path)) {
        let name = path.display().to_string();
        let document = bench.open(&name, &fs::read(path).expect("it is readable"), None).expect("it decodes");
        for system in bench.paper() {
            if let Ok(compiled) =
                bench.compile(&document, system, &Options::default()).expect("it is a program")
            {
                cases.push((format!("{name} under {}", system.name()), compiled.program));
            }
        }
    }
    cases
}

#[test]
#[ignore = "needs mcs and mono"]
fn the_conformance_set_agrees() {
    check(&translations("litmus/conformance"), FUEL);
}

#[test]
#[ignore = "needs mcs and mono"]
fn the_examples_agree() {
    check(&narrow(translations("examples")), FUEL);
}

#[test]
#[ignore = "needs mcs and mono"]
fn core_programs_agree() {
    let cases = include_str!("programs.txt").split("=== ").filter_map(|case| case.split_once('\n'));
    check(&cases.map(|(name, text)| core(name, text)).collect::<Vec<_>>(), FUEL);
}

/// Programs of the whole source language, under each semantics in turn.
#[test]
#[ignore = "needs mcs and mono"]
fn random_programs_agree() {
    let paper = kafka_translations::paper();
    let cases = (0..600).zip(paper.iter().cycle()).map(|(seed, semantics)| {
        let source = source_program(seed, &Config::new([semantics.convertibility()]));
        let checked = kafka_sources::check(&source).expect("it is well-formed");
        let program = kafka_translations::compile(&**semantics, &checked).expect("it is well-typed");
        (format!("seed {seed} under {}:\n{source}", semantics.name()), program)
    });
    check(&narrow(cases.collect()), 10_000);
}

/// Every operator, on every choice of these operands that its type allows.
#[test]
#[ignore = "needs mcs and mono"]
fn operators_agree_at_their_edges() {
    let ints = [i64::MIN, -7, -1, 0, 2, 1 << 32, i64::MAX].map(Literal::Int);
    let strings = ["", "a", "B", "\u{ffff}", "😀"].map(|s| Literal::String(s.into()));
    let values: Vec<Literal> =
        ints.into_iter().chain(strings).chain([Literal::Bool(true), Literal::Void]).collect();
    let few: Vec<Literal> = [1, 4, 8, 11, 12, 13].map(|index| values[index].clone()).into();
    let tuples = |values: &[Literal], arity| -> Vec<Vec<Literal>> {
        let pairs = values.iter().flat_map(|a| values.iter().map(|b| vec![a.clone(), b.clone()]));
        if arity == Some(2) { pairs.collect() } else { values.iter().map(|a| vec![a.clone()]).collect() }
    };
    let mut cases = Vec::new();
    // The compiler refuses the library's own, which start with `#`.
    for op in Op::all().filter(|op| !op.to_string().starts_with('#')) {
        let mut add = |at: &str, operands: &[Literal]| {
            let operands: Vec<String> = operands.iter().map(Literal::to_string).collect();
            let text = match op.precedence() {
                Some(_) => operands.join(&format!(" {at}{op} ")),
                None => format!("{at}{op}({})", operands.join(", ")),
            };
            cases.push(core(&text, &text));
        };
        let OpType::Base(signatures) = op.ty() else {
            tuples(&few, op.arity()).iter().for_each(|operands| add("", operands));
            continue;
        };
        tuples(&few, op.arity()).iter().for_each(|operands| add("@", operands));
        for operands in tuples(&values, op.arity()) {
            let tags: Vec<Base> = operands.iter().map(Literal::base).collect();
            if signatures.iter().any(|(bases, _)| *bases == tags) {
                add("", &operands);
            }
        }
    }
    check(&cases, FUEL);
}

#[test]
#[ignore = "needs mcs and mono"]
fn deep_nesting_agrees() {
    let nest = |depth, open: &str, inside, close: &str| {
        core(open, &format!("var n: int = 0; {}{inside}{}; n", open.repeat(depth), close.repeat(depth)))
    };
    let cases = [
        nest(2000, "1 + (", "n = 1", ")"),
        nest(300, "if:int (n < 0) { 0 } else { n = n + 1; ", "n", " }"),
        nest(100, "if (n < 70) { n = n + 1; ", "void", " }"),
        nest(100, "while (n < 300) { n = n + 1; ", "void", " }"),
        nest(100, "catch break: void { while (true) { n = n + 1; ", "void", "; break } }"),
    ];
    check(&cases, FUEL);
}

#[test]
#[ignore = "needs mcs and mono"]
fn one_program_takes_its_fuel_as_an_argument() {
    let (_, program) = core("count", r#"var n: int = 0; #write("é"); while (n < 2000000) { n = n + 1 }; n"#);
    let folder = mcs(&compile(&program).expect("it compiles"));
    for (args, status, printed) in [
        (&[][..], 0, "é\nout-of-fuel\n"),
        (&["1999999"], 0, "é\nout-of-fuel\n"),
        (&["2000000"], 0, "é\nvalue 2000000\n"),
        (&["unlimited"], 0, "é\nvalue 2000000\n"),
        (&["lots"], 2, ""),
    ] {
        let ran = mono(&folder, args);
        assert_eq!((ran.status.code(), text(&ran.stdout)), (Some(status), printed), "{args:?}");
    }
}

/// The interpreter gives these no outcome, or takes long to.
#[test]
#[ignore = "needs mcs and mono"]
fn a_batch_goes_on_after_a_program_that_meets_a_limit() {
    let grow = |by| core(by, &format!(r#"var s: string = "x"; while (true) {{ s = s + {by} }}"#)).1;
    let batch = compile_batch(&[&grow("s"), &grow(r#""x""#), &core("one", "1").1]).expect("it compiles");
    let ran = mono(&mcs(&batch), &[]);
    let too_long = "error: the program built a string longer than the limit of 256 MiB";
    assert_eq!(text(&ran.stdout), format!("{too_long}\n----\nout-of-fuel\n----\nvalue 1\n----\n"));
    assert_eq!(ran.status.code(), Some(2));
}
