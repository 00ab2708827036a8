//! Running one instruction at a time, to charge each to the cast of the program that caused it.

use std::cmp::Reverse;

use kafka_core::{Abort, Counts, ExprKind, Run, Span};
use rustc_hash::FxHashMap;

use super::Machine;
use crate::blame::unsite;
use crate::code::THIS;

impl Machine<'_> {
    pub fn profile(mut self) -> Result<(Run, Vec<(Span, Counts)>), Abort> {
        let mut costs = FxHashMap::<Span, Counts>::default();
        let end = loop {
            let (payer, before) = (self.payer(), self.counts());
            let in_wrapper = self.code.notes[self.pc as usize].in_wrapper;
            let ended = if self.fast::<true, 0>() { Ok(()) } else { self.settle() };
            let after = self.counts();
            if let Some(span) = payer.filter(|_| after != before) {
                let cost = costs.entry(span).or_default();
                // Outside a wrapper, the silent steps before a cast are the program's own.
                cost.steps +=
                    if in_wrapper { after.steps.saturating_sub(before.steps) } else { ended.is_ok().into() };
                cost.checks += after.checks - before.checks;
                cost.wrappers += after.wrappers - before.wrappers;
            }
            if let Err(end) = ended {
                break end;
            }
        };
        let mut costs: Vec<_> = costs.into_iter().filter(|(_, cost)| *cost != Counts::default()).collect();
        costs.sort_by_key(|&(span, cost)| (Reverse(cost.steps), span));
        Ok((self.finish(end)?, costs))
    }

    /// The place of the cast that the current instruction is, or that it works for.
    fn payer(&self) -> Option<Span> {
        let in_wrapper = self.code.notes[self.pc as usize].in_wrapper;
        if !in_wrapper && !matches!(self.redex(), Some(ExprKind::Cast(..))) {
            return None;
        }
        let (site, labels) = (self.site().filter(|_| !in_wrapper), self.labels());
        let label = site.unwrap_or_else(|| labels.root(labels.of(self.register(THIS).place())));
        Some(unsite(label).map_or(Span::NONE, |(_, placed)| self.code.span(placed)))
    }
}
