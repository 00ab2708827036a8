//! The Reticulated Python front-end of the kafka workbench.
