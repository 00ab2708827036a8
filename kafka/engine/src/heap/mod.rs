//! The heap: one row of words, filled from the start and copied when it is full.
//!
//! ```text
//! object     header  field..  [row]  [label]
//! wrapper    header  that  inner  innermost  [row]  label
//! row        header  length  element..  room..
//! label      see `blame`
//! ```
//!
//! An object has a row if its class has elements, and a label if a cast may change its class. Every word after
//! a header is a [`Word`], so the collector needs only sizes.

mod collect;

use kafka_core::{Address, Base, Literal, Value};

use crate::classes::RECORD;
use crate::code::Pc;
use crate::numbering::ClassId;
use crate::value::Word;

/// The place of the object that a wrapper wraps. A plug-in's code may write to `that`, but not to this.
const INNER: usize = 2;
const INNERMOST: usize = 3;
/// The site in a wrapper's header.
const WRAPPER: Pc = Pc::MAX >> 1;
/// The most words in a record, whose size must not look like [`WRAPPER`].
pub(crate) const LARGEST_RECORD: usize = WRAPPER as usize - 1;

pub(crate) struct Heap {
    pub words: Vec<Word>,
    /// The space that the last collection emptied, for the next one to fill.
    spare: Vec<Word>,
    built: Vec<Literal>,
    constants: Vec<Literal>,
    /// The length of `words` at which to collect.
    threshold: usize,
    nursery: usize,
}

/// The first word of an object: its class, and the instruction whose span says where it was created.
fn header(class: ClassId, site: Pc) -> Word {
    Word(u64::from(site) << 32 | u64::from(class))
}

impl Heap {
    pub fn new(memory: usize, nursery: usize) -> Self {
        let threshold = nursery.min(memory / collect::BYTES_PER_WORD);
        let words = Vec::with_capacity(64);
        Self { words, spare: Vec::new(), built: Vec::new(), constants: Vec::new(), threshold, nursery }
    }

    /// Whether `words` more may be allocated before the next collection.
    pub fn has_room(&self, words: usize) -> bool {
        self.words.len() + words < self.threshold
    }

    /// Brings the next collection nearer, for memory that was taken outside the heap.
    pub fn charge(&mut self, bytes: usize) {
        self.threshold = self.threshold.saturating_sub(bytes / size_of::<Word>() + 1);
    }

    /// An object of `size` words that starts with `fields`. The rest is not set.
    #[inline]
    pub fn allocate(&mut self, class: ClassId, site: Pc, size: usize, fields: &[Word]) -> Word {
        let at = self.words.len();
        self.words.push(header(class, site));
        // Objects are small, and this loop costs less than a call to copy memory.
        self.words.extend((0..size - 1).map(|index| fields.get(index).copied().unwrap_or(Word::UNSET)));
        Word::object(at)
    }

    /// A record of `size` words that starts with `parts`.
    pub fn record(&mut self, size: usize, parts: &[Word]) -> Word {
        self.allocate(RECORD, size as Pc, size, parts)
    }

    /// A wrapper of `size` words around the object at `inner`.
    pub fn wrap(&mut self, class: ClassId, size: usize, inner: usize, label: Word) -> Word {
        let fields = [inner, inner, self.innermost(inner)].map(Word::object);
        let wrapper = self.allocate(class, WRAPPER, size, &fields);
        self.words[wrapper.place() + size - 1] = label;
        wrapper
    }

    pub fn class(&self, at: usize) -> ClassId {
        self.words[at].0 as ClassId
    }

    pub fn set_class(&mut self, at: usize, class: ClassId) {
        self.words[at] = header(class, self.site(at));
    }

    /// Where the object, which is no wrapper, was created.
    pub fn site(&self, at: usize) -> Pc {
        (self.words[at].0 >> 32) as Pc
    }

    /// The object that a wrapper wraps.
    pub fn inner(&self, at: usize) -> Option<usize> {
        (self.site(at) == WRAPPER).then(|| self.words[at + INNER].place())
    }

    /// The object inside all the wrappers.
    pub fn innermost(&self, at: usize) -> usize {
        if self.site(at) == WRAPPER { self.words[at + INNERMOST].place() } else { at }
    }

    /// The wrappers from the one at `at` inwards.
    pub fn layers(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&outer| self.inner(outer)).filter(|&at| self.site(at) == WRAPPER)
    }

    /// The elements in the row that the word at `slot` points to. There is no row until the first is pushed.
    #[inline]
    pub fn elements(&self, slot: usize) -> std::ops::Range<usize> {
        self.words[slot].as_object().map_or(0..0, |row| row + 2..row + 2 + self.words[row + 1].as_count())
    }

    /// The element at `index`, if there is one.
    #[inline]
    pub fn element(&mut self, slot: usize, index: Word) -> Option<&mut Word> {
        let at = self.elements(slot).nth(usize::try_from(index.as_int()?).ok()?)?;
        self.words.get_mut(at)
    }

    /// Adds an element, if the row has room.
    #[inline]
    pub fn push(&mut self, slot: usize, value: Word) -> Option<()> {
        let row = self.words[slot].as_object()?;
        let length = self.words[row + 1].as_count();
        (2 + length < self.site(row) as usize).then(|| {
            (self.words[row + 1], self.words[row + 2 + length]) = (Word::count(length + 1), value);
        })
    }

    #[inline]
    pub fn pop(&mut self, slot: usize) -> Option<Word> {
        let elements = self.elements(slot);
        let last = elements.clone().next_back()?;
        self.words[elements.start - 1] = Word::count(elements.len() - 1);
        Some(std::mem::replace(&mut self.words[last], Word::UNSET))
    }

    /// Moves the elements to a row of `size` words.
    pub fn enlarge(&mut self, slot: usize, size: usize) {
        let elements = self.elements(slot);
        let row = self.record(size, &[Word::count(elements.len())]);
        self.words.copy_within(elements, row.place() + 2);
        self.words[slot] = row;
    }

    /// A literal of the program, which is never collected.
    pub fn constant(&mut self, literal: &Literal) -> Word {
        immediate(literal).unwrap_or_else(|| {
            self.constants.push(literal.clone());
            Word::constant(self.constants.len() - 1)
        })
    }

    /// A literal that the run has computed.
    pub fn build(&mut self, literal: Literal) -> Word {
        immediate(&literal).unwrap_or_else(|| {
            self.charge(collect::footprint(&literal));
            self.built.push(literal);
            Word::built(self.built.len() - 1)
        })
    }

    fn boxed(&self, word: Word) -> Option<&Literal> {
        let built = word.as_built().map(|index| &self.built[index]);
        built.or_else(|| word.as_constant().map(|index| &self.constants[index]))
    }

    /// The word as the core's value. An address in it holds until the next collection.
    pub fn value(&self, word: Word) -> Value {
        if let Some(at) = word.as_object() {
            return Value::Address(Address(at));
        }
        let literal = word.as_int().map(Literal::Int).or_else(|| word.as_bool().map(Literal::Bool));
        let literal =
            literal.or_else(|| word.as_float().map(Literal::float)).or_else(|| self.boxed(word).cloned());
        Value::Literal(literal.unwrap_or(if word == Word::NULL { Literal::Null } else { Literal::Void }))
    }

    /// Whether the value has this tag.
    #[inline]
    pub fn is(&self, word: Word, base: Base) -> bool {
        match base {
            Base::Bool => word.as_bool().is_some(),
            Base::Void => word == Word::VOID || word == Word::NULL,
            Base::Float if word.as_float().is_some() => true,
            Base::Int if word.as_int().is_some() => true,
            _ => self.boxed(word).is_some_and(|literal| literal.base() == base),
        }
    }

    /// Whether the value has a tag whose bit is in `tags`.
    #[inline]
    pub fn is_among(&self, word: Word, tags: u8) -> bool {
        let has = |base: Base| tags >> base as u8 & 1 != 0 && self.is(word, base);
        tags == u8::MAX
            || has(Base::Int)
            || has(Base::Void)
            || has(Base::Float)
            || has(Base::String)
            || has(Base::Bool)
    }

    /// `==`, unless a number that takes memory is among the two.
    #[inline]
    pub fn equal(&self, a: Word, b: Word) -> Option<bool> {
        match (a.as_object().zip(b.as_object()), self.boxed(a), self.boxed(b)) {
            (Some((a, b)), ..) => Some(self.innermost(a) == self.innermost(b)),
            (_, None, None) if a.as_float().or(b.as_float()).is_some() => a.floats(b).map(|(a, b)| a == b),
            (_, None, None) => Some(a == b),
            (_, Some(Literal::String(a)), Some(Literal::String(b))) => Some(a == b),
            (_, Some(Literal::String(_)), _) | (_, _, Some(Literal::String(_))) => Some(false),
            _ => None,
        }
    }
}

/// The word of a literal that needs no memory. Such a literal has no other word.
#[deny(clippy::wildcard_enum_match_arm)]
pub(crate) fn immediate(literal: &Literal) -> Option<Word> {
    match *literal {
        Literal::Int(n) => Word::int(n),
        Literal::Bool(b) => Some(Word::bool(b)),
        Literal::Void => Some(Word::VOID),
        Literal::Null => Some(Word::NULL),
        Literal::Float(x) => Word::float(x.0),
        Literal::String(_) => None,
        _ => kafka_core::no_other(),
    }
}
