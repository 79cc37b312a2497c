//! Gathers the small pieces of each section before they go to the sink.

use zerocopy::{FromBytes, Immutable, IntoBytes, Unaligned};

use crate::error::Result;
use crate::format::{Section, SectionSink};

const BUFFER: usize = 64 << 10;

pub(super) struct Output<'a> {
    sink: &'a mut dyn SectionSink,
    buffers: [Vec<u8>; Section::COUNT],
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn SectionSink) -> Self {
        Self {
            sink,
            buffers: Default::default(),
        }
    }

    #[inline]
    pub fn push(
        &mut self,
        section: Section,
        item: &(impl IntoBytes + Immutable + ?Sized),
    ) -> Result<()> {
        self.buffers[section as usize].extend_from_slice(item.as_bytes());
        self.flush_from(BUFFER, section)
    }

    pub fn extend<T>(
        &mut self,
        section: Section,
        mut items: impl ExactSizeIterator<Item = T>,
    ) -> Result<()>
    where
        T: FromBytes + IntoBytes + Unaligned,
    {
        while items.len() > 0 {
            let buffer = &mut self.buffers[section as usize];
            let (start, count) = (buffer.len(), items.len().min(BUFFER / size_of::<T>()));
            buffer.resize(start + count * size_of::<T>(), 0);
            let places =
                <[T]>::mut_from_bytes(&mut buffer[start..]).expect("the room is whole items");
            places
                .iter_mut()
                .zip(&mut items)
                .for_each(|(place, item)| *place = item);
            self.flush_from(BUFFER, section)?;
        }
        Ok(())
    }

    #[inline]
    fn flush_from(&mut self, least: usize, section: Section) -> Result<()> {
        let buffer = &mut self.buffers[section as usize];
        if buffer.len() >= least {
            self.sink.append(section, buffer)?;
            buffer.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        Section::ALL
            .into_iter()
            .try_for_each(|section| self.flush_from(1, section))
    }
}
