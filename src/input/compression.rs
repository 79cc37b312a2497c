//! Decompression, chosen by a stream's first bytes and never by its name.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::lookahead::Lookahead;
use super::source::{Stream, malformed};
use crate::event::Observer;

/// Web servers sometimes compress a compressed file again; a file that holds itself never ends.
const MAX_LAYERS: usize = 4;
const LONGEST_MAGIC: usize = 10;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// Genomes are often packed with `zstd --long=31`, which a decoder refuses by default.
const ZSTD_WINDOW_LOG: u32 = 31;

/// Gives the plain bytes of `stream`, whether or not it is compressed.
pub(super) fn decompress(
    mut stream: Stream,
    path: &Path,
    observer: &Observer,
) -> io::Result<Lookahead> {
    for _ in 0..=MAX_LAYERS {
        let mut input = Lookahead::new(stream);
        stream = match input.peek(LONGEST_MAGIC)? {
            [0x1f, 0x8b, ..] => Decoder::boxed("gzip", GzipMembers::new(input, path, observer)),
            // The second form is a skippable frame, which `pzstd` writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::with_buffer(input)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Decoder::boxed("zstd", decoder)
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                Decoder::boxed("xz", XzDecoder::new_multi_decoder(input))
            }
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if starts_bzip2_block(rest) => {
                Decoder::boxed("bzip2", MultiBzDecoder::new(input))
            }
            _ => return Ok(input),
        };
    }
    Err(malformed(format!(
        "compressed more than {MAX_LAYERS} times over"
    )))
}

/// `BZh9` alone could be text, so the mark of a block or of the stream's end must follow.
fn starts_bzip2_block(bytes: &[u8]) -> bool {
    b"1AY&SY".starts_with(bytes) || b"\x17\x72\x45\x38\x50\x90".starts_with(bytes)
}

/// Puts a decoder's complaints into a user's words.
struct Decoder<R> {
    format: &'static str,
    inner: R,
}

impl<R: Read + Send + 'static> Decoder<R> {
    fn boxed(format: &'static str, inner: R) -> Stream {
        Box::new(Self { format, inner })
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        self.inner.read(out).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            io::ErrorKind::UnexpectedEof => malformed(format!(
                "the {format} data is cut short; copy or download the file again"
            )),
            _ => malformed(format!(
                "the {format} data is damaged ({error}); copy or download the file again"
            )),
        })
    }
}

/// Every member of a gzip stream. `flate2::MultiGzDecoder` would fail on bytes after the last
/// member, and would not notice a BGZF file that was cut between two blocks.
struct GzipMembers {
    /// `None` after the last one.
    member: Option<GzDecoder<Lookahead>>,
    member_is_empty: bool,
    path: PathBuf,
    observer: Observer,
}

impl GzipMembers {
    fn new(input: Lookahead, path: &Path, observer: &Observer) -> Self {
        Self {
            member: Some(GzDecoder::new(input)),
            member_is_empty: true,
            path: path.to_owned(),
            observer: observer.clone(),
        }
    }

    fn next_member(&mut self) -> io::Result<()> {
        let Some(finished) = self.member.take() else {
            return Ok(());
        };
        let extra = finished.header().and_then(|header| header.extra());
        let is_bgzf = extra.is_some_and(|extra| extra.starts_with(b"BC"));
        // BGZF ends with an empty block.
        let more_is_due = is_bgzf && !self.member_is_empty;
        let mut input = finished.into_inner();
        match input.peek(GZIP_MAGIC.len())? {
            [] if more_is_due => {
                self.warn("the BGZF end-of-file block is missing, so the file may be cut short")
            }
            [] => {}
            next if GZIP_MAGIC.starts_with(next) => {
                self.member = Some(GzDecoder::new(input));
                self.member_is_empty = true;
            }
            _ if more_is_due => return Err(malformed("a BGZF block has no header")),
            _ => self.warn("ignored other bytes after the end of the gzip data"),
        }
        Ok(())
    }

    fn warn(&self, message: &str) {
        self.observer
            .warn(&format!("{}: {message}", self.path.display()));
    }
}

impl Read for GzipMembers {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member
            && !out.is_empty()
        {
            let count = member.read(out)?;
            if count > 0 {
                self.member_is_empty = false;
                return Ok(count);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}
