//! `kafka emit`.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use kafka_driver::{Bench, Document, Options, Outcome};
use support::{kafka, piped};

fn programs() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["litmus/conformance/named", "litmus/conformance/random", "examples"];
    let files = folders.iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let files = files.map(|entry| entry.unwrap().path());
    files
        .filter(|path| Bench::default().language(&path.to_string_lossy(), None).is_ok_and(|l| l.is_some()))
        .collect()
}

/// The outcome and the output under each of the paper's semantics.
fn behaviour(bench: &Bench, document: &Document) -> Vec<(Outcome, String)> {
    let mut options = Options::default();
    options.fuel = Some(100_000);
    let judge = |system| bench.judge(document, system, &options).unwrap();
    bench.paper().iter().map(judge).map(|verdict| (verdict.outcome, verdict.output)).collect()
}

#[test]
fn every_front_end_reads_back_what_it_writes_with_the_same_outcomes() {
    let (bench, mut compared, mut failures) = (Bench::default(), 0, Vec::new());
    for path in programs() {
        let document = bench.open(&path.to_string_lossy(), &fs::read(&path).unwrap(), None).unwrap();
        // A TypeScript example may be outside KafKa.
        let Ok((parsed, _)) = document.source() else { continue };
        let expected = behaviour(&bench, &document);
        for language in bench.languages() {
            let failure = match language.print(&parsed.program) {
                Ok(text) => {
                    compared += 1;
                    let copy = bench.open("copy", text.as_bytes(), Some(language.name())).unwrap();
                    // Python gives a meaning to some operands that KafKa does not take, so there they are refused.
                    let judged = bench.judge(&copy, &bench.paper()[0], &Options::default());
                    if !expected[0].0.is_value()
                        && judged.is_err_and(|it| it.message.contains("repeated with `*`"))
                    {
                        continue;
                    }
                    let found = copy.load().map(|()| behaviour(&bench, &copy));
                    (found.as_ref() != Ok(&expected)).then(|| format!("{found:?} for {expected:?}"))
                }
                Err(refusal) => (!refusal.message.contains("like type")).then_some(refusal.message),
            };
            failures.extend(failure.map(|why| format!("{} as {}: {why}", path.display(), language.name())));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(compared > 600, "only {compared} programs were compared");
}

const L3: &str = "litmus/conformance/named/l3-remembered-cast.source";
const LIKE: &str = "litmus/conformance/named/like-call-result.source";

#[test]
fn what_the_command_writes_can_be_piped_to_run() {
    for target in ["source", "typescript", "thorn", "racket", "python", "PY"] {
        let emitted = kafka(&["emit", L3, "--to", target]);
        let ran = piped(&["run", "-", "--lang", target, "-s", "racket"], emitted.out);
        assert!(ran.out.starts_with("stuck behavioral-cast"), "{target}: {ran:?}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let cases: &[(&[&str], i32, &str)] = &[
        (&[LIKE, "--to", "typescript"], 2, "like types"),
        (&[LIKE, "--to", "deep"], 2, "like types"),
        (&[LIKE, "--to", "tsc"], 2, "like types"),
        (&[LIKE, "--to", "csharp", "-s", "racket"], 1, "like types"),
        (&[L3, "--to", "csharp"], 2, "-s thorn"),
        (&[L3, "--to", "cobol"], 2, "csharp"),
        (&["examples/counter.ts", "--to", "python", "--pure"], 2, "pure"),
        (&["-", "--lang", "kafka", "--to", "python"], 2, "not core text"),
    ];
    for &(args, status, cause) in cases {
        let ran = piped(&[&["emit"], args].concat(), "class A {} new A()");
        assert!(ran.status == status && ran.err.contains(cause) && ran.out.is_empty(), "{args:?}: {ran:?}");
    }
}

#[test]
fn a_file_is_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.py");
    fs::write(&path, "mine").unwrap();
    let args = ["emit", L3, "--to", "python", "-o", path.to_str().unwrap(), "--force"];
    assert_eq!((kafka(&args[..6]).status, fs::read_to_string(&path).unwrap()), (2, "mine".to_owned()));
    assert_eq!(kafka(&args).status, 0);
    assert_eq!(fs::read_to_string(&path).unwrap(), kafka(&args[..4]).out);
}

#[test]
fn a_deep_program_is_spelled_in_linear_space() {
    let depth = 3000;
    let program = format!(
        "class A {{ m(x: A): any {{ x }} }} {}new A(){}",
        "new A().m(".repeat(depth),
        ")".repeat(depth)
    );
    for target in ["deep", "tsc"] {
        let ran = piped(&["emit", "-", "--to", target], &program);
        assert!(
            ran.status == 0 && ran.out.len() < 2000 * depth,
            "{target}: {} bytes, {}",
            ran.out.len(),
            ran.err
        );
    }
}

#[test]
#[ignore = "needs racket, tsc, node, mcs and mono"]
fn the_real_tools_run_what_it_writes() {
    type Words<'a> = &'a [&'a str];
    let cases: &[(Words, &str, &[Words], &str)] = &[
        (&["--to", "deep"], "p.rkt", &[&["racket", "p.rkt"]], "racket"),
        (&["--to", "shallow"], "p.rkt", &[&["racket", "p.rkt"]], "transient"),
        (&["--to", "optional"], "p.rkt", &[&["racket", "p.rkt"]], "typescript"),
        (
            &["--to", "tsc"],
            "p.ts",
            &[&["tsc", "--strict", "--target", "es2022", "--module", "commonjs", "p.ts"], &["node", "p.js"]],
            "typescript",
        ),
        (&["--to", "csharp", "-s", "thorn"], "p.cs", &[&["mcs", "p.cs"], &["mono", "p.exe"]], "thorn"),
    ];
    for &(args, file, commands, semantics) in cases {
        let (folder, mut last) = (tempfile::tempdir().unwrap(), String::new());
        fs::write(folder.path().join(file), kafka(&[&["emit", L3], args].concat()).out).unwrap();
        for command in commands {
            let output =
                Command::new(command[0]).args(&command[1..]).current_dir(folder.path()).output().unwrap();
            assert!(output.status.success(), "{command:?}: {output:?}");
            last = String::from_utf8(output.stdout).unwrap();
        }
        let ours = kafka(&["run", L3, "-s", semantics]).out;
        assert_eq!(last.trim_end(), ours.split(" steps=").next().unwrap(), "{args:?}");
    }
}

#[test]
fn the_output_never_replaces_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, link] = ["a.ts", "b.py"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    fs::write(&input, "1").unwrap();
    fs::hard_link(&input, &link).unwrap();
    for output in [&input, &link] {
        let ran = kafka(&["emit", &input, "--to", "python", "-o", output, "--force"]);
        assert!(ran.status == 2 && ran.err.contains("would replace the program itself"), "{ran:?}");
    }
    assert_eq!(fs::read_to_string(input).unwrap(), "1");
}
