//! Tells from its first bytes whether a file is a save that can be opened.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::Cause;
use crate::schema::FORMAT;

/// "STLM".
pub const APPLICATION_ID: u32 = 0x5354_4c4d;
const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const HEADER_BYTES: usize = 100;

/// Where SQLite keeps what undoes a write.
pub fn journal_of(path: &Path) -> PathBuf {
    let mut journal = path.as_os_str().to_owned();
    journal.push("-journal");
    journal.into()
}

pub fn check_format(application_id: u32, format: u32) -> Result<(), Cause> {
    match (application_id, format) {
        (APPLICATION_ID, 1..=FORMAT) => Ok(()),
        (APPLICATION_ID, newer) if newer > FORMAT => Err(Cause::Newer(newer)),
        _ => Err(Cause::Foreign),
    }
}

/// Refuses a file before SQLite can alter it. Returns whether there is one.
pub fn check(path: &Path) -> Result<bool, Cause> {
    let metadata = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        other => other?,
    };
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "not a plain file" };
        return Err(Cause::Unusable(format!("it is {kind}")));
    }
    let mut header = Vec::new();
    fs::File::open(path)?.take(HEADER_BYTES as u64).read_to_end(&mut header)?;
    // A write was cut off, or is under way. SQLite will undo it first.
    let is_unfinished = journal_of(path).exists();
    let length = metadata.len();
    if header.is_empty() || is_unfinished && header.iter().all(|&byte| byte == 0) {
        return Ok(true);
    }
    if !header.iter().zip(SQLITE_MAGIC).all(|(a, b)| a == b) {
        return Err(Cause::Foreign);
    }
    if header.len() < HEADER_BYTES {
        return Err(Cause::Truncated(length));
    }
    let word = |at: usize| u32::from_be_bytes([0, 1, 2, 3].map(|byte| header[at + byte]));
    check_format(word(68), word(60))?;
    let page_bytes = match word(16) >> 16 {
        1 => 1 << 16,
        bytes => u64::from(bytes),
    };
    if !is_unfinished && length < page_bytes * u64::from(word(28)) {
        return Err(Cause::Truncated(length));
    }
    Ok(true)
}
