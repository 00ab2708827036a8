//! `kafka lsp`, as an editor talks to it.
#![allow(clippy::unwrap_used)]

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

const PROGRAM: &str = "/* ★😀 */ function one(n: number): number { return 1; }
/* é😀 */ const text: any = \"😀\";
/* 😀😀 */ one(text);
";
const ENDLESS: &str = "let n: number = 0;\nconst m: any = n;\nwhile (true) {}";

struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    text: String,
    version: i64,
    asked: i64,
    /// What was last published for the current version.
    diagnostics: Option<Value>,
}

impl Drop for Editor {
    fn drop(&mut self) {
        // A server whose input ends takes its workers with it.
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

impl Editor {
    fn start(flags: &[&str]) -> Self {
        let patient: &[&str] = if flags.contains(&"--timeout") { &[] } else { &["--timeout", "120"] };
        let mut command = support::command();
        command.arg("lsp").args(flags).args(patient).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (uri, text) = Default::default();
        let mut editor = Self { server, output, uri, text, version: 0, asked: 0, diagnostics: None };
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.tell("initialized", json!({}));
        editor
    }

    fn send(&mut self, message: Value) {
        let body = message.to_string();
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let head: Vec<_> =
            (&mut self.output).lines().map(Result::unwrap).take_while(|it| !it.is_empty()).collect();
        let mut body = vec![0; head[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message["params"]["uri"] == self.uri && message["params"]["version"] == self.version {
            self.diagnostics = Some(message["params"]["diagnostics"].clone());
        }
        message
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// The result, or else the error.
    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        self.asked += 1;
        params["textDocument"]["uri"] = json!(self.uri);
        self.send(json!({ "jsonrpc": "2.0", "id": self.asked, "method": method, "params": params }));
        loop {
            let message = self.receive();
            if message["id"] == self.asked {
                return message.get("error").unwrap_or(&message["result"]).clone();
            }
        }
    }

    fn open(&mut self, uri: &str, text: &str) {
        (self.uri, self.text, self.version, self.diagnostics) = (uri.to_owned(), text.to_owned(), 0, None);
        let file = json!({ "uri": uri, "languageId": "python", "version": 0, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": file }));
    }

    fn edit(&mut self, text: &str) {
        (self.text, self.version, self.diagnostics) = (text.to_owned(), self.version + 1, None);
        let file = json!({ "uri": self.uri, "version": self.version });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": [{ "text": text }] }),
        );
    }

    /// The position of the last `word` in the text.
    fn position(&self, word: &str) -> Value {
        let before = &self.text[..self.text.rfind(word).unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    fn at(&mut self, method: &str, word: &str) -> Value {
        let (method, position) = (format!("textDocument/{method}"), self.position(word));
        let range = json!({ "start": position, "end": position });
        self.ask(&method, json!({ "position": position, "range": range, "context": { "diagnostics": [] } }))
    }

    fn offset(&self, position: &Value) -> usize {
        let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
        let before: Vec<_> = self.text[start..].encode_utf16().take(units).collect();
        start + String::from_utf16(&before).unwrap().len()
    }

    fn excerpt(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    fn verdicts(&mut self) -> Vec<String> {
        let lenses = self.ask("textDocument/codeLens", json!({}));
        list(&lenses).map(|lens| lens["command"]["title"].as_str().unwrap().to_owned()).collect()
    }

    /// The text under each diagnostic of this `severity`, once all are known.
    fn marked(&mut self, severity: u8) -> Vec<String> {
        self.verdicts();
        let found = list(self.diagnostics.as_ref().unwrap()).filter(|it| it["severity"] == severity);
        found.map(|it| self.excerpt(&it["range"]).to_owned()).collect()
    }

    /// The text with each item put in place of its range.
    fn with(&self, items: Vec<(&Value, &Value, &Value)>) -> String {
        items.iter().rev().fold(self.text.clone(), |mut text, (start, end, new)| {
            text.replace_range(self.offset(start)..self.offset(end), new.as_str().unwrap());
            text
        })
    }

    fn hinted(&mut self) -> String {
        let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 999, "character": 0 } });
        let hints = self.ask("textDocument/inlayHint", json!({ "range": range }));
        self.with(list(&hints).map(|hint| (&hint["position"], &hint["position"], &hint["label"])).collect())
    }

    /// The text after the first action at `word`.
    fn flipped(&mut self, word: &str) -> String {
        let actions = self.at("codeAction", word);
        let edits = list(&actions[0]["edit"]["changes"][&self.uri]);
        self.with(
            edits.map(|edit| (&edit["range"]["start"], &edit["range"]["end"], &edit["newText"])).collect(),
        )
    }
}

fn list(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap_or_else(|| panic!("{array}")).iter()
}

#[test]
fn every_language_has_its_errors_several_at_a_time() {
    let mut editor = Editor::start(&[]);
    for (extension, text) in [
        ("source", "\"😀\"; nowhere; nobody"),
        ("ts", "'😀'; nowhere;\r\nnobody;"),
        ("js", "var s = '😀'; nowhere; nobody;"),
        ("th", "\"😀\"; nowhere; nobody;"),
        ("py", "\u{feff}'😀'; nowhere\nnobody"),
        ("rkt", "#lang typed/racket\n\"😀\" nowhere nobody"),
        ("kafka", "class A { m(x: any): any { nowhere } n(x: any): any { nobody } } new A()"),
        ("unsaved", "#!/usr/bin/env python3\nnowhere\nnobody"),
    ] {
        editor.open(&format!("untitled:errors.{extension}"), text);
        let mut marked = editor.marked(1);
        marked.sort();
        marked.dedup();
        assert_eq!(marked, ["nobody", "nowhere"], "{extension}: {:?}", editor.diagnostics);
    }
    editor.edit("x = (1 +\n");
    assert_eq!((editor.marked(1).len(), editor.verdicts().len()), (1, 0));
    editor.edit("1");
    assert_eq!((editor.verdicts().len(), &editor.diagnostics), (4, &Some(json!([]))));
}

#[test]
fn an_error_of_other_semantics_is_a_warning_that_names_them() {
    let mut editor = Editor::start(&[]);
    let classes =
        "class A:\n    def m(self, x): return x\nclass B:\n    def m(self, x: int) -> int: return x\n";
    editor.open("untitled:a.py", &format!("{classes}b: B = A()"));
    assert_eq!((editor.marked(1).len(), editor.marked(2)), (0, vec!["A()".to_owned()]));
    let message = editor.diagnostics.as_ref().unwrap()[0]["message"].as_str().unwrap();
    assert!(message.starts_with("rejected by TypeScript, Thorn and Typed Racket: "), "{message}");
}

#[test]
fn verdicts_are_the_commands_and_blame_is_at_its_places() {
    let (mut editor, file) = (Editor::start(&[]), "litmus/conformance/named/l3-remembered-cast.source");
    editor.open("untitled:l3.source", &fs::read_to_string(file).unwrap());
    let (verdicts, compared) = (editor.verdicts(), support::kafka(&["compare", "--json", file]).json());
    assert_eq!(verdicts.len(), compared.len());
    for (title, line) in verdicts.iter().zip(&compared) {
        let word = line["outcome"].as_str().unwrap();
        assert!(title.contains(&format!(": {word} {}", line[word].as_str().unwrap())), "{title}");
    }
    let racket = list(editor.diagnostics.as_ref().unwrap())
        .filter(|it| it["message"].as_str().unwrap().contains("Typed Racket"));
    let places: Vec<_> = racket.map(|it| editor.excerpt(&it["range"])).collect();
    assert!(places.contains(&"new F().n(new C()).m(new C())") && places.contains(&"x"), "{places:?}");

    assert!(editor.hinted().contains("{ <|any|>this.m(<|E|>x) }"));
    let lenses = editor.ask("textDocument/codeLens", json!({}));
    assert!(lenses[2]["command"]["title"].as_str().unwrap().contains("(blame "), "{lenses}");
    assert!(lenses[2]["command"]["tooltip"].as_str().unwrap().contains("C has no n"), "{lenses}");
    editor.ask("workspace/executeCommand", lenses[1]["command"].clone());
    assert!(editor.hinted().contains("{ <any>this.m(<E>x) }"));
}

#[test]
fn places_are_right_after_text_beyond_ascii() {
    let mut editor = Editor::start(&[]);
    editor.open("untitled:a.ts", &PROGRAM.replace('\n', "\r\n"));
    assert_eq!(editor.marked(2)[0], "text");
    assert!(editor.hinted().contains("one(<|number|>text)"));
    for (word, shown) in
        [("text", "text: any"), ("one", "one: (number) => number"), ("\"😀", "\"😀\": string")]
    {
        let hover = editor.at("hover", word);
        assert_eq!(hover["contents"]["value"], format!("```typescript\n{shown}\n```"));
        assert!(editor.excerpt(&hover["range"]).starts_with(word));
    }
    for word in ["const", "any", " "] {
        assert_eq!(editor.at("hover", word), Value::Null, "{word}");
    }
    assert_eq!(editor.at("definition", "text")["range"]["start"], editor.position("text:"));
    assert_eq!(editor.flipped("number)"), editor.text.replace("n: number", "n: any"));
    assert_eq!(editor.at("codeAction", "any"), json!([]));
}

#[test]
fn an_annotation_becomes_the_languages_own_word() {
    let mut editor = Editor::start(&[]);
    for (extension, before, word, after) in [
        ("th", "val x: Int = 1; x;", "Int", "val x: dyn = 1; x;"),
        (
            "rkt",
            "#lang typed/racket\n(define x : (Listof Integer) '())",
            "Integer",
            "#lang typed/racket\n(define x : (Listof Any) '())",
        ),
        ("py", "'''A\nsum.'''\nx: int = 1", "int", "'''A\nsum.'''\nfrom typing import Any\nx: Any = 1"),
        ("py", "from typing import List, Any\nx: int = 1", "int", "from typing import List, Any\nx: Any = 1"),
    ] {
        editor.open(&format!("untitled:a.{extension}"), before);
        assert_eq!(editor.flipped(word), after);
    }
}

#[test]
fn javascript_shows_what_its_checkers_infer() {
    let mut editor = Editor::start(&[]);
    editor.open("untitled:a.js", "var n = 1 + 2;\nn;");
    let hover = editor.at("hover", "n;");
    assert!(
        hover["contents"]["value"].as_str().unwrap().contains("FlowCore, at the top level\nn: number"),
        "{hover}"
    );
}

#[test]
fn imports_are_followed_and_read_again_after_a_save() {
    let folder = tempfile::Builder::new().prefix("a é").tempdir().unwrap();
    let home = format!("file://{}", folder.path().display()).replace(' ', "%20").replace('é', "%C3%A9");
    let (mut editor, util) = (Editor::start(&["-s", "transient"]), format!("{home}/util.py"));
    fs::write(folder.path().join("util.py"), "\ndef one() -> int:\n    return 1\n").unwrap();
    editor.open(&util, "1");
    editor.open(&format!("{home}/main.py"), "from util import one\none()");
    assert_eq!(editor.verdicts(), ["Transient: value 1"]);
    let found = editor.at("definition", "one");
    assert_eq!(
        (&found["uri"], &found["range"]["start"]),
        (&json!(util), &json!({ "line": 1, "character": 4 }))
    );

    fs::write(folder.path().join("util.py"), "def one() -> int:\n    return 'one'\n").unwrap();
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": util } }));
    assert!(editor.verdicts()[0].starts_with("Transient: rejected (line 2 of "));
    assert_eq!(editor.diagnostics.as_ref().unwrap()[0]["relatedInformation"][0]["location"]["uri"], util);
}

#[test]
fn an_endless_program_blocks_nothing() {
    let mut editor = Editor::start(&["--fuel", &u64::MAX.to_string()]);
    editor.open("untitled:a.ts", ENDLESS);
    assert!(editor.hinted().contains("<|any|>n"));
    assert!(editor.at("hover", "n;")["contents"].is_object());
    while editor.diagnostics.is_none() {
        editor.receive();
    }
    (0..100).for_each(|n| editor.edit(&format!("{ENDLESS} // {n}")));
    editor.open("untitled:b.ts", "1");
    assert_eq!(editor.verdicts()[0], "TypeScript: value 1");
    assert_eq!(editor.ask("shutdown", json!({})), Value::Null);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn time_is_bounded_whatever_the_fuel() {
    let mut editor = Editor::start(&["--fuel", &u64::MAX.to_string(), "--timeout", "3", "-s", "thorn"]);
    editor.open("untitled:a.ts", ENDLESS);
    assert_eq!(editor.verdicts(), ["Thorn: accepted, but not run to its end"]);
    assert!(editor.diagnostics.as_ref().unwrap()[0]["message"].as_str().unwrap().contains("more than 3s"));
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.ask("textDocument/codeLens", json!({})), Value::Null);
    editor.open("untitled:a.ts", PROGRAM);
    assert_eq!(editor.ask("textDocument/rename", json!({}))["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({ "position": 1 }))["code"], -32602);
    assert_eq!(
        editor.ask("textDocument/hover", json!({ "position": { "line": 99, "character": 99 } })),
        Value::Null
    );
    editor.edit("");
    assert_eq!(editor.marked(1), [""]);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.receive()["params"]["diagnostics"], json!([]));
}

#[test]
#[ignore = "needs nvim"]
fn neovim_works_with_the_manuals_set_up() {
    let (folder, manual) = (tempfile::tempdir().unwrap(), fs::read_to_string("docs/editor.md").unwrap());
    let [init, program] = ["init.lua", "gradual/a.ts"].map(|name| folder.path().join(name));
    fs::write(&init, manual.split("```lua").nth(1).unwrap().split("```").next().unwrap()).unwrap();
    fs::create_dir(program.parent().unwrap()).unwrap();
    fs::write(&program, PROGRAM).unwrap();
    let ours = Path::new(env!("CARGO_BIN_EXE_kafka")).parent().unwrap().to_owned();
    let path =
        env::join_paths([ours].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(init)
        .args(["-c", "luafile tests/lsp/neovim.lua"]);
    let ran = nvim.env("PATH", path).env("PROGRAM", program).env("HOME", folder.path()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&ran.stdout), "passed", "{}", String::from_utf8_lossy(&ran.stderr));
}
