//! The machine that runs instructions.
//!
//! `fast` is one loop over the common case of each instruction. For anything else it stops without a trace, and
//! `slow` does the whole of that one instruction, or makes it common: it compiles, collects or fills a cache.

mod cache;
mod calls;
mod cast;
mod common;
mod detours;
mod fast;
mod profile;
mod slow;

use std::ops::ControlFlow;

use cache::Cache;
use kafka_core::{
    Abort, Address, Answer, CastKind, Counts, Limit, Name, Objects, Outcome, Program, Reason, Rules, Run,
    Stop, Stuck, StuckKind, Value,
};
use rustc_hash::FxHashMap;

use crate::blame::Labels;
use crate::classes::{Classes, Plan};
use crate::code::{Code, HALT, Pc, Reg, WINDOW};
use crate::collapse::Merger;
use crate::compile::Compiler;
use crate::heap::Heap;
use crate::numbering::ClassId;
use crate::parts::Parts;
use crate::value::Word;
use crate::{Engine, survey};

/// More steps than any run takes, and few enough that sums do not overflow.
const UNLIMITED: u64 = 1 << 62;

/// The most steps between two looks at the stop. No instruction stands for half as many.
const SLICE: i64 = 1 << 26;

/// What a call saves of its caller.
#[derive(Clone, Copy)]
struct Frame {
    pc: Pc,
    base: u32,
    call: Pc,
    /// The register that waits for the result.
    to: Reg,
    /// The silent steps that tail calls since then have put off.
    owed: i64,
}

/// Why a run ends.
enum End {
    Outcome(Outcome),
    Abort(Abort),
}

impl From<Limit> for End {
    fn from(limit: Limit) -> Self {
        Self::Abort(Abort::Exhausted(limit))
    }
}

fn impossible(why: &str) -> End {
    End::Abort(Abort::Impossible(format!("{why}; the reference engine names the term")))
}

pub(crate) struct Machine<'a> {
    rules: &'a Rules,
    print: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    memory: usize,
    stop: Stop,
    parts: Parts,
    silent_casts: bool,
    merger: Option<Box<Merger>>,

    code: Code,
    classes: Classes,
    /// The compiled methods, by class and by place among its public and then its private ones.
    functions: FxHashMap<(ClassId, usize), Pc>,
    calls: Cache<Pc>,
    casts: Cache<Plan>,
    births: Cache<bool>,
    /// The code that stands in for a stuck instruction, by the library's method that it calls.
    detours: FxHashMap<(Pc, Name), Pc>,
    /// The same by the kinds of its operands, where those alone make it stuck.
    shortcuts: FxHashMap<(Pc, detours::Kinds), Pc>,

    heap: Heap,
    /// The registers of all the calls under way. Each holds a valid word, even where it is stale, and the current
    /// method has as many as the widest.
    stack: Vec<Word>,
    frames: Vec<Frame>,
    pc: Pc,
    /// Where the current method's registers start.
    base: usize,
    /// The latest call in the source that led here.
    call: Pc,

    /// The steps allowed in all, and those left.
    allowed: i64,
    fuel: i64,
    checks: u64,
    wrappers: u64,
    output: String,
    quirks: kafka_core::Sightings,
}

impl<'a> Machine<'a> {
    /// A machine at the start of `program`. To be profiled, it gives every cast an instruction.
    pub fn new(
        engine: &Engine,
        program: &Program,
        rules: &'a Rules,
        print: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
        profiled: bool,
    ) -> Self {
        let standard = survey::only_standard_casts(program, rules);
        let silent_casts = !profiled && survey::is_standard(rules, CastKind::Structural);
        let memory = engine.memory.unwrap_or(usize::MAX);
        let (mut code, mut heap) = (Code::new(engine.parts.emitted), Heap::new(memory, engine.parts.nursery));
        let mut classes = Classes::new(program.classes.clone(), standard);
        let main = Compiler::new(&mut code, &mut classes, &mut heap, silent_casts).body(&program.main);
        let merge = engine.merge.filter(|_| standard && survey::only_behavioral_casts(program));
        let allowed = engine.fuel.unwrap_or(UNLIMITED).min(UNLIMITED) as i64;
        Self {
            rules,
            print,
            memory,
            stop: engine.stop,
            parts: engine.parts,
            silent_casts,
            merger: merge.map(|merge| Box::new(Merger::new(merge))),
            stack: vec![Word::VOID; code.widest + 64],
            code,
            classes,
            functions: FxHashMap::default(),
            calls: Cache::new(main),
            casts: Cache::new(Plan::Keep),
            births: Cache::new(false),
            detours: FxHashMap::default(),
            shortcuts: FxHashMap::default(),
            heap,
            frames: vec![Frame { pc: HALT, base: 0, call: HALT, to: 0, owed: 0 }],
            pc: main,
            base: 0,
            call: HALT,
            allowed,
            fuel: allowed,
            checks: 0,
            wrappers: 0,
            output: String::new(),
            quirks: Default::default(),
        }
    }

    pub fn run(mut self) -> Result<Run, Abort> {
        loop {
            let reserve = (self.fuel - SLICE).max(0);
            self.fuel -= reserve;
            if self.code.widest == WINDOW {
                self.fast::<false, WINDOW>()
            } else {
                self.fast::<false, 0>()
            };
            let is_pause = reserve > 0 && self.fuel < SLICE / 2;
            self.fuel += reserve;
            if self.stop.is_requested() {
                return Err(Abort::Interrupted);
            }
            if !is_pause && let Err(end) = self.settle() {
                return self.finish(end);
            }
        }
    }

    /// Takes the instruction at which the fast loop stopped.
    fn settle(&mut self) -> Result<(), End> {
        if self.code.notes[self.pc as usize].call.is_some() {
            return self.miss();
        }
        let steps = i64::from(self.code.instructions[self.pc as usize].steps);
        let has_step = self.code.notes[self.pc as usize].redex.is_some();
        let (fuel, checks, wrappers) = (self.fuel - steps, self.checks, self.wrappers);
        self.fuel = fuel;
        // With fuel for all but the instruction's own step, the run is stuck if that step is.
        if fuel >= -i64::from(has_step) {
            match self.shortcut().unwrap_or_else(|| self.slow().or_else(|end| self.fall_back(end))) {
                Ok(slow::Progress::Done) if fuel >= 0 => return Ok(()),
                Ok(slow::Progress::Ready) if fuel >= 0 => {
                    self.fuel += steps;
                    return Ok(());
                }
                Ok(_) => {}
                Err(end) => {
                    self.fuel += i64::from(has_step);
                    return Err(end);
                }
            }
        }
        (self.fuel, self.checks, self.wrappers) = (0, checks, wrappers);
        Err(End::Outcome(Outcome::OutOfFuel))
    }

    fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        counts.steps = (self.allowed - self.fuel) as u64;
        (counts.checks, counts.wrappers) = (self.checks, self.wrappers);
        counts
    }

    fn finish(self, end: End) -> Result<Run, Abort> {
        match end {
            End::Outcome(outcome) => {
                let mut run = Run::new(outcome, self.counts(), self.output);
                run.quirks = self.quirks.0;
                Ok(run)
            }
            End::Abort(abort) => Err(abort),
        }
    }

    /// The source of the current instruction, or else of the call that led to it.
    fn span(&self) -> kafka_core::Span {
        self.code.span(self.pc).or(self.code.span(self.call))
    }

    fn register(&self, register: Reg) -> Word {
        self.stack[self.base + register as usize]
    }

    fn labels(&self) -> Labels<'_> {
        Labels { heap: &self.heap, classes: &self.classes, code: &self.code }
    }

    /// Makes room for `words` more in the heap. Objects may move.
    fn reserve(&mut self, words: usize) -> Result<(), End> {
        if self.heap.prepare(words) { Ok(()) } else { self.collect(words) }
    }

    #[cold]
    fn collect(&mut self, words: usize) -> Result<(), End> {
        let live = self.base + self.code.notes[self.pc as usize].live as usize;
        self.stack.truncate(self.base + self.code.widest);
        self.stack[live..].fill(Word::VOID);
        let stack = size_of_val(&self.stack[..]) + size_of_val(&self.frames[..]);
        let others = stack + self.code.footprint() + self.classes.footprint + self.output.len();
        let memory = self.memory.saturating_sub(others);
        let fits =
            (self.parts.collect)(&mut self.heap, &mut self.stack[..live], &self.classes, words, memory);
        if fits { Ok(()) } else { Err(Limit::Memory(self.memory).into()) }
    }

    fn answer(&self) -> End {
        End::Outcome(Outcome::Value(Answer::of(&self.heap.value(self.stack[0]), self)))
    }

    /// The current instruction is stuck, perhaps on an `offender`.
    fn stuck(&self, kind: StuckKind, reason: Reason, offender: Option<Word>) -> Box<Stuck> {
        let mut stuck = Stuck::new(
            kind,
            reason,
            self.code.own_span(self.pc),
            self.code.notes[self.pc as usize].site.or(self.code.span(self.call)),
        );
        if let Some(at) = offender.and_then(Word::as_object) {
            let born = self.class_name(Address(at));
            stuck.reason = stuck.reason.renamed(self.classes[self.heap.class(at)].class.name, born);
            stuck.object = Some((born, self.code.span(self.heap.site(self.heap.innermost(at)))));
        }
        Box::new(stuck)
    }
}

impl From<Box<Stuck>> for End {
    fn from(stuck: Box<Stuck>) -> Self {
        Self::Outcome(Outcome::Stuck(stuck))
    }
}

impl Objects for Machine<'_> {
    fn innermost(&self, address: Address) -> Address {
        Address(self.heap.innermost(address.0))
    }

    fn class_name(&self, address: Address) -> Name {
        self.classes[self.heap.class(self.heap.innermost(address.0))].born
    }

    fn elements(&self, address: Address) -> Option<Vec<Value>> {
        let at = self.heap.innermost(address.0);
        let elements = self.heap.elements(at + self.classes[self.heap.class(at)].row?);
        Some(self.heap.words[elements].iter().map(|&word| self.heap.value(word)).collect())
    }

    fn length(&self, address: Address) -> Option<usize> {
        let at = self.heap.innermost(address.0);
        Some(self.heap.elements(at + self.classes[self.heap.class(at)].row?).len())
    }

    fn fields(&self, address: Address) -> Option<(std::sync::Arc<kafka_core::Class>, Vec<Option<Value>>)> {
        let at = self.heap.innermost(address.0);
        let class = self.classes[self.heap.class(at)].class.clone();
        let words = self.heap.words[at + 1..][..class.fields.len()].iter();
        Some((class, words.map(|&word| (word != Word::UNSET).then(|| self.heap.value(word))).collect()))
    }
}
