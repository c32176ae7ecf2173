//! Opens, reads, writes and replaces the file. docs/save-format.md describes it.
//!
//! It uses SQLite's rollback journal, so that a save at rest is one whole file, and it keeps the
//! file locked, so that two games never interleave their edits.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};
use tempfile::TempPath;

use crate::handle::{Fingerprint, Handle, VFS};
use crate::header::{self, APPLICATION_ID};
use crate::schema::{self, FORMAT};
use crate::{Cause, tables};

struct Open {
    connection: Connection,
    /// It is dropped last, so that the lock outlasts the connection.
    handle: Handle,
    /// As it is on disk. `None` until it has tables.
    format: Option<u32>,
}

/// A transaction that is under way.
struct Write {
    /// The format that the file will have. An older one is migrated only if something in it is changed.
    format: u32,
    /// The file was made for this write.
    is_first: bool,
}

pub(crate) struct File {
    path: PathBuf,
    open: Option<Open>,
    write: Option<Write>,
    /// The file as we last left it. `None` until it has been opened, and while it is being written.
    fingerprint: Option<Fingerprint>,
    /// While this is set, the file is not written.
    ruin: Option<Cause>,
}

impl Open {
    fn new(path: &Path) -> Result<Self, Cause> {
        // Without the flag for URIs, a path is only ever a path.
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE
            | OpenFlags::SQLITE_OPEN_CREATE
            | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let handle = Handle::lock(path)?;
        let connection = Connection::open_with_flags_and_vfs(path, flags, VFS)?;
        connection.busy_timeout(Duration::ZERO)?;
        connection.execute_batch(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;
             PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY;",
        )?;
        let number = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
        let has_tables = number("schema_version")? != 0;
        let format = has_tables.then_some(number("user_version")? as u32);
        if let Some(format) = format {
            header::check_format(number("application_id")? as u32, format)?;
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
        Ok(Self { connection, handle, format })
    }
}

fn check_pages(db: &Connection) -> Result<(), Cause> {
    let verdict: String = db.query_row("PRAGMA main.quick_check(1)", [], |row| row.get(0))?;
    if verdict == "ok" { Ok(()) } else { Err(Cause::Damaged(verdict.replace('\n', " "))) }
}

fn remove_if_there(path: &Path) -> Result<(), Cause> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

impl File {
    pub fn new(path: PathBuf) -> Self {
        Self { path, open: None, write: None, fingerprint: None, ruin: None }
    }

    /// Refuses a file that has been deleted or replaced since we last had it. That is final.
    fn check_fingerprint(&mut self) -> Result<(), Cause> {
        if self.write.is_none() && (self.open.is_some() || self.fingerprint.is_some()) {
            let now = match &self.open {
                Some(open) => open.handle.fingerprint(&self.path)?,
                None => Fingerprint::at(&self.path)?,
            };
            if self.fingerprint.is_none() && now.is_some() {
                self.fingerprint = now;
            } else if now.is_none() || now != self.fingerprint {
                (self.ruin, self.open) = (Some(Cause::Gone), None);
            }
        }
        if self.ruin == Some(Cause::Gone) { Err(Cause::Gone) } else { Ok(()) }
    }

    /// Whether the file that was opened has been deleted or replaced.
    pub fn is_gone(&mut self) -> bool {
        self.check_fingerprint() == Err(Cause::Gone)
    }

    /// The next use opens it again, unless it has been replaced by then.
    pub fn close(&mut self) {
        self.is_gone();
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
        if self.open.is_none() && self.ruin != Some(Cause::Gone) {
            if header::check(&self.path)? {
                self.open = Some(Open::new(&self.path)?);
            } else if self.fingerprint.is_some() {
                self.ruin = Some(Cause::Gone);
            }
        }
        self.check_fingerprint()?;
        let open = self.open.as_ref().filter(|open| open.format.is_some());
        let result = open.map(|open| query(&open.connection)).transpose();
        self.remember(result)
    }

    /// Runs a query that has failed before. SQLite takes a disk's passing fault for damage, so if the
    /// query works now and all pages are sound, the file may be written again.
    pub fn try_again(
        &mut self,
        query: impl FnOnce(&Connection) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        // SQLite would use the bad pages that it has cached.
        self.read(|db| Ok(db.execute_batch("PRAGMA shrink_memory")?))?;
        self.read(query)?;
        if self.ruin.is_some() {
            self.read(check_pages)?;
            self.ruin = None;
        }
        Ok(())
    }

    /// Starts a write. Call [`Self::finish`] whatever this returns. Reads may come in between.
    pub fn begin(&mut self) -> Result<(), Cause> {
        self.ruin.clone().map_or(Ok(()), Err)?;
        self.read(|_| Ok(()))?;
        let is_first = self.open.is_none();
        (self.write, self.fingerprint) = (Some(Write { format: FORMAT, is_first }), None);
        let open = match &mut self.open {
            Some(open) => open,
            closed => {
                self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
                // The system tells the cause more exactly than SQLite does.
                fs::OpenOptions::new().append(true).create(true).open(&self.path)?;
                closed.insert(Open::new(&self.path)?)
            }
        };
        open.connection.execute_batch("BEGIN")?;
        match open.format {
            Some(format) => self.write = Some(Write { format, is_first }),
            None => {
                open.connection.pragma_update(None, "application_id", APPLICATION_ID)?;
                schema::create(&open.connection)?;
            }
        }
        Ok(())
    }

    /// The connection within the write.
    pub fn for_reading(&self) -> Result<&Connection, Cause> {
        // A read that fails can end the transaction, and later changes would then stand alone.
        let open = self.open.as_ref().filter(|open| !open.connection.is_autocommit());
        let cause = || Cause::Unusable("a write was cut off".into());
        open.map(|open| &open.connection).ok_or_else(cause)
    }

    /// The same, once the file has the newest format.
    pub fn for_writing(&mut self) -> Result<&Connection, Cause> {
        if let Some(format) = self.write.as_ref().map(|it| it.format).filter(|&it| it < FORMAT) {
            schema::migrate_file(self.for_reading()?, format)?;
            self.write.iter_mut().for_each(|write| write.format = FORMAT);
        }
        self.for_reading()
    }

    /// Hands what has been written so far to the system. Returns the file, which can then be synced
    /// while others read. [`Self::finish`] has little left to wait for after that.
    pub fn spill(&self) -> Result<fs::File, Cause> {
        self.for_reading()?.cache_flush()?;
        Ok(fs::File::options().write(true).open(&self.path)?)
    }

    /// Afterwards all of the write is durable, or none of it has happened.
    pub fn finish<T>(&mut self, result: Result<T, Cause>) -> Result<T, Cause> {
        let result = result.and_then(|value| {
            self.ruin.clone().map_or(Ok(()), Err)?;
            self.for_reading()?.execute_batch("COMMIT")?;
            Ok(value)
        });
        match (self.write.take(), &mut self.open) {
            (Some(write), Some(open)) if result.is_ok() => open.format = Some(write.format),
            (Some(Write { is_first: true, .. }), _) => {
                self.open = None;
                if fs::metadata(&self.path).is_ok_and(|metadata| metadata.len() == 0) {
                    // If it stays, it is taken for a new save.
                    _ = fs::remove_file(&self.path);
                }
            }
            // SQLite may have rolled back by itself.
            (Some(_), Some(open)) => _ = open.connection.execute_batch("ROLLBACK"),
            _ => {}
        }
        self.is_gone();
        self.remember(result)
    }

    /// Copies a sound save to a temporary file beside `target`.
    pub fn copy_beside(&mut self, target: &Path) -> Result<Result<TempPath, Cause>, Cause> {
        self.read(check_pages)?;
        self.open.as_ref().ok_or_else(Cause::missing)?;
        let mut source = fs::File::open(&self.path)?;
        let mut copy = || {
            let folder = target.parent().unwrap_or(target);
            fs::create_dir_all(folder)?;
            // tempfile's own way of creating it would let only its owner read it.
            let create = |path: &Path| fs::File::create_new(path);
            let mut draft = tempfile::Builder::new().suffix(".part").make_in(folder, create)?;
            std::io::copy(&mut source, draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            Ok(draft.into_temp_path())
        };
        Ok(copy())
    }

    /// Puts `draft` in the file's place, or with none deletes it. A damaged save may go, but neither a
    /// file that is no save, nor one that another process holds.
    pub fn replace(&mut self, draft: Option<TempPath>) -> Result<(), Cause> {
        self.close();
        // Opening it undoes a write that was cut off, which must not be undone in the next file.
        if let Err(cause @ (Cause::Foreign | Cause::Held | Cause::Unusable(_))) =
            Self::new(self.path.clone()).read(|_| Ok(()))
        {
            return Err(cause);
        }
        // Windows cannot replace a file that is open.
        let is_there = cfg!(unix) && self.path.exists();
        let _lock = is_there.then(|| Handle::lock(&self.path)).transpose()?;
        remove_if_there(&header::journal_of(&self.path))?;
        match draft {
            Some(draft) => fs::rename(&draft, &self.path)?,
            None => remove_if_there(&self.path)?,
        }
        // Only Unix can open a folder, and needs this to make a new name durable.
        _ = self.path.parent().map(|folder| fs::File::open(folder)?.sync_all());
        *self = Self::new(self.path.clone());
        Ok(())
    }
}
