//! Featherweight TypeScript and Safe TypeScript, over one JavaScript-like interpreter.
