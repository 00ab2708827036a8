//! Recursion over trees of any depth without overflowing the stack.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// Runs `f`, on a new stack segment if the current one is nearly full.
///
/// Every function that recurses over a user's program calls this once per level.
#[inline]
pub fn grow<R>(f: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, f)
}

/// A `Box` for the children of a tree: dropping, cloning and comparing it go through [`grow`].
pub struct Deep<T>(Option<Box<T>>);

const FULL: &str = "a Deep is emptied only as it is consumed";

impl<T> Deep<T> {
    /// Boxes `value`.
    pub fn new(value: T) -> Self {
        Self(Some(Box::new(value)))
    }

    /// Unboxes the value.
    pub fn into_inner(mut self) -> T {
        *self.0.take().expect(FULL)
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect(FULL)
    }
}

impl<T> DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect(FULL)
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        grow(|| self.0 = None);
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        grow(|| Self(self.0.clone()))
    }
}

impl<T: PartialEq> PartialEq for Deep<T> {
    fn eq(&self, other: &Self) -> bool {
        grow(|| self.0 == other.0)
    }
}

impl<T: Eq> Eq for Deep<T> {}

impl<T: fmt::Debug> fmt::Debug for Deep<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        grow(|| T::fmt(self, f))
    }
}
