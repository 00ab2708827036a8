//! Programs in the layout of the field's benchmarks: their data files, their lattices, and shards of those.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;

use serde_json::{Value, json};
use support::{Ran, kafka, piped};

const TALLY: &str = "tests/suite/tally";
const TOTALS: &str = "tests/suite/totals";

fn ok(command: &str) -> Ran {
    let ran = kafka(&command.split(' ').collect::<Vec<_>>());
    assert_eq!(ran.status, 0, "{command}: {ran:?}");
    ran
}

fn refused(command: &str, words: &str) {
    let ran = kafka(&command.split(' ').collect::<Vec<_>>());
    assert!(ran.status == 2 && ran.err.contains(words), "{command}: {ran:?}");
}

fn column(sheet: &Value, key: &str) -> Vec<Value> {
    sheet["runs"].as_array().unwrap().iter().map(|run| run[key].clone()).collect()
}

/// `benchmarks/suites.py` holds the same programs to Racket and CPython.
#[test]
fn a_folder_runs_typed_and_untyped_with_its_data() {
    for (program, first) in [
        (format!("{TALLY} -s deep"), "2604\ncpu time: "),
        (format!("{TALLY} -s shallow --engine reference"), "2604\ncpu time: "),
        (format!("{TALLY}/untyped/main.rkt -s deep"), "2604\ncpu time: "),
        (TOTALS.to_owned(), "{3: 3.5, 4: 0.25}\n"),
    ] {
        assert!(ok(&format!("run {program}")).out.starts_with(first), "{program}");
    }
}

#[test]
fn data_is_read_only_below_the_root() {
    let folder = tempfile::tempdir().unwrap();
    let (root, text) = (folder.path().display(), "print(open('../data.txt').read())");
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("data.txt"), "inside").unwrap();
    fs::write(folder.path().join("src/main.py"), text).unwrap();
    assert!(ok(&format!("run {root}/src/main.py --root {root}")).out.starts_with("inside\n"));
    assert!(ok(&format!("run {root}/src/main.py --root {root} -s mypy")).out.starts_with("inside\n"));
    let outside = kafka(&["run", &format!("{root}/src/main.py")]);
    assert!(outside.out.contains("stuck exception") && outside.err.contains("root"), "{outside:?}");
    refused(&format!("run {root}/src/main.py --root {TALLY}"), "root");
    assert!(piped(&["run", "-", "--lang", "py"], text).err.contains("not read from a folder"));
    fs::write(folder.path().join("src/main.py"), "open('data.txt', 'w')").unwrap();
    refused(&format!("run {root}/src/main.py"), "outside KafKa");
}

#[test]
fn a_folder_has_a_unit_for_each_module_and_only_a_boundary_costs_wrappers() {
    let sheet = &ok(&format!("lattice {TALLY} -s deep --json")).json()[0];
    assert_eq!(
        (&sheet["units"], &sheet["outcomes"]["value"]),
        (&json!(["main.rkt", "votes.rkt"]), &json!(4))
    );
    let wrappers: Vec<_> = column(sheet, "wrappers").iter().map(|it| it.as_u64().unwrap()).collect();
    // The adapter is always typed, so the untyped configuration has two boundaries and the typed one none.
    assert!(wrappers.is_sorted_by(|a, b| a > b) && wrappers[3] == 0, "{wrappers:?}");
}

#[test]
fn a_unit_may_be_a_module_or_a_function() {
    for (per, units) in
        [("module", json!(["ledger.py", "main.py"])), ("function", json!(["add", "read", "main"]))]
    {
        let sheet = &ok(&format!("lattice {TOTALS}/typed/main.py --per {per} -s transient --json")).json()[0];
        assert_eq!(sheet["units"], units);
        assert_eq!(sheet["outcomes"]["value"], 1 << units.as_array().unwrap().len());
    }
}

#[test]
fn shards_merge_into_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    let lattice = format!("lattice {TALLY} -s deep,thorn --json");
    let save = |name: &str, command: String| {
        fs::write(folder.path().join(name), ok(&command).out).unwrap();
        folder.path().join(name).display().to_string()
    };
    let [a, b, c] = ["1", "2", "3"].map(|n| save(n, format!("{lattice} --shard {n}/3")));
    let (merged, whole) = (ok(&format!("lattice --json --merge {c} {a} {b}")).json(), ok(&lattice).json());
    assert_eq!(merged.len(), 2);
    for (merged, whole) in merged.iter().zip(&whole) {
        for key in ["configuration", "outcome", "steps", "step_overhead"] {
            assert_eq!(column(merged, key), column(whole, key));
        }
        assert_eq!((&merged["costliest"], &merged["checks"]), (&whole["costliest"], &whole["checks"]));
    }
    let other = save("other", format!("lattice {TOTALS} -s deep,thorn --json --shard 2/3"));
    refused(&format!("lattice --merge {a} {c}"), "no file has shard 2/3");
    refused(&format!("lattice --merge {a} {b} {b} {c}"), "2/3");
    refused(&format!("lattice --merge {a} {other} {c}"), "another program");
    refused("lattice --merge README.md", "README.md");
    refused(&format!("{lattice} --shard 4/3"), "I from 1 to N");
}

#[test]
fn the_picture_and_the_file_for_gtp_plot_have_each_configuration() {
    let picture = ok(&format!("lattice {TALLY} -s deep,thorn --format picture")).out;
    let sheets = ok(&format!("lattice {TALLY} -s deep,thorn --json")).json();
    for overhead in column(&sheets[0], "step_overhead") {
        assert!(picture.contains(&format!("\n{:.1}×\n", overhead.as_f64().unwrap())), "{overhead}");
    }
    let stuck = sheets[1]["outcomes"]["stuck"].as_u64().unwrap() as usize;
    assert!(stuck > 0 && picture.matches("\nstuck\n").count() == stuck + 1, "one is in the legend");
    refused("lattice benchmarks/programs/sieve.py --per annotation --format picture", "room for 6 units");

    let data = ok(&format!("lattice {TALLY} -s deep --format gtp")).out;
    let starts: Vec<_> = data.lines().map(|line| line.split("cpu time: ").next().unwrap()).collect();
    let rows = ["00", "01", "10", "11"].map(|bits| format!("(\"{bits}\" (\""));
    assert_eq!(
        (starts[0], &starts[1..]),
        ("#lang gtp-measure/output/typed-untyped", &rows.each_ref().map(String::as_str)[..])
    );
}
