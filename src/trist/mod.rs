//! The suffix trist: σ-nodes over balanced indexing structures, extended a symbol at a time.
//!
//! The [`oracle`] keeps the suffix [`list`] and the suffix [`tree`] of the reversed [`text`]. On top of
//! it, [`status`] keeps a [`bis`] for each suffix interval and the branching [`arrays`], and [`search`]
//! answers queries from those. `docs/paper.md` maps all this to the paper.

mod arena;
mod arrays;
mod bis;
mod list;
mod oracle;
mod search;
mod status;
#[cfg(test)]
mod tests;
mod text;
mod tree;

use std::fmt;

use self::arena::{Arena, NONE};
use self::arrays::BranchingArrays;
use self::bis::BisForest;
use self::oracle::Oracle;
use self::search::Pattern;
use self::status::SigmaNode;
use self::text::Symbol;
use crate::error::{Error, Result};
use crate::steps::Steps;

/// Edge ids are twice the suffix ids, and must stay below `NONE`.
const MAX_LEN: u64 = (1 << 31) - 2;

/// A direction in the lexicographic order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}

impl Side {
    fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// Turns a left and a right into this side and the other, and back.
    fn first(self, [a, b]: [u32; 2]) -> [u32; 2] {
        match self {
            Self::Left => [a, b],
            Self::Right => [b, a],
        }
    }
}

/// An index in memory of a text that grows at its end: the suffix trist of Cole, Kopelowitz and
/// Lewenstein.
///
/// Pushes and queries can come in any order, and every cost below is a worst case for the one call.
/// There, n is the length of the text, m that of the pattern, and Σ the alphabet with the separator.
/// Beyond a few hundred KiB to start with, a trist takes under 200 bytes a symbol.
///
/// Positions count from 0, separators included. Occurrences may overlap. A pattern with a symbol
/// outside the alphabet occurs nowhere, and the empty one at every position from 0 to n.
///
/// ```
/// let mut trist = suftray::Trist::new(4);
/// for symbol in [0, 1, 0, 1, 0] {
///     trist.push(symbol)?;
/// }
/// assert_eq!(trist.count(&[0, 1, 0]), 2);
///
/// trist.push_separator()?;
/// trist.push(3)?;
/// assert_eq!(trist.find(&[3]), Some(6));
/// assert_eq!(trist.find(&[0, 3]), None);
///
/// let mut starts: Vec<u64> = trist.occurrences(&[1, 0]).collect();
/// starts.sort();
/// assert_eq!(starts, [1, 3]);
/// # Ok::<(), suftray::Error>(())
/// ```
#[derive(Clone)]
pub struct Trist {
    alphabet_size: u64,
    /// τ, the number of leaves that makes a σ-node.
    threshold: u64,
    oracle: Oracle,
    forest: BisForest,
    sigma_nodes: Arena<SigmaNode>,
    arrays: BranchingArrays,
}

impl Trist {
    /// An empty trist for the symbols `0..alphabet_size`, with the paper's threshold of |Σ| leaves.
    ///
    /// Nothing is allocated by the alphabet's size. Any size from 2³² up admits every `u32`.
    pub fn new(alphabet_size: u64) -> Self {
        Self::with_threshold(alphabet_size, 0)
    }

    /// Like [`new`](Self::new), but a σ-node has at least max(`threshold`, |Σ|) leaves.
    ///
    /// The answers are the same. A larger threshold means fewer σ-nodes, and adds
    /// O(log `threshold`) to each bound.
    pub fn with_threshold(alphabet_size: u64, threshold: u32) -> Self {
        let alphabet_size = alphabet_size.min(1 << 32);
        let mut trist = Self {
            alphabet_size,
            // A leaf of the suffix tree is never a σ-node, even if Σ is only the separator.
            threshold: (alphabet_size + 1).max(threshold.into()).max(2),
            oracle: Oracle::new(alphabet_size),
            forest: BisForest::new(),
            sigma_nodes: Arena::new(),
            arrays: BranchingArrays::new(alphabet_size),
        };
        trist.add_sigma_leaf(tree::ROOT, NONE);
        trist
    }

    /// Appends a symbol, in O(log n + log |Σ|), or O(log² n + log |Σ|) for an alphabet of more than 256.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the symbol is outside the alphabet, or the trist is full at 2³¹ − 2
    /// symbols. The trist is then unchanged.
    pub fn push(&mut self, symbol: u32) -> Result<()> {
        if u64::from(symbol) >= self.alphabet_size {
            return Err(Error::invalid(format!(
                "symbol {symbol} is outside the trist's alphabet, whose symbols are below {}",
                self.alphabet_size
            )));
        }
        self.push_if_room(Symbol::of(symbol))
    }

    /// Appends the separator, which takes a position and matches nothing. It costs what a symbol does.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the trist is full.
    pub fn push_separator(&mut self) -> Result<()> {
        self.push_if_room(Symbol::SEPARATOR)
    }

    fn push_if_room(&mut self, symbol: Symbol) -> Result<()> {
        if self.len() == MAX_LEN {
            return Err(Error::invalid(format!(
                "the trist is full: it holds at most {MAX_LEN} symbols"
            )));
        }
        self.extend(symbol, &mut ());
        Ok(())
    }

    /// The number of symbols pushed, separators included.
    pub fn len(&self) -> u64 {
        self.oracle.text.len().into()
    }

    /// Whether nothing has been pushed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The start of one occurrence, not always the first, in O(m + log |Σ|).
    pub fn find(&self, pattern: &[u32]) -> Option<u64> {
        let found = self.whole_match(pattern, &mut ())?;
        Some((found.suffix - found.len).into())
    }

    /// The number of occurrences, in O(m + log |Σ| + log n) however many there are.
    pub fn count(&self, pattern: &[u32]) -> u64 {
        let matches = self.matches(pattern, &mut ());
        matches.map_or(0, |(_, count)| count.into())
    }

    /// The start of every occurrence, in no set order.
    ///
    /// The call costs what [`count`](Self::count) does. Each item is found when it is asked for, in
    /// constant time on average.
    pub fn occurrences<'a>(
        &'a self,
        pattern: &[u32],
    ) -> impl ExactSizeIterator<Item = u64> + use<'a> {
        let (list, len) = (&self.oracle.list, pattern.len() as u64);
        let (mut place, count) =
            (self.matches(pattern, &mut ())).unwrap_or_else(|| (list.place_of(0), 0));
        (0..count).map(move |_| {
            let end = u64::from(list.suffix_at(place));
            place = list.adjacent(place, Side::Right, &mut ()).unwrap_or(place);
            end - len
        })
    }

    /// The work that [`find`](Self::find) does for this pattern.
    ///
    /// Its nodes are σ-nodes, and its probes the nodes of a BIS or of a σ-node's tree of edges.
    pub fn steps(&self, pattern: &[u32]) -> Steps {
        let mut steps = Steps::default();
        self.longest_match(Pattern(pattern), &mut steps);
        steps
    }

    /// The number of branching-σ-nodes, each of which has an array over the alphabet. In O(1).
    pub fn branching_nodes(&self) -> u64 {
        self.arrays.count().into()
    }
}

impl fmt::Debug for Trist {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Trist")
            .field("alphabet_size", &self.alphabet_size)
            .field("threshold", &self.threshold)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
