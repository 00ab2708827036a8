//! Gradual type systems as translations to the KafKa calculus.
