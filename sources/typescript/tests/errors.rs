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
        ("class Box«<»T> { x: T }", "generic classes"),
        ("class A «extends» B<number> {}", "type arguments"),
        ("interface I«<»T> {}", "generic interfaces"),
        ("function id«<»T extends A = B>(x: T): T { return x }", "generic functions"),
        ("const id = «<»T,>(x: T) => x", "generic functions"),
        ("let id: «<»T>(x: T) => T", "generic functions"),
        ("class A { m«<»T>(x: T) {} }", "generic methods"),
        ("«type» P<T> = T[]", "generic type aliases"),
        ("f<«number»>(1)", "type arguments"),
        ("let b: «Box<Box<number>>»= f()", "type arguments"),
        ("let x: «number | string» = 1", "union types"),
        ("type S =\n  «| A\n  | B»\nf()", "union types"),
        ("class N { next: «N | null» = null }", "nullable types"),
        ("type T = «A & B»", "intersection types"),
        ("let p: «[»number, string]", "tuple types"),
        ("let d: «\"up\"»", "literal types"),
        ("let d: «-1»", "literal types"),
        ("let d: «true»", "literal types"),
        ("type T = «A[\"f\"]»", "indexed access types"),
        ("type T = { «[»K in A]: B }", "mapped types"),
        ("type T = A «extends» B ? C : D", "conditional types"),
        ("type T = «keyof» A", "type operators (`keyof`, `typeof`, `infer`, `unique`)"),
        ("let y: «typeof» x", "type operators (`keyof`, `typeof`, `infer`, `unique`)"),
        ("class A { m(): «this» { return this } }", "`this` types"),
        ("function f(x: any): x «is» A { return true }", "type predicates"),
        ("const f = (x: any): x «is» A => true", "type predicates"),
        ("const x = [1] as «const»", "`const` assertions"),
        ("const x = «1 satisfies number»", "`satisfies` checks"),
        ("interface F { «(x: number): string» }", "call signatures"),
        ("interface F { «new (x: number): A» }", "construct signatures"),
        ("let k: «new» () => A", "construct signatures"),
        ("interface D { n: number\n «[key: string]: number» }", "index signatures"),
        ("interface P { «name»?: string }", "optional members"),
        ("class P { «m»?(): void {} }", "optional members"),
        ("«import» { a } from './a'", "imports"),
        ("«export» { a } from './a'", "re-exports and export assignments"),
        ("«export» * from './a'", "re-exports and export assignments"),
        ("«namespace» N {}", "namespaces"),
        ("let x: N«.»T", "namespaces"),
        ("«declare» class A {}", "ambient declarations"),
        ("export «enum» Colour { Red }", "enums"),
        ("«const» enum Colour { Red }", "enums"),
        ("class A { «@»log m() {} }", "decorators"),
        ("class A { «static» { } }", "static blocks"),
        (
            "class A { static n = 0 }\nclass B extends A {}\n«B.n» = 1",
            "assignments to a static method, or to an inherited static field,",
        ),
        ("class A { «get» n(): number { return 1 } }", "getters and setters"),
        ("const o = { «set» n(x) {} }", "getters and setters"),
        ("function «f»(x: number): number\nfunction f(x: any) { return x }", "overload signatures"),
        ("class A { «m»(x: number): void; m(x: any) {} }", "overload signatures"),
        ("interface I { m(): void; «m»(x: any): void }", "overload signatures"),
        ("const A = «class» {}", "class expressions"),
        ("function f() { class «A» {} }", "local classes, interfaces and type aliases"),
        ("function f(«x»?: number) {}", "optional parameters"),
        ("const f = («x»?: number) => x", "optional parameters"),
        ("function f(«x = 1») {}", "default parameters"),
        ("function f(a, «...»xs: any[]) {}", "rest parameters"),
        ("function f(«this»: A) {}", "`this` parameters"),
        ("const «{» a, b } = o", "destructuring patterns"),
        ("for (const «[»a, b] of xs) {}", "destructuring patterns"),
        ("const f = («{» a }: P) => a", "destructuring patterns"),
        ("«[a, b]» = [b, a]", "destructuring patterns"),
        ("«async» function f() {}", "`async` and `await`"),
        ("const f = «async» () => 1", "`async` and `await`"),
        ("class A { «async» m() {} }", "`async` and `await`"),
        ("«await» f()", "`async` and `await`"),
        ("function«*» f() {}", "generators"),
        ("class A { «*»m() {} }", "generators"),
        ("«try» { f() } catch (e) {}", "exceptions (`throw` and `try`)"),
        ("if (x) «throw new Error('no')»", "exceptions (`throw` and `try`)"),
        ("«outer»: for (;;) {}", "labels"),
        ("«with» (o) {}", "`with` statements"),
        ("«debugger»", "`debugger` statements"),
        ("for (const «k in o») {}", "`for`-`in` loops"),
        ("for (x «of» xs) {}", "`for`-`of` loops that declare no variable"),
        ("switch (x) { «case 1»: f(); case 2: g() }", "cases that fall through"),
        ("switch (x) { case 1: if (y) «break»; g() }", "`break`s from the middle of a case"),
        (
            "for (let «i» = 0; ; ) { i++; f(() => i) }",
            "loop counters that the body both assigns and captures",
        ),
        ("let x = «3.14»", "fractions"),
        ("let x = «10n»", "bigints"),
        ("'«\\ud800»'", "lone surrogates"),
        ("const r = «/»it's [a-z]+/g", "regular expressions"),
        ("tag«`»a`", "tagged templates"),
        ("f(«...»xs)", "spreads"),
        ("const p = { «...»o }", "spreads"),
        ("o[«'f'»]", "computed properties"),
        ("const o = { «[»k]: 1 }", "computed properties"),
        ("o«?».f", "optional chains (`?.`)"),
        ("«x ?? 1»", "defaults with `??`"),
        ("«x ||= y»", "logical assignments"),
        ("«x >> 1»", "bitwise operators"),
        ("«x >>>= 1»", "bitwise operators"),
        ("«(x / 2) | 0»", "bitwise operators"),
        ("«2 ** 8»", "powers (`**`)"),
        ("«+x»", "coercions with unary `+`"),
        ("«x instanceof A»", "`instanceof` tests"),
        ("«'f' in x»", "`in` tests"),
        ("«delete x.f»", "`delete` expressions"),
        ("console.log(«typeof x»)", "other uses of `typeof`"),
        ("typeof x === «'object'»", "other uses of `typeof`"),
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
    let cases = [
        ("«Math.sqrt»(4)", "`Math.sqrt`"),
        ("«Math.floor»(x)", "`Math.floor`"),
        ("«JSON.stringify»(x)", "`JSON.stringify`"),
        ("«console.error»(x)", "`console.error`"),
        ("new «Map»<string, number>()", "`Map`"),
        ("«parseInt»('1')", "`parseInt`"),
        ("let m: «Record<string, number>»", "the type `Record`"),
        ("let x: «unknown»", "the type `unknown`"),
        ("class E extends «Error» {}", "the type `Error`"),
        ("[1].«map»(x => x)", "the built-in method `map`"),
        ("'a'.«toUpperCase»()", "the built-in method `toUpperCase`"),
    ];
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
        ("«9223372036854775808»", "this integer does not fit in 64 bits"),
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
