//! The vector kernels. Each has a portable twin beside its caller, and the tests run both.

use std::arch::x86_64::*;
use std::hint::select_unpredictable;

/// Proof that the processor has AVX2 and the bit instructions that came with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("movbe");
        present.then_some(Self(()))
    }

    #[inline(always)]
    pub fn enable<T>(self, work: impl FnOnce(Option<Self>) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
        fn enabled<T>(work: impl FnOnce(Option<Avx2>) -> T) -> T {
            work(Some(Avx2(())))
        }
        // SAFETY: `self` exists only where these features were detected.
        unsafe { enabled(work) }
    }

    /// Spreads the low bits of `bits` over the set bits of `mask`.
    #[inline(always)]
    pub fn deposit(self, bits: u64, mask: u64) -> u64 {
        // SAFETY: `self` exists only where BMI2 was detected.
        unsafe { _pdep_u64(bits, mask) }
    }

    /// Packs 32 letters into a word, and says whether all are A, C, G, T or U in either case.
    #[inline(always)]
    pub fn pack_bases(self, first: &[u8; 16], second: &[u8; 16]) -> (u64, bool) {
        // SAFETY: `self` exists only where AVX2 was detected, and each load covers one array.
        unsafe {
            let letters = _mm256_loadu2_m128i(second.as_ptr().cast(), first.as_ptr().cast());
            // The five letters differ in their low four bits, which index both tables.
            let capitals = both_lanes(*b"\xFFA\xFFCTU\xFFG\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF");
            let ranks = both_lanes([0, 0, 0, 1, 3, 3, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0]);
            let given = _mm256_and_si256(letters, _mm256_set1_epi8(!0x20));
            let valid = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(capitals, letters), given);

            let pairs = _mm256_maddubs_epi16(
                _mm256_shuffle_epi8(ranks, letters),
                _mm256_set1_epi16(0x0104),
            );
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0001_0010));
            let sixteens = _mm256_shuffle_epi8(fours, _mm256_set1_epi32(0x0004_080C));
            let (high, low) = (
                _mm256_castsi256_si128(sixteens),
                _mm256_extracti128_si256::<1>(sixteens),
            );
            let word = _mm_cvtsi128_si64(_mm_unpacklo_epi32(low, high)) as u64;
            (word, _mm256_movemask_epi8(valid) == -1)
        }
    }

    /// The blind search of `count + 1` suffixes, given the `count` splits between them, followed
    /// by padding. Splits of at least `limit` are ignored, and bit `s` of `turns`, counted from
    /// the top, says whether the pattern goes right at split `s`. Gives the first and the last
    /// suffix of the one group that can match.
    ///
    /// The scalar search carries one value along: the split at which it last went left, below
    /// which it passes everything by. Each suffix is a function of that value, of the form "if my
    /// split is below it, replace it", and such functions compose into one of the same form. So a
    /// prefix scan finds the value at 32 suffixes at once. Splits are complemented here, so that
    /// the zeros that a shift brings in mean "no split" and "passing nothing by".
    #[inline(always)]
    pub fn blind_scan(
        self,
        splits: &[u8],
        count: usize,
        limit: u8,
        turns: [u64; 4],
    ) -> (usize, usize) {
        // SAFETY: `self` exists only where AVX2 was detected, and each load covers one array.
        unsafe {
            let [a, b, c, d] = turns.map(|word| word as i64);
            let (low_turns, high_turns) =
                (_mm256_set_epi64x(b, a, b, a), _mm256_set_epi64x(d, c, d, c));
            let bit_masks = _mm256_set1_epi64x(0x0102_0408_1020_4080);
            let (zero, low_four) = (_mm256_setzero_si256(), _mm256_set1_epi8(0x0F));
            let last_of_lanes = |vector| _mm256_shuffle_epi8(vector, low_four);

            let (mut first, mut last, mut carried) = (0, 0, zero);
            for (start, block) in (0..count).step_by(32).zip(splits.as_chunks::<32>().0) {
                let split = _mm256_loadu_si256(block.as_ptr().cast());
                // Words are stored low byte first, so the byte's index is mirrored in its word.
                let byte = _mm256_and_si256(_mm256_srli_epi16::<3>(split), low_four);
                let byte = _mm256_xor_si256(byte, _mm256_set1_epi8(7));
                let (low, high) = (
                    _mm256_shuffle_epi8(low_turns, byte),
                    _mm256_shuffle_epi8(high_turns, byte),
                );
                let bit = _mm256_shuffle_epi8(bit_masks, _mm256_and_si256(split, low_four));
                let turn = _mm256_and_si256(_mm256_blendv_epi8(low, high, split), bit);

                let own = _mm256_subs_epu8(_mm256_set1_epi8(limit as i8), split);
                let mut scan = (own, _mm256_and_si256(own, _mm256_cmpeq_epi8(turn, zero)));
                scan = compose(shifted::<1>(scan), scan);
                scan = compose(shifted::<2>(scan), scan);
                scan = compose(shifted::<4>(scan), scan);
                scan = compose(shifted::<8>(scan), scan);
                let low_lane = |vector| _mm256_permute2x128_si256::<0x08>(vector, vector);
                scan = compose(
                    (
                        low_lane(last_of_lanes(scan.0)),
                        low_lane(last_of_lanes(scan.1)),
                    ),
                    scan,
                );
                let passed = compose((zero, carried), scan).1;
                carried = _mm256_permute4x64_epi64::<0xFF>(last_of_lanes(passed));

                let zeros = |vector| {
                    u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(vector, zero)) as u32)
                };
                let reached = zeros(passed) & ((1 << (count - start).min(32)) - 1);
                let entered = reached & !zeros(own);
                let top = |mask: u64| start + 64 - mask.leading_zeros() as usize;
                first = select_unpredictable(entered != 0, top(entered), first);
                last = select_unpredictable(reached != 0, top(reached), last);
            }
            (first, last)
        }
    }
}

/// For each suffix: the shallowest split in a stretch that ends there, and what the stretch
/// leaves as the value to pass by, provided that its shallowest split is looked at.
type Stretch = (__m256i, __m256i);

#[inline]
#[target_feature(enable = "avx2")]
fn shifted<const BYTES: i32>((split, passed): Stretch) -> Stretch {
    (
        _mm256_slli_si256::<BYTES>(split),
        _mm256_slli_si256::<BYTES>(passed),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
fn compose(left: Stretch, right: Stretch) -> Stretch {
    let is_passed_by = _mm256_cmpeq_epi8(_mm256_max_epu8(right.0, left.1), left.1);
    (
        _mm256_max_epu8(left.0, right.0),
        _mm256_blendv_epi8(right.1, left.1, is_passed_by),
    )
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_lanes(table: [u8; 16]) -> __m256i {
    let table = u128::from_le_bytes(table);
    _mm256_broadcastsi128_si256(_mm_set_epi64x((table >> 64) as i64, table as i64))
}
