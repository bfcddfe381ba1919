//! Limits that keep hostile input from exhausting the stack or the memory.

/// Of brackets, statements and declarators.
pub(crate) const MAX_NESTING: u32 = 500;
pub(crate) const TOO_DEEP: &str = "it is nested past the limit of 500 levels";

/// Of operators applied to the results of others, as in a long sum. Chains of `&&`, `||` and `,` count once.
pub(crate) const MAX_OPERATOR_DEPTH: u32 = 2_000;
pub(crate) const TOO_LONG: &str = "an expression chains operators past the limit of 2000 levels";

/// Of the steps of lowering for each of a function's tokens. Jumps past declarations, `setjmp` and nested calls
/// repeat some work, which stays far below this unless there are thousands of them.
pub(crate) const MAX_STEPS_PER_TOKEN: usize = 64;
pub(crate) const TOO_TANGLED: &str = "lowering it passes the limit of 64 steps for each token";

/// Of the parts that one type is made of. A larger type is unknown.
pub(crate) const MAX_TYPE_WEIGHT: u16 = 2_000;

/// Of the members of one structure, which are searched in turn. A larger one has no known members.
pub(crate) const MAX_MEMBERS: usize = 10_000;

/// Of the tokens that the ranges in one initialiser may repeat. Past it, the contents are unknown.
pub(crate) const MAX_REPEATED_TOKENS: u64 = 1 << 17;

/// Of unknown macros within the arguments of others. Each reads its arguments again, and deeper ones get no checks.
pub(crate) const MAX_GUESS_DEPTH: u32 = 32;
