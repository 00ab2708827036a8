//! The litmus files have their verdicts, and SafeTS instruments the paper's figures as the paper does.
#![allow(clippy::unwrap_used)]

use std::path::Path;

use kafka_driver::{Bench, Document, Options, System};

fn open(bench: &Bench, path: &Path) -> Document {
    bench.open(&path.to_string_lossy(), &std::fs::read(path).unwrap(), None).unwrap()
}

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/litmus"))
}

#[test]
fn every_file_meets_its_expectations() {
    let bench = kafka_javascript::install(Bench::default());
    let entries =
        |path: &Path| path.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let files: Vec<_> = entries(folder()).iter().flat_map(|folder| entries(folder)).collect();
    assert!(files.len() > 50);
    for file in files {
        let document = open(&bench, &file);
        let expectations = bench.expectations(&document).unwrap();
        let least = if document.name().ends_with(".js") { 2 } else { 3 };
        assert!(expectations.len() >= least, "{}", document.name());
        for expected in expectations {
            let verdict = bench.judge(&document, &expected.system, &Options::default()).unwrap();
            assert!(
                expected.is_met_by(&verdict),
                "{} under {}: {verdict:?}",
                document.name(),
                expected.system.name()
            );
        }
    }
}

#[test]
fn only_the_papers_calls_are_inserted() {
    let bench = kafka_javascript::install(Bench::default());
    let System::Standalone(safe) = bench.find("safe-ts").unwrap() else { panic!("safe-ts is standalone") };
    let circle: &[&str] = &[
        r#"var c = RT.readField(q, "center");"#,
        "copy(RT.checkAndTag(c, Point), { x: 0, y: 0 });",
        r#"RT.writeField(q, "center", { x: "bad" } as { x: string });"#,
        "f(RT.shallowTag(circ, Circle));",
    ];
    for (name, lines) in [
        ("circle", circle),
        (
            "result-from-any",
            &[
                r#"return RT.checkAndTag(RT.readField(x, "f"), number);"#,
                "console.log(f(RT.shallowTag({ f: 1 }, { f: number })));",
                r#"f(RT.shallowTag({ f: "s" }, { f: string }));"#,
            ],
        ),
        ("to-origin-3d", &["toOrigin(RT.shallowTag(p, { z: number }));"]),
        ("to-origin-erased", &[]),
        ("erased-counter", &[]),
        ("movable-point", &[]),
    ] {
        let document = open(&bench, &folder().join(format!("safe-ts/{name}.ts")));
        let text = safe.compile(&document).unwrap().unwrap().text();
        assert_eq!(
            text.lines().filter(|line| line.contains("RT.")).map(str::trim).collect::<Vec<_>>(),
            lines
        );
    }
}
