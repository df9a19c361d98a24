//! Keeps the C library's heap small. It is here because it needs `unsafe`, which only this layer may use.

/// Call it before any thread starts. glibc would reserve 64 MiB of address space for each thread that allocates. And
/// once it had freed a large picture, it would keep the memory of later ones, unless its thresholds are set (mallopt(3)).
#[cfg_attr(target_env = "gnu", expect(unsafe_code, reason = "no crate of ours wraps mallopt"))]
pub fn share_one_heap() {
    // SAFETY: mallopt takes two integers, and only sets a parameter of the allocator.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}
