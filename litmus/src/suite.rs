//! The built-in litmus suite.

/// A program of the built-in suite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Test {
    /// Its name in a table.
    pub name: &'static str,
    /// The name of its file.
    pub file: &'static str,
    /// Its text, which starts with a comment that says what it shows.
    pub text: &'static str,
    /// Whether it is one of the paper's three.
    pub in_paper: bool,
}

impl Test {
    /// What it shows.
    pub fn lesson(&self) -> &'static str {
        let comment = self.text.lines().next().unwrap_or_default().trim_start_matches(['/', ' ']);
        if self.in_paper { comment.split_once(": ").map_or(comment, |(_, lesson)| lesson) } else { comment }
    }
}

macro_rules! test {
    ($folder:literal, $stem:literal) => {
        test!($folder, $stem, $stem, false)
    };
    ($folder:literal, $stem:literal, $name:literal, $in_paper:literal) => {
        Test {
            name: $name,
            file: concat!($stem, ".source"),
            text: include_str!(concat!("../", $folder, "/", $stem, ".source")),
            in_paper: $in_paper,
        }
    };
}

/// The paper's three tests, and then programs that each teach one more difference. The last four tell all
/// eight translations apart.
pub fn suite() -> &'static [Test] {
    &[
        test!("conformance/named", "l1-missing-method", "L1", true),
        test!("conformance/named", "l2-wrong-signature", "L2", true),
        test!("conformance/named", "l3-remembered-cast", "L3", true),
        test!("conformance/named", "downcast"),
        test!("conformance/named", "unused-argument"),
        test!("conformance/named", "result-checked-in-callee"),
        test!("conformance/named", "field-never-read"),
        test!("conformance/named", "field-read"),
        test!("conformance/named", "field-written"),
        test!("conformance/named", "no-such-method-static"),
        test!("conformance/named", "no-such-method-dynamic"),
        test!("conformance/named", "consistent-subtyping"),
        test!("conformance/named", "recursive-subtyping"),
        test!("conformance/named", "covariant-dispatch"),
        test!("conformance/named", "typed-class-at-untyped-interface"),
        test!("conformance/named", "transparent-wrapper"),
        test!("conformance/named", "aliased-state"),
        test!("conformance/named", "wrapper-stricter-than-subtyping"),
        test!("conformance/named", "wrapper-stricter-precise"),
        test!("conformance/named", "outermost-wrapper-trusts-its-caller"),
        test!("conformance/named", "like-holds-anything"),
        test!("conformance/named", "like-call-result"),
        test!("conformance/named", "like-upcast-fails"),
        test!("distinguished", "stored-unread"),
        test!("distinguished", "untyped-at-typed"),
        test!("distinguished", "upcast-through-any"),
        test!("distinguished", "consistent-cast"),
    ]
}
