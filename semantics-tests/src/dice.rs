//! Seeded choices, on quickcheck's generator.

use quickcheck::Gen;

/// quickcheck's own integers favour extreme values, so uniform ones are chosen from this table.
static FACES: [u8; 256] = {
    let (mut faces, mut face) = ([0; 256], 0);
    while face < faces.len() {
        faces[face] = face as u8;
        face += 1;
    }
    faces
};

/// A source of random choices. The same seed gives the same ones.
pub struct Dice(Gen);

impl Dice {
    /// The choices that `seed` stands for.
    pub fn new(seed: u64) -> Self {
        Self(Gen::from_size_and_seed(FACES.len(), seed))
    }

    /// Choices that follow from those of a quickcheck run.
    pub(crate) fn drawn(g: &mut Gen) -> Self {
        Self::new(u64::from_le_bytes([(); 8].map(|()| g.choose(&FACES).copied().unwrap_or_default())))
    }

    /// A number below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        match FACES.get(..bound) {
            Some(faces) => self.0.choose(faces).map_or(0, |&face| face.into()),
            None => (0..4).fold(0, |number, _| number << 8 | self.below(FACES.len())) % bound,
        }
    }

    /// True `percent` times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// One of `items`.
    ///
    /// # Panics
    /// If there are none.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, if there are any.
    pub fn choose<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut chosen = None;
        for (seen, item) in items.into_iter().enumerate() {
            if seen == 0 || self.below(seen + 1) == 0 {
                chosen = Some(item);
            }
        }
        chosen
    }

    /// One of `items`, each in proportion to the weight before it.
    ///
    /// # Panics
    /// If every weight is 0.
    pub fn weighted<T: Clone>(&mut self, items: &[(usize, T)]) -> T {
        let mut point = self.below(items.iter().map(|item| item.0).sum());
        let lands = |item: &&(usize, T)| point.checked_sub(item.0).map(|rest| point = rest).is_none();
        items.iter().find(lands).expect("some weight is above 0").1.clone()
    }
}

/// The seed of the program at `index` in the run of `seed`. A run of that seed starts with that program.
pub(crate) fn seed_at(seed: u64, index: u64) -> u64 {
    seed.wrapping_add(index.wrapping_mul(1_000_000_007))
}
