//! Stands in for the AVX2 kernels on other processors, as a type that has no values.

#[derive(Clone, Copy, Debug)]
pub(crate) enum Avx2 {}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        None
    }

    pub fn enable<T>(self, _: impl FnOnce(Option<Self>) -> T) -> T {
        match self {}
    }

    pub fn deposit(self, _: u64, _: u64) -> u64 {
        match self {}
    }

    pub fn pack_bases(self, _: &[u8; 16], _: &[u8; 16]) -> (u64, bool) {
        match self {}
    }

    pub fn blind_scan(self, _: &[u8], _: usize, _: u8, _: [u64; 4]) -> (usize, usize) {
        match self {}
    }
}
