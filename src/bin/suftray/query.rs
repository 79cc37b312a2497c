//! What the searching commands share: patterns in, lines out, in parallel and in order.

use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::{Args, ValueEnum};
use suftray::internal::{PatternBatch, PatternFile, run_in_order, thread_count};
use suftray::{Alphabet, Index, Remarks, Search, Strands};

use crate::commands::Context;
use crate::failure::{Failure, Outcome};
use crate::options::with;
use crate::output::{Lines, stdout};
use crate::units::counted;

/// How many patterns a thread takes at a time.
const BATCH: usize = 2048;

#[derive(Args)]
pub struct Query {
    /// An index directory, or one tray file
    pub index: PathBuf,
    /// Patterns; for tokens, decimal numbers separated by spaces
    #[arg(value_name = "PATTERN", required_unless_present = "file")]
    patterns: Vec<OsString>,
    /// Read patterns from FASTA, FASTQ, a list or a primer table; - is standard input
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// The columns of a table, by header or by number from 1
    #[arg(long, value_name = "NAME,SEQUENCE", requires = "file", value_parser = parse_columns)]
    columns: Option<(String, String)>,
    /// Byte patterns are in hexadecimal
    #[arg(long)]
    hex: bool,
    #[command(flatten)]
    strand: StrandOption,
}

// How a hit may differ from its pattern.
#[derive(Args, Clone, Copy, Default)]
pub struct Tolerance {
    /// Ambiguity codes in dna patterns match the bases that they stand for
    #[arg(long)]
    iupac: bool,
    /// Allow up to K substitutions, from 0 to 3
    #[arg(short, long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=3))]
    mismatches: u8,
}

#[derive(Args)]
pub struct StrandOption {
    /// The strands of dna to search
    #[arg(long, value_enum, default_value = "both")]
    strand: StrandChoice,
}

#[derive(Clone, Copy, ValueEnum)]
enum StrandChoice {
    Both,
    Forward,
    Reverse,
}

fn parse_columns(text: &str) -> Result<(String, String), &'static str> {
    let (name, sequence) = text
        .split_once(',')
        .ok_or("expected two columns, such as 1,3")?;
    Ok((name.to_owned(), sequence.to_owned()))
}

impl StrandOption {
    pub fn strands(&self) -> Strands {
        match self.strand {
            StrandChoice::Both => Strands::Both,
            StrandChoice::Forward => Strands::Forward,
            StrandChoice::Reverse => Strands::Reverse,
        }
    }

    pub fn check(&self, index: &Index) -> Outcome {
        require_dna(index, self.strands() == Strands::Reverse, "reverse strand")
    }
}

fn require_dna(index: &Index, is_asked: bool, feature: &str) -> Outcome {
    let (path, alphabet) = (index.path().display(), index.alphabet());
    if is_asked && alphabet != Alphabet::Dna {
        return Err(Failure::Other(format!(
            "{path}: a {alphabet} index has no {feature}"
        )));
    }
    Ok(())
}

impl Query {
    /// Calls `answer` on every batch of patterns, each thread with a search of its own.
    pub fn run<'a>(
        &self,
        index: &'a Index,
        context: &Context,
        (tolerance, max_hits): (Tolerance, Option<u64>),
        answer: impl Fn(&mut Search<'a>, &PatternBatch, &mut Lines<'_>) -> Outcome + Sync,
    ) -> Outcome {
        let alphabet = index.alphabet();
        self.strand.check(index)?;
        require_dna(index, tolerance.iupac, "bases for --iupac to match")?;
        // Each mismatch multiplies the work, and small batches keep the threads and the progress even.
        let size = BATCH >> (2 * tolerance.mismatches.max(tolerance.iupac.into()));
        let mut out = stdout()?;
        // A bar would be torn up by results on the same screen.
        let shows_progress = !self.file.is_empty() && !out.is_terminal();
        let mut done = 0;
        let batches = self.batches(alphabet, size, context)?.inspect(|batch| {
            done += batch.as_ref().map_or(0, PatternBatch::len) as u64;
            if shows_progress {
                context.console.progress("patterns", done, None);
            }
        });
        let threads = if self.file.is_empty() {
            1
        } else {
            thread_count(context.threads)
        };
        let (remarks, answer) = (&Mutex::new(Remarks::default()), &answer);
        let new_worker = || {
            let search = index.search().strands(self.strand.strands());
            let search = search
                .iupac(tolerance.iupac)
                .mismatches(tolerance.mismatches);
            let mut search = with(search, Search::max_hits, max_hits);
            move |batch: PatternBatch, emit: &mut dyn FnMut(Vec<u8>) -> bool| {
                let mut lines = Lines::new(emit);
                answer(&mut search, &batch, &mut lines)?;
                lines.finish();
                *remarks.lock().unwrap_or_else(PoisonError::into_inner) += search.take_remarks();
                Ok(())
            }
        };
        run_in_order(threads, batches, new_worker, |bytes| {
            Ok(out.write_all(&bytes)?)
        })?;
        context.console.end_progress();
        warn_of(
            &remarks.lock().unwrap_or_else(PoisonError::into_inner),
            alphabet == Alphabet::Dna && !tolerance.iupac,
            context,
        );
        Ok(())
    }

    /// The arguments, and then each file.
    fn batches(
        &self,
        alphabet: Alphabet,
        size: usize,
        context: &Context,
    ) -> Outcome<impl Iterator<Item = Outcome<PatternBatch>> + Send> {
        let mut form = PatternFile::new(alphabet)
            .hex(self.hex)
            .on_event(context.console.observer());
        if let Some((name, sequence)) = &self.columns {
            form = form.columns(name, sequence);
        }
        let arguments: Vec<&[u8]> = self
            .patterns
            .iter()
            .map(|pattern| pattern.as_bytes())
            .collect();
        let arguments = Some(form.parse_arguments(&arguments)?).filter(|batch| !batch.is_empty());
        let readers = self
            .file
            .iter()
            .map(|path| form.open(path))
            .collect::<Result<Vec<_>, _>>()?;
        let read = readers.into_iter().flat_map(move |mut reader| {
            std::iter::from_fn(move || reader.next_batch(size).transpose())
        });
        Ok(arguments
            .into_iter()
            .map(Ok)
            .chain(read.map(|batch| Ok(batch?))))
    }
}

fn warn_of(remarks: &Remarks, suggests_iupac: bool, context: &Context) {
    if remarks.unmatchable_patterns > 0 {
        let patterns = counted(remarks.unmatchable_patterns, "pattern");
        let remedy = if suggests_iupac {
            "; --iupac matches ambiguity codes"
        } else {
            ""
        };
        context.console.warn(&format!(
            "no hits for {patterns} with a symbol that matches nothing{remedy}"
        ));
    }
    if remarks.cut_patterns > 0 {
        context.console.warn(&format!(
            "--max-hits cut the hits of {}",
            counted(remarks.cut_patterns, "pattern")
        ));
    }
}
