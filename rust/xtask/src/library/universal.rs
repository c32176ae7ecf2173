//! Joins macOS libraries of several architectures into a universal one, as Apple's `lipo` does.

use anyhow::{Context, Result};
use object::macho::FAT_MAGIC;

/// Each part starts on a page of Apple's own processors: 2 to this power.
const ALIGNMENT: u32 = 14;

/// The parts are copied as they are, so their signatures hold.
pub fn join(parts: &[Vec<u8>]) -> Result<Vec<u8>> {
    let (mut header, mut whole) = (vec![FAT_MAGIC, parts.len() as u32], vec![0]);
    for part in parts {
        let word = |at: usize| Some(u32::from_le_bytes(*part.get(at..)?.first_chunk()?));
        let (cpu, subtype) = word(4).zip(word(8)).context("a macOS library is empty")?;
        whole.resize(whole.len().next_multiple_of(1 << ALIGNMENT), 0);
        header.extend([cpu, subtype, whole.len().try_into()?, part.len().try_into()?, ALIGNMENT]);
        whole.extend(part);
    }
    let header = Vec::from_iter(header.into_iter().flat_map(u32::to_be_bytes));
    whole[..header.len()].copy_from_slice(&header);
    Ok(whole)
}
