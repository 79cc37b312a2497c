//! Builds a genedex FM-index into a file, or answers `count` and `locate` from one.

use bench_common::{Answer, Patterns, Result, Text, serve, timed, with_arguments};
use genedex::{Alphabet, FmIndexConfig, FmIndexFlat64};

const USAGE: &str = "usage: genedex_driver build ALPHABET TEXT LOOKUP_DEPTH SAMPLING_RATE INDEX \
    | serve INDEX";

type Index = FmIndexFlat64<i32>;

/// Only the letters that occur, since each one costs genedex space and so cache misses.
fn smallest_alphabet(text: &Text) -> Alphabet {
    let mut occurs = [false; 256];
    for &letter in text.sequences().flatten() {
        occurs[usize::from(letter)] = true;
    }
    let (unsearchable, mut letters): (Vec<u8>, Vec<u8>) = (0..=u8::MAX)
        .filter(|&letter| occurs[usize::from(letter)])
        .partition(|&letter| Some(letter) == text.unknown);
    letters.extend(&unsearchable);
    Alphabet::from_io_symbols(letters, unsearchable.len())
}

fn answer(index: &Index, request: &[&str]) -> Result<Answer> {
    let &[verb, path, bytes_each] = request else {
        return Err(format!("unknown request {request:?}").into());
    };
    let patterns = Patterns::read(path, bytes_each)?;
    let slices = patterns.slices();
    let patterns = slices.iter().copied();
    match verb {
        "count" => {
            let counts = index.count_many(patterns).map(|count| count as u64);
            let (answer, counts) = timed(|_| Ok(counts.collect::<Vec<_>>()))?;
            Ok(answer.add_counts(&counts))
        }
        "locate" => {
            let (answer, ()) = timed(|answer| {
                for (pattern, hits) in index.locate_many(patterns).enumerate() {
                    for hit in hits {
                        answer.add_hit(pattern, hit.text_id as u64, hit.position as u64);
                    }
                }
                Ok(())
            })?;
            Ok(answer)
        }
        _ => Err(format!("unknown request {request:?}").into()),
    }
}

fn main() -> Result<()> {
    with_arguments(|arguments| match arguments {
        ["build", alphabet, text, depth, rate, path] => {
            let text = Text::read(alphabet, text)?;
            let index: Index = FmIndexConfig::new()
                .lookup_table_depth(depth.parse()?)
                .suffix_array_sampling_rate(rate.parse()?)
                .construct_index(text.sequences(), smallest_alphabet(&text));
            Ok(index.save_to_file(path)?)
        }
        ["serve", path] => {
            let index = Index::load_from_file(path)?;
            serve(|request| answer(&index, request))
        }
        _ => Err(USAGE.into()),
    })
}
