//! A compiler from the KafKa calculus to C#.
