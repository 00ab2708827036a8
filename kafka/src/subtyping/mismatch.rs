//! Why two types are not related, as data and in words.

use super::Premise;
use crate::text::count;
use crate::{Class, Name, Ty, Type, Words, a};

/// A failed `lower <: upper`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch<T = Type> {
    /// The type that should have been the smaller.
    pub lower: T,
    /// The type that should have been the larger.
    pub upper: T,
    /// The false premises, each a premise of the one before it.
    pub path: Vec<Premise<T>>,
    /// The method whose absence makes the last one false. Without it, the last two types are unrelated outright.
    pub missing: Option<Missing>,
}

/// A method that a class lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missing {
    /// The class.
    pub class: Name,
    /// The method's name.
    pub method: Name,
    /// The method's arity.
    pub arity: usize,
    /// The arity of a method of that name which the class does have.
    pub has_arity: Option<usize>,
}

impl Missing {
    /// That `class` has no suitable `method` of `arity`.
    pub fn new<T: Ty, E>(class: &Class<T, E>, method: Name, arity: usize) -> Self {
        let near =
            class.methods.iter().filter(|own| own.name == method).min_by_key(|own| own.arity() != arity);
        Self { class: class.name, method, arity, has_arity: near.map(|own| own.arity()) }
    }

    /// The same as [`Missing::explain`], unless all there is to say is that the class is not the array type `wanted`.
    #[doc(hidden)]
    pub fn lacking(&self, wanted: &str, words: &dyn Words) -> Option<String> {
        (!words.is_array(wanted)).then(|| self.explain(words))
    }

    /// "Q has no m".
    pub fn explain(&self, words: &dyn Words) -> String {
        let own = words.member_of(self.class.as_str(), self.method);
        match self.has_arity {
            None => words.lacks(self.class.as_str(), self.method),
            Some(n) if n == self.arity => format!("{own} is typed, and a dynamic call needs an untyped one"),
            Some(n) => format!("{own} takes {}, not {}", count(n, "argument"), self.arity),
        }
    }
}

/// A longer chain of premises is told by its two ends.
const LONGEST_STORY: usize = 4;

impl<T: Ty> Mismatch<T> {
    /// "A is not an I: I's m takes a Q, A's m wants an A, and Q has no m".
    pub fn explain(&self, words: &dyn Words) -> String {
        match self.because(words) {
            Some(why) => format!("{} is not {}: {why}", self.lower.spell(words), a(self.upper, words)),
            None => format!("{} is not {}", a(self.lower, words), a(self.upper, words)),
        }
    }

    /// What follows the colon there, unless the two types are unrelated outright.
    #[doc(hidden)]
    pub fn because(&self, words: &dyn Words) -> Option<String> {
        let (lower, upper) = self.path.last().map_or((self.lower, self.upper), |p| (p.lower, p.upper));
        let last = match &self.missing {
            Some(missing) => match missing.lacking(&upper.spell(words), words) {
                None if self.path.is_empty() => return None,
                why => why.unwrap_or_else(|| format!("{} is not {}", a(lower, words), a(upper, words))),
            },
            None if [lower, upper].contains(&T::ANY) => format!("{} is related only to itself", words.any()),
            None if self.path.is_empty() => return None,
            None => format!("{} is not {}", a(lower, words), a(upper, words)),
        };
        let tell =
            |premises: &[Premise<T>]| premises.iter().map(|p| tell(p, words)).collect::<Vec<_>>().join("; ");
        Some(match self.path.len() {
            0 => last,
            1..=LONGEST_STORY => format!("{}, and {last}", tell(&self.path)),
            n => {
                let (first, end) = (tell(&self.path[..2]), tell(&self.path[n - 1..]));
                format!("{first}; then, {} deeper, {end}, and {last}", count(n - 3, "premise"))
            }
        })
    }

    /// The methods that the explanation mentions, outermost first.
    pub fn methods(&self) -> impl Iterator<Item = Name> {
        self.path.iter().map(|premise| premise.at.method).chain(self.missing.map(|missing| missing.method))
    }
}

fn tell<T: Ty>(premise: &Premise<T>, words: &dyn Words) -> String {
    let [sup, sub] =
        [premise.sup, premise.sub].map(|class| words.member_of(class.as_str(), premise.at.method));
    let (lower, upper) = (a(premise.lower, words), a(premise.upper, words));
    match premise.at.argument {
        None => format!("{sup} gives {upper}, {sub} gives {lower}"),
        Some(_) if premise.at.arity == 1 => format!("{sup} takes {lower}, {sub} wants {upper}"),
        Some(index) => format!("{sup} takes {lower} as argument {}, {sub} wants {upper}", index + 1),
    }
}
