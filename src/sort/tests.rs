use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::alphabet::Alphabet;
use crate::testing::{Case, common_prefix};

/// The common prefix of two suffixes when each symbol is a 1 and its rank's bits, and an end is a 0.
fn naive_split(a: &[u32], b: &[u32], alphabet: &[u32], bits: u32) -> u64 {
    let lcp = common_prefix(a, b);
    let rank = |value| alphabet.binary_search(value).unwrap() as u32;
    let within = match (a.get(lcp), b.get(lcp)) {
        (Some(x), Some(y)) => 1 + (rank(x) ^ rank(y)).leading_zeros() - (32 - bits),
        _ => 0,
    };
    lcp as u64 * u64::from(bits + 1) + u64::from(within)
}

#[test]
fn order_and_splits_are_those_of_a_plain_sort_under_any_plan() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let case = Case::random(&mut rng, 3000);
        let piece_suffixes = [40, 300, 5000][rng.usize(..3)];
        let plan = Plan {
            memory: 0,
            threads: rng.usize(1..4),
            period: [64, 64, 256][rng.usize(..3)],
            bucket_bits: rng.u32(1..9),
            piece_suffixes,
            pass_suffixes: piece_suffixes * rng.usize(1..20),
        };
        let text = case.text();
        let mut found = Vec::new();
        let consume = |run: &Sorted| {
            found.extend(
                run.positions
                    .iter()
                    .copied()
                    .zip(run.splits.iter().copied()),
            );
            Ok(())
        };
        match seed % 4 == 0 && text.view().width.bits() < 8 && text.suffixes > 0 {
            true => induced::sort(text.view(), &plan, consume).unwrap(),
            false => sort_in_pieces(text.view(), &plan, consume).unwrap(),
        }

        let suffixes = case.sorted_suffixes();
        let present: BTreeSet<u32> = match case.alphabet {
            Alphabet::Dna => b"ACGT".map(u32::from).into(),
            _ => suffixes.iter().map(|(suffix, _)| suffix[0]).collect(),
        };
        let (alphabet, bits) = (Vec::from_iter(present), text.view().width.bits() as u32);
        assert_eq!(found.len(), suffixes.len(), "seed {seed}");
        for (rank, (suffix, position)) in suffixes.iter().enumerate() {
            let before = rank
                .checked_sub(1)
                .map_or(&[][..], |before| suffixes[before].0);
            let expected = (*position, naive_split(before, suffix, &alphabet, bits));
            assert_eq!(found[rank], expected, "seed {seed}, rank {rank}, {plan:?}");
        }
    }
}

#[test]
fn any_two_positions_meet_the_cover_within_a_period() {
    for period in [64, 256, 1024, 4096] {
        let cover = Cover::new(period);
        assert!(cover.residues.len().pow(2) < 5 * period);
        for (a, b) in (0..period as u32).flat_map(|gap| [(5, 5 + gap), (9001 + gap, 77)]) {
            let shift = cover.shift(a, b);
            assert!(
                shift < period
                    && cover.contains(a as usize + shift)
                    && cover.contains(b as usize + shift)
            );
        }
    }
}

#[test]
fn only_a_repetitive_text_with_room_to_spare_is_sorted_by_induction() {
    let mut rng = Rng::with_seed(1);
    let mut bases = |count| Vec::from_iter((0..count).map(|_| u32::from(b"ACGT"[rng.usize(..4)])));
    let suits = |records, memory| {
        let text = Case {
            alphabet: Alphabet::Dna,
            symbols: Vec::new(),
            records,
        }
        .text();
        induced::suits(
            &text.view(),
            &Plan {
                memory,
                ..Plan::new(200_000, 1, 1 << 30)
            },
        )
    };
    assert!(suits(vec![bases(4_000); 50], 1 << 30));
    assert!(!suits(vec![bases(4_000); 50], 1 << 20));
    assert!(!suits(vec![bases(200_000)], 1 << 30));
}
