//! Running many programs in one process, so that no program can lose the answers of the others.

use std::ffi::OsStr;
use std::path::Path;
use std::time::Duration;

use kafka_driver::Outcome;

use crate::Limits;
use crate::child::{Child, Trouble, folder};
use crate::observation::{Job, Observation};
use crate::tool::Tool;

/// One start of an implementation, in a folder of its own. It observes some of the first of its programs.
pub(crate) struct Attempt<'a> {
    pub folder: &'a Path,
    pub limits: &'a Limits,
    observed: &'a mut Vec<Observation>,
    progress: &'a dyn Fn(),
}

impl Attempt<'_> {
    pub fn spawn(
        &self,
        tool: Tool,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Child, Trouble> {
        Child::spawn(tool.command, args, self.folder, self.limits.model.stop)
    }

    /// Writes a `driver` and then each program to a file with this `extension`, and gives their names.
    pub fn files(&self, (driver, extension): (&str, &str), jobs: &[Job]) -> Result<Vec<String>, Trouble> {
        let texts = [driver].into_iter().chain(jobs.iter().map(|job| &*job.text));
        let write = |(n, text)| {
            let name = format!("p{n}.{extension}");
            self.write(&name, text).map(|()| name)
        };
        texts.enumerate().map(write).collect()
    }

    /// Has `tool` run a driver with these `args`. It answers for each program, except those that have `errors`.
    pub fn drive(
        &mut self,
        tool: Tool,
        args: &[String],
        jobs: &[Job],
        errors: &[String],
    ) -> Result<(), Trouble> {
        let first = args.len() - jobs.len();
        let errors_of = |index: usize| errors.get(index).filter(|errors| !errors.is_empty());
        let accepted =
            (0..jobs.len()).filter(|&index| errors_of(index).is_none()).map(|index| &args[first + index]);
        let mut driver = self.spawn(tool, args[..first].iter().chain(accepted))?;
        for (index, job) in jobs.iter().enumerate() {
            match errors_of(index) {
                Some(errors) => self.observe(Ok(Observation::new(Outcome::Rejected, errors.trim_end())))?,
                None => self.follow(&mut driver, job, self.time_to_compile(0))?,
            }
        }
        driver.finish(self.limits.time).map(drop)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<(), Trouble> {
        Ok(std::fs::write(self.folder.join(name), text)?)
    }

    /// The time for a tool to start and to compile this many programs.
    pub fn time_to_compile(&self, programs: usize) -> Duration {
        self.limits.time.saturating_mul(3 + programs.min(64) as u32 / 2)
    }

    /// Notes what became of the next program. Trouble while it ran is its outcome, and ends the attempt.
    pub fn observe(&mut self, observation: Result<Observation, Trouble>) -> Result<(), Trouble> {
        (self.progress)();
        match observation {
            Ok(observation) => self.observed.push(observation),
            Err(trouble) => {
                self.observed.push(Observation::new(Outcome::OutOfFuel, trouble.to_string()));
                return Err(trouble);
            }
        }
        Ok(())
    }

    /// Reads a driver's answer for `job`: the line `start`, within `preparation`, and then a record.
    pub fn follow(&mut self, driver: &mut Child, job: &Job, preparation: Duration) -> Result<(), Trouble> {
        driver.allow(preparation);
        while driver.line()?.trim_end() != "start" {}
        driver.allow(self.limits.time);
        let record =
            driver.line().and_then(|line| serde_json::from_str(&line).map_err(|_| driver.failure(&line)));
        self.observe(record.map(|record| Observation::recorded(record, job)))
    }
}

/// Starts an implementation on some programs.
pub(crate) type Start<'a> = &'a dyn Fn(&mut Attempt<'_>, &[Job]) -> Result<(), Trouble>;

/// An observation for each of `jobs`. After a program that hangs or crashes, the others get a new start. When
/// a start answers nothing, the batch is halved, unless the tools fail even on the `trivial` program.
pub(crate) fn run(
    start: Start<'_>,
    jobs: &[Job],
    trivial: &[Job],
    limits: &Limits,
    progress: &dyn Fn(),
) -> Result<Vec<Observation>, Trouble> {
    let attempt = |jobs: &[Job], observed: &mut Vec<Observation>, progress: &dyn Fn()| {
        start(&mut Attempt { folder: folder()?.path(), limits, observed, progress }, jobs)
    };
    let (mut observed, mut width, mut healthy) = (Vec::new(), jobs.len(), false);
    while observed.len() < jobs.len() {
        let done = observed.len();
        let pending = &jobs[done..jobs.len().min(done + width)];
        let Err(trouble) = attempt(pending, &mut observed, progress) else {
            width = jobs.len().min(2 * width);
            continue;
        };
        if limits.model.stop.is_requested() {
            return Err(Trouble::Stopped);
        }
        if observed.len() > done {
            continue;
        }
        if !std::mem::replace(&mut healthy, true) {
            let mut trial = Vec::new();
            attempt(trivial, &mut trial, &|| ())?;
            if !trial.iter().all(|observation| observation.outcome.is_value()) {
                return Err(trouble);
            }
        }
        width = if pending.len() > 1 { pending.len() / 2 } else { jobs.len() };
        if pending.len() == 1 {
            let late = matches!(trouble, Trouble::Late(..));
            let outcome = if late { Outcome::OutOfFuel } else { Outcome::Stuck("error".to_owned()) };
            observed.push(Observation::new(outcome, trouble.to_string()));
            progress();
        }
    }
    Ok(observed)
}
