//! The limits of size and nesting. The core's admit the translation of every accepted source program.

/// The largest source file, in bytes.
pub const SOURCE_BYTES: usize = 16 << 20;
/// The deepest nesting of expressions or types in a source program. A sequence is one level.
pub const SOURCE_NESTING: usize = 10_000;
/// The most expressions and members in a source program once inherited members are copied down.
pub const SOURCE_NODES: usize = 4_000_000;
/// The most fields and methods in one source class, and the most parameters of a function.
pub const SOURCE_MEMBERS: usize = 10_000;
/// The longest name, in bytes.
pub const NAME_BYTES: usize = 255;
/// The largest file of core text, in bytes.
pub const CORE_BYTES: usize = u32::MAX as usize - 1;
/// The deepest nesting in core text. Lowering and translating add fewer than twenty levels for each one.
pub const CORE_NESTING: usize = 20 * SOURCE_NESTING;
/// The longest string that a run may build, and the most it may print, in bytes.
pub const STRING_BYTES: usize = 256 << 20;
