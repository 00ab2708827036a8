//! Which wrappers of a chain can ever matter.
//!
//! A behavioral cast checks only names, and wrappers keep every name, so a second cast to the same type cannot
//! fail. A call of m casts the result by each layer that has m, from the inside out. It casts the argument by
//! each of them *except the outermost*, from the outside in, and then by the object's own signature. So the
//! outcome depends on the outermost layer and, among the others, on the first and the last of each type.
//!
//! Blame needs a few more. An argument is cast to one layer's type by the next layer outside it that has m, and
//! that one is the crossing. The argument's new chain is in the opposite order, so for an argument of an argument
//! the crossing is one more hop back, and so on. Followed from the failure, each hop turns round, stays between
//! the two before it, and lands on the nearest layer of some type. Each has fewer types to choose from than the
//! last, so their number is bounded by the types, whatever the length of the chain.

use std::ops::Range;
use std::rc::Rc;

use kafka_core::Type;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Selector;
use crate::numbering::{Numbering, SelectorId};

/// From the targets of a chain's layers, innermost first, to the indices of those to keep, in order.
pub type Merge = fn(&[Type]) -> Vec<usize>;

/// The layers that an outcome or a blame can depend on.
pub fn essential_layers(targets: &[Type]) -> Vec<usize> {
    let Some(outermost) = targets.len().checked_sub(1) else { return Vec::new() };
    let mut keep = vec![false; targets.len()];
    keep[outermost] = true;
    let mut hops =
        vec![Hop { within: 0..outermost, outwards: true }, Hop { within: 0..outermost, outwards: false }];
    let mut tried = FxHashSet::default();
    while let Some(hop) = hops.pop() {
        if keep[hop.within.clone()].contains(&false) && tried.insert(hop.clone()) {
            for (layer, next) in hop.landings(targets) {
                keep[layer] = true;
                hops.push(next);
            }
        }
    }
    (0..targets.len()).filter(|&layer| keep[layer]).collect()
}

/// A search through some layers, from one end, for the nearest that has a method.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Hop {
    within: Range<usize>,
    outwards: bool,
}

impl Hop {
    /// The nearest layer of each type, and the hop back from it over the layers that this one passed.
    fn landings(self, targets: &[Type]) -> impl Iterator<Item = (usize, Self)> {
        let (Range { start, end }, outwards) = (self.within, self.outwards);
        let mut seen = FxHashSet::default();
        let layers = (0..end - start).map(move |n| if outwards { start + n } else { end - 1 - n });
        layers.filter(move |&layer| seen.insert(targets[layer])).map(move |layer| {
            (
                layer,
                Self { within: if outwards { start..layer } else { layer + 1..end }, outwards: !outwards },
            )
        })
    }
}

/// A [`Merge`] that remembers its latest answers.
pub(crate) struct Merger {
    merge: Merge,
    known: FxHashMap<Vec<SelectorId>, Rc<[usize]>>,
    /// The layers in all the keys.
    size: usize,
    /// The chain in hand, innermost first: each layer's cast, and its place.
    pub casts: Vec<SelectorId>,
    pub layers: Vec<usize>,
}

impl Merger {
    const MOST_LAYERS: usize = 1 << 15;

    pub fn new(merge: Merge) -> Self {
        Self { merge, known: FxHashMap::default(), size: 0, casts: Vec::new(), layers: Vec::new() }
    }

    /// The layers to keep of the chain in hand.
    pub fn kept(&mut self, selectors: &Numbering<Selector>) -> Rc<[usize]> {
        if let Some(kept) = self.known.get(&self.casts) {
            return kept.clone();
        }
        if self.size > Self::MOST_LAYERS {
            (self.known, self.size) = Default::default();
        }
        self.size += self.casts.len();
        let target = |&cast| if let Selector::Cast(_, target) = selectors[cast] { target } else { Type::Any };
        let kept: Rc<[usize]> = (self.merge)(&self.casts.iter().map(target).collect::<Vec<_>>()).into();
        self.known.insert(self.casts.clone(), kept.clone());
        kept
    }
}
