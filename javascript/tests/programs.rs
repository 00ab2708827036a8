//! Small programs, with what each semantics says of them.
#![allow(clippy::unwrap_used)]

use std::ops::ControlFlow;

use kafka_driver::{Bench, Document, Event, Options, System};

fn open(text: &str) -> Document {
    Bench::default().open("test.ts", text.as_bytes(), None).unwrap()
}

fn system(name: &str) -> System {
    kafka_javascript::install(Bench::default()).find(name).unwrap_or_else(|_| kafka_javascript::erasure())
}

/// The output, the outcome, and then every message and note, a line each.
fn report(semantics: &str, text: &str, options: &Options) -> String {
    match Bench::default().judge(&open(text), &system(semantics), options) {
        Ok(verdict) => {
            let lines =
                verdict.diagnostics.iter().flat_map(|error| [&error.message].into_iter().chain(&error.notes));
            lines.fold(format!("{}{}", verdict.output, verdict.outcome), |all, line| all + "\n" + line)
        }
        Err(error) => format!("error\n{error}"),
    }
}

/// Each case of the file is a line of semantics, a program, `---` and the report.
#[test]
fn each_program_has_its_report() {
    for case in include_str!("programs.txt").split("\n=== ").skip(1) {
        let (semantics, rest) = case.split_once('\n').unwrap();
        let (text, expected) = rest.split_once("---\n").unwrap();
        for semantics in semantics.split(' ') {
            let expected = expected.trim_end().replace("NAME", semantics);
            assert_eq!(report(semantics, text, &Options::default()), expected, "under {semantics}:\n{text}");
        }
    }
}

#[test]
fn prod_fts_lists_each_hole_at_its_line() {
    let document = open(
        "interface Animal { name: string }
         interface Cat extends Animal { lives: number }
         var cat: Cat = { name: \"Tom\", lives: 9 };
         var animal: Animal = cat;
         var again = <Cat>animal;
         var cage: { pet: Animal } = { pet: cat };
         var feed: (a: Animal) => void = function (c: Cat): void {};
         var unknown: any = cat;
         var lives: number = unknown.lives;
         var cats = [cat];
         var animals: Animal[] = cats;",
    );
    let System::Standalone(semantics) = system("prod-fts") else { panic!("prod-fts is standalone") };
    let remarks = semantics.compile(&document).unwrap().unwrap().remarks();
    let holes: Vec<_> = remarks
        .iter()
        .map(|remark| {
            (document.place(remark.span()).unwrap().line, remark.message.split(':').next().unwrap())
        })
        .collect();
    assert_eq!(
        holes,
        [
            (5, "downcast"),
            (6, "covariance"),
            (7, "covariance"),
            (9, "unchecked any"),
            (9, "unchecked any"),
            (11, "covariance")
        ]
    );
}

#[test]
fn runs_stay_within_their_bounds() {
    let endless = "function f(n: number): number { return f(n + 1) + 1; } f(0)";
    let memory = "error\nthe program needs more memory than the limit of 1 MiB";
    for (text, fuel, expected) in [
        (endless, Some(1000), "out-of-fuel\nstill running after 1000 steps"),
        ("for (;;) {}", Some(1000), "out-of-fuel\nstill running after 1000 steps"),
        (endless, None, memory),
        ("interface L { next: L } let l: L; for (;;) l = { next: l };", None, memory),
        (r#"let s = "ab"; for (;;) s += s;"#, None, memory),
        (
            "let n = 0; for (let i = 0; i < 20000; i++) { const o = { f: () => i }; n += o.f(); } n",
            None,
            "value 199990000",
        ),
    ] {
        let mut options = Options::default();
        (options.fuel, options.memory) = (fuel, 1 << 20);
        assert_eq!(report("safe-ts", text, &options), expected, "{text}");
    }
}

#[test]
fn depth_does_not_overflow_the_stack() {
    const N: usize = 3000;
    let nest = |open: &str, inside: &str, close: &str| open.repeat(N) + inside + &close.repeat(N);
    let chain: String = (0..N).map(|i| format!("var v{i} = v{};\n", i + 1)).collect();
    for text in [
        "function sum(n: number): number { return n === 0 ? 1 : sum(n - 1) + 0; } sum(50000)".to_owned(),
        nest("(", "1", " + 0)"),
        format!("var x: {} = {}; x{}", nest("{ a: ", "number", "}"), nest("{ a: ", "1", "}"), ".a".repeat(N)),
        format!("var f = {}; f{}", nest("() => ", "1", ""), "()".repeat(N)),
        nest("if (true) {", "", "}") + "1",
        format!("{chain} var v{N} = 1; v{N}"),
    ] {
        for semantics in ["prod-fts", "safe-ts"] {
            assert_eq!(report(semantics, &text, &Options::default()), "value 1", "{}", &text[..40]);
        }
    }
}

/// With the types gone, what `translate` shows is a program that does the same.
#[test]
fn the_printed_program_behaves_as_its_source() {
    let System::Standalone(erasure) = kafka_javascript::erasure() else {
        panic!("the erasure is standalone")
    };
    for source in (0..40).map(kafka_javascript::random_program) {
        let printed = erasure.compile(&open(&source)).unwrap().unwrap().text();
        let run = |text| {
            let verdict = Bench::default()
                .judge(&open(text), &kafka_javascript::erasure(), &Options::default())
                .unwrap();
            (verdict.outcome, verdict.output)
        };
        assert_eq!(run(&printed), run(&source), "{source}\n{printed}");
    }
}

/// A run that nobody watches takes shortcuts, and a traced one takes none.
#[test]
fn shortcuts_change_no_outcome_and_no_count_at_any_fuel() {
    let System::Standalone(erasure) = kafka_javascript::erasure() else {
        panic!("the erasure is standalone")
    };
    for source in (0..60).map(kafka_javascript::random_program) {
        let program = erasure.compile(&open(&source)).unwrap().unwrap();
        for fuel in [3, 17, 40, 100_000] {
            let mut options = Options::default();
            options.fuel = Some(fuel);
            let [quick, traced] = [false, true].map(|is_traced| {
                let mut trace = |_: &Event| ControlFlow::Continue(());
                let trace = is_traced.then_some(&mut trace as _);
                let verdict = program.run(&options, &mut |_| ControlFlow::Continue(()), trace).unwrap();
                (verdict.outcome, verdict.output, verdict.counts)
            });
            assert_eq!(quick, traced, "with {fuel} steps:\n{source}");
        }
    }
}
