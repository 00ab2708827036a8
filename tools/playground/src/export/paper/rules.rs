//! Derivations as inference rules. A tree that is too large for the page is cut into numbered parts.

use std::collections::VecDeque;

use super::notation::notation;
use super::{fitted, whole};
use crate::export::latex::{heading, listing};
use crate::export::tex_text::prose;
use crate::view::{Claim, Proof, Proofs, Status};

/// The width of a line in characters, and the most lines of one part.
const WIDTH: usize = 136;
const HEIGHT: usize = 12;
const GAP: usize = 5;
/// Words above a line are broken at this width.
const PARAGRAPH: usize = 60;
/// What stands for the name of a part until that has its number. No escaped text has it.
const REFERENCE: char = '\0';

/// The typing derivation and the translation of `document`.
pub fn derivation(document: &kafka_driver::Document, proofs: &Proofs) -> String {
    let (mut body, mut count) = (heading(document, proofs.title), 0);
    for section in &proofs.sections {
        body += &format!("\\subsubsection*{{{}}}\n", prose(&section.heading));
        if let Some(context) = section.context.as_ref().filter(|it| *it != "·") {
            body += &format!("\\noindent Here $\\Gamma$ starts as {}\n", notation(context));
        }
        body += &Set::of(&section.proof).displays(&mut count);
        body.extend(
            section.core.iter().map(|core| format!("\\noindent In full:\n{}", listing(core, notation))),
        );
    }
    whole(&body)
}

/// `premises` over `conclusion`, in math mode. Each row of premises is one line.
pub(super) fn inference(rows: &[Vec<String>], conclusion: &str) -> String {
    let rows: Vec<String> = rows.iter().map(|row| row.join("\n\\qquad ")).collect();
    format!(
        "\\dfrac{{\\begin{{array}}[b]{{@{{}}c@{{}}}}{}\\end{{array}}}}\n{{\\strut {conclusion}}}",
        rows.join("\\\\[1ex]\n")
    )
}

/// A false premise is boxed, so that it shows in black and white too.
pub(super) fn marked(tex: &str) -> String {
    format!("{{\\color{{red}}\\boxed{{{tex}}}\\;{{\\times}}}}")
}

/// A formula, with its size in characters and lines.
struct Set {
    tex: String,
    width: usize,
    height: usize,
    /// The parts that are set elsewhere, one for each [`REFERENCE`] in it.
    parts: Vec<Set>,
}

impl Set {
    fn of(proof: &Proof) -> Self {
        let (mut tex, mut width) = claim(&proof.claim);
        if proof.status == Status::Culprit {
            tex = marked(&tex);
        }
        if let Some(remark) = &proof.remark {
            tex += &format!("\\quad{}", words(&format!("({remark})"), "\\scriptsize"));
            width += remark.chars().count().min(PARAGRAPH) + 4;
        }
        let Some(rule) = &proof.rule else { return Self { tex, width, height: 1, parts: Vec::new() } };
        let (mut premises, room) = (Vec::from_iter(proof.premises.iter().map(Self::of)), WIDTH - rule.len());
        let length = |row: &[Self]| row.iter().map(|it| it.width + GAP).sum::<usize>().saturating_sub(GAP);
        // The largest premises go elsewhere, until the others fit in one row or are all small.
        while let Some(largest) = (0..premises.len())
            .filter(|&at| premises[at].height > 2 || (premises.len() > HEIGHT && premises[at].width > GAP))
            .max_by_key(|&at| (premises[at].height >= HEIGHT, premises[at].width))
            .filter(|&at| premises[at].height >= HEIGHT || length(&premises) > room)
        {
            let reference = Self { tex: REFERENCE.to_string(), width: 4, height: 1, parts: Vec::new() };
            let part = std::mem::replace(&mut premises[largest], reference);
            premises[largest].parts.push(part);
        }
        let (parts, mut rows) =
            (premises.iter_mut().flat_map(|it| it.parts.drain(..)).collect(), Vec::<Vec<Self>>::new());
        for premise in premises {
            match rows.last_mut() {
                Some(row) if length(row) + GAP + premise.width <= room => row.push(premise),
                _ => rows.push(vec![premise]),
            }
        }
        let width = rows.iter().map(|row| length(row)).fold(width, usize::max) + rule.len();
        let height =
            rows.iter().filter_map(|row| row.iter().map(|it| it.height).max()).sum::<usize>().max(1) + 1;
        let rows: Vec<Vec<String>> =
            rows.into_iter().map(|row| row.into_iter().map(Self::on_baseline).collect()).collect();
        let tex = format!("{}\\,\\text{{\\scriptsize\\textsc{{{}}}}}", inference(&rows, &tex), prose(rule));
        Self { tex, width, height, parts }
    }

    /// The formula, with its conclusion where a line of text would be.
    fn on_baseline(self) -> String {
        if self.height == 1 { self.tex } else { format!("\\raisebox{{1.7ex}}{{${}$}}", self.tex) }
    }

    /// It, and then its parts in the order in which they are mentioned. `count` of those have been numbered before.
    fn displays(self, count: &mut usize) -> String {
        let (mut displays, mut waiting) = (String::new(), VecDeque::from([(String::new(), self)]));
        while let Some((label, Self { tex, parts, .. })) = waiting.pop_front() {
            let mut pieces = tex.split(REFERENCE);
            let mut formula = format!("$\\displaystyle {label}{}", pieces.next().unwrap_or_default());
            for (part, piece) in parts.into_iter().zip(pieces) {
                *count += 1;
                let name = format!("\\mathcal{{D}}_{{{count}}}");
                formula += &(name.clone() + piece);
                waiting.push_back((name + " = ", part));
            }
            displays += &format!("\\begin{{center}}\\small\n{}\n\\end{{center}}\n", fitted(&(formula + "$")));
        }
        displays
    }
}

/// A claim in math mode, and its width.
fn claim(claim: &Claim) -> (String, usize) {
    let code = |text: &str| format!("\\mbox{{{}}}", notation(text));
    let width = claim.to_string().chars().count();
    let turnstile = r"\Gamma\,\mathsf{K} \vdash";
    match claim {
        Claim::Has(e, t) => {
            (format!("{turnstile} {} : {}", code(e), code(t.as_deref().unwrap_or("?"))), width + 5)
        }
        Claim::Becomes(e, t, core) => {
            let wanted = t.as_ref().map(|t| format!("^{{\\text{{{}}}}}", notation(t))).unwrap_or_default();
            (format!("[\\![{}]\\!]{wanted} = {}", code(e), code(core)), width)
        }
        Claim::Formula(text) => match text.strip_prefix("⊢ ") {
            Some(rest) => {
                (format!("{turnstile} {}\\;\\checkmark", code(rest.trim_end_matches(" ok"))), width + 5)
            }
            None => (code(text), width + 1),
        },
        Claim::Words(text) => (words(text, ""), width.min(PARAGRAPH)),
    }
}

fn words(text: &str, size: &str) -> String {
    match text.chars().count() {
        ..=PARAGRAPH => format!("\\mbox{{{size}{{}}{}}}", prose(text)),
        _ => format!("\\parbox[b]{{0.5\\linewidth}}{{\\raggedright{size}{{}}{}}}", prose(text)),
    }
}
