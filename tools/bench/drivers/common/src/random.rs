//! Seeded random numbers that are the same on every machine.

/// Scatters the bits of `value`: SplitMix64's finaliser.
#[inline]
pub fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}

/// SplitMix64, from its seed.
pub struct Random(pub u64);

impl Random {
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        ((u128::from(mix(self.0)) * bound as u128) >> 64) as usize
    }

    #[inline]
    pub fn pick(&mut self, letters: &[u8]) -> u8 {
        letters[self.below(letters.len())]
    }

    /// Replaces each base by a different one, with a chance of one in `odds`.
    pub fn substitute(&mut self, bases: &mut [u8], odds: usize) {
        for base in bases {
            if self.below(odds) == 0 {
                let old = *base;
                while *base == old {
                    *base = self.pick(b"ACGT");
                }
            }
        }
    }
}
