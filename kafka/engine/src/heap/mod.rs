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
mod rows;

use kafka_core::{Address, Base, Literal, Value};

pub(crate) use rows::{NoRoom, roomy};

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

const PIECE: usize = 2048;

pub(crate) struct Heap {
    /// Those from `top` on are not set, and are ready to be allocated.
    pub words: Vec<Word>,
    top: usize,
    /// The space that the last collection emptied, for the next one to fill.
    spare: Vec<Word>,
    built: Vec<Literal>,
    constants: Vec<Literal>,
    letters: Vec<Word>,
    /// The `top` at which to collect.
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
        Self {
            words: Vec::new(),
            top: 0,
            spare: Vec::new(),
            built: Vec::new(),
            constants: Vec::new(),
            letters: Vec::new(),
            threshold,
            nursery,
        }
    }

    /// Whether `words` more are ready.
    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.top + words <= self.words.len()
    }

    /// Makes `words` more ready, unless it is time to collect. It does a piece at a time, which then is in the cache.
    pub fn prepare(&mut self, words: usize) -> bool {
        let fits = self.top + words < self.threshold;
        if fits && !self.has_room(words) {
            self.words.resize(self.threshold.min(self.top + words + (self.top + 64).min(PIECE)), Word::UNSET);
        }
        fits
    }

    /// Makes a few `words` more ready even if it is time to collect, for a step during which nothing may move.
    #[inline]
    pub fn force(&mut self, words: usize) {
        if !self.has_room(words) {
            self.words.resize(self.top + words, Word::UNSET);
        }
    }

    /// Brings the next collection nearer, for memory that was taken outside the heap.
    pub fn charge(&mut self, bytes: usize) {
        self.threshold = self.threshold.saturating_sub(bytes / size_of::<Word>() + 1);
    }

    /// An object of `size` words that starts with `fields`. The rest is not set.
    #[inline(always)]
    pub fn allocate(&mut self, class: ClassId, site: Pc, size: usize, fields: &[Word]) -> Word {
        let at = self.top;
        self.top += size;
        match (&mut self.words[at..=at + fields.len()], fields) {
            ([first], _) => *first = header(class, site),
            // Most objects are small, and this costs less than a call to copy memory.
            ([first, x], &[a]) => [*first, *x] = [header(class, site), a],
            ([first, x, y], &[a, b]) => [*first, *x, *y] = [header(class, site), a, b],
            ([first, x, y, z], &[a, b, c]) => [*first, *x, *y, *z] = [header(class, site), a, b, c],
            (all, _) => {
                all[0] = header(class, site);
                all[1..].copy_from_slice(fields);
            }
        }
        Word::object(at)
    }

    /// A record of `size` words that starts with `parts`.
    #[inline(always)]
    pub fn record(&mut self, size: usize, parts: &[Word]) -> Word {
        self.allocate(RECORD, size as Pc, size, parts)
    }

    /// A wrapper of `size` words around the object at `inner`.
    pub fn wrap(&mut self, class: ClassId, size: usize, inner: usize, label: Word) -> Word {
        self.force(size);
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

    /// A literal of the program, which is never collected.
    pub fn constant(&mut self, literal: &Literal) -> Word {
        immediate(literal).unwrap_or_else(|| {
            self.constants.push(literal.clone());
            Word::constant(self.constants.len() - 1)
        })
    }

    /// A literal that the run has computed.
    pub fn build(&mut self, literal: Literal) -> Word {
        if let Literal::String(text) = &literal
            && let &[letter] = text.as_bytes()
        {
            return self.letter(letter);
        }
        immediate(&literal).unwrap_or_else(|| {
            self.charge(collect::footprint(&literal));
            self.built.push(literal);
            Word::built(self.built.len() - 1)
        })
    }

    /// The string of one ASCII character, which is made only once.
    pub fn letter(&mut self, letter: u8) -> Word {
        self.letters.resize(128, Word::VOID);
        if self.letters[usize::from(letter)] == Word::VOID {
            self.letters[usize::from(letter)] =
                self.constant(&Literal::String(char::from(letter).to_string().into()));
        }
        self.letters[usize::from(letter)]
    }

    /// As [`Self::build`], unless it is time to collect.
    pub fn try_build(&mut self, literal: Literal) -> Option<Word> {
        self.prepare(0).then(|| self.build(literal))
    }

    pub fn integer(&mut self, n: i64) -> Option<Word> {
        Word::int(n).or_else(|| self.try_build(Literal::Int(n)))
    }

    #[inline(always)]
    pub fn int(&self, word: Word) -> Option<i64> {
        word.as_int().or_else(|| if let Literal::Int(n) = *self.boxed(word)? { Some(n) } else { None })
    }

    pub fn text(&self, word: Word) -> Option<&str> {
        if let Literal::String(text) = self.boxed(word)? { Some(text) } else { None }
    }

    pub fn boxed(&self, word: Word) -> Option<&Literal> {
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

    /// The tag of a value that is no object.
    #[inline(always)]
    pub fn base(&self, word: Word) -> Base {
        match word {
            _ if word.as_int().is_some() => Base::Int,
            _ if word.as_float().is_some() => Base::Float,
            Word::VOID | Word::NULL => Base::Void,
            _ => self.boxed(word).map_or(Base::Bool, Literal::base),
        }
    }

    /// `==`, unless a number that takes memory meets a value of another type.
    #[inline]
    pub fn equal(&self, a: Word, b: Word) -> Option<bool> {
        match (a.as_object().zip(b.as_object()), self.boxed(a), self.boxed(b)) {
            (Some((a, b)), ..) => Some(self.innermost(a) == self.innermost(b)),
            (_, None, None) if a.as_float().or(b.as_float()).is_some() => a.floats(b).map(|(a, b)| a == b),
            (_, None, None) => Some(a == b),
            (_, Some(Literal::String(a)), Some(Literal::String(b))) => Some(a == b),
            (_, Some(Literal::Int(a)), Some(Literal::Int(b))) => Some(a == b),
            (_, Some(Literal::Int(_)), None) if b.as_int().is_some() => Some(false),
            (_, None, Some(Literal::Int(_))) if a.as_int().is_some() => Some(false),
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
