//! What Apple's `codesign` and `lipo` would do to a library: an ad-hoc signature, and joining its
//! architectures into one file.

use anyhow::{Context, Result, ensure};
use object::macho::{self, FAT_MAGIC, LC_CODE_SIGNATURE};
use object::read::macho::{MachHeader, MachOFile64};
use object::{Endianness, Object, ObjectSection, ObjectSegment};
use sha2::{Digest, Sha256};

/// Each part starts on a page of Apple's own processors: 2 to this power.
const ALIGNMENT: u32 = 14;

/// A signature has a hash for each page of this size.
const PAGE_BYTES: usize = 4096;
const IDENTIFIER: &[u8; 32] = b"libstarloom.dylib\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
/// Where the code directory starts in a signature, and its identifier and its hashes in that.
const DIRECTORY_AT: usize = 24;
const IDENTIFIER_AT: usize = 88;
const HASHES_AT: usize = IDENTIFIER_AT + IDENTIFIER.len();

/// Signs each part, and joins them.
pub fn universal(parts: Vec<Vec<u8>>) -> Result<Vec<u8>> {
    join(&parts.into_iter().map(signed).collect::<Result<Vec<_>>>()?)
}

fn signature_bytes(code_bytes: usize) -> usize {
    DIRECTORY_AT + HASHES_AT + 32 * code_bytes.div_ceil(PAGE_BYTES)
}

/// As a linker makes it: a list of one blob, the code directory. `code` is all that comes before it.
fn signature(code: &[u8], text_bytes: usize) -> Vec<u8> {
    let (size, pages) = (signature_bytes(code.len()), code.len().div_ceil(PAGE_BYTES));
    let list = [0xfade_0cc0, size, 1, 0, DIRECTORY_AT, 0];
    // Version 2.4, with the flags "ad hoc" and "signed by the linker".
    let directory =
        [0xfade_0c02, size - DIRECTORY_AT, 0x2_0400, 0x2_0002, HASHES_AT, IDENTIFIER_AT];
    // Hashes have 32 bytes and are SHA-256, and pages have 2 to the 12 bytes.
    let hashes = [0, pages, code.len(), 0x2002_000c];
    let executable_segment = [0, 0, 0, text_bytes, 0, 0];
    let words = [&list[..], &directory, &hashes, &[0; 6], &executable_segment].concat();
    let words = words.into_iter().flat_map(|word| (word as u32).to_be_bytes());
    words.chain(*IDENTIFIER).chain(code.chunks(PAGE_BYTES).flat_map(Sha256::digest)).collect()
}

/// Zig's linker signs only the library for Apple's own processors.
fn signed(mut library: Vec<u8>) -> Result<Vec<u8>> {
    const HEADER_BYTES: usize = size_of::<macho::MachHeader64<Endianness>>();
    let file: MachOFile64 = MachOFile64::parse(&library[..])?;
    let (mut end, mut count, mut link_edit) = (HEADER_BYTES, 0, None);
    for command in file.macho_header().load_commands(file.endian(), &library[..], 0)? {
        let command = command?;
        if command.cmd() == LC_CODE_SIGNATURE {
            return Ok(library);
        }
        if let Some((segment, _)) = command.segment_64()?
            && segment.segname.starts_with(b"__LINKEDIT")
        {
            link_edit = Some((end, segment.fileoff.get(file.endian()) as usize));
        }
        (end, count) = (end + command.cmdsize() as usize, count + 1);
    }
    let (command_at, segment_at) = link_edit.context("the library has no __LINKEDIT")?;
    let text = file.segments().next().context("the library has no code")?.file_range().1;
    let first_section = file.sections().filter_map(|it| Some(it.file_range()?.0)).min();
    ensure!(first_section >= Some(end as u64 + 16), "the library has no room for a signature");

    // The signature goes at the end of the last segment, and one more command points to it.
    let start = library.len().next_multiple_of(16);
    let (size, segment_bytes) =
        (signature_bytes(start), start + signature_bytes(start) - segment_at);
    library.resize(start, 0);
    let mut put = |at: usize, words: &[usize]| {
        let bytes = Vec::from_iter(words.iter().flat_map(|&word| (word as u32).to_le_bytes()));
        library[at..][..bytes.len()].copy_from_slice(&bytes);
    };
    put(16, &[count + 1, end + 16 - HEADER_BYTES]);
    put(end, &[LC_CODE_SIGNATURE as usize, 16, start, size]);
    put(command_at + 32, &[segment_bytes.next_multiple_of(PAGE_BYTES)]);
    put(command_at + 48, &[segment_bytes]);
    library.extend(signature(&library, text as usize));
    Ok(library)
}

/// The parts are copied as they are, so their signatures hold.
fn join(parts: &[Vec<u8>]) -> Result<Vec<u8>> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::library::{inspect, platform};
    use crate::zig;

    #[test]
    fn the_check_that_takes_zigs_signature_takes_ours_and_no_changed_library() {
        if zig::linker().is_none() {
            return println!("SKIP it needs Zig, which `cargo xtask package` installs");
        }
        let folder = tempfile::tempdir().unwrap();
        let (source, output) = (folder.path().join("a.c"), folder.path().join("libstarloom.dylib"));
        std::fs::write(&source, "int gdext_rust_init(void) { return 1; }").unwrap();
        let parts = ["x86_64-macos", "aarch64-macos"].map(|target| {
            zig::compile(source.to_str().unwrap(), target, &["-shared"], &output).unwrap();
            std::fs::read(&output).unwrap()
        });
        let macos = platform::ALL[4];
        let error = |library: &[u8]| format!("{:#}", inspect::check(macos, library).unwrap_err());
        assert!(error(&join(&parts).unwrap()).contains("not signed"));
        let mut whole = universal(parts.to_vec()).unwrap();
        inspect::check(macos, &whole).unwrap();
        whole[(1 << ALIGNMENT) + 3000] ^= 1;
        assert!(error(&whole).contains("changed since it was signed"));
    }
}
