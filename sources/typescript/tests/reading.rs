//! What is read, what reads the same, and that no text makes the parser or the printer panic.

use kafka_sources::Language;
use kafka_sources::syntax::Program;
use kafka_typescript::TypeScript;

const EVERYDAY: &str = include_str!("everyday.ts");

fn read(text: &str) -> Program {
    match TypeScript.parse(text) {
        Ok(parsed) => parsed.program,
        Err(error) => panic!("{error} at {:?} in\n{text:.2000}", error.span()),
    }
}

fn print(program: &Program) -> String {
    TypeScript.print(program).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn spellings_give_one_tree() {
    let cases = [
        // Automatic semicolons.
        ("a\nb", "a; b;"),
        ("a\n(b)", "a(b)"),
        ("a\n[b]", "a[b]"),
        ("a\n.b()\n.c", "a.b().c"),
        ("a\n+ b\n- c", "a + b - c"),
        ("a +\nb", "a + b"),
        ("a\n++b", "a; ++b"),
        ("a++\nb", "a++; b"),
        ("a\n!b", "a; !b"),
        ("a /*\n*/ b", "a; b"),
        ("x = a\n? b\n: c", "x = a ? b : c"),
        ("function f() { return\na }", "function f() { return; a; }"),
        ("if (a)\nb\nelse\nc", "if (a) { b; } else { c; }"),
        ("if (a) x = {}\nelse c", "if (a) { x = {}; } else { c; }"),
        ("if (a) {}\nelse {}", "if (a) {} else {}"),
        ("if (a) if (b) c; else d", "if (a) { if (b) { c } else { d } }"),
        ("while (a)\n{ b }", "while (a) b;"),
        ("do a\nwhile (b) c", "do { a; } while (b); c;"),
        ("a\n{ b; c }", "a; { b; c; }"),
        ("let f = () => {}\n(a)", "let f = () => {}; a;"),
        ("let f = function () {}\ng()", "let f = () => {}; g();"),
        ("let x: A\n[b]", "let x: A; [b];"),
        ("let x: Array<A>\nb", "let x: A[]; b;"),
        ("type T = A\n(b)", "type T = A; b;"),
        ("class A {}\n(new A()).m(a)", "class A {} new A().m(a);"),
        ("class A\nextends B\nimplements I\n{\nm()\n{\n}\n}", "class A extends B implements I { m() {} }"),
        ("function f(): void\n{\n}", "function f(): void {}"),
        ("interface I {\nf: void\nm(): void\nin(): A }", "interface I { f: void; m(): void, in(): A; }"),
        // Brackets with two readings.
        ("<A>x", "x as A"),
        ("<A>(x)", "x as A"),
        ("<Array<A>>x.f", "(x.f) as A[]"),
        ("x as A as B", "(x as A) as B"),
        ("x as number < y", "(x as number) < y"),
        ("f(a < b, c > d)", "f((a < b), (c > d))"),
        ("let x: Array<Array<A>>= y", "let x: ReadonlyArray<readonly A[]> = y"),
        ("a ? (b) : c", "a ? b : c"),
        ("a ? (b): A => c : d", "a ? ((b): A => c) : d"),
        ("a ? { f: b } : { f: c ? d : e }", "a ? ({ f: b }) : ({ f: (c ? d : e) })"),
        ("(x): (() => A) => x", "(x): () => A => { return x }"),
        ("let f: () => { a: A\nb: B }", "let f: (() => ({ a: A, b: B }))"),
        ("x => y => ({ x })", "(x) => { return (y) => { return { x: x } } }"),
        ("a! / b! / c", "(a / b) / c"),
        ("new A", "new A()"),
        ("`a${`b${x}`}`", "'a' + String('b' + x.toString())"),
        ("`${{ f: 1 }.f}`", "String({ 'f': 1 }.f)"),
        // Words that are keywords only in some places.
        ("let type = of; type = as; get(set)", "let type = (of); (type) = (as); get((set))"),
        ("o.class.default.new()", "((o.class).default).new()"),
        (
            "class A { get() {} static = 1\ndelete() {} }",
            "class A { 'get'() {} 'static' = 1; 'delete'() {} }",
        ),
        ("export default class A {}\nexport { A }\nexport const a = 1", "class A {} const a = 1"),
        ("class A {}\nexport default A\nb", "class A {} b"),
        // Literals.
        ("[1_000, 0xff, 0b11, 0o17, 1e3, 2.0]", "[1000, 255, 3, 15, 1000, 2]"),
        (r#"'\x41\u0042\u{43}\ud83d\ude00\'"'"#, r#""ABC😀'\"""#),
        ("null", "undefined"),
        ("'use strict'\na", "a"),
        // What comes along in a paste.
        ("let\u{a0}ﬁeld: (x: ★) → ⋆", "let field: (x: any) => any"),
        // Constructors.
        ("class A { constructor(private f: A) {} }", "class A { f: A; constructor(g: A) { this.f = g } }"),
        ("class A { f: any }", "class A { f: any; constructor() {} }"),
    ];
    for (text, same) in cases {
        assert_eq!(read(text), read(same), "{text:?}");
    }
}

#[test]
fn a_program_may_reuse_the_names_of_the_library() {
    for text in [
        "class Map { keys(): any { return 1 } } const m: Map = new Map(); m.keys()",
        "function f(Math: any) { return Math.sqrt(1) }",
        "class A {} (new A() as any).find(new A())",
    ] {
        read(text);
    }
}

#[test]
fn printing_reaches_a_fixed_point() {
    let printed = print(&read(EVERYDAY));
    assert_eq!(print(&read(&printed)), printed);
}

#[test]
fn the_tree_keeps_what_only_the_second_pass_refuses() {
    let text = "interface F { (x?: number): null | undefined; [key: string]: any; f?: 1.5 }
                var o = { f: function g() { return this['f'] * 0.5 } }; for (var k in o) throw k";
    assert_eq!(kafka_typescript::read::file(text).map(|file| file.statements.len() >= 3), Ok(true));
    assert!(TypeScript.parse(text).is_err());
}

#[test]
fn deep_and_long_programs_do_not_overflow_the_stack() {
    let shapes = [
        ("", "(", "a", ")"),
        ("", "f(", "a", ")"),
        ("", "", "a", ".m(a)"),
        ("", "!", "a", ""),
        ("", "(): A => { return ", "a", "}\n"),
        ("", "if (a) b\nelse ", "c", ""),
        ("", "{ let x = 1; ", "x", "}"),
        ("", "`${", "a", "}`"),
        ("", "a.m(a)\n", "a", ""),
        ("x = ", "{ f: ", "a", "}"),
        ("let x: ", "Array<", "A", ">"),
        ("let x: ", "() => ", "A", ""),
        ("let x: ", "{ f: ", "A", "}"),
    ];
    for (start, open, middle, close) in shapes {
        let program = read(&[start, &open.repeat(10_000), middle, &close.repeat(10_000)].concat());
        assert!(print(&program).contains(middle));
    }
}

#[test]
fn a_long_line_of_inheritance_is_read() {
    let class = |i: usize| format!("class C{} extends C{i} {{ #f{i}: any }}\n", i + 1);
    assert_eq!(read(&(0..10_000).map(class).collect::<String>()).classes.len(), 10_000);
}

#[test]
fn damaged_files_give_an_error_inside_the_text_or_a_program() {
    let chars: Vec<char> = EVERYDAY.chars().collect();
    let mut seed = 4_u64;
    let mut below = |n: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % n
    };
    for round in 0..1500 {
        let mut damaged = chars.clone();
        let (at, from) = (below(chars.len() - 12), below(chars.len() - 12));
        match round % 4 {
            0 => damaged.truncate(at),
            1 => drop(damaged.drain(at..at + below(12))),
            2 => damaged[at] = chars[from],
            _ => drop(damaged.splice(at..at, chars[from..from + below(12)].to_vec())),
        }
        let text = String::from_iter(damaged);
        match TypeScript.parse(&text) {
            Ok(parsed) if kafka_sources::is_wide(&parsed.program).is_some() => {}
            Ok(parsed) => drop(read(&print(&parsed.program))),
            Err(error) => {
                assert!(
                    error.span().range().is_some_and(|place| text.get(place).is_some()),
                    "{error} in\n{text}"
                );
            }
        }
    }
}
