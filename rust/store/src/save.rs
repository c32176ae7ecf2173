//! An open save, as its users see it.
//!
//! All users of one path share one `Save`. The main thread only ever adds to a list, so an edit
//! never waits for the disk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use rusqlite::Connection;
use starloom_settings::{Limit, OutOfRange};

use crate::outbox::Outbox;
use crate::shared::{Shared, lock};
use crate::{Cause, SaveError, tables};

const NAME: Limit = Limit::new("the name's size in bytes", 1.0, 1024.0);
const VALUE: Limit = Limit::new("the value's size in bytes", 0.0, (1 << 20) as f64);
/// The smallest values, up to this many bytes, are read into memory at once.
const PRELOADED_BYTES: usize = 16 << 20;

/// Lasts while a save has users.
struct Lease {
    shared: Arc<Shared>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        // What is left stays in `KNOWN`, for the next user of the path or for `close_all`.
        _ = self.shared.close();
    }
}

/// The saves that have users, or edits that could not be written.
static KNOWN: Mutex<Vec<(Weak<Lease>, Arc<Shared>)>> = Mutex::new(Vec::new());

/// Writes and closes every save, and joins their threads. Returns why any is incomplete.
pub fn close_all() -> Vec<SaveError> {
    let known = std::mem::take(&mut *lock(&KNOWN));
    let close = |(lease, shared): (Weak<Lease>, Arc<Shared>)| {
        // What its last user could not write gets one more try.
        if lease.strong_count() == 0 {
            _ = shared.close();
            lock(&shared.outbox).is_closed = false;
        }
        shared.close().err()
    };
    known.into_iter().filter_map(close).collect()
}

/// One spelling for each file, though it may not exist yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}

/// Whether two [`resolved`] paths name one file. One that exists has its true letter case.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    a == b || ignores_case && folded(a) == folded(b) && !a.exists() && !b.exists()
}

/// When its last copy is dropped, all is written and the file is let go.
#[derive(Clone)]
pub struct Save(Arc<Lease>);

impl Save {
    /// `path` is absolute. Nothing is read yet, and nothing is created until there is something to write.
    pub fn at(path: &Path) -> Self {
        let (real, mut known) = (resolved(path), lock(&KNOWN));
        known.retain(|(lease, shared)| lease.strong_count() > 0 || !shared.has_ended());
        let mut outbox = Outbox::default();
        if let Some(index) = known.iter().position(|it| is_same_file(&resolved(&it.1.path), &real))
        {
            if let Some(lease) = known[index].0.upgrade().filter(|it| !it.shared.is_gone()) {
                return Self(lease);
            }
            let (_, old) = known.remove(index);
            _ = old.close();
            let is_gone = lock(&old.file).is_gone();
            let mut left = lock(&old.outbox);
            if is_gone {
                // What belonged to that file does not go into the next one. Its users learn why.
                left.failure = Some(Cause::Gone);
            } else {
                outbox = std::mem::take(&mut left);
                (outbox.failure, outbox.is_closed, left.is_closed) = (None, false, true);
            }
        }
        let shared = Arc::new(Shared::new(path.to_owned(), real, outbox));
        let (builder, served) = (std::thread::Builder::new(), Arc::clone(&shared));
        let saver = builder.name("starloom-saver".into()).spawn(move || served.keep_saving());
        if let Err(error) = &saver {
            lock(&shared.outbox).failure = Some(Cause::Unusable(format!("no thread: {error}")));
        }
        *lock(&shared.saver) = saver.ok();
        let lease = Arc::new(Lease { shared: Arc::clone(&shared) });
        known.push((Arc::downgrade(&lease), shared));
        Self(lease)
    }

    pub(crate) fn shared(&self) -> &Arc<Shared> {
        &self.0.shared
    }

    pub(crate) fn read<T>(
        &self,
        query: impl Fn(&Connection) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Result<Option<T>, SaveError> {
        let shared = self.shared();
        shared.read(&mut shared.file_for_reader(), query).map_err(|cause| shared.blame(cause))
    }

    /// Whether the file, if there is one, can be read.
    pub fn check(&self) -> Result<(), SaveError> {
        // A write that is under way shows as much, and need not be waited for.
        let is_writing = self.shared().writing.try_lock().is_err();
        if !is_writing || self.failure().is_some() {
            self.read(|_| Ok(()))?;
        }
        self.load_values()
    }

    fn load_values(&self) -> Result<(), SaveError> {
        let shared = self.shared();
        if lock(&shared.saved_values).is_none() {
            let mut file = shared.file_for_reader();
            let values = shared.read(&mut file, |db| tables::values(db, PRELOADED_BYTES));
            let values = values.map_err(|cause| shared.blame(cause))?;
            *lock(&shared.saved_values) = Some(values.unwrap_or_default());
        }
        Ok(())
    }

    /// Returns once all that came before is durable, but for the edits of a planet in conflict.
    pub fn flush(&self) -> Result<(), SaveError> {
        self.shared().flush().map_err(|cause| self.shared().blame(cause))
    }

    /// Why the last write failed, or why a read still does.
    pub fn failure(&self) -> Option<SaveError> {
        self.shared().failure()
    }

    /// Why some planet's edits are left out.
    pub fn conflict(&self) -> Option<SaveError> {
        self.shared().conflict()
    }

    /// Whether any edit or value still waits to be written.
    pub fn has_unsaved(&self) -> bool {
        !lock(&self.shared().outbox).is_empty()
    }

    /// The latest, whether or not it is written yet. `None` if it was never set, or is erased.
    pub fn value(&self, name: &str) -> Result<Option<Arc<[u8]>>, SaveError> {
        if let Some(waiting) = lock(&self.shared().outbox).values.get(name) {
            return Ok(waiting.clone());
        }
        self.load_values()?;
        let known = lock(&self.shared().saved_values).as_ref().map(|all| all.get(name).cloned());
        let name = name.to_owned();
        match known {
            Some(None) => Ok(None),
            Some(Some(Some(value))) => Ok(Some(value)),
            _ => Ok(self.read(move |db| tables::value(db, &name))?.flatten().map(Arc::from)),
        }
    }

    /// A name has 1 to 1,024 bytes, and a value at most 1 MiB. `None` erases it.
    pub fn set_value(&self, name: &str, value: Option<&[u8]>) -> Result<(), OutOfRange> {
        NAME.check(name.len() as f64)?;
        VALUE.check(value.map_or(0, <[u8]>::len) as f64)?;
        lock(&self.shared().outbox).values.insert(name.to_owned(), value.map(Arc::from));
        Ok(())
    }

    /// Saves, and makes the file at `path` a copy of this one, as [`Self::restore_from`] does there.
    pub fn copy_to(&self, path: &Path) -> Result<(), SaveError> {
        // A save with nothing in it has no file yet. One that is read-only must not be written.
        if self.read(|_| Ok(()))?.is_none() {
            self.flush()?;
        }
        Self::at(path).restore_from(&self.shared().path)
    }

    /// Replaces all of this save, with what waits to be written, by a copy of the one at `path`. Its
    /// planets read it again. After an error nothing has changed.
    pub fn restore_from(&self, path: &Path) -> Result<(), SaveError> {
        let (source, target) = (Self::at(path), self.shared());
        if source.has_unsaved() {
            source.flush()?;
            source.conflict().map_or(Ok(()), Err)?;
        }
        let draft = {
            let _writing = lock(&source.shared().writing);
            lock(&source.shared().file).copy_beside(&resolved(&target.path))
        };
        let draft = draft.map_err(|cause| source.shared().blame(cause))?;
        draft.and_then(|draft| target.replace(Some(draft))).map_err(|cause| target.blame(cause))
    }

    /// Deletes the file, and drops what waits to be written. Its users go on with an empty save.
    pub fn delete(&self) -> Result<(), SaveError> {
        self.shared().replace(None).map_err(|cause| self.shared().blame(cause))
    }

    /// Closes the file until it is next needed.
    pub(crate) fn close_for_now(&self) {
        let _writing = lock(&self.shared().writing);
        lock(&self.shared().file).close();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    use super::*;

    #[test]
    fn opening_it_and_reading_values_do_not_wait_for_a_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("game.save");
        let save = Save::at(&path);
        save.set_value("coins", Some(b"7")).unwrap();
        save.flush().and_then(|()| save.check()).unwrap();
        let _as_in_a_commit = (lock(&save.shared().writing), lock(&save.shared().file));
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let other = Save::at(&path);
            sender.send(other.check().and_then(|()| other.value("coins")))
        });
        let value = receiver.recv_timeout(Duration::from_secs(60)).unwrap();
        assert_eq!(value.unwrap().as_deref(), Some(&b"7"[..]));
    }
}
