//! Searches over all the parts of an index, with answers that do not depend on where a record is.

mod approximate;
mod exact;
mod hit;
mod kmers;
mod log;
mod packed;
mod part;
mod parts;
mod probe;
mod smem;
mod spelling;

pub(crate) use approximate::{Approximate, Tolerance};
pub(crate) use exact::Exact;
pub use hit::{Hit, Remarks, Smem, Strand, Strands};
pub(crate) use log::{LogPart, ReplayedLog};
pub(crate) use parts::{Numbering, Parts, TrayPart};
pub(crate) use probe::Prober;

use crate::alphabet::Alphabet;
use crate::error::{Error, Result};

fn check_pattern(alphabet: Alphabet, pattern: &[u8]) -> Result<()> {
    (alphabet.check(pattern)).map_err(|cause| Error::pattern(pattern, cause))
}
