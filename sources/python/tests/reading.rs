//! Spellings that give the same tree, the types that variables keep, and programs of extreme shape.

use kafka_python::Python;
use kafka_sources::Language;
use kafka_sources::syntax::{ExprKind, Part, Program};

fn read(text: &str) -> Program {
    Python.parse(text).unwrap_or_else(|error| panic!("{error}:\n{text:.400}")).program
}

const CELL: &str = "class C:\n    f: Dyn\n    def m(self, x: C) -> Dyn:\n        return self.f\n";

#[test]
fn other_spellings_give_the_same_tree() {
    let pairs = [
        (CELL, "class C:\n\tf: Dyn\n\tdef m(me, x: 'C') -> Dyn:\n\t\t'''Doc.'''\n\t\treturn me.f"),
        (CELL, "class C:\n\u{a0}\u{a0}f:\u{a0}★\n\u{a0} def m(self, x: Self) → ⋆: return (self\n.f)  # é\n"),
        (
            CELL,
            "  class C(object):\n    f: Dyn\n\n # aside\n    def m(self, x: C,) -> Dyn:\n      return \\\n self.f;",
        ),
        (
            CELL,
            "from retic import *\n@fields({'f': Dyn})\nclass C():\n  def m(self, x: C) -> Dyn: return self.f",
        ),
        (
            CELL,
            "class C:\n  def m(self, x: C) -> Dyn: return self.f\n  def __init__(self, y: Dyn): self.f = y",
        ),
        ("class C:\n a: int\n b: str", "class C:\n def __init__(s, x: int, y: str):\n  s.b = y\n  s.a = x"),
        ("field = 1", "ﬁeld = 0x_1"),
        ("T = List[int]", "type T = list[int]"),
        ("T = List[int]", "import typing\nT: typing.TypeAlias = 'typing.List[int]'"),
        ("f: Callable[[List[int]], None]", "f: Function([List(Int)], Void)"),
        ("x: Any = cast(Any, 1)", "from typing import Any as A, cast as c\nx: A = c(A, 1)"),
        ("print(1)", "'''Doc.'''\nif __name__ == '__main__':\n    print(1)\n'''The end.'''"),
        (r#""a\tb\\d\n""#, "'\\141\\x09' r'b\\d' '''\n'''"),
        (r#""{" + str(1 != 2) + "}""#, "f'{{{1 != 2}}}'"),
        ("isinstance(1, int)", "type(1) is int"),
    ];
    for (clean, other) in pairs {
        assert_eq!(read(other), read(clean), "{other}");
    }
}

#[test]
fn messages_use_the_files_own_word_for_the_dynamic_type() {
    let words = ["x: Dyn", "x: Any", "x = 1"].map(|text| read(text).dialect.any);
    assert_eq!(words, ["Dyn", "Any", "Any"]);
}

#[test]
fn a_variable_is_declared_by_its_assignment_where_that_keeps_the_meaning() {
    let cases = [
        ("x = 1\nprint(x)", true),
        ("if c:\n x = 1\n print(x)", true),
        ("while c:\n x = 1\n print(x)", true),
        ("def f(): return x\nx = 1", true),
        ("def f():\n def g(): return x\n x = 1\n return g", true),
        ("for x in range(2): pass\nfor x in range(3): print(x)", true),
        ("if c:\n x = 1\nprint(x)", false),
        ("if c: x = 1\nelse: x = 2", false),
        ("while c:\n if d: print(x)\n x = 1", false),
        ("while c:\n x = 1\n fs.append(lambda: x)", false),
        ("def f(): return x\nif c: x = 1", false),
        ("for x in xs: pass\nprint(x)", false),
    ];
    for (text, initialised) in cases {
        let mut found = Vec::new();
        read(text).walk(&mut |part| {
            if let Part::Expr(e) = part
                && let ExprKind::Declare(x, init) = &*e.kind
                && x.name.name == "x"
            {
                found.push(init.is_some());
            }
        });
        found.dedup();
        assert_eq!(found, [initialised], "{text}");
    }
}

#[test]
fn deep_and_long_programs_overflow_no_stack() {
    let nest =
        |open: &str, core: &str, close: &str, n| format!("{}{core}{}", open.repeat(n), close.repeat(n));
    let programs = [
        nest("(", "1", ")", 50_000) + " + 1",
        nest("f(", "1", ")", 10_000),
        nest("not ", "True", "", 10_000),
        nest("lambda x: ", "x", "", 5_000),
        nest("", "x", ".m(1)", 10_000),
        nest("", "1", " < 2", 10_000) + " and True",
        "x: ".to_owned() + &nest("List[", "int", "]", 10_000),
        nest("", "if a: f()\n", "elif b: g()\n", 3_000),
        "1\n".repeat(20_000),
    ];
    for text in programs {
        let printed = Python.print(&read(&text)).unwrap();
        assert!(printed.trim_end().ends_with(&text.trim_end()[text.trim_end().len() - 1..]), "{text:.40}");
    }
}
