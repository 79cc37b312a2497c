//! The start of a tray file: its header and section table.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{U16, U32, U64};
use crate::alphabet::Alphabet;

pub(crate) const TRAY_MAGIC: [u8; 8] = *b"\x89SFTRAY\n";
/// Sections start on cache lines, so that a node or a root line never spans two.
pub(crate) const SECTION_ALIGNMENT: u64 = 64;
/// Each section is checksummed in blocks of this size.
pub(crate) const CHECKSUM_BLOCK: usize = 1 << 20;

/// The first 96 bytes of a tray file.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 8],
    pub version: U32,
    pub section_count: U32,
    pub file_bytes: U64,
    pub shape: Shape,
    pub reserved: [u8; 28],
    pub table_crc: U32,
    pub header_crc: U32,
}

/// What the header says of the text and the tray.
#[derive(
    Clone, Copy, Debug, PartialEq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub(crate) struct Shape {
    pub alphabet: U32,
    pub symbols: U32,
    pub suffixes: U32,
    pub threshold: U32,
    pub root_depth: U32,
    pub probe_shift: U32,
    pub sigma_nodes: U32,
    pub branching_nodes: U32,
    pub largest_interval: U32,
}

impl Header {
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(&self.as_bytes()[..size_of::<Self>() - size_of::<U32>()])
    }
}

const ALPHABET_CODES: [(Alphabet, u32); 5] = [
    (Alphabet::Dna, 1),
    (Alphabet::Protein, 2),
    (Alphabet::Bytes, 3),
    (Alphabet::U16, 4),
    (Alphabet::U32, 5),
];

pub(crate) fn alphabet_code(alphabet: Alphabet) -> u32 {
    let known = ALPHABET_CODES.iter().find(|(known, _)| *known == alphabet);
    known.map_or(0, |(_, code)| *code)
}

pub(crate) fn alphabet_of_code(code: u32) -> Option<Alphabet> {
    let known = ALPHABET_CODES.iter().find(|(_, known)| *known == code);
    known.map(|(alphabet, _)| *alphabet)
}

/// One row of the section table.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct SectionEntry {
    pub kind: U16,
    pub version: U16,
    pub flags: U32,
    pub offset: U64,
    pub length: U64,
    pub crc: U32,
    pub reserved: U32,
}

impl SectionEntry {
    pub const VERSION: u16 = 1;
    /// A reader that does not know this section must refuse the file.
    pub const REQUIRED: u32 = 1;
    /// The section cannot be rebuilt from the others.
    pub const SOURCE: u32 = 2;

    pub fn section(&self) -> Option<Section> {
        let known = Section::ALL
            .into_iter()
            .find(|s| s.kind() == self.kind.get());
        known.filter(|_| self.version.get() == Self::VERSION)
    }

    pub fn name(&self) -> String {
        let unknown = || format!("unknown_{}", self.kind);
        self.section()
            .map_or_else(unknown, |known| known.name().to_owned())
    }
}

macro_rules! sections {
    ($($variant:ident = $kind:literal $name:literal,)*) => {
        /// The sections that this release writes and reads. Kinds below 32 are source sections.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Section {
            $($variant,)*
        }

        impl Section {
            pub const COUNT: usize = [$($kind),*].len();
            pub const ALL: [Self; Self::COUNT] = [$(Self::$variant),*];

            pub fn kind(self) -> u16 {
                [$($kind),*][self as usize]
            }

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

sections! {
    Alphabet = 1 "alphabet",
    Renaming = 2 "renaming",
    Records = 3 "records",
    Names = 4 "names",
    Ambiguous = 5 "ambiguous_runs",
    SoftMasked = 6 "soft_masked_runs",
    Text = 7 "text",
    NameOrder = 32 "name_order",
    Segments = 33 "segments",
    SegmentLasts = 34 "segment_lasts",
    SegmentGuide = 35 "segment_guide",
    SuffixArray = 36 "suffix_array",
    Lcp = 37 "lcp",
    LongLcpCounts = 38 "long_lcp_counts",
    Rmq = 39 "rmq",
    Root = 40 "root",
    ShortSuffixes = 41 "short_suffixes",
    Nodes = 42 "sigma_nodes",
    BranchingArrays = 43 "branching_arrays",
    WideRoot = 44 "wide_root",
    LongLcp = 45 "long_lcp",
    Checksums = 46 "checksums",
}

impl Section {
    pub fn is_source(self) -> bool {
        self.kind() < 32
    }
}
