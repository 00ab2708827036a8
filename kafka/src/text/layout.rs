//! Line breaking for the printers of languages with braces.

use std::cell::Cell;

use pretty::{Arena, DocAllocator, DocBuilder};

/// A piece of text with its possible line breaks.
pub type Doc<'a, A = ()> = DocBuilder<'a, Arena<'a, A>, A>;

/// Indentation stops growing at this many blocks, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 20;

/// Builds [`Doc`]s whose parts may be annotated with an `A`.
pub struct Layout<'a, A = ()> {
    arena: &'a Arena<'a, A>,
    depth: Cell<usize>,
}

impl<'a, A: Clone> Layout<'a, A> {
    /// The width at which lines are broken.
    pub const WIDTH: usize = 100;

    /// A layout that allocates in `arena`.
    pub fn new(arena: &'a Arena<'a, A>) -> Self {
        Self { arena, depth: Cell::new(0) }
    }

    /// Text without a break.
    pub fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a, A> {
        self.arena.text(text)
    }

    /// `(a, b, c)`.
    pub fn tuple(&self, items: impl IntoIterator<Item = Doc<'a, A>>) -> Doc<'a, A> {
        self.commas(items).parens()
    }

    /// `a, b, c`.
    pub fn commas(&self, items: impl IntoIterator<Item = Doc<'a, A>>) -> Doc<'a, A> {
        self.arena.intersperse(items, ", ")
    }

    /// A space, or a line break where the enclosing block does not fit on a line.
    pub fn line(&self) -> Doc<'a, A> {
        self.arena.line()
    }

    /// The items, one on each line.
    pub fn lines(&self, items: impl IntoIterator<Item = Doc<'a, A>>) -> Doc<'a, A> {
        self.arena.intersperse(items, self.arena.hardline())
    }

    /// `{ body }`, indented over several lines if it does not fit on one.
    pub fn braces(&self, body: impl FnOnce() -> Doc<'a, A>) -> Doc<'a, A> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let body = self.line().append(body()).nest(if depth < DEEPEST_INDENT { 2 } else { 0 });
        self.depth.set(depth);
        self.text("{").append(body).append(self.line()).append("}").group()
    }

    /// The braces around a class's members.
    pub fn members(&self, members: Vec<Doc<'a, A>>) -> Doc<'a, A> {
        if members.is_empty() { self.text("{}") } else { self.braces(|| self.lines(members)) }
    }
}
