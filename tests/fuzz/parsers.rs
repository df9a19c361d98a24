#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("LCDFS_FUZZ_TARGET").expect("use tests/fuzz/run"));

fuzz_target!(|input: &[u8]| -> Corpus {
    if lcdfs::fuzz::target(input) != *TARGET {
        return Corpus::Reject;
    }
    lcdfs::fuzz::parse(input);
    Corpus::Keep
});
