//! Typed Racket: Deep, Shallow and Optional.

mod spell;

use kafka_core::Diagnostic;
use kafka_sources::syntax::Strength;

use crate::batch::Attempt;
use crate::child::Trouble;
use crate::observation::{Ends, Job};
use crate::tool::RACKET;
use crate::typed::Typed;

const RUNTIME: &str = include_str!("runtime.rkt");
const IMPORTS: &str = include_str!("imports.rkt");
const DRIVER: &str = include_str!("driver.rkt");

/// The most programs in one module.
const PACK: usize = 52;

pub(crate) const ENDS: Ends = Ends {
    exceptions: &[
        ("syntax", "rejected"),
        ("memory", "out-of-fuel"),
        ("blame", "behavioral-cast contract-cast"),
        ("shape-check", "subtype-cast"),
        ("object", "missing-method"),
        ("arity", "missing-method"),
        ("variable", "bad-value"),
        ("divide-by-zero", "bad-value"),
        ("assertion", "bad-operand"),
        ("contract", "bad-operand bad-value missing-method"),
    ],
    prints: Some(prints),
};

/// Whether `text` is how Racket prints our `value`. Of an object, a vector or a function, only the sort shows.
fn prints(text: &str, value: &str) -> bool {
    match (text.strip_suffix('\n'), value) {
        (_, "void") => text.is_empty(),
        (None, _) => false,
        (Some(text), "true" | "false") => text == if value == "true" { "#t" } else { "#f" },
        (Some(text), _) if value.starts_with('"') || value.parse::<i64>().is_ok() => text == value,
        (Some(text), _) => {
            ["(object", "(wrapper", "#<", "'#(", "(vector", "#0="].iter().any(|sort| text.starts_with(sort))
        }
    }
}

/// How Typed Racket enforces types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Deep,
    Shallow,
    Optional,
}

impl Mode {
    pub fn language(self) -> &'static str {
        match self {
            Self::Deep => "typed/racket/base",
            Self::Shallow => "typed/racket/base/shallow",
            Self::Optional => "typed/racket/base/optional",
        }
    }

    pub fn strength(self) -> Strength {
        match self {
            Self::Deep => Strength::Deep,
            Self::Shallow => Strength::Shallow,
            Self::Optional => Strength::Optional,
        }
    }

    pub fn job(self, typed: Typed<'_>) -> Result<Job, Diagnostic> {
        Ok(Job { alone: typed.is_rejected(), text: spell::program(typed, self)?, ..Job::default() })
    }

    /// The file that `racket` runs.
    pub fn file(self, job: &Job) -> String {
        format!("#lang {}\n\n{RUNTIME}\n{IMPORTS}\n{}(report main)\n", self.language(), job.text)
    }

    pub fn start(self, attempt: &mut Attempt<'_>, jobs: &[Job]) -> Result<(), Trouble> {
        if jobs.iter().any(|job| job.bare.is_some()) {
            return attempt.drive(
                RACKET,
                &attempt.files((include_str!("files.rkt"), "rkt"), jobs)?,
                jobs,
                &[],
            );
        }
        attempt.write("runtime.rkt", RUNTIME)?;
        attempt.write("imports.rkt", IMPORTS)?;
        attempt.write("driver.rkt", DRIVER)?;
        let files: Vec<_> =
            jobs.iter().enumerate().map(|(index, job)| (format!("{index}.rkt"), job)).collect();
        files.iter().try_for_each(|(name, job)| attempt.write(name, &job.text))?;
        let packs = files.chunk_by(|a, b| !a.1.alone && !b.1.alone).flat_map(|run| run.chunks(PACK));
        let packs = packs.map(|pack| pack.iter().map(|file| file.0.as_str()).collect::<Vec<_>>().join(","));
        let args = ["driver.rkt", self.language()].map(str::to_owned).into_iter().chain(packs);
        let mut driver = attempt.spawn(RACKET, args)?;
        let preparation = attempt.time_to_compile(jobs.len());
        jobs.iter().try_for_each(|job| attempt.follow(&mut driver, job, preparation))?;
        driver.finish(attempt.limits.time).map(drop)
    }
}
