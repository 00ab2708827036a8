//! Programs to hold against node: a typed program, and then statements that mix every kind of value.

use super::watch::{read, watch};
use super::{flow, sjs};
use crate::checkers::flow::Rules;
use crate::checkers::sjs::UNFILTERED;
use crate::semantics::Semantics;
use kafka_semantics_tests::Dice;

use super::generate::{Dialect, Generator};
use super::source::indented;

/// In a pattern, `§` is any value, `¶` one that converts to a primitive, `¤` a number, `¢` a string, `±` a binary
/// operator and `µ` a number that no other pattern has.
const STATEMENTS: &[&str] = &[
    "console.log(§);",
    "console.log(§, §, §);",
    "console.log((¶ ± ¶), (¶ ± ¶), ¤ ** 2);",
    "console.log((¶ ± ¶) ± ¶);",
    "console.log(-¶, +¶, ~¶, !§, typeof §, void §);",
    "console.log(`a${¶}b${¶}`, String(¶), Number(¶), Boolean(§), isNaN(¶));",
    "console.log(§ && §, § || §, § ?? §, § ? § : §, § === §);",
    "console.log(Math.floor(¤), Math.round(¤), Math.max(¶, ¶), Math.min(¤, ¤), Math.sign(¤), Math.sqrt(¤));",
    "console.log(Math.abs(¶), Math.ceil(¤), Math.trunc(¤), ¤.toFixed(2), ¤.toFixed(), ¤.toString());",
    "console.log(¢.length, ¢.toUpperCase(), ¢.trim(), ¢.indexOf(¢), ¢.includes(¢), ¢[1], ¢.charCodeAt(¤));",
    "console.log(¢.slice(¤), ¢.slice(¤, ¤), ¢.substring(¤, ¤), ¢.charAt(¤), ¢.repeat(2), ¢.endsWith(¢));",
    "console.log(\"%s is 100%% %d%\", ¤, ¶, §);",
    "var oµ: any = { a: §, 2: § };\noµ[¶] = §;\noµ.self = oµ;\noµ.inner = { up: oµ, b: § };\nconsole.log(oµ, ¶ in oµ);",
    "var nµ: any = ¶;\nconsole.log(nµ++, nµ, --nµ, nµ += ¶, nµ *= ¶, nµ ||= §);",
    "var kµ = 0, cµ: any = { 0: ¶, 1: ¶ };\ncµ[kµ++] += ¶;\nconsole.log(cµ[kµ--]++, cµ, kµ);",
    "console.log(hµ, gµ());\nif (§) {\nvar hµ = §;\n}\nfunction gµ() { return hµ; }\nconsole.log(gµ(), gµ);",
    "var lµ: any = {};\nfor (let i = 0; i < 3; i++) {\nlµ[i] = () => i;\nif (§) continue;\ni++;\n}\nconsole.log(lµ[0](), lµ);",
    "var wµ = 0;\ndo {\nif (++wµ === 2 && §) break;\n} while (wµ < 4);\nwhile (wµ < 6) wµ += 1.5;\nconsole.log(wµ);",
    "switch (¶) {\ncase ¶: console.log(1);\ndefault: console.log(2);\ncase ¶: console.log(3); break;\ncase 1: console.log(4);\n}",
    "var tµ = { v: §, m() { return (() => this.v)(); }, f: function () { return typeof this; } };\n\
     var uµ = tµ.f;\nconsole.log(tµ.m(), tµ[\"m\"](), uµ(), tµ, uµ.name, uµ.length);",
    "var fµ: any = function selfµ(n) { return n > 0 ? selfµ(n - 1) + ¶ : ¶; };\nfµ.p = §;\nconsole.log(fµ(2), fµ(), fµ);",
    "class Aµ {\nf = §;\ng;\nconstructor(public p) { console.log(this); }\nm() { return this.p; }\n}\n\
     class Bµ extends Aµ {\nh = this.m();\nconstructor(q) { super(q); this.g = §; }\nm() { return { up: super.m() }; }\n}\n\
     class Dµ extends Bµ {}\nconsole.log(new Dµ(§), Aµ, Dµ, new Aµ(1) instanceof Bµ, { a: { b: { c: new Bµ(1) } } });",
    "var pµ: any = ¢;\npµ.extra = 1;\nconsole.log(pµ.extra, pµ.hasOwnProperty(¶));",
    "var aµ: any = [§, ¤, [§]];\naµ[¤ % 40] = §;\nconsole.log(aµ.push(§), aµ.shift(), aµ, aµ.length, ¶ in aµ, aµ[¶], aµ instanceof Array);",
    "var bµ: any = [¶, ¶, ¶];\nconsole.log(bµ.join(¶), bµ + ¶, bµ.indexOf(¶), bµ.includes(¶), bµ.slice(¤, ¤), bµ.concat(¶, [¶]).reverse());",
    "var dµ: any = Array(3);\nfor (let i = 0; i < ¤ && i < 120; i++) dµ.unshift(i * ¤);\ndµ[1] = dµ;\ndµ.length += 2;\nconsole.log(dµ.pop(), dµ, `${dµ}`);",
    "function Pµ(a) { this.a = a; }\nPµ.prototype.m = function () { return this.a; };\nvar iµ = new Pµ(§), jµ: any = { __proto__: iµ, 1: § };\n\
     console.log(iµ, jµ, jµ.m(), jµ instanceof Pµ, Pµ.prototype, Pµ, iµ.constructor === Pµ);\nfor (var keyµ in jµ) console.log(keyµ);",
    "function Qµ() { this.q = §; return §; }\nQµ.prototype = { b: § };\nconsole.log(new Qµ(), new Qµ().b, { __proto__: null, n: § });",
    "var eµ;\nfor (eµ in §) console.log(eµ);\nfor (const itemµ of [¢, ¤]) for (const cµ of \"ab\") console.log(itemµ, cµ);",
    "try {\nif (§) throw §;\n§.p.q;\n} catch (e) {\nconsole.log(e instanceof TypeError ? e.name : e);\n} finally {\nconsole.log(¤);\n}",
    "function rµ() {\nfor (let i = 0; i < 3; i++) {\ntry {\nif (§) continue;\nif (§) return i;\nthrow new RangeError(¢);\n} finally {\nconsole.log(i);\nif (§) break;\n}\n}\n}\n\
     try {\nconsole.log([1, rµ()]);\n} catch (e) {\nconsole.log(e.message, `${e}`, e instanceof Error);\n}",
    "console.log(parseInt(¶), parseInt(¢, ¤), parseFloat(¶), (255).toString(16), ¢.concat(¶), Math.sin(¤), Math.exp(¤), Math.log(¤), Math.atan2(¤, ¤));",
];

/// Statements that may throw, for the end of a program.
const ENDINGS: &[&str] = &[
    "§.p.q;",
    "§();",
    "§.p = 1;",
    "late;\nlet late = 1;",
    "nowhere = 1;\nconsole.log(nowhere, typeof elsewhere);",
    "console.log(¶ in §);",
    "console.log(¢.repeat(-1));",
    "console.log({ toString: 1 } + \"\");",
    "var unbound = { m() { return this.p; } }.m;\nconsole.log(unbound());",
];

const NUMBERS: &[&str] = &[
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "3",
    "0.1",
    "0.5",
    "-2.5",
    "1.005",
    "31",
    "33",
    "255",
    "1e21",
    "1e-7",
    "123456789.125",
    "4294967297",
    "9007199254740993",
    "NaN",
    "Infinity",
    "-Infinity",
];
const STRINGS: &[&str] = &[
    r#""""#,
    r#""a""#,
    r#""B c""#,
    r#""1""#,
    r#"" 12 ""#,
    r#""-1.5e2""#,
    r#""0x1f""#,
    r#""Infinity""#,
    r#""inf""#,
    r#""it's""#,
    r#""'\"""#,
    r#""a\nb\\""#,
    r#""é\t\u0001""#,
    r#""a long line of text, which is followed by a break\nand then by another line that is as long""#,
];
const OPERATORS: &[&str] = &[
    "+", "+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "===", "|", "&", "^", "<<", ">>", ">>>",
];
const CONVERTIBLE: &[&str] = &[
    "¤",
    "¤",
    "¤",
    "¢",
    "¢",
    "¢",
    "true",
    "false",
    "null",
    "undefined",
    "{}",
    "{ valueOf() { return ¤; } }",
    "{ toString() { console.log(\"asked\"); return ¢; } }",
    "{ valueOf() { return {}; }, toString() { return ¤; } }",
];
const VALUES: &[&str] = &[
    "¶",
    "¶",
    "¶",
    "¶",
    "¶",
    "() => 1",
    "function named(a, b) {}",
    "{ p: § }",
    "{ first: §, \"a-b\": §, 10: ¢, 9: ¤ }",
];

fn expand(pattern: &str, dice: &mut Dice, serial: usize) -> String {
    let piece = |c| {
        let choices = match c {
            '§' => VALUES,
            '¶' => CONVERTIBLE,
            '¤' => NUMBERS,
            '¢' => STRINGS,
            '±' => return dice.pick(OPERATORS).into(),
            'µ' => return format!("_{serial}"),
            _ => return c.to_string(),
        };
        let choice = dice.pick(choices);
        if choice.starts_with(['¶', '¤', '¢']) {
            expand(choice, dice, serial)
        } else {
            format!("({})", expand(choice, dice, serial))
        }
    };
    pattern.chars().map(piece).collect()
}

/// A program that SJS or FlowCore accepts, as a function that prints its variables, if it ends within what is modelled.
fn inferred(dice: &mut Dice, is_strict: bool) -> String {
    let (script, variables) = match dice.chance(50) {
        true => (sjs::program(dice, UNFILTERED), "p, q, r"),
        false => (flow::program(dice, Rules::OURS, true), "x, y"),
    };
    let (body, mode) = (script.0.text, if is_strict { "\"use strict\";" } else { "" });
    let text = format!(
        "try {{\n(function () {{\n{body}console.log({variables});\n}})();\n}} catch (e) {{\nconsole.log(e.name);\n}}\n"
    );
    let ends = read(Semantics::Erasure, &format!("{mode}{text}"))
        .and_then(|it| watch(&it, None, |_, _, _| Ok(())))
        .is_ok_and(|it| it.outcome.is_value());
    if ends { text } else { String::new() }
}

/// A TypeScript program for `seed` that ends and prints, with one statement on a line. It need not be well-typed.
pub fn random_program(seed: u64) -> String {
    let dice = &mut Dice::new(seed);
    let mut text = String::from(if dice.chance(20) { "\"use strict\";\n" } else { "" });
    for serial in 0..3 + dice.below(6) {
        text += &(expand(dice.pick(STATEMENTS), dice, serial) + "\n");
    }
    text += &inferred(dice, text.starts_with('"'));
    let dialect = dice.pick(&[Dialect::SafeFts, Dialect::ProdFts, Dialect::SafeTs, Dialect::StaticTs]);
    let mut generator = Generator::new(dice, dialect);
    generator.prologue = "if (calls-- < 0) return;\n";
    text = text + "var calls = 50;\n" + &generator.program();
    if dice.chance(30) {
        text += &expand(dice.pick(ENDINGS), dice, 0);
    }
    indented(&text)
}
