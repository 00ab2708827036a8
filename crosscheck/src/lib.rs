//! Holds the semantics of the kafka workbench against the real languages.
