//! Whole LaTeX documents in typewriter text, and the layout that `paper` shares. They define no command, so a body can be copied into a paper as it is.

use kafka_core::text::count;
use kafka_driver::{Document, System, Verdict};

use super::short_name;
use super::tex_text::{code, prose};
use crate::Trace;
use crate::view::clip;

const LEFT: &str = r"\raggedright";
const RIGHT: &str = r"\raggedleft";

const PACKAGES: &str = "array,longtable";

/// How code is set.
pub(super) type Code = fn(&str) -> String;

/// How a trace is set: its code, and a rule from its premises, the one that fails, its redex and what that gives.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub code: Code,
    pub rule: fn(&[String], Option<&str>, &str, Option<&str>) -> String,
}

/// The core program or the configuration `text`, of `document` under `system`.
pub fn latex_listing(document: &Document, system: &System, text: &str) -> String {
    whole(PACKAGES, &(heading(document, system.title()) + &listing(text, code)))
}

/// Every step of `trace`, a run of `document`, with the classes that it generated and its verdict.
pub fn latex_trace(document: &Document, trace: &Trace) -> String {
    let style = Style { code, rule: |_, _, _, _| String::new() };
    whole(PACKAGES, &(heading(document, trace.verdict.title) + &steps(trace, style)))
}

/// A table for each program, with a row for each of its verdicts.
pub fn latex_comparison(programs: &[(Document, Vec<(System, Verdict)>)]) -> String {
    whole(PACKAGES, &verdicts(programs, code))
}

pub(super) fn steps(trace: &Trace, Style { code, rule: set_rule }: Style) -> String {
    let (mut rows, mut next) = (String::new(), 0);
    for page in &trace.pages {
        for (index, frame) in page.frames.iter().enumerate() {
            if frame.step > next {
                rows += &format!("& & \\emph{{{} steps are left out}} \\tabularnewline\n", frame.step - next);
            }
            next = frame.step + 1;
            let text = &frame.term.text;
            let term = match frame.term.redex_bytes.clone() {
                Some(redex) => {
                    format!("{}⟦{}⟧{}", &text[..redex.start], &text[redex.clone()], &text[redex.end..])
                }
                None => text.clone(),
            };
            let (number, rule) = match &frame.inference {
                Some(inference) if frame.step < trace.steps => (next.to_string(), inference.rule.as_str()),
                _ => (String::new(), trace.verdict.outcome),
            };
            let applied =
                frame.inference.as_ref().filter(|it| frame.step < trace.steps || it.failed.is_some());
            let applied = applied
                .map(|it| set_rule(&it.premises, it.failed.as_deref(), &it.redex, it.gives.as_deref()));
            let term = code(&term) + &applied.unwrap_or_default();
            rows += &format!("{number} & \\textsc{{{}}} & {term} \\tabularnewline\n", prose(rule));
            let after = page.frames.get(index + 1).map_or(usize::MAX, |after| after.generated);
            let made =
                page.generated.iter().filter(|class| class.number > frame.generated && class.number <= after);
            for line in made.filter(|_| frame.step < trace.steps).flat_map(|class| class.text.lines()) {
                rows += &format!("& & {{\\footnotesize\\quad {}}} \\tabularnewline\n", indented(line, code));
            }
        }
    }
    let verdict = &trace.verdict;
    let outcome = format!("{} {}", verdict.outcome, verdict.detail.as_deref().unwrap_or_default());
    let steps = count(usize::try_from(trace.steps).unwrap_or(usize::MAX), "step");
    let mut body = table(&[(RIGHT, 7), (LEFT, 17), (LEFT, 68)], "step & rule & term before the step", &rows);
    body += &format!("\n\\noindent {} after {steps}.\n", code(outcome.trim_end()));
    for line in verdict.messages.iter().flat_map(|message| [&message.text].into_iter().chain(&message.notes))
    {
        body += &format!("\n\\noindent {}.\n", prose(line));
    }
    body
}

pub(super) fn verdicts(programs: &[(Document, Vec<(System, Verdict)>)], outcome: Code) -> String {
    let tables = programs.iter().map(|(document, verdicts)| {
        let rows: String =
            verdicts.iter().map(|(system, verdict)| row(document, system, verdict, outcome)).collect();
        let columns = [(LEFT, 14), (LEFT, 24), (RIGHT, 8), (RIGHT, 9), (LEFT, 32)];
        let head = "semantics & outcome & steps & wrappers & reason";
        format!("\\subsection*{{{}}}\n{}", code(document.name()), table(&columns, head, &rows))
    });
    tables.collect()
}

fn row(document: &Document, system: &System, verdict: &Verdict, code: Code) -> String {
    let count = |n: u64| if verdict.ran() { n.to_string() } else { "--".to_owned() };
    let reason = verdict.diagnostics.first().map(|error| {
        let line = document.line(error.span()).map(|line| format!("{line}: "));
        prose(&clip(&(line.unwrap_or_default() + &error.message), 400))
    });
    let cells = [
        prose(system.title()),
        code(&clip(&verdict.outcome.to_string(), 120)),
        count(verdict.counts.steps),
        count(verdict.counts.wrappers),
        reason.unwrap_or_default(),
    ];
    cells.join(" & ") + " \\tabularnewline\n"
}

pub(super) fn heading(document: &Document, title: &str) -> String {
    format!("\\subsection*{{{} under {}}}\n", code(short_name(document)), prose(title))
}

/// Each column has an alignment and a width in percent. With fixed widths, one run of LaTeX aligns the table.
fn table(columns: &[(&str, u8)], head: &str, rows: &str) -> String {
    let column = |(alignment, width): &(&str, u8)| format!(">{{{alignment}}}p{{0.{width:02}\\linewidth}}");
    let columns: String = columns.iter().map(column).collect();
    format!(
        "\\begin{{longtable}}{{{columns}}}\n\\hline\n{head} \\tabularnewline\n\\hline\n\\endhead\n\
         {rows}\\hline\n\\end{{longtable}}\n"
    )
}

pub(super) fn listing(text: &str, code: Code) -> String {
    let lines = text.lines().map(|line| format!("\\hangindent=4em\\mbox{{}}{}\\par\n", indented(line, code)));
    format!("\\begin{{flushleft}}\n{}\\end{{flushleft}}\n", lines.collect::<String>())
}

fn indented(line: &str, code: Code) -> String {
    let text = line.trim_start_matches(' ');
    match line.len() - text.len() {
        0 => code(text),
        spaces => format!("\\texttt{{{}}}{}", "~".repeat(spaces), code(text)),
    }
}

pub(super) fn whole(packages: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{{packages}}}\n\
         \\begin{{document}}\n\\frenchspacing\n{body}\\end{{document}}\n"
    )
}
