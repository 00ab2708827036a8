//! HTML, LaTeX and Graphviz. The page's behaviour is tested in a browser, by tools/playground/ci.sh.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use support::{kafka, piped};

const L3: &str = "litmus/conformance/named/l3-remembered-cast.source";
const LOOP: &str = "class A {} while (true) { new A() as any }";
/// Markup of every output, in a comment, in strings and in names.
const AWKWARD: &str = r#"// </script><!-- <script> \end{document} ★
class Größe_λ { `a"b\\N&amp;`: string  m_1(x: ★): ★ { x } }
var s: string = "</script> </head> \\end{document} \\input{x} $&#%^_~{} ^^41 ?` [x] é ß 中 😀 ★ \"\\l";
print(s);
(new Größe_λ(s) as ★).`$%_{`(s)"#;

/// What `kafka command - flags` prints for `program`, where it succeeds.
fn export(command: &str, flags: &[&str], program: &str) -> String {
    let ran = piped(&[&[command, "-", "-s", "racket"], flags].concat(), program);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.out
}

fn latex(program: &str) -> Vec<String> {
    let forms: [(&str, &[&str]); 3] = [("translate", &[]), ("trace", &[]), ("trace", &["--at", "9"])];
    forms.map(|(command, flags)| export(command, &[flags, &["--format", "latex"]].concat(), program)).to_vec()
}

/// Runs `tool` on a file that holds `text`, and gives what it prints.
fn compile(tool: &str, flags: &[&str], text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input.txt"), text).unwrap();
    let ran = Command::new(tool).args(flags).arg("input.txt").current_dir(&folder).output().unwrap();
    let (out, err) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
    assert!(ran.status.success() && err.is_empty(), "{tool} failed: {out}{err}\n{text:.3000}");
    out.into_owned()
}

fn l3() -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(L3)).unwrap()
}

#[test]
fn a_program_stays_text_in_html() {
    let [plain, awkward] = ["1", AWKWARD].map(|program| export("trace", &["--html", "-"], program));
    assert_eq!(awkward.matches('<').count(), plain.matches('<').count());
    let data = awkward.split_once("id=\"data\">").unwrap().1.split_once("</script>").unwrap().0;
    assert_eq!(serde_json::from_str::<serde_json::Value>(data).unwrap()["text"], AWKWARD);
}

#[test]
fn a_program_stays_text_in_latex() {
    for text in latex(AWKWARD) {
        assert!(text.is_ascii() && !text.contains("\\input") && !text.contains("^^"), "{text}");
        assert_eq!(text.matches("\\end{document}").count(), 1, "{text}");
        assert!(
            text.replace("\\allowbreak{}", "").contains(r#"Gr\"{o}\ss{}e\symbol{95}$\lambda$"#),
            "{text}"
        );
    }
}

#[test]
fn a_latex_trace_has_each_step_each_wrapper_and_the_blame() {
    let text = export("trace", &["--format", "latex"], &l3());
    assert_eq!((text.matches("\\textsc{").count(), text.matches("class W").count()), (12, 4), "{text}");
    assert!(text.contains("5 & \\textsc{BehCast}") && text.contains("blame the untyped code"), "{text}");
}

#[test]
fn several_files_are_compared_in_one_document() {
    let ran = kafka(&["compare", L3, "examples/cowboy.ts", "--format", "latex"]);
    let counts = ["\\begin{document}", "\\begin{longtable}", "Typed Racket &"]
        .map(|text| ran.out.matches(text).count());
    assert_eq!((ran.status, counts), (0, [1, 2, 2]), "{ran:?}");
    assert!(ran.out.contains("& 11 & 4 & blame the untyped code"), "{ran:?}");
}

#[test]
fn latex_is_in_the_notation_of_the_paper() {
    let program = "class A { m(x: A): any { x } }  (new A() as any).m(1 < 2); new A().m(new A())";
    let latex =
        |command, semantics| piped(&[command, "-", "-s", semantics, "--format", "latex"], program).out;
    let call = r".m\textsubscript{A$\to${}$\star$}(";
    for (text, parts) in [
        (latex("translate", "thorn"), &[r"$\langle$A$\rangle$ x", call, "1 $<$ 2"][..]),
        (latex("translate", "racket"), &[r"$\blacktriangleleft\,${}$\star${}$\,\blacktriangleright$ x"]),
        (latex("derive", "thorn"), &[r"\dfrac", r"\Gamma\,\mathsf{K} \vdash", r"\textsc{DynCall}", r"[\!["]),
        (export("trace", &["--format", "latex"], &l3()), &[r"\dfrac", r"a$_{0}$", r"\boxed", r"\subseteq"]),
    ] {
        parts
            .iter()
            .for_each(|part| assert!(text.replace("\\allowbreak{}", "").contains(part), "{part}: {text}"));
    }
}

#[test]
fn typewriter_text_is_still_there() {
    let text = export("translate", &["--format", "latex", "--typewriter"], "class A {} new A() as any");
    assert!(
        text.contains("\\usepackage{array,longtable}") && text.contains("\\texttt{<|any|> new A()}"),
        "{text}"
    );
}

#[test]
fn the_table_of_the_paper_is_exported() {
    let ran = kafka(&["litmus", "--format", "latex"]);
    let table = ran.out.replace("$\\checkmark$", "runs").replace("$\\times$", "stuck");
    for row in [
        "L1 & runs & stuck & stuck & stuck",
        "L2 & runs & stuck & runs & runs",
        "L3 & runs & stuck & stuck & runs",
    ] {
        assert!(ran.status == 0 && table.contains(row), "{table}");
    }
    let unmet = piped(&["litmus", "-", "--format", "latex"], "// expect thorn: rejected\n1");
    assert!(unmet.status == 1 && unmet.out.contains("\\fbox{$\\checkmark$}"), "{unmet:?}");
}

#[test]
fn the_graph_is_the_heap_at_the_step_asked_for() {
    for (flags, wrappers) in [(&["--at", "3"][..], 1), (&[], 4)] {
        let graph = export("trace", &[flags, &["--format", "dot"]].concat(), &l3());
        assert_eq!(graph.matches("label=\" that\"").count(), wrappers, "{graph}");
        assert!(graph.contains("a2 -> a1"), "{graph}");
    }
}

#[test]
fn a_long_run_keeps_its_two_ends_and_says_so() {
    for flags in [["--html", "-"], ["--format", "latex"]] {
        let ran = piped(&[&["trace", "-", "-s", "racket", "--fuel", "5000"], &flags[..]].concat(), LOOP);
        assert!(ran.err.contains("2950 steps in its middle are left out"), "{}", ran.err);
        assert!(ran.out.contains("still running after 5000 steps") && ran.out.len() < 4 << 20);
    }
}

#[test]
fn no_file_is_replaced_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let [program, page] =
        ["l3.source", "l3.html"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    fs::write(&program, l3()).unwrap();
    fs::write(&page, "mine").unwrap();
    for (flags, status, file, starts) in [
        (&[&*page][..], 2, &page, "mine"),
        (&[&program, "--force"], 2, &program, "// Litmus"),
        (&[&page, "--force"], 0, &page, "<!doctype html>"),
    ] {
        let ran = kafka(&[&["trace", &program, "-s", "racket", "--html"], flags].concat());
        assert!(ran.status == status && fs::read_to_string(file).unwrap().starts_with(starts), "{ran:?}");
    }
}

#[test]
fn a_rejected_program_has_no_export() {
    for flags in [["--html", "-"], ["--format", "latex"], ["--format", "dot"]] {
        let ran = piped(&[&["trace", "-", "-s", "racket"], &flags[..]].concat(), "class A {} new A().m(1)");
        assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("rejected"), "{ran:?}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let long = format!("class A {{}} \"{}\"; new A()", "#".repeat(40_000));
    let mut documents = [AWKWARD, &l3(), &long].map(latex).concat();
    documents.push(export("trace", &["--format", "latex", "--fuel", "120"], LOOP));
    documents.extend(
        [AWKWARD, &l3()].map(|program| piped(&["compare", "-", "--all", "--format", "latex"], program).out),
    );
    for program in [AWKWARD, &long, "class A { m(x: A): A { x } } new A().m(\"$}\")"] {
        documents.push(piped(&["derive", "-", "-s", "transient", "--format", "latex"], program).out);
    }
    documents.extend([
        export("trace", &["--format", "latex", "--typewriter"], AWKWARD),
        export("translate", &["--format", "latex", "--typewriter"], AWKWARD),
    ]);
    for command in [
        "derive tests/reduce/shop.ts -s racket",
        "litmus --all",
        "compare examples/cowboy.ts examples/stack.py",
        "classify thorn --guarantee dynamic-guarantee,blame --count 100",
    ] {
        documents.push(kafka(&command.split(' ').chain(["--format", "latex"]).collect::<Vec<_>>()).out);
    }
    for text in documents {
        let log =
            compile("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"], &text);
        assert!(log.contains("Output written") && !log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs dot"]
fn graphviz_draws_the_heap() {
    let picture = compile("dot", &["-Tsvg"], &export("trace", &["--format", "dot"], AWKWARD));
    for text in ["a0: Größe_λ", r"a&quot;b\N&amp;amp; = &quot;&lt;/script&gt;", "W1"] {
        assert!(picture.contains(text), "{text} is not in {picture}");
    }
}

#[test]
fn a_standalone_semantics_has_text_and_steps_but_no_export() {
    let ask = |command, flags: &[&str], program| {
        piped(&[&[command, "-", "--lang", "ts", "-s", "safe-ts"], flags].concat(), program)
    };
    let program = "var x: any = 1; var y: number = x; y + 1;";
    for (command, flags) in [
        ("translate", ["--format", "latex"]),
        ("trace", ["--format", "latex"]),
        ("trace", ["--format", "dot"]),
        ("trace", ["--html", "-"]),
        ("trace", ["--at", "1"]),
    ] {
        let ran = ask(command, &flags, program);
        assert!(
            ran.status == 2 && ran.err.contains(flags[0]) && ran.err.contains("safe-ts is not one"),
            "{ran:?}"
        );
    }
    let (text, trace) = (ask("translate", &[], program), ask("trace", &[], program));
    assert!(
        text.status == 0 && trace.out.starts_with(&text.out) && trace.out.contains("value 2"),
        "{trace:?}"
    );
    let [all, retyping] =
        [&["--json"][..], &["--json", "--wrappers"]].map(|flags| ask("trace", flags, program).json());
    assert!(all.len() > retyping.len() && all[0]["step"] == 1, "{all:?}");
    for command in ["translate", "trace"] {
        let ran = piped(&[command, "-", "-s", "safe-ts"], "1");
        assert!(ran.status == 2 && ran.err.contains("unsupported"), "{ran:?}");
    }
}
