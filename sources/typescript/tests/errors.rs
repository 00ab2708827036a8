//! Refusals and syntax errors, each with its place between « and ».

use kafka_sources::Language;
use kafka_typescript::TypeScript;

/// Checks that each program fails at its marked place, with the message that `words` makes of its entry.
fn check(cases: &[(&str, &str)], words: fn(&str) -> String, needs_help: bool) {
    let mut wrong = Vec::new();
    for (marked, entry) in cases {
        let text = marked.replace(['«', '»'], "");
        let found = TypeScript.parse(&text).err().map(|error| {
            let place = error.span().range().unwrap_or_default();
            let marked = format!("{}«{}»{}", &text[..place.start], &text[place.clone()], &text[place.end..]);
            (marked, error.message, error.help.is_some() || !needs_help)
        });
        if found != Some((marked.to_string(), words(entry), true)) {
            wrong.push(format!("{marked:?} gave {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn constructs_are_refused_by_name() {
    let cases = [
        ("let id: «<»T>(x: T) => T", "generic functions"),
        ("type T = «A & B»", "intersection types"),
        ("type T = «A[\"f\"]»", "indexed access types"),
        ("type T = { «[»K in A]: B }", "mapped types"),
        ("type T = A «extends» B ? C : D", "conditional types"),
        ("type T = «keyof» A", "type operators (`keyof`, `typeof`, `infer`, `unique`)"),
        ("let y: «typeof» x", "type operators (`keyof`, `typeof`, `infer`, `unique`)"),
        ("class A { m(): «this» { return this } }", "`this` types"),
        ("const x = «1 satisfies number»", "`satisfies` checks"),
        ("interface F { «new (x: number): A» }", "construct signatures"),
        ("let k: «new» () => A", "construct signatures"),
        ("interface D { n: number\n «[key: string]: number» }", "index signatures beside other members"),
        ("class P { «m»?(): void {} }", "optional methods"),
        ("import { a } from «'./a'»", "imports in a program that is not read from a folder"),
        ("import * as fs from «'fs'»", "imports of packages such as `fs`"),
        (
            "class A { m(...«xs»: any[]) {} }",
            "rest parameters, but for those of a top-level function that is only called,",
        ),
        ("const { a, «...rest» } = o", "rests in the pattern of an object"),
        ("enum E { «A = 1 + 1» }", "members of an enum that are computed"),
        ("«export» { a } from './a'", "re-exports and export assignments"),
        ("«export» * from './a'", "re-exports and export assignments"),
        ("«namespace» N {}", "namespaces"),
        ("let x: «N.T»", "namespaces"),
        ("«declare» class A {}", "ambient declarations"),
        ("class A { «@»log m() {} }", "decorators"),
        ("class A { «static» { } }", "static blocks"),
        (
            "class A { static n = 0 }\nclass B extends A {}\n«B.n» = 1",
            "assignments to a static method, or to an inherited static field,",
        ),
        ("function «f»(x: number): number\nfunction f(x: any) { return x }", "overload signatures"),
        ("class A { «m»(x: number): void; m(x: any) {} }", "overload signatures"),
        ("interface I { m(): void; «m»(x: any): void }", "overload signatures"),
        ("const A = «class» {}", "class expressions"),
        ("function f() { class «A» {} }", "local classes, interfaces and type aliases"),
        ("function f(«this»: A) {}", "`this` parameters"),
        ("«async» function f() {}", "`async` and `await`"),
        ("const f = «async» () => 1", "`async` and `await`"),
        ("class A { «async» m() {} }", "`async` and `await`"),
        ("«await» f()", "`async` and `await`"),
        ("function«*» f() {}", "generators"),
        ("class A { «*»m() {} }", "generators"),
        ("«outer»: for (;;) {}", "labels"),
        ("«with» (o) {}", "`with` statements"),
        ("«debugger»", "`debugger` statements"),
        ("for (x «of» xs) {}", "`for`-`of` loops that declare no variable"),
        ("switch (x) { «case 1»: f(); case 2: g() }", "cases that fall through"),
        ("switch (x) { case 1: if (y) «break»; g() }", "`break`s from the middle of a case"),
        (
            "for (let «i» = 0; ; ) { i++; f(() => i) }",
            "loop counters that the body both assigns and captures",
        ),
        ("let x = «10n»", "bigints"),
        ("'«\\ud800»'", "lone surrogates"),
        ("const r = «/»it's [a-z]+/g", "regular expressions"),
        ("tag«`»a`", "tagged templates"),
        ("f(«...xs»)", "spreads among the arguments of this function"),
        ("const o = { «[»k]: 1 }", "computed properties"),
        ("x instanceof «f()»", "`instanceof` tests of anything but a class"),
        ("function f() { return «this».x }", "uses of `this` in a plain function"),
        ("class B extends A { m() { return «super».f } }", "uses of `super` other than calls"),
        ("function P() {}\nnew «P»()", "uses of `new` on a function or a variable"),
        ("class A {}\nf(«A»)", "classes as values"),
        ("console.log(«'%d items'», 3)", "format specifiers in `console.log`"),
        ("const xs = [1]; «xs.length» = 0", "assignments to `length`"),
    ];
    check(&cases, |what| format!("{what} are outside KafKa"), true);
}

#[test]
fn the_standard_library_is_refused_by_name() {
    let cases = [("«console.error»(x)", "`console.error`")];
    check(&cases, |what| format!("{what} is outside KafKa"), true);
}

#[test]
fn mistakes_are_put_in_words() {
    let cases = [
        ("let x = «;»", "expected an expression, found `;`"),
        ("let x: «=» 1", "expected a type, found `=`"),
        ("const «1» = 1", "expected a name, found `1`"),
        ("f(1 «2»)", "expected `)`, `,` or an operator, found `2`"),
        ("f(1«»", "expected `)`, `,` or an operator, found the end of the file"),
        ("let x = 1 «let» y = 2", "expected `,`, `;` or an operator, found `let`"),
        ("class A { m() {}«»", "expected `}` or a member, found the end of the file"),
        ("class A { «function» m() {} }", "a method is declared without `function`"),
        ("class A { «let» n = 1 }", "a field is declared without `let`"),
        ("class «{»}", "expected a name, found `{`"),
        ("if «x» {}", "expected `(`, found `x`"),
        ("function f(«1») {}", "expected `)` or a parameter, found `1`"),
        ("«}»", "expected a statement, found `}`"),
        ("«else» {}", "expected a statement, found `else`"),
        ("let xs: Array<number «=» []", "expected `,` or `>`, found `=`"),
        ("for (const x: number «of» xs) {}", "the variable of a `for`-`of` loop cannot be annotated"),
        ("«/*» open", "this comment is not closed"),
        ("f(«'»open)\n", "this ' opens a text that is not closed"),
        ("f(«`»a ${x} b)", "this ` opens a text that is not closed"),
        ("'«\\x»Z'", "this escape is malformed"),
        ("«017»", "`017` is not a number"),
        ("console.log(«“»a”)", "a curly quote (U+201C) cannot stand here"),
        ("const n = 1; «n»++", "`n` is a constant, and cannot be assigned"),
        ("const «n»", "the constant `n` needs a value"),
        ("let n; let «n»", "`n` is declared twice in this scope"),
        ("let n = 1; { let n = «n» + 1 }", "`n` is used before its declaration"),
        ("«f()» = 1", "only a variable, a field or an element can be assigned"),
        ("class A {}\n«A()»", "the class `A` cannot be called"),
        ("class A { n = 1; «n»() {} }", "`n` is both a field and a method"),
        ("class A { #n = 1 }\nnew A().«#n»", "`#n` can be used only inside a class that declares it"),
        ("class A {} class B extends A { «constructor»() {} }", "this constructor never calls `super`"),
        ("function f(«private» x) {}", "only a constructor's parameter can be `private`"),
    ];
    check(&cases, str::to_owned, false);
}
