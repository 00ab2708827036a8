//! Programs with unions, generics, floats, exceptions, the library and several files.
//!
//! Each case in `wide/` ends with `--> prints`, or `--> throws` if an exception ends it, and the real language's output.
//! The students' programs are model-written, in the manner of a first-year course.
#![allow(clippy::unwrap_used)]

mod support;

use support::{cases, kafka, piped};

/// An extension, the semantics and the tool that run it as it ships, and cases.
const SETS: [(&str, &str, &str, &str); 6] = [
    ("py", "transient", "python", include_str!("wide/python.txt")),
    ("ts", "tsc", "tsc", include_str!("wide/typescript.txt")),
    ("rkt", "deep", "deep", include_str!("wide/racket.txt")),
    ("py", "transient", "python", include_str!("wide/students-python.txt")),
    ("ts", "tsc", "tsc", include_str!("wide/students-typescript.txt")),
    ("rkt", "deep", "deep", include_str!("wide/students-racket.txt")),
];

#[test]
fn each_program_prints_what_its_language_does_unless_a_semantics_stops_it() {
    let mut failures = Vec::new();
    for (language, own, _, text) in SETS {
        for [title, program, word, output] in cases(text) {
            let on = |engine, semantics: &str| {
                piped(
                    &["compare", "-", "--lang", language, "--json", "--engine", engine, "-s", semantics],
                    program,
                )
                .json()
            };
            let all = on("fast", &format!("{own},typescript,thorn,racket,guarded,monotonic"));
            assert_eq!(on("reference", own)[..], all[..1], "{language}, {title}");
            for verdict in all {
                let ends = if word == "prints" {
                    verdict["outcome"] == "value"
                } else {
                    verdict["stuck"] == "exception"
                };
                let is_stopped = verdict["outcome"] == "rejected"
                    || verdict["stuck"].as_str().is_some_and(|it| it.ends_with("-cast"));
                let is_right = ends && verdict["output"] == output
                    || is_stopped
                        && verdict["semantics"] != own
                        && output.starts_with(verdict["output"].as_str().unwrap());
                failures.extend((!is_right).then(|| format!("{language}, {title}: {verdict}")));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs racket, python3, tsc and node"]
fn the_real_languages_agree() {
    for (language, own, against, text) in SETS {
        let cases: Vec<_> = cases(text).collect();
        for (line, case) in
            support::as_written(language, &["--against", against, "-s", own], &cases).iter().zip(cases)
        {
            assert_eq!(line["finding"], "agree", "{}: {line}", case[0]);
        }
    }
}

/// docs/wide.md has this table. A value crosses at a type that it lacks, then `in` is printed, and then it is used.
#[test]
fn each_semantics_checks_each_type_when_the_manual_says() {
    for [title, program, language, expected] in cases(include_str!("wide/crossings.txt")) {
        let semantics = "typescript,thorn,racket,transient,monotonic,deep,shallow";
        let ran = piped(&["compare", "-", "--lang", language, "--json", "-s", semantics], program);
        let when = |verdict: serde_json::Value| match verdict["outcome"].as_str() {
            Some("value") => "never",
            Some("stuck") if verdict["output"] == "" => "crossing",
            Some("stuck") => "use",
            _ => panic!("{title}: {verdict}"),
        };
        assert_eq!(
            ran.json().into_iter().map(when).collect::<Vec<_>>().join(" "),
            expected.trim(),
            "{title}"
        );
    }
}

#[test]
fn a_failed_cast_is_not_caught_and_the_verdict_says_where_the_language_would() {
    let program = "def f(x: int): return x\ndef g(y): return f(y)\ntry:\n    g('s')\nexcept Exception:\n    print('caught')\n";
    let verdict = &piped(&["run", "-", "--lang", "python", "--json"], program).json()[0];
    assert_eq!((&verdict["stuck"], &verdict["output"]), (&"subtype-cast".into(), &"".into()));
    assert!(verdict["caveats"][0]["message"].as_str().unwrap().contains("catch"), "{verdict}");
}

#[test]
fn a_type_is_revealed_and_polymorphic_recursion_is_refused() {
    let ran = piped(&["check", "-", "--lang", "python"], "xs: list[int | None] = []\nreveal_type(xs)\n");
    assert!((ran.out + &ran.err).contains("List[Optional[int]]"));
    let ran = piped(&["check", "-", "-s", "thorn"], "fn f<T>(x: T): int { f([x]) } f(1)");
    assert!(ran.status == 2 && ran.err.contains("polymorphic recursion"), "{ran:?}");
}

/// The files of `wide/files.txt`, in the folder `program`.
fn saved() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in include_str!("wide/files.txt").split("=== ").skip(1) {
        let (name, text) = file.split_once('\n').unwrap();
        let path = folder.path().join("program").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn a_program_of_several_files_runs_and_its_errors_name_their_file() {
    let folder = saved();
    for (file, semantics, output, place) in [
        (
            "main.py",
            "transient",
            "start\nutil util\nmain util 4 util util util 3 __main__\n",
            Some(("util.py", 5)),
        ),
        ("main.ts", "tsc", "1 Stack { items: [ 9 ] } { size: 3 } hi 6.28\n", None),
        ("main.source", "racket", "4 k [1.5, 3.0]\n", None),
        ("wrong.ts", "tsc", "", Some(("lib/wrong.ts", 2))),
        ("broken.ts", "tsc", "", Some(("lib/broken.ts", 2))),
    ] {
        let path = folder.path().join("program").join(file);
        let verdict = &kafka(&["run", path.to_str().unwrap(), "-s", semantics, "--json"]).json()[0];
        assert_eq!(verdict["output"].as_str().unwrap_or_default(), output, "{verdict}");
        let at = &verdict["diagnostics"][0]["at"];
        let is_at =
            |(file, line): (&str, u32)| at["file"].as_str().unwrap().ends_with(file) && at["line"] == line;
        assert!(place.map_or(at.is_null(), is_at), "{verdict}");
    }
    let path = folder.path().join("program/main.rkt");
    let verdict = &kafka(&["run", path.to_str().unwrap(), "-s", "deep", "--json"]).json()[0];
    assert_eq!(
        (&verdict["output"], &verdict["blame"]["party"]),
        (&"u\n3\n".into(), &"(interface for g), which is module lib/u.rkt".into())
    );
}

#[test]
fn an_import_stays_below_the_root_and_makes_no_cycle() {
    let folder = saved();
    let root = folder.path().join("program");
    std::fs::write(folder.path().join("x.ts"), "export const x = 1;").unwrap();
    std::fs::write(root.join("linked.ts"), "import { x } from './link';").unwrap();
    std::os::unix::fs::symlink(folder.path().join("x.ts"), root.join("link.ts")).unwrap();
    for (file, words) in [
        ("c1.py", "c1.py -> c2.py -> c1.py"),
        ("out.ts", "outside the folder"),
        ("linked.ts", "outside the folder"),
        ("private.ts", "nothing"),
    ] {
        let ran = kafka(&["run", root.join(file).to_str().unwrap()]);
        assert!(ran.status == 2 && ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn a_program_that_is_no_file_imports_none() {
    let ran = piped(&["run", "-", "--lang", "ts"], "import './examples/cowboy';");
    assert!(ran.status == 2 && ran.err.contains("examples/cowboy"), "{ran:?}");
}
