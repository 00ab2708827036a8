//! The classroom page of the kafka workbench, and its exports for handouts.
