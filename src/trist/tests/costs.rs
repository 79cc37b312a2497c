//! The bounds of Theorem 2, in counted steps and allocated bytes.

use fastrand::Rng;

use super::texts::{Shape, pattern, trist_of};
use crate::steps::Steps;
use crate::trist::Trist;
use crate::trist::list::MASKED_ALPHABET;
use crate::trist::text::Symbol;

const ALPHABETS: [u64; 7] = [2, 4, 26, 256, 4096, 1 << 16, 1 << 32];

fn log(value: u64) -> f64 {
    (value as f64).log2()
}

fn bytes(trist: &Trist) -> usize {
    let oracle = &trist.oracle;
    let of_oracle = oracle.text.bytes() + oracle.list.bytes() + oracle.tree.nodes.bytes();
    of_oracle + trist.forest.bytes() + trist.sigma_nodes.bytes() + trist.arrays.bytes()
}

/// The most steps that one extension takes.
fn dearest_extension(text: &[Option<u32>], alphabet_size: u64, threshold: u32) -> u64 {
    let mut trist = Trist::with_threshold(alphabet_size, threshold);
    let costs = text.iter().map(|symbol| {
        let mut steps = Steps::default();
        trist.extend(symbol.map_or(Symbol::SEPARATOR, Symbol::of), &mut steps);
        steps.total()
    });
    costs.max().unwrap()
}

fn check_extension_costs(lengths: &[u64]) {
    let settings = ALPHABETS.map(|size| (size, 0));
    for (size, threshold) in settings.into_iter().chain([(4, 128)]) {
        for &len in lengths {
            let costs = Shape::ALL.map(|shape| {
                let text = shape.text(size, len as usize, &mut Rng::with_seed(len));
                dearest_extension(&text, size, threshold)
            });
            let mut bound = 10.0 * (log(len) + log((size + 1).max(threshold.into())));
            if size > MASKED_ALPHABET {
                bound += log(len).powi(2) / 2.0;
            }
            let worst = costs.into_iter().max().unwrap();
            println!(
                "alphabet {size}, threshold {threshold}, n {len}: {worst} steps of {bound:.0}"
            );
            assert!(worst as f64 <= bound, "{costs:?}");
        }
    }
}

#[test]
fn the_dearest_extension_is_logarithmic() {
    check_extension_costs(&[1000, 16_000]);
}

#[test]
#[ignore = "takes minutes, even in release"]
fn the_dearest_extension_is_logarithmic_up_to_a_million_symbols() {
    check_extension_costs(&[1000, 10_000, 100_000, 1_000_000]);
}

#[test]
fn find_takes_at_most_eight_steps_per_symbol_and_bit_of_the_alphabet() {
    let (mut rng, mut worst) = (Rng::with_seed(1), 0f64);
    for size in ALPHABETS {
        for shape in Shape::ALL {
            let text = shape.text(size, 16_000, &mut rng);
            let trist = trist_of(&text, size, 0);
            for _ in 0..1000 {
                let pattern = pattern(&text, &mut rng);
                let steps = trist.steps(&pattern);
                assert!(steps.symbols >= trist.longest_suffix(&pattern) as u64);
                worst = worst.max(steps.total() as f64 / (pattern.len() as f64 + log(size + 1)));
            }
        }
    }
    println!("c = {worst:.2}");
    assert!(worst <= 8.0);
}

#[test]
fn count_does_not_grow_with_the_hits() {
    let text = [vec![Some(0); 100_000], vec![Some(1)]].concat();
    let trist = trist_of(&text, 4, 128);
    // Two walks up and down, two ranks and a step to the side, in a B-tree of at most 5 levels.
    let bound = 8 * 5;
    for (pattern, hits) in [(&[1][..], 1), (&[0; 99_900], 101), (&[0], 100_000)] {
        let mut steps = Steps::default();
        assert_eq!(trist.matches(pattern, &mut steps).unwrap().1, hits);
        let beyond_find = steps.total() - trist.steps(pattern).total();
        println!("{hits} hits: {beyond_find} steps more than find");
        assert!(beyond_find <= bound);
    }
}

#[test]
fn dna_takes_at_most_200_bytes_a_symbol() {
    for shape in Shape::ALL {
        for threshold in [0, 128] {
            let text = shape.text(4, 50_000, &mut Rng::with_seed(2));
            let per_symbol = bytes(&trist_of(&text, 4, threshold)) / text.len();
            println!("{shape:?}, threshold {threshold}: {per_symbol} bytes a symbol");
            assert!(per_symbol <= 200);
        }
    }
}

#[test]
fn the_largest_alphabet_allocates_no_more_than_the_smallest() {
    let [small, large] = [2, 1 << 32].map(|size| bytes(&trist_of(&[Some(1)], size, 0)));
    assert!(small == large && large < 1 << 20);
}

/// This thread's time on a processor, which other programs disturb less than they do the clock.
fn cpu_milliseconds() -> u64 {
    // The kernel brings the figure up to date when it schedules.
    std::thread::yield_now();
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    figures.split(' ').next().unwrap().parse::<u64>().unwrap() / 1_000_000
}

#[test]
#[ignore = "a measurement, for release on Linux"]
fn push_speed() {
    for size in [4, 26, 256, 1 << 16, 1 << 32] {
        for shape in [Shape::Random, Shape::Repeats, Shape::Fibonacci, Shape::Run] {
            let milliseconds = [100_000, 250_000, 500_000].map(|len| {
                let text = shape.text(size, len, &mut Rng::with_seed(3));
                let runs = (0..3).map(|_| {
                    let start = cpu_milliseconds();
                    let _trist = trist_of(&text, size, 128);
                    cpu_milliseconds() - start
                });
                runs.min().unwrap()
            });
            println!("alphabet {size}, {shape:?}: {milliseconds:?} ms");
        }
    }
}
