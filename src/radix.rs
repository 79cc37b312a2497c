//! A stable radix sort by 32-bit keys, for suffixes as they are gathered and for the hits of a pattern.

/// Below this size, clearing the counters costs more than comparing.
pub(crate) const WORTHWHILE: usize = 384;
const DIGIT_BITS: usize = 11;

/// Sorts fewer than 2^32 items, and says whether they ended up at the front of `spare` instead.
// Inlined, its counters would be probed on the stack of every caller that does not need them.
#[inline(never)]
pub(crate) fn sort<T: Copy + Default>(
    items: &mut [T],
    spare: &mut Vec<T>,
    key: impl Fn(T) -> u32,
) -> bool {
    let digit =
        |item: T, pass: usize| (key(item) >> (pass * DIGIT_BITS)) as usize % (1 << DIGIT_BITS);
    let mut counts = [[0u32; 1 << DIGIT_BITS]; 3];
    for &item in items.iter() {
        (0..3).for_each(|pass| counts[pass][digit(item, pass)] += 1);
    }
    spare.resize(spare.len().max(items.len()), T::default());
    let (mut to, mut from, mut is_in_spare) = (&mut spare[..items.len()], items, false);
    for (pass, counts) in counts.iter_mut().enumerate() {
        if from
            .first()
            .is_none_or(|&item| counts[digit(item, pass)] as usize == from.len())
        {
            continue;
        }
        let mut start = 0;
        counts
            .iter_mut()
            .for_each(|count| start += std::mem::replace(count, start));
        for &item in from.iter() {
            let next = &mut counts[digit(item, pass)];
            to[*next as usize] = item;
            *next += 1;
        }
        (from, to, is_in_spare) = (to, from, !is_in_spare);
    }
    is_in_spare
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sorts_stably_whichever_digits_differ() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut spare = Vec::new();
        for mask in [0, 0x7, 0x3800, 0x3807, 0xF000_0000, u32::MAX] {
            for length in [700, 0, 1, 50] {
                let mut items: Vec<_> = (0..length).map(|n| (rng.u32(..) & mask, n)).collect();
                let mut expected = items.clone();
                expected.sort();
                let is_in_spare = super::sort(&mut items, &mut spare, |item| item.0);
                let sorted = if is_in_spare { &spare } else { &items };
                assert_eq!(sorted[..length], expected);
            }
        }
    }
}
