//! The worked example of a plug-in gains every command.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::process::Command;

const L1: &str = "litmus/conformance/named/l1-missing-method.source";

/// The exit status and the output of the example, which `cargo test` builds beside the command.
fn lazy(args: &[&str]) -> (i32, String) {
    let example = Path::new(env!("CARGO_BIN_EXE_kafka")).with_file_name("examples").join("lazy");
    if !example.with_extension(std::env::consts::EXE_EXTENSION).exists() {
        let profile: &[&str] = if cfg!(debug_assertions) { &[] } else { &["--release"] };
        assert!(
            Command::new(env!("CARGO"))
                .args(["build", "--example", "lazy"])
                .args(profile)
                .status()
                .unwrap()
                .success()
        );
    }
    let output = Command::new(example).args(args).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn file(name: &str, text: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name).to_str().unwrap().to_owned();
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

#[test]
fn it_fails_only_when_the_missing_method_is_called() {
    assert_eq!(lazy(&["run", L1, "-s", "lazy"]), (0, "value T steps=7 wrappers=3\n".to_owned()));
    let text = "// expect lazy: stuck missing-method\nclass A {}  class I { n(x: I): I { x } }  (new A() as any as I).n(new I())";
    let (_folder, path) = file("called.source", text);
    for engine in ["fast", "reference"] {
        assert_eq!(lazy(&["litmus", &path, "--engine", engine]).0, 0);
    }
}

#[test]
fn its_cast_has_a_spelling_in_core_text() {
    let (_, core) = lazy(&["translate", L1, "-s", "lazy"]);
    assert!(core.contains("<lazy: I> x"), "{core}");
    let (_folder, path) = file("l1.kafka", &core);
    assert_eq!(lazy(&["run", &path]).1, "value T steps=7 wrappers=3\n");
}

#[test]
fn the_other_commands_know_it() {
    for (args, says) in [
        (&["compare", L1, "--all"][..], "lazy"),
        (&["trace", L1, "-s", "lazy"], "Cast:lazy"),
        (&["lattice", L1, "-s", "lazy"], "lazy"),
        (&["fuzz", "-s", "lazy", "--count", "200", "--seed", "1"], "lazy"),
        (&["distinguish", "lazy", "racket"], "// expect lazy: value"),
        (&["derive", L1, "-s", "lazy", "T.t"], "[Convert] ⟦x⟧I = <lazy: I> x"),
        (&["classify", "lazy", "--guarantee", "complete-monitoring", "--count", "50"], "holds"),
    ] {
        let (status, out) = lazy(args);
        assert!(status == 0 && out.contains(says), "{args:?}: {status}\n{out}");
    }
}

#[test]
fn it_is_short() {
    assert!(include_str!("../examples/lazy.rs").lines().count() < 100);
}
