//! The Thorn front-end of the kafka workbench.
