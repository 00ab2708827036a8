//! The Typed Racket front-end of the kafka workbench.
