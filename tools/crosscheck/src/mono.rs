//! Our C# compiler's output, under Mono.

use kafka_core::Program;

use crate::Observation;
use crate::batch::Attempt;
use crate::child::{Child, Trouble};
use crate::observation::Job;
use crate::tool::{MCS, MONO};

/// The line after each program of a batch.
const SEPARATOR: &str = "----";

/// The job for a core program that is expected to print `output`.
pub(crate) fn job(core: Program, output: &str) -> Result<Job, kafka_core::Diagnostic> {
    let (text, alone) = (kafka_csharp::compile(&core)?, output.contains(SEPARATOR));
    Ok(Job { text, core: Some(core), alone, ..Job::default() })
}

pub(crate) fn start(attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
    let together: Vec<_> =
        jobs.iter().take_while(|job| !job.alone).filter_map(|job| job.core.as_ref()).collect();
    let text = match jobs {
        [first, ..] if together.is_empty() => first.text.clone(),
        _ => kafka_csharp::compile_batch(&together).map_err(|error| Trouble::Failed(error.message))?,
    };
    attempt.write("batch.cs", &text)?;
    attempt.spawn(MCS, ["batch.cs"])?.succeed(attempt.time_to_compile(together.len()))?;
    let fuel = attempt.limits.model.fuel.map_or("unlimited".to_owned(), |fuel| fuel.to_string());
    let mut mono = attempt.spawn(MONO, ["batch.exe", &fuel])?;
    if together.is_empty() {
        let output = mono.finish(attempt.limits.time);
        return attempt.observe(output.map(|(_, output)| Observation::reported(&output, "")));
    }
    for _ in together {
        mono.allow(attempt.limits.time);
        attempt.observe(next(&mut mono))?;
    }
    mono.finish(attempt.limits.time).map(drop)
}

fn next(mono: &mut Child) -> Result<Observation, Trouble> {
    let mut output = String::new();
    loop {
        match mono.line()? {
            line if line == SEPARATOR => return Ok(Observation::reported(&output, "")),
            line => output.extend([&line, "\n"]),
        }
    }
}
