//! Gathers records as they stream in, never holding a base as a whole byte.

use zerocopy::FromZeros;

use super::bits::BitWriter;
use crate::alphabet::{Alphabet, FOREIGN, UNMATCHABLE, base_rank};
use crate::format::{AmbiguousRun, RecordEntry, Run};

/// The counts from which the memory and disk that a text needs can be told.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Census {
    pub symbols: u64,
    pub unmatchable: u64,
    pub records: u64,
    pub name_bytes: u64,
    pub ambiguous_runs: u64,
    pub soft_masked_runs: u64,
}

impl Census {
    pub fn add(&mut self, other: Self) {
        self.symbols += other.symbols;
        self.unmatchable += other.unmatchable;
        self.records += other.records;
        self.name_bytes += other.name_bytes;
        self.ambiguous_runs += other.ambiguous_runs;
        self.soft_masked_runs += other.soft_masked_runs;
    }
}

/// The records of one tray file, before their symbols are renamed to ranks.
#[derive(Debug)]
pub(crate) struct TextBuilder {
    pub(super) alphabet: Alphabet,
    /// Bases as ranks; other symbols as their own values, with 0 where a letter is unmatchable.
    pub(super) staged: BitWriter,
    pub(super) symbols: u32,
    pub(super) records: Vec<RecordEntry>,
    pub(super) names: Vec<u8>,
    pub(super) ambiguous: Vec<AmbiguousRun>,
    pub(super) soft_masked: Vec<Run>,
    unmatchable: u32,
    has_t: bool,
    has_u: bool,
}

impl TextBuilder {
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            staged: BitWriter::default(),
            symbols: 0,
            records: Vec::new(),
            names: Vec::new(),
            ambiguous: Vec::new(),
            soft_masked: Vec::new(),
            unmatchable: 0,
            has_t: false,
            has_u: false,
        }
    }

    /// The bits that a symbol takes until the text is finished, and at most after that.
    pub fn staged_bits(alphabet: Alphabet) -> usize {
        match alphabet {
            Alphabet::Dna => 2,
            other => 8 * other.symbol_bytes(),
        }
    }

    pub fn census(&self) -> Census {
        Census {
            symbols: self.symbols.into(),
            unmatchable: self.unmatchable.into(),
            records: self.records.len() as u64,
            name_bytes: self.names.len() as u64,
            ambiguous_runs: self.ambiguous.len() as u64,
            soft_masked_runs: self.soft_masked.len() as u64,
        }
    }

    /// The memory that this builder holds.
    pub fn bytes(&self) -> u64 {
        let runs = size_of_val(&self.ambiguous[..]) + size_of_val(&self.soft_masked[..]);
        (self.staged.len() / 8 + size_of_val(&self.records[..]) + self.names.len() + runs) as u64
    }

    pub fn begin_record(&mut self, name: &[u8], description: &[u8]) {
        self.records.push(RecordEntry {
            name_offset: (self.names.len() as u64).into(),
            name_bytes: (name.len() as u32).into(),
            description_bytes: (description.len() as u32).into(),
            start: self.symbols.into(),
            ..RecordEntry::new_zeroed()
        });
        self.names.extend_from_slice(name);
        self.names.extend_from_slice(description);
        (self.has_t, self.has_u) = (false, false);
    }

    /// Adds whole symbols to the last record. The caller keeps the total within 32 bits.
    pub fn extend(&mut self, symbols: &[u8]) {
        match self.alphabet.letters() {
            Some(letters) if self.alphabet == Alphabet::Dna => self.push_bases(letters, symbols),
            Some(letters) => symbols.iter().for_each(|&letter| {
                let capital = self.note_letter(letters, letter);
                self.staged.push(u64::from(capital) << 56, 8);
            }),
            None => self.push_values(symbols),
        }
        if let Some(record) = self.records.last_mut() {
            record.length = (self.symbols - record.start.get()).into();
            record.flags = (RecordEntry::RNA * u32::from(self.has_u && !self.has_t)).into();
        }
    }

    fn push_values(&mut self, symbols: &[u8]) {
        let size = self.alphabet.symbol_bytes();
        for value in symbols.chunks_exact(size) {
            let bits = value
                .iter()
                .fold(0, |bits, &byte| bits >> 8 | u64::from(byte) << 56);
            self.staged.push(bits, 8 * size);
        }
        self.symbols += (symbols.len() / size) as u32;
    }

    fn push_bases(&mut self, letters: &[u8; 256], bases: &[u8]) {
        let (blocks, rest) = bases.as_chunks::<32>();
        for block in blocks {
            self.push_block(letters, block, 32);
        }
        if let Some(&first) = rest.first() {
            let mut block = [first; 32];
            block[..rest.len()].copy_from_slice(rest);
            self.push_block(letters, &block, rest.len());
        }
    }

    /// Adds the first `length` letters. The others are copies of the first.
    #[inline(always)]
    fn push_block(&mut self, letters: &[u8; 256], block: &[u8; 32], length: usize) {
        let case = block[0] & 0x20;
        let is = |letter: u8, base: u8| u8::from(letter == base | case);
        let count = |test: &dyn Fn(u8) -> u8| block.iter().map(|&letter| test(letter)).sum::<u8>();
        let t_count = count(&|letter| is(letter, b'T'));
        if t_count + count(&|letter| is(letter, b'A') | is(letter, b'C') | is(letter, b'G')) < 32 {
            return self.push_bases_singly(letters, &block[..length]);
        }
        let eights = block.as_chunks::<8>().0.iter();
        let word = eights.fold(0, |word, eight| word << 16 | pack_eight(*eight));
        let bits = 2 * length;
        self.staged.push(word & u64::MAX << (64 - bits), bits);
        if case != 0 {
            self.mask(length as u32);
        }
        self.has_t |= t_count > 0;
        self.symbols += length as u32;
    }

    fn push_bases_singly(&mut self, letters: &[u8; 256], bases: &[u8]) {
        for &letter in bases {
            self.has_t |= letter.eq_ignore_ascii_case(&b'T');
            self.has_u |= letter.eq_ignore_ascii_case(&b'U');
            let capital = self.note_letter(letters, letter);
            self.staged.push(u64::from(base_rank(capital)) << 62, 2);
        }
    }

    /// Counts one letter into the runs, and gives the capital that it matches, or 0.
    #[inline]
    fn note_letter(&mut self, letters: &[u8; 256], letter: u8) -> u8 {
        if letter.is_ascii_lowercase() {
            self.mask(1);
        }
        let position = self.symbols;
        self.symbols += 1;
        let capital = letters[usize::from(letter)];
        if !matches!(capital, UNMATCHABLE | FOREIGN) {
            return capital;
        }
        self.unmatchable += 1;
        let letter = letter.to_ascii_uppercase();
        match self.ambiguous.last_mut() {
            Some(last) if last.run.end == position && last.letter == letter => last.run.end += 1,
            _ => self.ambiguous.push(AmbiguousRun {
                run: Run::new(position, position + 1),
                letter,
            }),
        }
        0
    }

    /// Marks the next `count` positions as lower case.
    fn mask(&mut self, count: u32) {
        match self.soft_masked.last_mut() {
            Some(last) if last.end == self.symbols => last.end += count,
            _ => self
                .soft_masked
                .push(Run::new(self.symbols, self.symbols + count)),
        }
    }

    /// Moves the last record, which may be unfinished, into a builder of its own.
    pub fn split_off_last_record(&mut self) -> Self {
        let Some(mut record) = self.records.pop() else {
            return Self::new(self.alphabet);
        };
        let start = std::mem::take(&mut record.start).get();
        let names = self
            .names
            .split_off(std::mem::take(&mut record.name_offset).get() as usize);
        let ambiguous = split_runs(&mut self.ambiguous, |ambiguous| &mut ambiguous.run, start);
        let unmatchable = ambiguous
            .iter()
            .map(|a| a.run.end.get() - a.run.start.get())
            .sum();
        self.symbols = start;
        self.unmatchable -= unmatchable;
        Self {
            staged: self
                .staged
                .split_off(start as usize * Self::staged_bits(self.alphabet)),
            symbols: record.length.get(),
            records: vec![record],
            names,
            ambiguous,
            soft_masked: split_runs(&mut self.soft_masked, |run| run, start),
            unmatchable,
            ..*self
        }
    }
}

/// Eight of A, C, G and T, in either case, as 16 bits.
#[inline]
fn pack_eight(bases: [u8; 8]) -> u64 {
    let letters = u64::from_be_bytes(bases);
    let ranks = ((letters >> 1) ^ (letters >> 2)) & 0x0303_0303_0303_0303;
    let pairs = (ranks | ranks >> 6) & 0x000F_000F_000F_000F;
    let fours = (pairs | pairs >> 12) & 0x0000_00FF_0000_00FF;
    (fours | fours >> 24) & 0xFFFF
}

/// Cuts `runs` at a position, and gives those after it, counted from there.
fn split_runs<T: Copy>(runs: &mut Vec<T>, run: impl Fn(&mut T) -> &mut Run, at: u32) -> Vec<T> {
    let mut tail = runs.split_off(runs.partition_point(|item| run(&mut { *item }).end <= at));
    if let Some(mut crossing) = tail.first().copied()
        && run(&mut crossing).start < at
    {
        run(&mut crossing).end = at.into();
        runs.push(crossing);
    }
    for moved in tail.iter_mut().map(&run) {
        *moved = Run::new(moved.start.get().saturating_sub(at), moved.end.get() - at);
    }
    tail
}
