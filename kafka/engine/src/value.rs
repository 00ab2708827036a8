//! Values in one machine word.

#![allow(missing_docs)]

/// A value, told apart by its lowest bits:
///
/// | bits | the rest |
/// |---|---|
/// | `0` | an integer that fits in 63 bits |
/// | `001` | the place of an object in the heap |
/// | `0011` | the number of a string or a larger number that the run has built |
/// | `1011` | the number of one that the program spells |
/// | `101` | a double whose exponent fits in 8 bits, with its sign last |
/// | `111` | void, a truth value, or the mark of a field that is not set |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(pub u64);

const OBJECT: u64 = 0b001;
const BOXED: u64 = 0b011;
const FLOAT: u64 = 0b101;
const SPECIAL: u64 = 0b111;
/// What is taken from the exponent of a double other than zero.
const BIAS: u64 = 896 << 53;

impl Word {
    pub const VOID: Self = Self::tagged(0, SPECIAL);
    pub const FALSE: Self = Self::tagged(1, SPECIAL);
    pub const TRUE: Self = Self::tagged(2, SPECIAL);
    pub const UNSET: Self = Self::tagged(3, SPECIAL);
    pub const NULL: Self = Self::tagged(4, SPECIAL);

    const fn tagged(index: usize, tag: u64) -> Self {
        Self((index as u64) << 3 | tag)
    }

    fn untagged(self, tag: u64) -> Option<usize> {
        (self.0 & 0b111 == tag).then_some((self.0 >> 3) as usize)
    }

    pub fn from_halves([low, high]: [u32; 2]) -> Self {
        Self(u64::from(high) << 32 | u64::from(low))
    }

    /// `n`, if it fits.
    pub fn int(n: i64) -> Option<Self> {
        n.checked_mul(2).map(|doubled| Self(doubled as u64))
    }

    /// `x`, if it fits.
    #[inline(always)]
    pub fn float(x: f64) -> Option<Self> {
        let bits = x.to_bits().rotate_left(1);
        let rest = if bits <= 1 {
            Some(bits)
        } else {
            Some(bits.wrapping_sub(BIAS)).filter(|rest| (2..1 << 61).contains(rest))
        };
        rest.map(|rest| Self(rest << 3 | FLOAT))
    }

    /// The result `x` of JavaScript's arithmetic, which is an int if it is whole.
    #[inline(always)]
    pub fn double(x: f64) -> Option<Self> {
        let n = x as i64;
        let is_whole = (n as f64).to_bits() == x.to_bits() && n.unsigned_abs() <= kafka_core::EXACT as u64;
        if is_whole { Some(Self((n << 1) as u64)) } else { Self::float(x) }
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        let rest = self.0 >> 3;
        (self.0 & 0b111 == FLOAT)
            .then(|| f64::from_bits(if rest <= 1 { rest } else { rest + BIAS }.rotate_right(1)))
    }

    /// A double, or an integer that is exactly one.
    #[inline(always)]
    pub fn as_number(self) -> Option<f64> {
        self.as_int().map_or_else(
            || self.as_float(),
            |n| (n.unsigned_abs() <= kafka_core::EXACT as u64).then_some(n as f64),
        )
    }

    /// Two such numbers, of which one is a double.
    #[inline(always)]
    pub fn floats(self, other: Self) -> Option<(f64, f64)> {
        self.as_number().zip(other.as_number()).filter(|_| (self.0 | other.0) & 1 != 0)
    }

    /// A length or a number of the engine's own, as an integer, which the collector passes over.
    pub fn count(n: usize) -> Self {
        Self((n as u64) << 1)
    }

    pub fn bool(b: bool) -> Self {
        if b { Self::TRUE } else { Self::FALSE }
    }

    pub fn object(at: usize) -> Self {
        Self::tagged(at, OBJECT)
    }

    pub fn built(index: usize) -> Self {
        Self::tagged(2 * index, BOXED)
    }

    pub fn constant(index: usize) -> Self {
        Self::tagged(2 * index + 1, BOXED)
    }

    pub fn as_int(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    /// The inverse of [`Word::count`].
    pub fn as_count(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn as_bool(self) -> Option<bool> {
        (self == Self::TRUE || self == Self::FALSE).then_some(self == Self::TRUE)
    }

    /// Whether one is a truth value and the other an integer.
    #[inline(always)]
    pub fn is_alike(self, other: Self) -> bool {
        (self.0 ^ other.0) & 1 != 0 && (self.as_bool().is_some() || other.as_bool().is_some())
    }

    pub fn as_object(self) -> Option<usize> {
        self.untagged(OBJECT)
    }

    /// The place of what is known to be an object.
    pub fn place(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub fn as_built(self) -> Option<usize> {
        (self.0 & 0b1111 == BOXED).then_some((self.0 >> 4) as usize)
    }

    pub fn as_constant(self) -> Option<usize> {
        (self.0 & 0b1111 == 0b1000 | BOXED).then_some((self.0 >> 4) as usize)
    }

    /// Twice each of two integers. Sums, remainders and comparisons need not halve them.
    pub fn doubled(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0 as i64, other.0 as i64))
    }
}
