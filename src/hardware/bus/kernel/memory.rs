//! Limits the C library's heaps to one. It is here because it needs `unsafe`, which only this layer may use.

/// Call it before any thread starts. glibc would reserve 64 MiB of address space for each thread that allocates.
#[cfg_attr(target_env = "gnu", expect(unsafe_code, reason = "no crate of ours wraps mallopt"))]
pub fn share_one_heap() {
    // SAFETY: mallopt takes two integers, and only sets a parameter of the allocator.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
