//! `kafka serve`, over HTTP: who may ask, and what bounds a question.
#![allow(clippy::unwrap_used)]

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

const LOOP: &str = "class L { m(x: any): any { this.m(x) } }  new L().m(new L())";
const PAPER: [&str; 4] = ["typescript", "thorn", "racket", "transient"];

struct Served {
    process: Child,
    /// `127.0.0.1:port`.
    address: String,
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}

impl Served {
    fn start(flags: &[&str]) -> Self {
        let patient: &[&str] = if flags.contains(&"--timeout") { &[] } else { &["--timeout", "120"] };
        let mut command = support::command();
        command.args(["serve", "--port", "0"]).args(flags).args(patient);
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let url = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, address: url.trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }

    fn send(&self, request: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let (headers, length) = (headers.replace("HERE", &self.address), body.len());
        let head =
            format!("{request} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n");
        stream.write_all((head + body).as_bytes()).unwrap();
        stream
    }

    fn post(&self, question: &Value) -> TcpStream {
        self.send("POST /ask", "Host: HERE\r\n", &question.to_string())
    }

    fn ask(&self, question: &Value) -> (u16, Value) {
        reply(self.post(question))
    }
}

/// The status and the body.
fn response(mut stream: TcpStream) -> (u16, String) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    (text[9..12].parse().unwrap(), text.split_once("\r\n\r\n").unwrap().1.to_owned())
}

fn reply(stream: TcpStream) -> (u16, Value) {
    let (status, body) = response(stream);
    (status, serde_json::from_str(&body).unwrap())
}

fn analysis(text: &str, semantics: &[&str]) -> Value {
    json!({ "ask": "analysis", "language": "source", "text": text, "semantics": semantics })
}

fn outcomes(reply: &Value) -> Vec<&str> {
    let columns = reply["analysis"]["columns"].as_array().unwrap_or_else(|| panic!("{reply}"));
    columns.iter().map(|column| column["verdict"]["outcome"].as_str().unwrap()).collect()
}

#[test]
fn it_listens_on_loopback_and_answers_only_under_its_own_name() {
    let server = Served::start(&["--allow-host", "lectern.test"]);
    assert!(server.address.starts_with("127.0.0.1:"), "{}", server.address);
    for (request, headers, status) in [
        ("GET /", "Host: HERE\r\n", 200),
        ("GET /main.js", "Host: localhost:1\r\n", 200),
        ("GET /", "Host: [::1]:1\r\n", 200),
        ("GET /", "Host: Lectern.test\r\nOrigin: http://lectern.test\r\n", 200),
        ("GET /catalog", "Host: HERE\r\nOrigin: http://HERE\r\n", 200),
        ("GET /", "", 403),
        ("GET /", "Host: other.test\r\n", 403),
        ("GET /", "Host: localhost.other.test\r\n", 403),
        ("GET /", "Host: other.test@localhost\r\n", 403),
        ("GET /", "Host: 192.0.2.1\r\n", 403),
        ("GET /", "Host: other.test\r\nOrigin: http://other.test\r\n", 403),
        ("POST /ask", "Host: HERE\r\nOrigin: http://other.test\r\n", 403),
        ("POST /ask", "Host: HERE\r\nOrigin: http://127.0.0.1:1\r\n", 403),
        ("POST /ask", "Host: HERE\r\nOrigin: null\r\n", 403),
        ("POST /ask", "Host: HERE\r\n", 400),
        ("GET /../Cargo.toml", "Host: HERE\r\n", 404),
        ("PUT /", "Host: HERE\r\n", 405),
    ] {
        assert_eq!(response(server.send(request, headers, "")).0, status, "{request} with {headers:?}");
    }
}

#[test]
fn a_port_in_use_is_an_error_with_a_way_out() {
    let server = Served::start(&[]);
    let ran = support::kafka(&["serve", "--port", server.address.split_once(':').unwrap().1]);
    assert!(ran.status == 2 && ran.err.contains("--port 0"), "{ran:?}");
}

#[test]
fn thirty_students_get_answers_while_one_program_runs_for_ever() {
    let server = Served::start(&["--fuel", &u64::MAX.to_string()]);
    let endless = server.post(&analysis("while (true) { 1 }", &PAPER));
    let silent = TcpStream::connect(&server.address).unwrap();
    let l3 = analysis(kafka_litmus::suite()[2].text, &PAPER);
    let students: Vec<TcpStream> = (0..30).map(|_| server.post(&l3)).collect();
    for student in students {
        assert_eq!(outcomes(&reply(student).1), ["value", "stuck", "stuck", "value"]);
    }
    endless.set_nonblocking(true).unwrap();
    assert_eq!(endless.peek(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
    // Students who hang up free their turns, of which there are fewer than these.
    drop((endless, silent, [(); 20].map(|()| server.post(&analysis("while (true) { 1 }", &PAPER)))));
    assert_eq!(server.ask(&l3).0, 200);
}

#[test]
fn thirty_students_get_answers_and_so_does_the_one_with_the_loop() {
    let server = Served::start(&[]);
    let text = |student| if student == 0 { LOOP } else { "1 + 1" };
    let students: Vec<TcpStream> =
        (0..30).map(|student| server.post(&analysis(text(student), &PAPER))).collect();
    for (student, stream) in students.into_iter().enumerate() {
        assert_eq!(outcomes(&reply(stream).1), [if student == 0 { "out-of-fuel" } else { "value" }; 4]);
    }
}

#[test]
fn time_is_bounded_whatever_the_fuel() {
    let server = Served::start(&["--timeout", "1", "--fuel", &u64::MAX.to_string()]);
    let (status, reply) = server.ask(&analysis("while (true) { 1 }", &PAPER));
    assert_eq!(status, 422);
    assert!(reply["error"]["text"].as_str().unwrap().contains("the playground's 1s"), "{reply}");
}

#[test]
fn size_nesting_memory_and_output_are_bounded() {
    let server = Served::start(&[]);
    let deep = format!("{}1{}", "#neg(".repeat(12_000), ")".repeat(12_000));
    let doubling = "var s: string = \"xx\"; while (true) { s = s + s }";
    let printing = format!("while (true) {{ print(\"{}\") }}", "x".repeat(200));
    for (text, status, says) in [
        (&*" ".repeat(1 << 20), 413, "limit of 128 KiB"),
        (&deep, 200, "nest"),
        (doubling, 200, "more memory than the limit of 128 MiB"),
        (&printing, 200, "still running after 1000000 steps"),
    ] {
        let (got, body) = response(server.post(&analysis(text, &["racket"])));
        assert!(got == status && body.contains(says) && body.len() < 16 << 10, "{says}: {got} {body:.300}");
    }
    for text in [doubling, &printing, LOOP] {
        let question =
            json!({ "ask": "trace", "language": "source", "text": text, "semantics": "racket", "step": 70 });
        let (status, body) = response(server.post(&question));
        assert!(
            status == 200 && body.starts_with("{\"trace\"") && body.len() < 1 << 20,
            "{text}: {body:.300}"
        );
    }
}

#[test]
fn the_gallery_has_the_suite_and_the_examples_without_their_answers() {
    let server = Served::start(&[]);
    let (_, catalog) = reply(server.send("GET /catalog", "Host: HERE\r\n", ""));
    let gallery = catalog["gallery"].as_array().unwrap();
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let bench = kafka_javascript::install(kafka_driver::Bench::default());
    let examples = folder.filter(|entry| bench.reads(&entry.as_ref().unwrap().path())).count();
    assert_eq!(gallery.len(), kafka_litmus::suite().len() + examples + 2);
    assert_eq!(gallery[catalog["start"].as_u64().unwrap() as usize]["name"], "L2");
    let kinds: Vec<_> = gallery.iter().filter_map(|program| program["task"]["kind"].as_str()).collect();
    assert!(kinds.contains(&"predict") && kinds.contains(&"flip"), "{kinds:?}");
    for program in gallery {
        let [name, text, language] = ["name", "text", "language"].map(|key| program[key].as_str().unwrap());
        let document = bench.open(name, text.as_bytes(), Some(language)).unwrap();
        assert!(document.load().is_ok() && bench.expectations(&document).unwrap().is_empty(), "{name}");
    }
}
