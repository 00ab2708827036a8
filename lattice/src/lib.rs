//! The cost of each semantics over the partly typed versions of a program.
