//! Opens, checks and creates the file. docs/save-format.md describes it.
//!
//! It uses SQLite's rollback journal, so that a save at rest is one whole file, and it keeps the
//! file locked, so that two games never interleave their edits.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction};

use crate::schema::{self, FORMAT};
use crate::{Cause, tables};

/// "STLM".
const APPLICATION_ID: u32 = 0x5354_4c4d;
const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const HEADER_BYTES: usize = 100;

struct Open {
    connection: Connection,
    /// Which file it is, on systems where an open file can be deleted.
    inode: Option<[u64; 2]>,
    /// As it is on disk. `None` until it has tables.
    format: Option<u32>,
}

/// One write to the file. An older file is migrated only if something in it is changed.
pub(crate) struct Writer<'a> {
    transaction: Transaction<'a>,
    format: u32,
}

impl Writer<'_> {
    pub fn for_reading(&self) -> &Connection {
        &self.transaction
    }

    pub fn for_writing(&mut self) -> Result<&Connection, Cause> {
        if self.format < FORMAT {
            schema::migrate_file(&self.transaction, self.format)?;
            self.format = FORMAT;
        }
        Ok(&self.transaction)
    }
}

pub(crate) struct File {
    path: PathBuf,
    open: Option<Open>,
    /// Once set, the file is never touched again.
    ruin: Option<Cause>,
}

fn inode(path: &Path) -> Option<[u64; 2]> {
    let metadata = fs::metadata(path).ok()?;
    #[cfg(unix)]
    return Some(
        [std::os::unix::fs::MetadataExt::dev, std::os::unix::fs::MetadataExt::ino]
            .map(|part| part(&metadata)),
    );
    #[cfg(not(unix))]
    metadata.is_file().then_some([0, 0])
}

fn check_format(application_id: u32, format: u32) -> Result<(), Cause> {
    match (application_id, format) {
        (APPLICATION_ID, 1..=FORMAT) => Ok(()),
        (APPLICATION_ID, newer) if newer > FORMAT => Err(Cause::Newer(newer)),
        _ => Err(Cause::Foreign),
    }
}

/// Refuses a file before SQLite can alter it. Returns whether there is one.
fn check_header(path: &Path) -> Result<bool, Cause> {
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
    let mut journal = path.as_os_str().to_owned();
    journal.push("-journal");
    // A write was cut off, or is under way. SQLite will undo it first.
    let is_unfinished = Path::new(&journal).exists();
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

impl Open {
    fn new(path: &Path) -> Result<Self, Cause> {
        // Without the flag for URIs, a path is only ever a path.
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE
            | OpenFlags::SQLITE_OPEN_CREATE
            | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(path, flags)?;
        connection.busy_timeout(Duration::ZERO)?;
        connection.execute_batch(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;
             PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY;",
        )?;
        let number = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
        let has_tables = number("schema_version")? != 0;
        let format = has_tables.then_some(number("user_version")? as u32);
        if let Some(format) = format {
            check_format(number("application_id")? as u32, format)?;
        }
        // A file that is read-only can still be played. It fails when it is first written.
        match connection.execute_batch("BEGIN EXCLUSIVE; ROLLBACK") {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::ReadOnly) => {}
            locked => locked?,
        }
        if let Some(format) = format {
            schema::migrate_in_memory(&connection, format)?;
            if tables::has_newer_generator(&connection)? {
                return Err(Cause::Newer(format));
            }
        }
        Ok(Self { connection, inode: inode(path), format })
    }
}

impl File {
    pub fn new(path: PathBuf) -> Self {
        Self { path, open: None, ruin: None }
    }

    /// Whether the file that was opened has been deleted or replaced.
    pub fn is_gone(&self) -> bool {
        self.ruin == Some(Cause::Gone)
            || self.open.as_ref().is_some_and(|open| open.inode != inode(&self.path))
    }

    pub fn close(&mut self) {
        if self.is_gone() {
            self.ruin = Some(Cause::Gone);
        }
        self.open = None;
    }

    fn remember<T>(&mut self, result: Result<T, Cause>) -> Result<T, Cause> {
        result.inspect_err(|cause| {
            if matches!(cause, Cause::Damaged(_) | Cause::Gone) {
                self.ruin = Some(cause.clone());
            }
        })
    }

    /// `None` if nothing has been saved yet. It creates no file.
    pub fn read<T>(
        &mut self,
        query: impl FnOnce(&Connection) -> Result<T, Cause>,
    ) -> Result<Option<T>, Cause> {
        if self.open.is_none() && check_header(&self.path)? {
            self.open = Some(Open::new(&self.path)?);
        }
        let open = self.open.as_ref().filter(|open| open.format.is_some());
        let result = open.map(|open| query(&open.connection)).transpose();
        self.remember(result)
    }

    /// All of `change` is durable, or none of it happened.
    pub fn write<T>(
        &mut self,
        change: impl FnOnce(&mut Writer) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        if self.ruin.is_some() || self.is_gone() {
            return Err(self.ruin.get_or_insert(Cause::Gone).clone());
        }
        self.read(|_| Ok(()))?;
        let is_new = self.open.is_none();
        let result = self.transact(change);
        if result.is_err() && is_new {
            self.close();
            if fs::metadata(&self.path).is_ok_and(|metadata| metadata.len() == 0) {
                // If it stays, it is taken for a new save.
                _ = fs::remove_file(&self.path);
            }
        }
        self.remember(result)
    }

    fn transact<T>(
        &mut self,
        change: impl FnOnce(&mut Writer) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let open = match &mut self.open {
            Some(open) => open,
            closed => {
                self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
                // The system tells the cause more exactly than SQLite does.
                fs::OpenOptions::new().append(true).create(true).open(&self.path)?;
                closed.insert(Open::new(&self.path)?)
            }
        };
        let transaction = open.connection.transaction()?;
        if open.format.is_none() {
            transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
            schema::create(&transaction)?;
        }
        let mut writer = Writer { transaction, format: open.format.unwrap_or(FORMAT) };
        let value = change(&mut writer)?;
        writer.transaction.commit()?;
        open.format = Some(writer.format);
        Ok(value)
    }
}
