//! The promises of the release f4bc926. Its files come from git's history, and `released/` has core text that it
//! wrote. The page's browser test opens a link that it made.
#![allow(clippy::unwrap_used)]

mod support;

use std::process::Command;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn release() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    output(Command::new("git").args(["archive", "f4bc926", "-o"]).arg(folder.path().join("all.tar")));
    output(Command::new("tar").args(["xf", "all.tar"]).current_dir(&folder));
    folder
}

#[test]
#[ignore = "needs git and the project's history"]
fn its_plug_in_compiles_and_runs() {
    let (release, mut rustc) = (release(), Command::new("rustc"));
    let built =
        output(Command::new(env!("CARGO")).args(["build", "--example", "lazy", "--message-format=json"]));
    for artifact in built.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
        if let (Some(name), Some(file)) =
            (artifact["target"]["name"].as_str(), artifact["filenames"][0].as_str())
            && name.starts_with("kafka_")
        {
            let folder = std::path::Path::new(file).parent().unwrap();
            rustc.args(["--extern", &format!("{name}={file}"), "-L"]).arg(folder);
        }
    }
    output(rustc.args(["--edition=2024", "examples/lazy.rs"]).current_dir(&release));
    let args = ["run", "litmus/conformance/named/l1-missing-method.source", "-s", "lazy"];
    let printed = output(Command::new(release.path().join("lazy")).args(args).current_dir(&release));
    assert_eq!(printed, "value T steps=7 wrappers=3\n");
}

#[test]
#[ignore = "needs git and the project's history"]
fn its_litmus_files_meet_their_expectations() {
    let release = release();
    let folders = "litmus/conformance litmus/distinguished litmus/paper javascript/litmus crosscheck/differences examples";
    let met =
        output(support::command().args(["litmus", "--json"]).args(folders.split(' ')).current_dir(&release));
    assert_eq!(met.matches(r#""met":true"#).count(), 942);
}

#[test]
fn its_core_text_runs_as_it_did() {
    let ran = support::kafka(&["litmus", "tests/released", "--json"]);
    assert_eq!((ran.status, ran.json().len()), (0, 3), "{}", ran.err);
}
