//! Counts the work of a search, to check the paper's bounds without a clock.

/// What one search did. The bounds are promised, but a later release may count other values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// Pattern symbols that were compared with the text or used as an index.
    pub symbols: u64,
    /// Nodes visited, the root among them.
    pub nodes: u64,
    /// Probes in suffix intervals: midpoints of a binary search, and blocks of 32 LCP values.
    pub probes: u64,
}

impl Steps {
    /// The three counts together.
    pub fn total(&self) -> u64 {
        self.symbols + self.nodes + self.probes
    }
}

impl std::ops::AddAssign for Steps {
    fn add_assign(&mut self, other: Self) {
        self.symbols += other.symbols;
        self.nodes += other.nodes;
        self.probes += other.probes;
    }
}

/// Where a search reports its steps. With `()`, the reports compile to nothing.
pub(crate) trait Tally {
    fn symbols(&mut self, _count: usize) {}
    fn node(&mut self) {}
    fn probes(&mut self, _count: usize) {}
}

impl Tally for () {}

impl Tally for Steps {
    fn symbols(&mut self, count: usize) {
        self.symbols += count as u64;
    }

    fn node(&mut self) {
        self.nodes += 1;
    }

    fn probes(&mut self, count: usize) {
        self.probes += count as u64;
    }
}
