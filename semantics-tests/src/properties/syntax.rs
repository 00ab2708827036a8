//! Printing a program and reading it back.

use std::sync::Arc;

use kafka_core::{Answer, Name, Op, Outcome, Program, Run, StuckKind};
use kafka_sources::syntax::{self, ExprKind, Ident, Part, TypeKind};
use kafka_sources::{Common, Language};

use super::{
    AMPLE_FUEL, FUEL, checked, core_program, describe_fully, each_translation, outcome, require,
    source_program, well_typed,
};
use crate::{Check, Flaw, Property, Subject, Tally};

pub(crate) fn core(print: fn(&Program) -> String) -> Property {
    let claim = "a core program, printed and parsed, is the same program";
    Property::new("core-syntax", claim, core_program, move |program, _, _| {
        well_typed(program).and_then(|()| reads_back(program, &print(program)))
    })
}

pub(crate) fn source() -> Property {
    let claim = "so is a source program in the common syntax, and so is each of its translations";
    Property::new("source-syntax", claim, source_program, both_read_back).weighing(1)
}

pub(super) fn both_read_back(program: &syntax::Program, subject: &Subject, _: &mut Tally) -> Check {
    each_translation(program, subject, |_, core| reads_back(core, &core.to_string()))?;
    let read =
        Common.parse(&program.to_string()).map_err(|error| Flaw::broken("the text does not parse", error))?;
    require(read.program == *program, "the text parses as another program", || read.program.to_string())
}

fn reads_back(program: &Program, text: &str) -> Check {
    let read = Program::parse(text).map_err(|error| Flaw::broken("the core text does not parse", error))?;
    require(read == *program, "the core text parses as another program", || read.to_string())
}

/// For the front-ends of the subject, or else for `only` this one.
pub(crate) fn languages(only: Option<Arc<dyn Language>>) -> Property {
    let claim =
        "a program, printed in each language and read back, has the same outcome under every semantics";
    let check = move |program: &syntax::Program, subject: &Subject, tally: &mut Tally| {
        let checked = checked(program)?;
        // Under a discipline, what a language says beyond the tree counts too.
        let blind: Vec<_> =
            subject.semantics.iter().map(|it| &**it).filter(|it| it.discipline().is_none()).collect();
        let runs = blind.iter().map(|semantics| outcome(*semantics, &checked, FUEL));
        let runs = runs.collect::<Result<Vec<_>, _>>()?;
        if runs.iter().all(Option::is_none) {
            return Err(Flaw::Discard);
        }
        only.as_ref().map_or(&*subject.languages, std::slice::from_ref).iter().try_for_each(|language| {
            let in_language =
                |kind: &str, detail: String| Flaw::broken(format!("in {}, {kind}", language.name()), detail);
            let text = match language.print(program) {
                Ok(text) => text,
                Err(refusal) if may_refuse(&**language, program) => {
                    tally.note("languages", Name::from(format!("skipped, as {refusal}:")).as_str());
                    return Ok(());
                }
                Err(refusal) => {
                    return Err(in_language(
                        &refusal.message,
                        "the printer should not refuse this".to_owned(),
                    ));
                }
            };
            tally.note("languages", language.name());
            let read =
                kafka_sources::read(&**language, &text).and_then(|read| kafka_sources::check(&read.program));
            let read = read.map_err(|error| in_language("the text is not read back", error.message))?;
            for (semantics, before) in blind.iter().zip(&runs) {
                // Where the model's operators are stuck, a real language's may go on; and its `/` is that of floats.
let is_own = matches!(language.name(), "typescript" | "python" | "racket");
let fails = |run: &Run| matches!(&run.outcome, Outcome::Stuck(it) if matches!(it.kind, StuckKind::BadOperand | StuckKind::BadValue));
if is_own && (before.as_ref().is_some_and(fails) || (language.name() != "racket" && has(program, &divides))) {
    continue;
}
let finished = before.as_ref().is_none_or(|run| run.outcome != Outcome::OutOfFuel);
                let after = outcome(*semantics, &read, if finished { AMPLE_FUEL } else { 0 })?;
                if !alike(program, before.as_ref(), after.as_ref()) {
                    let (before, after) = (describe_fully(before.as_ref()), describe_fully(after.as_ref()));
                    let detail = format!("under {}, {before} becomes {after}", semantics.name());
                    return Err(in_language("the outcome changes", detail));
                }
            }
            Ok(())
        })
    };
    Property::new("languages", claim, source_program, check).weighing(1)
}

/// Whether the program has something that `language` cannot spell. Any other refusal is a counterexample.
fn may_refuse(language: &dyn Language, program: &syntax::Program) -> bool {
    let like = has(program, &|part| matches!(part, Part::Type(t) if matches!(*t.kind, TypeKind::Like(_))));
    let is_class = |name: &Ident| program.classes.iter().any(|class| class.name == *name && !class.interface);
    match language.name() {
        "source" | "thorn" => false,
        "python" => {
            like || program.classes.iter().flat_map(|class| &class.implements).any(is_class)
                || has(program, &closes_and_jumps)
        }
        _ => like,
    }
}

fn divides(part: Part<'_>) -> bool {
    matches!(part, Part::Expr(e) if matches!(*e.kind, ExprKind::Op(Op::Div, _) | ExprKind::Update(_, Op::Div, _)))
}

fn has(program: &syntax::Program, test: &dyn Fn(Part<'_>) -> bool) -> bool {
    let mut found = false;
    program.walk(&mut |part| found |= test(part));
    found
}

/// A loop with a closure and a jump. Python gives a round its own variables only by making it a function.
fn closes_and_jumps(part: Part<'_>) -> bool {
    let (mut closes, mut jumps) = (false, false);
    if matches!(part, Part::Expr(e) if matches!(*e.kind, ExprKind::While { .. } | ExprKind::ForEach(..))) {
        part.walk(&mut |inner| {
            if let Part::Expr(e) = inner {
                closes |= matches!(*e.kind, ExprKind::Function(_) | ExprKind::Object(..));
                jumps |= matches!(*e.kind, ExprKind::Break | ExprKind::Continue | ExprKind::Return(_));
            }
        });
    }
    closes && jumps
}

/// Whether two runs agree, apart from the names of generated classes, which each language spells its own way.
fn alike(program: &syntax::Program, before: Option<&Run>, after: Option<&Run>) -> bool {
    let Some((before, after)) = before.zip(after) else { return before.is_none() && after.is_none() };
    let declared = |name: &str| program.classes.iter().any(|class| class.name.name == name);
    let plain = |text: &str| text.split('<').skip(1).all(|rest| rest.split('>').next().is_some_and(declared));
    let outcome = match (&before.outcome, &after.outcome) {
        (Outcome::OutOfFuel, _) => return true,
        (Outcome::Stuck(a), Outcome::Stuck(b)) => a.kind == b.kind,
        (Outcome::Value(Answer::Object(class)), Outcome::Value(Answer::Object(_)))
            if !declared(class.as_str()) =>
        {
            true
        }
        (Outcome::Value(Answer::Literal(a)), Outcome::Value(Answer::Literal(_)))
            if !plain(&a.to_string()) =>
        {
            true
        }
        (a, b) => a == b,
    };
    outcome && (before.output == after.output || !plain(&before.output))
}
