//! Repairs the checksums of altered index files, so that the code behind them is reached.
//!
//! It knows the formats independently of the crate, and takes any bytes.

use std::ops::Range;

pub const HEADER_BYTES: usize = 96;
pub const ENTRY_BYTES: usize = 32;

/// Fields of a tray file's header.
pub const VERSION: Range<usize> = 8..12;
const SECTION_COUNT: Range<usize> = 12..16;
const FILE_BYTES: Range<usize> = 16..24;
const TABLE_CRC: Range<usize> = 88..92;
const HEADER_CRC: Range<usize> = 92..96;

/// Fields of a section's entry.
const KIND: Range<usize> = 0..2;
const FLAGS: Range<usize> = 4..8;
const OFFSET: Range<usize> = 8..16;
const LENGTH: Range<usize> = 16..24;
const CRC: Range<usize> = 24..28;

/// The random bytes in a log's first frame.
pub const LOG_IDENTITY: Range<usize> = 21..29;

fn get(bytes: &[u8], field: Range<usize>) -> usize {
    let digits = bytes[field].iter().rev();
    digits.fold(0, |number, &byte| number << 8 | usize::from(byte))
}

pub fn set(bytes: &mut [u8], field: Range<usize>, number: usize) {
    let width = field.len();
    bytes[field].copy_from_slice(&number.to_le_bytes()[..width]);
}

fn crc(bytes: &[u8]) -> usize {
    crc32fast::hash(bytes) as usize
}

/// Where the section table is, as far as the file holds it.
pub fn table(file: &[u8]) -> Range<usize> {
    let count = get(file, SECTION_COUNT).min((file.len() - HEADER_BYTES) / ENTRY_BYTES);
    HEADER_BYTES..HEADER_BYTES + count * ENTRY_BYTES
}

/// Repairs a tray file's length and the checksums of its sections, table and header.
pub fn tray(file: &mut [u8]) {
    if file.len() < HEADER_BYTES {
        return;
    }
    for entry in table(file).step_by(ENTRY_BYTES) {
        let (offset, length) = (get(&file[entry..], OFFSET), get(&file[entry..], LENGTH));
        let sum = crc(file
            .get(offset..offset.saturating_add(length))
            .unwrap_or(&[]));
        set(&mut file[entry..], CRC, sum);
    }
    set(file, FILE_BYTES, file.len());
    set(file, TABLE_CRC, crc(&file[table(file)]));
    set(file, HEADER_CRC, crc(&file[..HEADER_CRC.start]));
}

/// The tray file with one more section at its end, as a later release might write it.
pub fn with_section(file: &[u8], kind: usize, is_required: bool, content: &[u8]) -> Vec<u8> {
    // The sections move by a whole cache line, to stay aligned.
    const ROOM: usize = 2 * ENTRY_BYTES;
    let table = table(file);
    let mut new = [&file[..table.end], &[0; ROOM], &file[table.end..], content].concat();
    for entry in table.clone().step_by(ENTRY_BYTES) {
        set(
            &mut new[entry..],
            OFFSET,
            get(&file[entry..], OFFSET) + ROOM,
        );
    }
    let entry = &mut new[table.end..];
    set(entry, KIND, kind);
    set(entry, FLAGS, is_required.into());
    set(entry, OFFSET, file.len() + ROOM);
    set(entry, LENGTH, content.len());
    set(&mut new, SECTION_COUNT, table.len() / ENTRY_BYTES + 1);
    tray(&mut new);
    new
}

/// Repairs the checksums of a log's whole frames, and gives the last.
pub fn log(mut file: &mut [u8]) -> u32 {
    let mut sum = 0;
    while file.len() >= 9 {
        let Some((frame, rest)) = file.split_at_mut_checked(9 + get(file, 4..8)) else {
            break;
        };
        let mut hasher = crc32fast::Hasher::new_with_initial(sum);
        hasher.update(&frame[4..]);
        sum = hasher.finalize();
        set(frame, 0..4, sum as usize);
        file = rest;
    }
    sum
}

/// The manifest with this JSON.
pub fn manifest(version: u32, body: &[u8]) -> Vec<u8> {
    let start = format!("suftray manifest {version} ");
    let sum = crc(&[start.as_bytes(), body].concat());
    [format!("{start}{sum:08x}\n").as_bytes(), body].concat()
}

/// The JSON of a manifest.
pub fn manifest_body(manifest: &[u8]) -> serde_json::Value {
    let start = manifest.iter().position(|&byte| byte == b'\n').unwrap();
    serde_json::from_slice(&manifest[start..]).unwrap()
}
