//! Symbols packed most significant bit first, so that comparing words compares strings.

/// How many bits one rank takes, and the arithmetic that follows from it.
///
/// LCP values are kept as *splits*: common prefix lengths in an encoding that spells each symbol
/// as a 1 followed by its bits, and a suffix's end as a 0. A split gives the LCP in symbols, and
/// also the very bit at which two neighbours part, which is all that a blind search needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    bits: u32,
    /// 2^16 / `bits`, rounded up: exact for dividing the bit counts of one word.
    reciprocal: u32,
    key_symbols: u32,
}

impl Width {
    pub const DNA: Self = Self::new(2);

    pub const fn new(bits: u32) -> Self {
        Self {
            bits,
            reciprocal: (1u32 << 16).div_ceil(bits),
            key_symbols: Bits::WINDOW / bits,
        }
    }

    /// The width for ranks below `alphabet_size`.
    #[inline(always)]
    pub fn for_ranks(alphabet_size: usize) -> Self {
        Self::new((alphabet_size.max(2) - 1).ilog2().min(31) + 1)
    }

    #[inline(always)]
    pub const fn bits(self) -> usize {
        self.bits as usize
    }

    /// The number of whole symbols in at most 64 bits.
    #[inline(always)]
    pub fn symbols_in(self, bits: u32) -> usize {
        ((bits * self.reciprocal) >> 16) as usize
    }

    /// The split of two suffixes, one of which ends after `symbols` common symbols. Every split
    /// with at least that many common symbols is at least this.
    #[inline(always)]
    pub fn split_at(self, symbols: usize) -> u64 {
        symbols as u64 * u64::from(self.bits + 1)
    }

    /// The split of two suffixes that differ after `symbols` symbols and at most 63 `bits` more.
    #[inline(always)]
    pub fn split_within(self, symbols: usize, bits: u32) -> u64 {
        self.split_at(symbols) + u64::from(bits) + self.symbols_in(bits) as u64 + 1
    }

    /// The LCP in symbols that a split stands for.
    #[inline(always)]
    pub fn lcp(self, split: u64) -> usize {
        match self.bits {
            2 => (split / 3) as usize,
            bits => (split / u64::from(bits + 1)) as usize,
        }
    }
}

/// A packed string.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a>(pub &'a [u8]);

impl Bits<'_> {
    /// How many bits of a window are sure to be filled.
    pub const WINDOW: u32 = 56;

    /// The bits from `bit` on, at the top of a word; zeros past the end.
    #[inline(always)]
    pub fn window(self, bit: usize) -> u64 {
        let bytes = self
            .0
            .get(bit / 8..bit / 8 + 8)
            .and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u64::from_be_bytes(*bytes)) << (bit % 8)
    }

    /// The 64 bits from `bit` on.
    #[inline(always)]
    pub fn word(self, bit: usize) -> u64 {
        let bytes = self
            .0
            .get(bit / 8..bit / 8 + 9)
            .and_then(<[u8]>::split_first_chunk);
        let Some((eight, [ninth])) = bytes else {
            return 0;
        };
        u64::from_be_bytes(*eight) << (bit % 8) | u64::from(*ninth) << (bit % 8) >> 8
    }

    #[inline(always)]
    pub fn symbol(self, width: Width, position: usize) -> u32 {
        (self.window(position * width.bits()) >> (64 - width.bits())) as u32
    }

    /// How many bits are surely equal from `a` and from `b` on, found a block at a time until there
    /// are `enough`. The seven bits before each must be equal too.
    #[inline(never)]
    pub fn equal_run(self, a: usize, b: usize, enough: usize) -> usize {
        const BLOCK: usize = 32;
        let lead = a % 8;
        let (a, b, shift) = (a / 8, (b - lead) / 8, (b - lead) % 8);
        // Each byte takes bits from the next, so the order of a word's bytes does not matter.
        let own = u64::from_ne_bytes([0xFF << shift; 8]);
        let blocks = |from: usize| {
            self.0
                .get(from..)
                .unwrap_or_default()
                .as_chunks::<BLOCK>()
                .0
        };
        let word = |block: &[u8; BLOCK], n: usize| u64::from_ne_bytes(block.as_chunks().0[n]);
        let is_equal = |((left, right), next): &((&_, &_), &_)| {
            let shifted = |n| word(right, n) << shift & own | word(next, n) >> (8 - shift) & !own;
            (0..BLOCK / 8).fold(0, |all, n| all | word(left, n) ^ shifted(n)) == 0
        };
        let pairs = blocks(a).iter().zip(blocks(b)).zip(blocks(b + 1));
        let pairs = pairs.take((lead + enough).div_ceil(8 * BLOCK));
        (pairs.take_while(is_equal).count() * 8 * BLOCK).saturating_sub(lead)
    }
}

/// The first symbols of a string with their number in the low byte. Keys order as strings do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key(pub u64);

impl Key {
    /// The most symbols in a key. One with fewer holds its whole string.
    #[inline(always)]
    pub fn capacity(width: Width) -> usize {
        width.key_symbols as usize
    }

    /// The key of a string of `length` symbols that starts with `window`.
    #[inline(always)]
    pub fn new(width: Width, window: u64, length: usize) -> Self {
        let length = length.min(Self::capacity(width));
        Self(window & !(u64::MAX >> (length * width.bits())) | length as u64)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        usize::from(self.0 as u8)
    }

    /// The split of this key's string and that of a key which is not smaller, after `depth`
    /// common symbols.
    #[inline(always)]
    pub fn split(self, next: Self, width: Width, depth: usize) -> u64 {
        let common = ((self.0 ^ next.0) | 0xFF).leading_zeros();
        (width.split_within(depth, common)).min(width.split_at(depth + self.len()))
    }
}

/// Packs values one after another.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// The unfinished word, filled from the top.
    word: u64,
    filled: usize,
}

impl BitWriter {
    /// Appends the top `count` bits of `bits`, the rest of which are zero.
    #[inline]
    pub fn push(&mut self, bits: u64, count: usize) {
        self.word |= bits >> self.filled;
        if self.filled + count >= 64 {
            self.bytes.extend_from_slice(&self.word.to_be_bytes());
            self.word = bits << 1 << (63 - self.filled);
        }
        self.filled = (self.filled + count) % 64;
    }

    pub fn len(&self) -> usize {
        self.bytes.len() * 8 + self.filled
    }

    /// Moves the bits from `bit` on into a writer of their own.
    pub fn split_off(&mut self, bit: usize) -> Self {
        let length = self.len();
        let mut bytes = std::mem::take(self).finish();
        let copy = |bits: std::ops::Range<usize>, to: &mut Self| {
            for from in bits.clone().step_by(64) {
                let count = (bits.end - from).min(64);
                to.push(Bits(&bytes).word(from) & (u64::MAX << (64 - count)), count);
            }
        };
        let mut tail = Self::default();
        copy(bit..length, &mut tail);
        copy(bit / 64 * 64..bit, self);
        bytes.truncate(bit / 64 * 8);
        bytes.shrink_to_fit();
        self.bytes = bytes;
        tail
    }

    /// The packed bytes, with enough zeros after them for any window.
    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.reserve_exact(24);
        self.bytes.extend_from_slice(&self.word.to_be_bytes());
        self.bytes.extend_from_slice(&[0; 16]);
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_equal_run_stops_within_a_block_of_the_first_difference() {
        const LENGTH: usize = 1200;
        let mut rng = fastrand::Rng::with_seed(1);
        for (a, b, differs_at) in (0..2000).map(|n| (8 + n % 8, 1300 + n / 8 % 8, n * 7 % 800)) {
            let mut bits = Vec::from_iter((0..b + LENGTH).map(|_| rng.u8(..2)));
            bits.copy_within(a - 7..a + LENGTH, b - 7);
            bits[b + differs_at] ^= 1;
            let pack = |byte: &[u8]| byte.iter().fold(0, |all, bit| all << 1 | bit);
            let bytes = Vec::from_iter(bits.chunks_exact(8).map(pack));
            for (a, b) in [(a, b), (b, a)] {
                let equal = Bits(&bytes).equal_run(a, b, LENGTH);
                assert!(equal <= differs_at && differs_at < equal + 256, "{a} {b}");
            }
        }
    }
}
