//! Zeroed memory in huge pages where the kernel allows, which makes random access much cheaper.

use std::ops::{Deref, DerefMut};
use std::path::Path;

use memmap2::MmapMut;

use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) struct HugeBuffer(MmapMut);

impl HugeBuffer {
    pub fn new(bytes: usize) -> Result<Self> {
        let map = MmapMut::map_anon(bytes).map_err(Error::io("allocate", Path::new("memory")))?;
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self(map))
    }
}

impl Deref for HugeBuffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for HugeBuffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
