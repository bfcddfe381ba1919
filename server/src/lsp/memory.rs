//! Gives freed memory back to the system.

/// The allocator keeps each thread's pages until that thread allocates again, which an idle one never does.
pub(super) fn trim_this_thread() {
    // SAFETY: it has no preconditions, and frees only pages on which no block is in use.
    unsafe { libmimalloc_sys::mi_collect(true) }
}

/// With fewer open, the speed of huge pages is worth more than the memory.
pub(super) const MANY_DOCUMENTS: usize = 12;

/// A huge page stays whole while any of it is in use, so most of what closed files held could not be given back.
pub(super) fn avoid_huge_pages() {
    // SAFETY: the call takes only integers, and changes how this process's pages are backed.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1, 0, 0, 0);
    }
}
