//! What the C library takes of memory. It is no bus, but changing it takes `unsafe`, which lives in this layer.

/// Call it before any thread starts. glibc would reserve 64 MiB of address space for each thread that allocates.
#[cfg_attr(target_env = "gnu", expect(unsafe_code, reason = "no crate of ours wraps mallopt"))]
pub fn share_one_heap() {
    // SAFETY: mallopt takes two integers, and only sets a parameter of the allocator.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
