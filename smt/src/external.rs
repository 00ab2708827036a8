//! A solver in another process.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::script::question;
use crate::{Answer, LOGIC, Model, Op, Solver, Term};

/// How long it may take over one answer.
const PATIENCE: Duration = Duration::from_secs(60);

/// A running command that reads SMT-LIB from its standard input. It is stopped when this is dropped.
#[derive(Debug)]
pub struct External {
    process: Child,
    /// A thread reads them, so that a solver which talks while it is written to blocks nobody.
    lines: Receiver<String>,
}

impl External {
    /// Starts `command`, which is split at spaces. `z3` and `cvc5` alone get the flags that make them read so.
    pub fn start(command: &str) -> Result<Self, String> {
        let words: Vec<&str> = command.split_whitespace().collect();
        let (program, flags) = words.split_first().ok_or("the command is empty")?;
        let flags = match (program.rsplit('/').next(), flags) {
            (Some("z3"), []) => &["-in"],
            (Some("cvc5"), []) => &["--incremental"],
            _ => flags,
        };
        let process = Command::new(program).args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.map_err(|error| format!("`{program}` cannot be started: {error}"))?;
        let (output, (sender, lines)) = (process.stdout.take().map(BufReader::new), channel());
        std::thread::spawn(move || {
            output?.lines().map_while(Result::ok).try_for_each(|line| sender.send(line).ok())
        });
        let mut solver = Self { process, lines };
        solver.send(&format!(
            "(set-option :print-success false)\n(set-option :produce-models true)\n{LOGIC}"
        ))?;
        Ok(solver)
    }

    fn send(&mut self, text: &str) -> Result<(), String> {
        let input = self.process.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe.into());
        input
            .and_then(|input| input.write_all(text.as_bytes()))
            .map_err(|error| format!("it has stopped reading: {error}"))
    }

    /// The next word, or the next expression in brackets.
    fn reply(&mut self) -> Result<String, String> {
        let (mut text, mut depth) = (String::new(), 0);
        while text.trim().is_empty() || depth > 0 {
            let line = self.lines.recv_timeout(PATIENCE).map_err(|error| match error {
                RecvTimeoutError::Timeout => format!("it has not answered in {} seconds", PATIENCE.as_secs()),
                RecvTimeoutError::Disconnected => "it has ended without an answer".into(),
            })?;
            depth += line.matches('(').count() as isize - line.matches(')').count() as isize;
            text.extend([if line == "success" { "" } else { &line }, " "]);
        }
        Ok(text.trim().to_owned())
    }

    fn model(&mut self, formulas: &[Term]) -> Result<Model, String> {
        let (mut applications, mut seen, mut model) = (Vec::new(), FxHashSet::default(), Model::default());
        Term::new(Op::And, formulas).walk(&mut |part| match part.op() {
            Op::Fun(symbol) | Op::Pred(symbol) if seen.insert(part.clone()) => {
                applications.push((symbol, part.clone()))
            }
            _ => {}
        });
        if applications.is_empty() {
            return Ok(model);
        }
        let list: Vec<String> = applications.iter().map(|it| it.1.to_string()).collect();
        self.send(&format!("(get-value ({}))\n", list.join(" ")))?;
        let reply = self.reply()?;
        let unreadable = || format!("its model cannot be read: {}", &reply[..reply.floor_char_boundary(80)]);
        let values = values(&reply).filter(|it| it.len() == list.len()).ok_or_else(unreadable)?;
        for ((symbol, term), value) in applications.into_iter().zip(values) {
            let args = term
                .args()
                .iter()
                .map(|arg| model.value(arg))
                .collect::<Option<_>>()
                .ok_or_else(unreadable)?;
            model.set(symbol, args, value);
        }
        Ok(model)
    }
}

/// The last part of each pair in a `reply`: a truth value, a numeral, or `(- n)`.
fn values(reply: &str) -> Option<Vec<i128>> {
    let (spaced, mut depth) = (reply.replace('(', " ( ").replace(')', " ) "), 0);
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let ends = (0..words.len()).filter(|&at| {
        depth += i32::from(words[at] == "(") - i32::from(words[at] == ")");
        words[at] == ")" && depth == 1
    });
    ends.map(|end| match words[..end] {
        [.., "-", n, ")"] => n.parse::<i128>().ok().map(|n| -n),
        [.., word] => word.parse().ok().or(word.parse::<bool>().ok().map(i128::from)),
        [] => None,
    })
    .collect()
}

impl Solver for External {
    fn solve(&mut self, formulas: &[Term]) -> Result<Answer, String> {
        self.send(&question(formulas))?;
        let answer = match &*self.reply()? {
            "unsat" => Answer::Unsat,
            "unknown" | "timeout" => Answer::Unknown,
            "sat" => Answer::Sat(self.model(formulas)?),
            other => return Err(format!("it answers `{}`", &other[..other.floor_char_boundary(80)])),
        };
        self.send("(pop 1)\n").map(|()| answer)
    }
}

impl Drop for External {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
