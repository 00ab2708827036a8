//! The elaborated program as text: two-phase's target, which is JavaScript that runs, or rsc's SSA form.

use kafka_core::Span;
use kafka_core::text::quote;

use super::elaboration::{Elaboration, Mark, head};
use super::state::Key;
use super::types::Kind;
use super::{Checked, Dialect};
use crate::syntax::print::{self, Overlay};
use crate::syntax::tree::{Expr, Function, Program};

/// The message of the error that a dead cast throws, and of the one for a value outside its basic type.
pub(crate) const DEAD_CAST: &str = "a dead cast is reached";
pub(crate) const ILL_TYPED: &str = "a value is outside its basic type";

/// What a target calls. Injections are erased, since the members of a union differ in their kinds.
const RT: &str = r#"const RT = {
  is: (kind, x) => kind === "top" || kind === (x === null ? "null" : typeof x),
  among: (kinds, x) => kinds.filter((kind) => RT.is(kind, x)).length > 0,
  clones: (all) => { const f = () => RT.dead(["top"], "one signature", f); f.clones = all; return f; },
  proj: (k, f) => (typeof f === "function" && f.clones ? f.clones[k - 1] : f),
  select: (ks, f) => (typeof f === "function" ? RT.clones(ks.map((k) => RT.proj(k, f))) : f),
  dead: (from, to, x) => { if (RT.among(from, x)) throw new Error("DEAD_CAST"); return x; },
  choose: (f, xs, arms) => {
    const taken = arms.filter((arm) => xs.filter((x, i) => !RT.is(arm[0][i], x)).length === 0);
    return taken.length > 0 ? RT.proj(taken[0][1], f) : () => RT.dead(["top"], "a signature", xs);
  },
  plus: (a, b) => a + b,
"#;

const TYPED: &str =
    "  typed: (kinds, x) => { if (!RT.among(kinds, x)) throw new Error(\"ILL_TYPED\"); return x; },\n";

struct Target<'a> {
    program: &'a Program,
    tables: &'a Elaboration,
    is_ssa: bool,
    is_typed: bool,
}

impl Checked {
    /// The text for `translate`. If it `is_typed`, each expression of a target checks that its value is of its basic type.
    pub fn text(&self, program: &Program, is_typed: bool) -> String {
        let target =
            Target { program, tables: &self.elaboration, is_ssa: self.dialect == Dialect::Rsc, is_typed };
        let text = print::overlaid(program, &target);
        let library = format!("{RT}{}}};\n", if is_typed { TYPED } else { "" })
            .replace("DEAD_CAST", DEAD_CAST)
            .replace("ILL_TYPED", ILL_TYPED);
        if target.is_ssa || !text.contains("RT.") { text } else { library + &text }
    }
}

fn kinds(all: impl IntoIterator<Item = Option<Kind>>) -> String {
    format!(
        "[{}]",
        all.into_iter().map(|kind| quote(kind.map_or("top", Kind::name), '"')).collect::<Vec<_>>().join(", ")
    )
}

impl Target<'_> {
    fn marks(&self, clone: usize, e: &Expr) -> impl Iterator<Item = &Mark> {
        self.tables.marks.get(&(clone, e.node())).into_iter().flatten()
    }
}

impl Overlay for Target<'_> {
    fn clones(&self, outer: usize, function: &Function) -> Vec<usize> {
        let all = self
            .tables
            .clones
            .iter()
            .zip(1..)
            .filter(|it| (it.0.outer, it.0.function) == (outer, function.span));
        let mut all: Vec<(usize, usize)> = all.map(|it| (it.0.index, it.1)).collect();
        all.truncate(all.iter().skip(1).position(|it| it.0 == 0).map_or(all.len(), |at| at + 1));
        all.into_iter().map(|it| it.1).collect()
    }

    fn around(&self, clone: usize, e: &Expr) -> Vec<String> {
        let mut calls = Vec::new();
        if self.is_ssa {
            return calls;
        }
        let claims = self
            .tables
            .claims
            .get(&e.node())
            .into_iter()
            .flatten()
            .filter(|it| it.clone == clone && self.is_typed);
        let own: Vec<_> = claims.flat_map(|it| it.ty.bases().map(|base| Some(base.kind()))).collect();
        calls.extend((!own.is_empty()).then(|| format!("RT.typed({}, ", kinds(own))));
        calls.extend(self.marks(clone, e).filter_map(|mark| match mark {
            Mark::Dead(from, to) => Some(format!("RT.dead({}, {}, ", kinds([Some(*from)]), quote(to, '"'))),
            Mark::Projection(chosen) if let [k] = chosen[..] => Some(format!("RT.proj({}, ", k + 1)),
            Mark::Projection(chosen) => {
                Some(format!("RT.select({:?}, ", chosen.iter().map(|k| k + 1).collect::<Vec<_>>()))
            }
            _ => None,
        }));
        calls.dedup();
        calls
    }

    fn caller(&self, clone: usize, e: &Expr, arity: usize) -> Option<(String, bool)> {
        let arms = self
            .marks(clone, e)
            .find_map(|mark| if let Mark::Case(arms) = mark { Some(arms) } else { None })
            .filter(|_| !self.is_ssa)?;
        if let [(kinds, k)] = &arms[..]
            && kinds.iter().all(Option::is_none)
        {
            return Some((format!("RT.proj({}, ", k + 1), false));
        }
        let xs = (1..=arity).map(|n| format!("x{n}")).collect::<Vec<_>>().join(", ");
        let arms: Vec<String> =
            arms.iter().map(|(own, k)| format!("[{}, {}]", kinds(own.iter().copied()), k + 1)).collect();
        Some((format!("((f, {xs}) => RT.choose(f, [{xs}], [{}])({xs}))(", arms.join(", ")), true))
    }

    fn exit(&self, clone: usize) -> Option<String> {
        let result = self.tables.dead_exits.get(&clone).filter(|_| !self.is_ssa)?;
        Some(format!("return RT.dead([\"undefined\"], {}, undefined);", quote(result, '"')))
    }

    fn version(&self, clone: usize, e: &Expr, is_initialiser: bool) -> Option<usize> {
        self.marks(clone, e).find_map(|mark| match (mark, is_initialiser) {
            (&Mark::Version(_, version), false) | (&Mark::Defines(_, version), true) => {
                (version > 0).then_some(version)
            }
            _ => None,
        })
    }

    fn joins(&self, clone: usize, span: Span, is_head: bool) -> Vec<String> {
        let phis =
            self.tables.phis.get(&(clone, if is_head { head(span) } else { span })).into_iter().flatten();
        let line = |phi: &super::elaboration::Phi| {
            let name = match phi.key {
                Key::Variable(var) => self.program.name(var).to_string(),
                Key::Field(field) => format!("this.{field}"),
            };
            let spell =
                |&version: &usize| if version == 0 { name.clone() } else { format!("{name}${version}") };
            format!(
                "{} = φ({})",
                spell(&phi.version),
                phi.sources.iter().map(spell).collect::<Vec<_>>().join(", ")
            )
        };
        phis.map(line).collect()
    }
}
