//! What the users of one save share with the thread that writes it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use rusqlite::Connection;
use starloom_edits::Edit;
use tempfile::TempPath;

use crate::file::File;
use crate::outbox::Outbox;
use crate::tables::{self, Planet, Values};
use crate::{Cause, SaveError};

/// What has changed is written this often, and what has failed is tried again as often.
const PERIOD: Duration = Duration::from_secs(1);
/// A write lets readers in after this many edits: about a millisecond of work.
const EDITS_AT_ONCE: usize = 128;
/// Readers must wait while a write is committed. One that is larger than this goes to the disk before.
const SPILLED_EDITS: usize = 4096;
const SPILLED_BYTES: usize = 256 << 10;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

type Query = Arc<dyn Fn(&Connection) -> Result<(), Cause> + Send + Sync>;

/// Locks are taken in the order of the fields.
pub struct Shared {
    pub path: PathBuf,
    /// The thread that writes. This is held throughout the closing.
    pub saver: Mutex<Option<JoinHandle<()>>>,
    /// Held throughout a write, while `file` is let go between its parts.
    pub writing: Mutex<()>,
    pub file: Mutex<File>,
    pub outbox: Mutex<Outbox>,
    /// The file's values, so that reading one never waits for a write. One that is too large for
    /// that is `None` here. All of it is `None` until they have been read.
    pub saved_values: Mutex<Option<Values>>,
    /// The last read that failed, until it works.
    failed_read: Mutex<Option<(Cause, Query)>>,
    waiting_readers: AtomicUsize,
    /// Rises when what was read before no longer holds: the file has been replaced, or can be read again.
    edition: AtomicU64,
    pub wake: Condvar,
}

impl Shared {
    /// `real` is `path` without links.
    pub fn new(path: PathBuf, real: PathBuf, outbox: Outbox) -> Self {
        let (saver, writing, saved_values, failed_read, waiting_readers, edition, wake) =
            Default::default();
        let (file, outbox) = (Mutex::new(File::new(real)), Mutex::new(outbox));
        Self {
            path,
            saver,
            writing,
            file,
            outbox,
            saved_values,
            failed_read,
            waiting_readers,
            edition,
            wake,
        }
    }

    pub fn blame(&self, cause: Cause) -> SaveError {
        SaveError { path: self.path.clone(), cause }
    }

    pub fn edition(&self) -> u64 {
        self.edition.load(Ordering::SeqCst)
    }

    pub fn failure(&self) -> Option<SaveError> {
        let of_write = lock(&self.outbox).failure.clone();
        let of_read = || lock(&self.failed_read).as_ref().map(|(cause, _)| cause.clone());
        of_write.or_else(of_read).map(|cause| self.blame(cause))
    }

    pub fn conflict(&self) -> Option<SaveError> {
        let outbox = lock(&self.outbox);
        let mut unsaved = outbox.accounts.values().filter(|account| !account.unsaved.is_empty());
        unsaved.find_map(|account| account.conflict.clone()).map(|cause| self.blame(cause))
    }

    /// The file, ahead of the next part of a write.
    pub fn file_for_reader(&self) -> MutexGuard<'_, File> {
        self.waiting_readers.fetch_add(1, Ordering::SeqCst);
        let file = lock(&self.file);
        self.waiting_readers.fetch_sub(1, Ordering::SeqCst);
        file
    }

    /// A mutex is not fair, so the writer steps aside. It does not do so for ever.
    fn file_for_writer(&self) -> MutexGuard<'_, File> {
        for _ in (0..20).take_while(|_| self.waiting_readers.load(Ordering::SeqCst) > 0) {
            std::thread::sleep(Duration::from_micros(100));
        }
        lock(&self.file)
    }

    /// A query that fails is kept, and tried again.
    pub fn read<T>(
        &self,
        file: &mut File,
        query: impl Fn(&Connection) -> Result<T, Cause> + Send + Sync + 'static,
    ) -> Result<Option<T>, Cause> {
        // Workers may still ask for the cells of a planet that has gone.
        if lock(&self.outbox).is_closed {
            return Ok(None);
        }
        let result = file.read(&query);
        let cause = result.as_ref().err().filter(|cause| !matches!(cause, Cause::OtherPlanet(_)));
        if let Some(cause) = cause {
            let query = move |db: &Connection| match query(db) {
                Ok(_) | Err(Cause::OtherPlanet(_)) => Ok(()),
                Err(cause) => Err(cause),
            };
            *lock(&self.failed_read) = Some((cause.clone(), Arc::new(query)));
        }
        result
    }

    fn retry_failed_read(&self) {
        let mut file = lock(&self.file);
        let query = lock(&self.failed_read).as_ref().map(|(_, query)| Arc::clone(query));
        if query.is_none() && !matches!(lock(&self.outbox).failure, Some(Cause::Damaged(_))) {
            return;
        }
        let outcome = file.try_again(|db| query.as_ref().map_or(Ok(()), |query| query(db)));
        if let Some(query) = query {
            self.edition.fetch_add(outcome.is_ok().into(), Ordering::SeqCst);
            *lock(&self.failed_read) = outcome.err().map(|cause| (cause, query));
        }
    }

    /// Returns the conflict that keeps these edits out, if there is one.
    fn append(
        &self,
        planet: &Planet,
        edits: &[Arc<Edit>],
        present: &[Planet],
    ) -> Result<Option<Cause>, Cause> {
        let found = tables::find(lock(&self.file).for_reading()?, planet, present);
        let mut row = match found {
            Err(conflict @ Cause::OtherPlanet(_)) => return Ok(Some(conflict)),
            row => row?,
        };
        for edits in edits.chunks(EDITS_AT_ONCE) {
            row = Some(tables::append(self.file_for_writer().for_writing()?, planet, row, edits)?);
        }
        Ok(None)
    }

    /// One planet's conflict does not keep the others from being saved.
    pub fn flush(&self) -> Result<(), Cause> {
        let _writing = lock(&self.writing);
        self.retry_failed_read();
        let outbox = lock(&self.outbox);
        let (present, values) = (outbox.present(), outbox.values.clone());
        let due = outbox
            .accounts
            .iter()
            .filter(|(_, it)| it.conflict.is_some() || !it.unsaved.is_empty());
        let due: Vec<_> =
            due.map(|(&id, it)| (id, it.planet.clone(), it.unsaved.clone())).collect();
        drop(outbox);

        let begun = lock(&self.file).begin();
        let changed = begun.and_then(|()| {
            for (name, value) in &values {
                tables::set_value(self.file_for_writer().for_writing()?, name, value.as_deref())?;
            }
            let append = |(_, planet, edits): &(u64, Planet, Vec<Arc<Edit>>)| {
                self.append(planet, edits, &present)
            };
            due.iter().map(append).collect::<Result<Vec<_>, _>>()
        });
        let is_large = due.iter().map(|(.., edits)| edits.len()).sum::<usize>() > SPILLED_EDITS
            || values.values().flatten().map(|it| it.len()).sum::<usize>() > SPILLED_BYTES;
        let changed = changed.and_then(|conflicts| {
            let spilled = is_large.then(|| self.file_for_writer().spill()).transpose()?;
            spilled.map(|file| file.sync_data()).transpose()?;
            Ok(conflicts)
        });
        let mut file = self.file_for_writer();
        let written = file.finish(changed);

        let mut outbox = lock(&self.outbox);
        outbox.failure = written.as_ref().err().cloned();
        for ((id, _, edits), conflict) in due.iter().zip(written?) {
            if let Some(account) = outbox.accounts.get_mut(id) {
                account.unsaved.drain(..if conflict.is_none() { edits.len() } else { 0 });
                account.conflict = conflict;
            }
        }
        outbox.accounts.retain(|_, account| !account.is_closed || !account.unsaved.is_empty());
        outbox.values.retain(|name, value| values.get(name) != Some(value));
        if let Some(saved) = &mut *lock(&self.saved_values) {
            for (name, value) in values {
                match value {
                    Some(value) => _ = saved.insert(name, Some(value)),
                    None => _ = saved.remove(&name),
                }
            }
        }
        Ok(())
    }

    /// See [`File::replace`]. What waits to be written is dropped.
    pub fn replace(&self, draft: Option<TempPath>) -> Result<(), Cause> {
        let _writing = lock(&self.writing);
        let mut file = lock(&self.file);
        file.replace(draft)?;
        lock(&self.outbox).clear();
        *lock(&self.saved_values) = None;
        *lock(&self.failed_read) = None;
        self.edition.fetch_add(1, Ordering::SeqCst);
        Ok(())
    }

    /// Writes all, and lets go of the file. If another thread is doing so, it waits for that.
    pub fn close(&self) -> Result<(), SaveError> {
        let mut saver = lock(&self.saver);
        if std::mem::replace(&mut lock(&self.outbox).is_closed, true) {
            return Ok(());
        }
        self.wake.notify_all();
        saver.take().into_iter().for_each(|saver| _ = saver.join());
        let is_empty = lock(&self.outbox).is_empty();
        let flushed = if is_empty { Ok(()) } else { self.flush() };
        lock(&self.file).close();
        flushed.map_err(|cause| self.blame(cause))?;
        self.conflict().map_or(Ok(()), Err)
    }

    /// Whether it has been closed, with nothing left to write.
    pub fn has_ended(&self) -> bool {
        let is_done = |outbox: MutexGuard<Outbox>| outbox.is_closed && outbox.is_empty();
        self.saver.try_lock().is_ok_and(|_saver| is_done(lock(&self.outbox)))
    }

    /// Whether its file has been deleted or replaced. One that is being used is looked at by its user.
    pub fn is_gone(&self) -> bool {
        self.file.try_lock().is_ok_and(|mut file| file.is_gone())
    }

    pub fn keep_saving(&self) {
        loop {
            let is_idle = |outbox: &mut Outbox| !outbox.is_hurried && !outbox.is_closed;
            let woken = self.wake.wait_timeout_while(lock(&self.outbox), PERIOD, is_idle);
            let (mut outbox, _) = woken.unwrap_or_else(PoisonError::into_inner);
            if outbox.is_closed {
                return;
            }
            outbox.is_hurried = false;
            let is_empty = outbox.is_empty();
            drop(outbox);
            if is_empty {
                let _writing = lock(&self.writing);
                self.retry_failed_read();
            } else {
                // The outbox keeps the failure, for the save's users to report.
                _ = self.flush();
            }
        }
    }
}
