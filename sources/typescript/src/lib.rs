//! The TypeScript front-end of the kafka workbench.
