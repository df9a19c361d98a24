//! Repeatable junk, for RAM at power-on and for the faults that tests inject.

/// A SplitMix64 generator, which gives unrelated streams even for neighbouring seeds.
pub(super) struct Noise(pub u64);

impl Noise {
    pub fn byte(&mut self) -> u8 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 56) as u8
    }

    #[cfg(test)]
    pub fn coin(&mut self) -> bool {
        self.byte() & 1 != 0
    }
}
