//! An open file, and the analysis that follows its text.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::job::{Job, News, Worker};
use crate::protocol::{Ask, Buffer, Finding, Hint, Question, Range, Report, Severity, diagnostic};

/// The wait for more keys, after one that came while the text before it was being analysed.
const REST: Duration = Duration::from_millis(50);
/// The wait for the runs, before the static errors are shown alone. Without it, failures would blink at each key.
const PATIENCE: Duration = Duration::from_millis(300);

pub(super) struct File {
    pub buffer: Buffer,
    /// The semantics whose lens was clicked last.
    pub casts: Option<String>,
    analysis: Analysis,
    report: Option<Report>,
    hints: Option<Vec<Hint>>,
    /// When the editor is to have the report, if it lacks that.
    publish: Option<Instant>,
}

enum Analysis {
    Due(Instant),
    Running(Job),
    Done,
}

impl File {
    pub fn new(buffer: Buffer) -> Self {
        let analysis = Analysis::Due(Instant::now());
        Self { buffer, casts: None, analysis, report: None, hints: None, publish: None }
    }

    /// Forgets what is known of it, and ends the work on that.
    pub fn outdate(&mut self) {
        let rest = if self.is_done() { Duration::ZERO } else { REST };
        (self.analysis, self.report, self.hints, self.publish) =
            (Analysis::Due(Instant::now() + rest), None, None, None);
    }

    fn is_done(&self) -> bool {
        matches!(self.analysis, Analysis::Done)
    }

    pub fn job(&self) -> Option<&Job> {
        if let Analysis::Running(job) = &self.analysis { Some(job) } else { None }
    }

    /// When it next needs [`File::advance`], unless its job speaks first.
    pub fn alarm(&self, may_start: bool) -> Option<Instant> {
        match &self.analysis {
            Analysis::Due(at) => may_start.then_some(*at),
            Analysis::Running(job) => self.publish.into_iter().chain([job.deadline]).min(),
            Analysis::Done => None,
        }
    }

    /// Starts the analysis if it is due and there is a `worker`, and takes in its news. Gives diagnostics to publish.
    pub fn advance(&mut self, worker: Option<&Worker>) -> Option<Value> {
        if let (Analysis::Due(at), Some(worker)) = (&self.analysis, worker)
            && *at <= Instant::now()
        {
            match worker
                .start(&Question { buffer: self.buffer.clone(), ask: Ask::Analysis(self.casts.clone()) })
            {
                Ok(job) => self.analysis = Analysis::Running(job),
                Err(reason) => self.end(Err(reason)),
            }
        }
        while let Analysis::Running(job) = &mut self.analysis
            && let Some(news) = job.news()
        {
            match news {
                News::Found(Finding::Report(report)) => {
                    self.report = Some(report);
                    self.publish.get_or_insert(Instant::now() + PATIENCE);
                }
                News::Found(Finding::Hints(hints)) => self.hints = Some(hints),
                News::Found(Finding::Result(_)) => {}
                News::Ended(how) => self.end(how),
            }
        }
        self.publish.take_if(|at| *at <= Instant::now())?;
        let Buffer { uri, version, .. } = &self.buffer;
        Some(json!({ "uri": uri, "version": version, "diagnostics": self.report.as_ref()?.diagnostics }))
    }

    fn end(&mut self, how: Result<(), String>) {
        let reason = how.err().map(|reason| diagnostic(Range::default(), Severity::Warning, &reason));
        self.report.get_or_insert_default().diagnostics.extend(reason);
        self.hints.get_or_insert_default();
        (self.analysis, self.publish) = (Analysis::Done, Some(Instant::now()));
    }

    /// Its code lenses, once they are known.
    pub fn lenses(&self) -> Option<Value> {
        self.report.as_ref().filter(|_| self.is_done()).map(|report| json!(report.lenses))
    }

    /// Its inlay hints in `range`, once they are known.
    pub fn hints(&self, range: Range) -> Option<Value> {
        let within =
            self.hints.as_ref()?.iter().filter(|hint| (range.start..=range.end).contains(&hint.position));
        let hints = within.map(|Hint { position, label, tooltip }| {
            json!({ "position": position, "label": label, "tooltip": tooltip, "paddingRight": true })
        });
        Some(hints.collect())
    }
}
