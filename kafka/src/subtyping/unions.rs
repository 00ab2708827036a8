//! Subtyping with unions, which the paper lacks.
//!
//! ```text
//!  s1 <: t   s2 <: t       s <: t1 or s <: t2
//!  -----------------       ------------------
//!    s1 | s2 <: t            s <: t1 | t2
//! ```

use super::{Assumed, Shape, Subtyping};
use crate::{ClassTable, Name, Ty, grow};

impl<T: Ty> Subtyping<T> {
    /// Whether one of these rules gives `s <: t`. A pair of classes that leaves no choice is offered to `defer`, which
    /// says whether its search takes that over.
    pub(super) fn unions<E>(
        &mut self,
        k: &ClassTable<T, E>,
        s: T,
        t: T,
        assumed: &Assumed,
        defer: &mut dyn FnMut((Name, Name)) -> bool,
    ) -> bool {
        let (lower, upper) = match (s.members(), t.members()) {
            (None, None) => return false,
            (lower, upper) => (lower.unwrap_or_else(|| vec![s]), upper.unwrap_or_else(|| vec![t])),
        };
        lower.into_iter().all(|s| {
            let mut pairs = Vec::new();
            for &t in &upper {
                match self.shape(s, t) {
                    Shape::Holds => return true,
                    Shape::Methods(c, d) if self.known.get(&(c, d)) != Some(&false) => pairs.push((c, d)),
                    _ => {}
                }
            }
            matches!(pairs[..], [only] if defer(only))
                || pairs.into_iter().any(|pair| {
                    assumed.contains(&pair)
                        || self.known.get(&pair) == Some(&true)
                        || grow(|| self.search(k, (s, t), pair, true, assumed)).is_ok()
                })
        })
    }
}
