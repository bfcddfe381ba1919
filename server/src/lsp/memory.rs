//! Gives freed memory back to the system.

/// The allocator keeps each thread's pages until that thread allocates again, which an idle one never does.
pub(super) fn trim_this_thread() {
    // SAFETY: it has no preconditions, and frees only pages on which no block is in use.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
