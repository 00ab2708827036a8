//! `kafka reduce`, as a user runs it.
#![allow(clippy::unwrap_used)]

mod support;

use support::{kafka, piped};

/// The code that is left of `program`, which `litmus` has passed.
fn reduced(lang: &str, semantics: &str, program: &str) -> String {
    let ran = piped(&["reduce", "-", "--lang", lang, "-s", semantics], program);
    assert_eq!(ran.status, 0, "{}", ran.err);
    let checked = piped(&["litmus", "-", "--lang", lang], &ran.out);
    assert_eq!(checked.status, 0, "{}{}", ran.out, checked.err);
    let (expectations, code): (Vec<&str>, _) = ran.out.lines().partition(|line| line.contains(" expect "));
    assert_eq!(expectations.len(), semantics.split(',').count(), "{}", ran.out);
    code.join("\n")
}

#[test]
fn everyday_programs_come_down_to_a_few_of_their_own_lines() {
    for (file, lang, semantics, most, culprit) in [
        ("library.py", "python", "racket,typescript", 5, "    visits.append(\"closed\")"),
        ("shop.ts", "ts", "racket,typescript", 12, "return \"not eligible\";"),
        ("school.rkt", "racket", "transient", 11, "\"away\""),
        ("bank.th", "thorn", "thorn,racket", 6, "def serve(item) { ledger.note(item); }"),
    ] {
        let code =
            reduced(lang, semantics, &std::fs::read_to_string(format!("tests/reduce/{file}")).unwrap());
        assert!(code.lines().count() <= most && code.contains(culprit), "{file}:\n{code}");
    }
}

#[test]
fn javascript_and_core_text_are_cut_too() {
    let code = reduced("js", "flow,javascript", include_str!("../examples/logout.js"));
    assert!(code.lines().count() <= 4 && code.contains("user = null"), "{code}");
    let core =
        "class A { m(x: A): A { x } }\nclass B { n(x: any): any { x } }\nnew A(); <A> <any> new B(); new A()";
    assert_eq!(reduced("kafka", "core", core), "class A { m(x: A): A { x } }\nclass B {}\n<A> new B();");
}

#[test]
fn a_smaller_failure_of_the_same_kind_does_not_take_over() {
    let program = "def far(n: int) -> int:\n    return n\ndef near(n: int) -> int:\n    return n\n\
                   def relay(x):\n    return far(x)\nrelay(\"a\")\nbad: Any = \"a\"\nnear(bad)\n";
    let code = reduced("python", "transient", program);
    assert!(code.contains("far") && !code.contains("near"), "{code}");
}

#[test]
fn nor_does_another_value_at_the_same_check() {
    let program = "function f(n: number) {}\nconst all: any = [1, \"the first\", 2, \"b\"];\nfor (const x of all) { f(x); }";
    let code = reduced("ts", "thorn", program);
    assert!(code.contains("\"the first\"") && !code.contains("\"b\""), "{code}");
}

#[test]
fn a_rejection_keeps_its_reason_and_loses_old_expectations() {
    let program = "// expect thorn: value\nclass A { m(x: int): int { x } }\nnew A().m(1);\nnew A().k();\nnew A().m(true)";
    assert_eq!(reduced("source", "racket", program), "class A {}\nnew A().k();");
}

#[test]
fn two_values_still_differ() {
    let program = "const o: any = {};\nconsole.log(\"before\");\nconsole.log(o.x = 1 / 2, 7);\n\
                   try { console.log(o.missing); } catch (e) { console.log(\"caught\"); }";
    let code = reduced("ts", "safe-ts,tsc", program);
    assert!(!code.contains("before") && code.contains("console.log"), "{code}");
}

#[test]
fn an_endless_loop_stays_endless_for_its_own_reason() {
    let program = "def halve(n):\n    while n != 1:\n        n = n // 2\nprint(1)\nhalve(8)\nhalve(0)\n";
    let ran = piped(&["reduce", "-", "--lang", "python", "-s", "transient", "--fuel", "5000"], program);
    let expected = "# Check with: kafka litmus --fuel 5000\n# expect transient: out-of-fuel\n\
                    def halve(n):\n    while n != 1:\n        n = n // 2\nhalve(0)\n";
    assert_eq!(ran.out, expected);
}

#[test]
fn imports_are_still_found() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    std::fs::write(path("util.py"), "def double(n: int) -> int:\n    return 2 * n\n").unwrap();
    let main =
        "from util import double\ndef go(x):\n    print(x)\n    return double(x)\ngo(1)\ngo(\"two\")\n";
    std::fs::write(path("main.py"), main).unwrap();
    let ran = kafka(&["reduce", &path("main.py"), "-s", "transient"]);
    assert!(!ran.out.contains("print") && ran.err.contains("util.py"), "{ran:?}");
    std::fs::write(path("small.py"), ran.out).unwrap();
    assert_eq!(kafka(&["litmus", &path("small.py")]).status, 0);
}

#[test]
fn a_search_that_is_stopped_says_so() {
    let report = kafka(&["reduce", "tests/reduce/bank.th", "--seconds", "0", "--json"]).json().remove(0);
    assert_eq!((&report["finished"], &report["tried"]), (&false.into(), &0.into()));
    assert_eq!(report["outcomes"]["thorn"], "stuck subtype-cast");
    assert_eq!(piped(&["litmus", "-", "--lang", "thorn"], report["program"].as_str().unwrap()).status, 0);
}

#[test]
fn a_program_with_nothing_to_keep_is_an_error() {
    for (args, says) in [
        (&["examples/payroll.ts", "-s", "thorn"][..], "no failure to keep"),
        (&["examples/payroll.ts"], "no failure and no difference to keep"),
        (&["examples/stack.py", "-s", "sjs"], "outside sjs"),
    ] {
        let ran = kafka(&[&["reduce"], args].concat());
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(says), "{ran:?}");
    }
}
