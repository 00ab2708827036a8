//! TypeScript: tsc for the static verdict, and node for the run.

mod spell;

use kafka_core::Diagnostic;
use serde_json::json;

use crate::batch::Attempt;
use crate::child::Trouble;
use crate::observation::{Ends, Job};
use crate::tool::{NODE, TSC};
use crate::typed::Typed;

const RUNTIME: &str = include_str!("runtime.ts");
const DRIVER: &str = include_str!("driver.ts");

/// Under a model that is a translation, and under our interpreter, which names the exceptions as node does.
pub(crate) const ENDS: Ends = Ends {
    exceptions: &[
        ("type-error", "missing-method"),
        ("reference-error", "bad-value"),
        ("range-error", "out-of-fuel"),
    ],
    prints: None,
};
pub(crate) const ERASED_ENDS: Ends = Ends { exceptions: &[], prints: None };

/// What tsc is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Types {
    Checked,
    Erased,
}

pub(crate) fn job(typed: Typed<'_>) -> Result<Job, Diagnostic> {
    Ok(Job { text: spell::program(typed)?, ..Job::default() })
}

/// The file for `tsc --strict --target es2022`.
pub(crate) fn file(job: &Job) -> String {
    format!("export {{}};\n\n{RUNTIME}\n{}", job.text)
}

pub(crate) fn start(types: Types, attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
    let errors = compile(types, attempt, jobs)?;
    let programs = (0..jobs.len()).map(|index| format!("{index}.js"));
    let args: Vec<_> = ["driver.js", "runtime.js"].map(str::to_owned).into_iter().chain(programs).collect();
    attempt.drive(NODE, &args, jobs, &errors)
}

/// Compiles the programs, and gives the errors that count against each.
fn compile(types: Types, attempt: &Attempt<'_>, jobs: &[Job]) -> Result<Vec<String>, Trouble> {
    // Reading the larger library is half the work of a small batch, and our own spelling needs none of it.
    let whole = types == Types::Checked && jobs.iter().any(|job| job.bare.is_some());
    let library = if whole { json!(["es2022"]) } else { json!(["es5", "es2015.iterable"]) };
    let mut options = json!({ "target": "es2022", "lib": library, "module": "commonjs", "types": [], "skipLibCheck": true });
    options[if types == Types::Checked { "strict" } else { "noCheck" }] = json!(true);
    // A module has a scope of its own, but is also in strict mode. Without checks, the file alone says which it is.
    let (start, ending) = if types == Types::Checked { ("", ";export {};\n") } else { ("\"sloppy\";", "") };
    // Without this, a package around the temporary folder would say what kind of module a file is.
    attempt.write("package.json", r#"{ "type": "commonjs" }"#)?;
    attempt.write("tsconfig.json", &json!({ "compilerOptions": options }).to_string())?;
    attempt.write("runtime.ts", if types == Types::Checked { RUNTIME } else { "" })?;
    attempt.write("driver.ts", DRIVER)?;
    for (index, job) in jobs.iter().enumerate() {
        let text = job.text.strip_prefix("#!").map_or(job.text.clone(), |rest| format!("//{rest}"));
        attempt.write(&format!("{index}.ts"), &format!("{start}{text}\n{ending}"))?;
    }
    let mut tsc = attempt.spawn(TSC, ["--pretty", "false"])?;
    let (succeeded, report) = tsc.finish(attempt.time_to_compile(jobs.len()))?;
    let (mut errors, mut current) = (vec![String::new(); jobs.len()], None);
    // After a syntax error, whose code is below 2000, tsc checks the types of no file.
    let code = |line: &str| line.split_once("): error TS")?.1.split(':').next()?.parse::<u32>().ok();
    let is_checked = report.lines().filter_map(code).any(|code| code >= 2000);
    for line in report.lines() {
        let mut text = line;
        if !line.starts_with(' ') {
            let located = line.split_once(".ts(").zip(line.split_once("): error "));
            current = located.and_then(|((file, _), _)| file.parse::<usize>().ok());
            text = located.map_or(line, |(_, (_, message))| message);
        }

        match current.and_then(|index| errors.get_mut(index)) {
            Some(_) if types == Types::Erased => {}
            Some(errors) if is_checked || jobs.len() == 1 => errors.extend([text, "\n"]),
            _ => return Err(tsc.failure(line)),
        }
    }
    if !succeeded && report.is_empty() { Err(tsc.failure("")) } else { Ok(errors) }
}
