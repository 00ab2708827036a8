//! `kafka derive`, as a user runs it.
#![allow(clippy::unwrap_used)]

mod support;

use kafka_driver::{Bench, Options};
use kafka_playground::export::{Proof, Proofs, Status};
use support::{kafka, piped};

const L3: &str = "litmus/conformance/named/l3-remembered-cast.source";

fn culprits(out: &str) -> Vec<&str> {
    out.lines().filter_map(|line| line.split_once("✗ ")?.1.split("   ").next()).collect()
}

#[test]
fn a_method_is_typed_and_translated_rule_by_rule() {
    let ran = kafka(&["derive", L3, "-s", "racket", "--method", "F.n"]);
    let expected = "\
Typing of F.n under Typed Racket, where Γ = this: F, x: any
[Method] ⊢ n(any): any ok
├─ [Call] ⊢ this.m(x) : E
│  ├─ [This] ⊢ this : F
│  │  └─ Γ(this) = F
│  ├─ m(E): E ∈ K(F)
│  ├─ [Var] ⊢ x : any
│  │  └─ Γ(x) = any
│  └─ [Dyn] any ⇒ E
└─ [Dyn] E ⇒ any

Translation of F.n under Typed Racket
[Method] ⟦n(any): any⟧ = n(any): any
└─ [Convert] ⟦this.m(x)⟧any = <|any|> this.m:E->E(<|E|> x)   (from E)
   └─ [Call] ⟦this.m(x)⟧ = this.m:E->E(<|E|> x)
      ├─ [This] ⟦this⟧ = this
      └─ [Convert] ⟦x⟧E = <|E|> x   (from any)
         └─ [Var] ⟦x⟧ = x

In full
class F { n(x: any): any { <|any|> this.m:E->E(<|E|> x) } }
";
    assert_eq!((ran.status, &*ran.out), (0, expected));
}

#[test]
fn the_translation_is_the_one_that_runs() {
    for semantics in ["typescript", "thorn", "racket", "transient", "monotonic", "deep"] {
        let whole = kafka(&["translate", L3, "-s", semantics]).out;
        let derived = kafka(&["derive", L3, "-s", semantics, "--json"]).json().remove(0);
        let main = derived["sections"][1]["core"].as_str().unwrap();
        assert!(main.contains("new F()") && whole.trim_end().ends_with(main), "{main}\n{whole}");
    }
}

#[test]
fn the_premise_that_fails_is_marked() {
    let loose = "class L { m(x: any): any { x } }  class T { m(x: T): T { x } }  new T().m(new L())";
    for (lang, semantics, program, culprit) in [
        ("source", "racket", loose, "T <: any"),
        ("source", "nominal", "class A {}  class B {}  (new A(): B)", "A ⇒ B"),
        ("source", "transient", "class A {}  class B { m(x: int): int { x } }  (new A(): B)", "A has no m"),
        ("source", "thorn", "class A { m(x: int): bool { x } }  0", "int <: bool"),
        ("ts", "thorn", "class Dog {}\nnew Dog().bark()", "Dog has no bark"),
        ("python", "transient", "print(nobody)", "variable nobody"),
        ("kafka", "thorn", "class A { m(x: A): A { x } }  class B {}  new A().m:A->A(new B())", "B has no m"),
    ] {
        let ran = piped(&["derive", "-", "--lang", lang, "-s", semantics], program);
        let marked = culprits(&ran.out);
        assert!(ran.status == 1 && matches!(marked[..], [only] if only.contains(culprit)), "{}", ran.out);
    }
    let all = piped(&["derive", "-"], loose);
    assert!(culprits(&all.out).len() == 3 && all.out.contains("[Methods] L ≲ T"), "{all:?}");
    let unknown = piped(&["derive", "-", "-s", "thorn"], "1 + nobody").out;
    assert!(unknown.contains("⊢ 1 + nobody :") && unknown.contains("⊢ nobody : ?"), "{unknown}");
}

#[test]
fn a_failure_shows_however_deep_or_late_it_is() {
    let deep = format!("class A {{ m(x: A): A {{ x }} }}  new A().m(1){}", ".m(new A())".repeat(3000));
    let late = format!("class A {{ m(x: A): A {{ x }} }}  {}new A().m(1)", "new A(); ".repeat(3000));
    for program in [deep, late] {
        assert_eq!(culprits(&piped(&["derive", "-", "-s", "racket"], &program).out).len(), 1);
        let latex = piped(&["derive", "-", "-s", "racket", "--format", "latex"], &program).out;
        assert!(latex.matches("\\boxed").count() == 1 && latex.len() < 400_000, "{}", latex.len());
    }
}

#[test]
fn a_premise_is_false_exactly_when_the_checker_rejects() {
    fn has_culprit(proof: &Proof) -> bool {
        proof.status == Status::Culprit || proof.premises.iter().any(has_culprit)
    }
    let (bench, mut verdicts) = (Bench::default(), [0, 0]);
    let files =
        ["examples", "litmus/distinguished"].into_iter().flat_map(|it| std::fs::read_dir(it).unwrap());
    for path in files.map(|entry| entry.unwrap().path()).filter(|path| bench.reads(path)) {
        let document = bench.open(path.to_str().unwrap(), &std::fs::read(&path).unwrap(), None).unwrap();
        for system in bench.systems().iter().filter(|_| document.load().is_ok()) {
            let proofs = Proofs::new(&bench, &document, system, None, &Options::default(), 50).unwrap();
            let is_marked = proofs.sections.iter().any(|section| has_culprit(&section.proof));
            assert_eq!(is_marked, !proofs.accepted, "{path:?} under {}", system.name());
            verdicts[usize::from(is_marked)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn a_method_is_found_by_the_name_that_the_user_gave_it() {
    for (name, heading) in [("drain", "drain"), ("push", "Stack.push"), ("Stack.__init__", "Stack.new Stack")]
    {
        let ran = kafka(&["derive", "examples/stack.py", name]);
        assert!(ran.out.starts_with(&format!("Typing of {heading} under")), "{ran:?}");
    }
    for (args, says) in [
        (&["examples/stack.py", "peek"][..], "choose Stack.push, Stack.pop"),
        (&[L3, "-s", "thorn", "m"], "choose C.m, E.m or F.m"),
        (&["examples/tally.js", "-s", "sjs"], "a checker of its own"),
    ] {
        let ran = kafka(&[&["derive"], args].concat());
        assert!(ran.status == 2 && ran.err.contains(says), "{ran:?}");
    }
}
