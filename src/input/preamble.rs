//! What stands above the first header: comments and a short title may, sequence may not.

use super::MAX_HEADER_BYTES;
use super::letters::{is_nucleotide, longest_run};
use super::records::Format;
use super::scanner::Scanner;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::event::Observer;

const MAX_TITLE_LINES: usize = 20;
/// No word of a title is this long.
const UNBROKEN_LETTERS: usize = 30;
const REMEDY: &str = "add a '>name' line, or use --alphabet bytes for plain text";

/// Moves to the first header, and tells the format by it.
pub(super) fn skip_to_first_header(scanner: &mut Scanner, observer: &Observer) -> Result<Format> {
    let mut title_start = None;
    let mut title_lines = 0;
    let format = loop {
        match scanner.skip_blank_space()? {
            Some(b'>') => break Format::Fasta,
            Some(b'@') => break Format::Fastq,
            Some(b';' | b'#') => scanner.skip_line()?,
            None if title_lines == 0 => {
                return Err(Error::input(scanner.path(), None, "it holds no records"));
            }
            next => {
                let start = *title_start.get_or_insert(scanner.line());
                let length = scanner.line_length(MAX_HEADER_BYTES)?;
                let line = &scanner.buffered()[..length.unwrap_or(MAX_HEADER_BYTES)];
                if could_be_sequence(line) {
                    let cause = format!(
                        "'{}' could be sequence, but has no header above it; {REMEDY}",
                        excerpt(line)
                    );
                    return Err(scanner.error(cause));
                }
                if next.is_none() || length.is_none() || title_lines == MAX_TITLE_LINES {
                    let cause = format!(
                        "this looks like plain text, with no FASTA or FASTQ header; {REMEDY}"
                    );
                    return Err(scanner.error_at(start, cause));
                }
                title_lines += 1;
                scanner.skip_line()?;
            }
        }
    };
    if let Some(start) = title_start {
        let plural = if title_lines == 1 { "" } else { "s" };
        let message =
            format!("skipped a title of {title_lines} line{plural} above the first header");
        observer.warn(&scanner.warning_at(start, &message));
    }
    Ok(format)
}

/// Whether a header comes before a title would have to end. Consumes the scanner, so give it a
/// preview.
pub(super) fn leads_to_header(mut scanner: Scanner) -> Result<bool> {
    let mut title_lines = 0;
    while title_lines <= MAX_TITLE_LINES {
        match scanner.skip_blank_space()? {
            Some(b'>' | b'@') => return Ok(true),
            Some(b';' | b'#') => {}
            Some(_) => title_lines += 1,
            None => break,
        }
        scanner.skip_line()?;
    }
    Ok(false)
}

fn could_be_sequence(line: &[u8]) -> bool {
    let count = |test: fn(u8) -> bool| line.iter().filter(|&&byte| test(byte)).count();
    let letters = count(|byte| byte.is_ascii_alphabetic());
    let only_codes =
        (line.split(u8::is_ascii_whitespace)).all(|word| Alphabet::Dna.check(word).is_ok());
    // Ambiguity codes spell words too, such as "Human DNA".
    let is_one_capital_word =
        longest_run(line, |byte| byte.is_ascii_uppercase()) == letters && letters > 3;
    let nucleotides_alone = only_codes
        && letters > 0
        && (5 * count(is_nucleotide) >= 4 * letters || is_one_capital_word);
    nucleotides_alone || longest_run(line, |byte| byte.is_ascii_alphabetic()) >= UNBROKEN_LETTERS
}
