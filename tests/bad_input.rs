//! Bad input gets a message that names the cause; large input runs, or is refused at a stated limit.
#![allow(clippy::unwrap_used)]

mod support;

use kafka_core::limits::{NAME_BYTES, SOURCE_BYTES, SOURCE_MEMBERS, SOURCE_NESTING};
use kafka_driver::{Bench, Options};
use support::{kafka, piped};

const A: &str = "class A { m(x: A): A { x }  u(x: any): any { x } }\n";

/// The outcomes of `text` under the four semantics.
fn outcomes(text: &str) -> Vec<String> {
    let ran = piped(&["compare", "-", "--json"], text);
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran.json().iter().map(|verdict| verdict["outcome"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_mistake_is_named() {
    let members: String = (0..=SOURCE_MEMBERS).map(|n| format!("f{n}: any ")).collect();
    for (text, status, says) in [
        ("new B()".to_owned(), 1, "there is no type B"),
        ("class A {} class A {} new A()".into(), 1, "class A is declared twice"),
        ("class A { f: A f: any } new A()".into(), 1, "field f is declared twice"),
        ("class A { m(x: A): A { x } m(x: any): any { x } } new A()".into(), 1, "method m is declared twice"),
        ("class A { f: any } new A()".into(), 1, "new A takes 1 argument (f), not 0"),
        ("class A { m(x: A): A { y } } new A()".into(), 1, "there is no variable y"),
        ("class A { m(x: A): A { this.g } } new A()".into(), 1, "A has no field g"),
        ("class A { m(x: ?A): A { x } } new A()".into(), 1, "like types belong to Thorn"),
        ("this".into(), 1, "no `this` outside a class"),
        (" \n".into(), 2, "the file is empty"),
        ("class A {}".into(), 2, "an expression, found the end of the file"),
        ("class A { m(x: ): A { x } }".into(), 2, "expected a type, found `)`"),
        ("print(“a”)".into(), 2, "a curly quote"),
        ("9223372036854775808".into(), 2, "does not fit in 64 bits"),
        ("a\0b\0\0\0".into(), 2, "not text"),
        ("x".repeat(NAME_BYTES + 1), 2, "limit of 255 bytes"),
        (format!("fn f({}) {{ 1 }} 1", members.replace("any ", "any, ")), 2, "limit of 10000 parameters"),
        (format!("class A {{ {members} }} 1"), 2, "limit of 10000 members"),
        (format!("{A}new A(){}", " as A".repeat(SOURCE_NESTING)), 2, "limit of 10000 levels"),
        (format!("{}1{}", "[".repeat(100_000), "]".repeat(100_000)), 2, "limit of 10000 levels"),
        (" ".repeat(SOURCE_BYTES + 1), 2, "limit of 16 MiB"),
        (r#"var s: string = "ab"; while (true) { s = s + s }"#.into(), 2, "limit of 256 MiB"),
    ] {
        let ran = piped(&["run", "-", "-s", "racket"], &text);
        assert!(ran.status == status && ran.err.contains(says), "{says}: {ran:?}");
    }
}

#[test]
fn each_unreadable_path_is_named() {
    for (path, says) in [
        ("nowhere.ts", "nowhere.ts: no such file"),
        ("src", "src: this is a folder"),
        ("Cargo.toml", "extension .toml"),
    ] {
        for command in ["run", "check", "compare", "translate", "trace"] {
            let ran = kafka(&[command, path]);
            assert!(ran.status == 2 && ran.err.contains(says), "{command} {path}: {ran:?}");
        }
    }
}

#[test]
fn endless_recursion_runs_out_of_fuel() {
    for body in ["this.w(x)", "this.w(this.w(x))", "(this as any).w(x); x"] {
        assert_eq!(
            outcomes(&format!("class W {{ w(x: W): W {{ {body} }} }} new W().w(new W())")),
            ["out-of-fuel"; 4]
        );
    }
}

#[test]
fn long_programs_run_and_so_does_their_core_text() {
    let deepest = SOURCE_NESTING - 2;
    let (bench, options) = (Bench::default(), Options::default());
    for main in [
        format!("new A(){}", ".m(new A())".repeat(5_000)),
        format!("{}new A()", "new A(); ".repeat(20_000)),
        format!("class B {{ {0}: A }} new B(new A()).{0}", "f".repeat(NAME_BYTES)),
        format!("{}new A(){}", "new A().m(".repeat(deepest), ")".repeat(deepest)),
        format!("{}new A(){}", "(".repeat(100_000), ")".repeat(100_000)),
    ] {
        let source = bench.open("long.source", format!("{A}{main}").as_bytes(), None).unwrap();
        for system in bench.paper() {
            let compiled = bench.compile(&source, system, &options).unwrap().unwrap();
            let core = bench.open("long.kafka", compiled.program.to_string().as_bytes(), None).unwrap();
            let [direct, again] =
                [&source, &core].map(|file| bench.judge(file, system, &options).unwrap().to_string());
            assert!(direct.starts_with("value A") && direct == again, "{direct} and {again}");
        }
    }
}

#[test]
fn long_rings_of_classes_are_compared() {
    let ring = |name: &str, last: &str| -> String {
        let class = |i: usize| {
            let (a, b, n) = ((i + 1) % 1500, (i + 2) % 1500, if i == 1499 { last } else { "n" });
            format!(
                "class {name}{i} {{ m(x: {name}{a}): {name}{b} {{ x as any }}  {n}(x: {name}{b}): {name}{a} {{ x as any }} }}\n"
            )
        };
        (0..1500).map(class).collect()
    };
    let program = |last| {
        format!(
            "{}{}class T {{ go(x: B0): T {{ this }} }} new T().go(new A0())",
            ring("A", last),
            ring("B", "n")
        )
    };
    assert_eq!(outcomes(&program("n")), ["value"; 4]);
    let ran = piped(&["check", "-", "-s", "racket"], program("other"));
    assert!(ran.err.contains("premises deeper") && ran.err.contains("1499 has no"), "{}", ran.err);
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let bench = Bench::default();
    let clean = bench
        .open(
            "a.source",
            "// café\nclass Café { ﬁt(x: ⋆): any { x } }\nnew\u{a0}Café().fit(1)\n".as_bytes(),
            None,
        )
        .unwrap();
    let mut files = vec![clean];
    for path in ["typescript/l3.ts", "thorn/l3.th", "racket/l3-corrected.rkt", "python/l3.py"] {
        files.push(bench.open(path, &std::fs::read(format!("litmus/paper/{path}")).unwrap(), None).unwrap());
    }
    let racket = bench.find("racket").unwrap();
    let core = bench.compile(&files[1], &racket, &Options::default()).unwrap().unwrap().program.to_string();
    files.push(bench.open("l3.kafka", core.as_bytes(), None).unwrap());
    for file in &files {
        let (text, verdict) = (file.text(), bench.judge(file, &racket, &Options::default()).unwrap());
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().as_bytes().to_vec(),
            format!("#!/usr/bin/env kafka\n{text}").into_bytes(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            [text.as_bytes(), file.comment().as_bytes(), b" caf\xe9\n"].concat(),
        ] {
            let saved = bench.open(&file.name().to_uppercase(), &bytes, None).unwrap();
            assert_eq!(
                bench.judge(&saved, &racket, &Options::default()).unwrap().to_string(),
                verdict.to_string(),
                "{}",
                file.name()
            );
        }
    }
    assert!(piped(&["run", "-", "-s", "racket"], b"\"caf\xe9\"").err.contains("not valid UTF-8"));
}

#[test]
fn damaged_common_and_core_text_never_panics() {
    let (bench, mut random) = (Bench::default(), quickcheck::Gen::from_size_and_seed(10, 7));
    let mut options = Options::default();
    options.fuel = Some(200);
    let everyday = "interface I { f: int } class B implements I { f: int = 1; constructor(x) { this.f = x } } class C extends B { m() { super.m() } }
        fn g(h: (int) -> int[]): any { for (x in h(1)) { if (x > 0 && true) { return x } } fn () { h } } var v = new { a = \"s\" }; v.a += g(fn (n) { [n] })";
    let racket = bench.find("racket").unwrap();
    let (mut accepted, mut refused) = (0, 0);
    for text in kafka_litmus::suite().iter().map(|test| test.text).chain([everyday; 10]) {
        let source = bench.open("a.source", text.replace("super.m()", "1").as_bytes(), None).unwrap();
        let core =
            bench.compile(&source, &racket, &options).unwrap().map(|compiled| compiled.program.to_string());
        for (name, text) in [("a.source", text), ("a.kafka", core.as_deref().unwrap_or(text))] {
            let words: Vec<&str> = text.split_inclusive([' ', '(', ')', '.']).collect();
            let places: Vec<usize> = (0..words.len()).collect();
            for round in 0..60 {
                let (mut damaged, [at, other]) =
                    (words.clone(), [0; 2].map(|_| *random.choose(&places).unwrap()));
                match round % 4 {
                    0 => damaged.truncate(at),
                    1 => drop(damaged.remove(at)),
                    2 => damaged[at] = words[other],
                    _ => damaged.insert(at, words[other]),
                }
                match bench
                    .open(name, damaged.concat().as_bytes(), None)
                    .and_then(|file| bench.judge(&file, &racket, &options))
                {
                    Ok(_) => accepted += 1,
                    Err(error) => {
                        assert!(!error.message.contains("soundness"), "{error}: {}", damaged.concat());
                        refused += 1;
                    }
                }
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} and {refused}");
}
