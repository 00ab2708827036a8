//! The shape of the C#, and the refusals. These tests need no C# compiler.

use kafka_core::{Diagnostic, Program};
use kafka_csharp::{compile, compile_batch};

fn parse(text: &str) -> Program {
    Program::parse(text).expect("it parses")
}

/// The program's own part of the file.
fn compiled(text: &str) -> String {
    let file = compile(&parse(text)).expect("it compiles");
    let (start, end) = (file.find("namespace"), file.find("#pragma warning restore"));
    file[start.expect("a namespace")..end.expect("an end")].to_owned()
}

/// The message, and the text that it points at.
fn refusal(text: &str) -> (String, &str) {
    let error: Diagnostic = compile(&parse(text)).expect_err("it is refused");
    let place = error.span().range().map_or("", |range| &text[range]);
    (error.message, place)
}

#[test]
fn subtyping_becomes_interfaces() {
    let code = compiled(
        "class Top {}
         class Wide { m(x: Wide): Top { x } }
         class Narrow { f: any  m(x: Top): Wide { <|Wide|> this.f@n(<any> x) }  n(x: any): any { x } }
         <Top> new Narrow(1).m:Top->Top(new Wide())",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn control_becomes_statements() {
    let code = compiled(
        r#"class V {
             [int]  late last: string
             #find(x: int): int {
               catch return: int {
                 var i: int = 0;
                 while (i < this[length]()) { if (this[get](i) == x) { return i }; i = i + 1 };
                 this.last = "none";
                 -1
               }
             }
           }
           var n: int = 1;
           #write(n, n = new V()#find(n), if:any (n < 0) { "missing" } else { <any> n @* 2 })"#,
    );
    insta::assert_snapshot!(code);
}

#[test]
fn forms_are_spelt_as_expected() {
    for (text, wanted) in [
        // A `dynamic` argument would make C# bind a static call at run time.
        ("class A { m(x: any): int { this.m:any->int(x) } }  1", "return this.m((object) x);"),
        ("class A {}  new A()", "public sealed class A : Obj {"),
        ("class object {}  new object()", r#"internal override string ClassName() => "object";"#),
        ("class Cast { Cast: int }  new Cast(1)", "public Cast_(long Cast_2) {"),
        ("class A { `a b`(): int { 1 }  a_b(): int { 2 } }  1", "public long a_b2() {"),
        ("var x: int = 1; var x: int = x; x", "long x2 = x;"),
        (r#""é\"😀""#, r#"return "\u00E9\"\uD83D\uDE00";"#),
    ] {
        let code = compiled(text);
        assert!(code.contains(wanted), "{text} lacks {wanted}:\n{code}");
    }
}

#[test]
fn the_file_is_ascii() {
    assert!(compile(&parse("class `é` { `😀`(ü: int): string { \"ß\" } }  1")).unwrap().is_ascii());
}

#[test]
fn a_batch_has_one_runtime_and_starts_each_program() {
    let file = compile_batch(&[&parse("class A {}  new A()"), &parse("class A {}  2")]).unwrap();
    let count = |text| file.matches(text).count();
    assert_eq!([count("class A :"), count(".Program.Start"), count("class Generator")], [2, 2, 1]);
}

#[test]
fn deep_nesting_gives_shallow_code() {
    for (open, close) in
        [("1 + (", ")"), ("if:int (true) { ", " } else { 0 }"), ("while (false) { ", " }; 0")]
    {
        let code = compiled(&format!("{}1{}", open.repeat(20_000), close.repeat(20_000)));
        assert!(code.lines().all(|line| line.len() < 250), "{open}");
    }
}

#[test]
fn a_plug_in_cast_is_refused_by_name_even_in_dead_code() {
    let text = "class A { #m(): A { while (true) { 1 }; <monotonic: A> this } }  1";
    let message = "the plug-in cast `monotonic` cannot be compiled to C#";
    assert_eq!(refusal(text), (message.to_owned(), "<monotonic: A> this"));
    assert_eq!(compile_batch(&[&parse("1"), &parse(text)]).unwrap_err().message, message);
}

#[test]
fn an_ill_typed_program_is_refused() {
    let (message, place) = refusal("class A {}  1; new Absent()");
    assert!(message.contains("Absent"), "{message}");
    assert_eq!(place, "new Absent()");
}

#[test]
fn too_many_variables_are_refused() {
    let text = format!("class A {{ big(): int {{ {}1 }} }}  1", "var x: int = 1; ".repeat(65_001));
    let message = "in C# this code needs more than the limit of 65000 variables";
    assert_eq!(refusal(&text), (message.to_owned(), "big"));
}

#[test]
fn too_much_literal_text_is_refused() {
    let text = format!("\"{}\"", "x".repeat(8_000_001));
    assert_eq!(refusal(&text).0, "in C# a program's strings are limited to 8000000 characters in all");
}
