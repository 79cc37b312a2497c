//! Chooses the records of one shard, from a first reading of the inputs.

use std::ops::Range;

use super::intake::Intake;
use super::maker::RecordSink;
use super::names::Names;
use super::{Duplicates, Input};
use crate::error::{Error, Result};
use crate::event::Observer;
use crate::input::Expect;
use crate::store::Settings;

/// Each record's length in bytes.
#[derive(Default)]
struct Lengths(Vec<u64>);

impl RecordSink for Lengths {
    fn begin(&mut self, _: &[u8], _: &[u8]) -> Result<()> {
        self.0.push(0);
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        if let Some(length) = self.0.last_mut() {
            *length += symbols.len() as u64;
        }
        Ok(())
    }

    fn charge(&mut self, _: u64) -> bool {
        false
    }
}

/// The numbers of a shard's records. A record belongs to the shard that its middle falls in.
pub(super) fn shard_records(
    inputs: &[Input],
    expect: Expect,
    (number, count): (u32, u32),
    settings: &Settings,
) -> Result<Range<u64>> {
    if !(1..=count).contains(&number) {
        return Err(Error::invalid(format!(
            "there is no shard {number}/{count}; they are numbered from 1"
        )));
    }
    let copies = inputs.iter().map(Input::try_clone).collect::<Option<_>>();
    let copies = copies.ok_or_else(|| {
        Error::invalid("--shard reads its input twice, so it needs files, not a pipe")
    })?;
    let mut lengths = Lengths::default();
    let names = Names::new(Duplicates::Rename, &|_| false);
    Intake::open(copies, expect, &Observer::default())?.drain(names, settings, &mut lengths)?;

    let total = u128::from(lengths.0.iter().sum::<u64>());
    let (mut records, mut start) = (0..0, 0);
    for length in lengths.0.into_iter().map(u128::from) {
        let shard = ((2 * start + length) * u128::from(count) / (2 * total + 1)) as u32 + 1;
        records.start += u64::from(shard < number);
        records.end += u64::from(shard <= number);
        start += length;
    }
    Ok(records)
}
