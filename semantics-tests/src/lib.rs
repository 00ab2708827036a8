//! Generators, shrinkers, properties and planted bugs for the KafKa calculus.
