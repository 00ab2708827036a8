//! TypeScript: tsc for the static verdict, and node for the run.

mod spell;

use kafka_core::Diagnostic;
use kafka_driver::Outcome;
use serde_json::json;

use crate::Observation;
use crate::batch::{Attempt, Job};
use crate::child::{Child, Trouble};
use crate::tool::{NODE, TSC};
use crate::typed::Typed;

const RUNTIME: &str = include_str!("runtime.ts");
const DRIVER: &str = include_str!("driver.ts");

/// What tsc is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Types {
    Checked,
    Erased,
}

pub(crate) fn job(typed: Typed<'_>) -> Result<Job, Diagnostic> {
    Ok(Job { text: spell::program(typed)?, ..Job::default() })
}

pub(crate) fn as_written(text: String) -> Job {
    Job { text, as_written: true, ..Job::default() }
}

/// The file for `tsc --strict --target es2022`.
pub(crate) fn file(job: &Job) -> String {
    if job.as_written { job.text.clone() } else { format!("export {{}};\n\n{RUNTIME}\n{}", job.text) }
}

pub(crate) fn start(types: Types, attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
    let errors = compile(types, attempt, jobs)?;
    let accepted =
        (0..jobs.len()).filter(|&index| errors[index].is_empty()).map(|index| format!("{index}.js"));
    let args = ["driver.js", "runtime.js"].map(str::to_owned).into_iter().chain(accepted);
    let mut driver = Child::spawn(NODE.command, args, attempt.folder)?;
    for (job, errors) in jobs.iter().zip(errors) {
        if errors.is_empty() {
            attempt.follow(&mut driver, job, attempt.time_to_compile(0))?;
        } else {
            attempt.observe(Ok(Observation::new(Outcome::Rejected, errors.trim_end())))?;
        }
    }
    driver.finish(attempt.limits.time).map(drop)
}

/// Compiles the programs, and gives the errors that count against each.
fn compile(types: Types, attempt: &Attempt<'_>, jobs: &[Job]) -> Result<Vec<String>, Trouble> {
    // Reading the larger library is half the work of a small batch, and our own spelling needs none of it.
    let whole = types == Types::Checked && jobs.iter().any(|job| job.as_written);
    let library = if whole { json!(["es2022"]) } else { json!(["es5", "es2015.iterable"]) };
    let mut options = json!({ "target": "es2022", "lib": library, "module": "commonjs", "types": [], "skipLibCheck": true });
    options[if types == Types::Checked { "strict" } else { "noCheck" }] = json!(true);
    // A module has a scope of its own, but is also in strict mode.
    let ending = if types == Types::Checked { ";export {};\n" } else { "" };
    attempt.write("tsconfig.json", &json!({ "compilerOptions": options }).to_string())?;
    attempt.write("runtime.ts", if types == Types::Checked { RUNTIME } else { "" })?;
    attempt.write("driver.ts", DRIVER)?;
    for (index, job) in jobs.iter().enumerate() {
        attempt.write(&format!("{index}.ts"), &format!("{}\n{ending}", job.text))?;
    }
    let mut tsc = Child::spawn(TSC.command, ["--pretty", "false"], attempt.folder)?;
    let (succeeded, report) = tsc.finish(attempt.time_to_compile(jobs.len()))?;
    let (mut errors, mut current) = (vec![String::new(); jobs.len()], None);
    for line in report.lines() {
        let mut text = line;
        if !line.starts_with(' ') {
            let located = line.split_once(".ts(").zip(line.split_once("): error "));
            current = located.and_then(|((file, _), _)| file.parse::<usize>().ok());
            text = located.map_or(line, |(_, (_, message))| message);
        }
        // After a syntax error, whose code is below 2000, tsc checks the types of no file.
        let is_syntax = text.starts_with("TS1") && text.find(':') == Some("TS1000".len());
        match current.and_then(|index| errors.get_mut(index)) {
            Some(_) if types == Types::Erased => {}
            Some(errors) if !is_syntax || jobs.len() == 1 => errors.extend([text, "\n"]),
            _ => return Err(tsc.failure(line)),
        }
    }
    if !succeeded && report.is_empty() { Err(tsc.failure("")) } else { Ok(errors) }
}
