//! An open save: what waits to be written, and the thread that writes it.
//!
//! All users of one path share one `Save`. The main thread only ever adds to a list, so an edit
//! never waits for the disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::JoinHandle;
use std::time::Duration;

use rusqlite::Connection;
use starloom_edits::{Archive, Archived, Edit};
use starloom_settings::{Limit, OutOfRange};

use crate::file::File;
use crate::tables::{self, Planet, Stored};
use crate::{Cause, SaveError};

const NAME: Limit = Limit::new("the name's size in bytes", 1.0, 1024.0);
const VALUE: Limit = Limit::new("the value's size in bytes", 0.0, (1 << 20) as f64);
/// What has changed is written this often, and a write that failed is tried again as often.
const PERIOD: Duration = Duration::from_secs(1);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Account {
    planet: Planet,
    unsaved: Vec<Arc<Edit>>,
    /// Its ledger has gone. It stays until its edits are saved, or another ledger takes them.
    is_closed: bool,
    conflict: Option<Cause>,
}

#[derive(Default)]
struct Outbox {
    accounts: BTreeMap<u64, Account>,
    last_id: u64,
    /// `None` erases one.
    values: BTreeMap<String, Option<Arc<[u8]>>>,
    /// Of the last write, or of a read since.
    failure: Option<Cause>,
    is_hurried: bool,
    is_closed: bool,
}

impl Outbox {
    fn is_empty(&self) -> bool {
        self.values.is_empty() && self.accounts.values().all(|account| account.unsaved.is_empty())
    }

    fn present(&self) -> Vec<Planet> {
        let open = self.accounts.values().filter(|account| !account.is_closed);
        open.map(|account| account.planet.clone()).collect()
    }
}

/// Where both are locked, the file is first.
struct Shared {
    path: PathBuf,
    file: Mutex<File>,
    outbox: Mutex<Outbox>,
    wake: Condvar,
}

impl Shared {
    fn blame(&self, cause: Cause) -> SaveError {
        SaveError { path: self.path.clone(), cause }
    }

    fn read<T>(
        &self,
        file: &mut File,
        query: impl FnOnce(&Connection) -> Result<T, Cause>,
    ) -> Result<Option<T>, Cause> {
        // Workers may still ask for the cells of a planet that has gone.
        if lock(&self.outbox).is_closed {
            return Ok(None);
        }
        let result = file.read(query);
        let cause = result.as_ref().err().filter(|cause| !matches!(cause, Cause::OtherPlanet(_)));
        if let Some(cause) = cause {
            lock(&self.outbox).failure = Some(cause.clone());
        }
        result
    }

    fn conflict(&self) -> Option<SaveError> {
        let outbox = lock(&self.outbox);
        let mut unsaved = outbox.accounts.values().filter(|account| !account.unsaved.is_empty());
        unsaved.find_map(|account| account.conflict.clone()).map(|cause| self.blame(cause))
    }

    /// One planet's conflict does not keep the others from being saved.
    fn flush(&self) -> Result<(), Cause> {
        let mut file = lock(&self.file);
        let outbox = lock(&self.outbox);
        let (present, values) = (outbox.present(), outbox.values.clone());
        let due = outbox
            .accounts
            .iter()
            .filter(|(_, it)| it.conflict.is_some() || !it.unsaved.is_empty());
        let due: Vec<_> =
            due.map(|(&id, it)| (id, it.planet.clone(), it.unsaved.clone())).collect();
        drop(outbox);

        let written = file.write(|writer| {
            for (name, value) in &values {
                tables::set_value(writer.for_writing()?, name, value.as_deref())?;
            }
            let append = |(_, planet, edits): &(u64, Planet, Vec<Arc<Edit>>)| {
                let row = match tables::find(writer.for_reading(), planet, &present) {
                    Err(conflict @ Cause::OtherPlanet(_)) => return Ok(Some(conflict)),
                    row => row?,
                };
                if !edits.is_empty() {
                    tables::append(writer.for_writing()?, planet, row, edits)?;
                }
                Ok(None)
            };
            due.iter().map(append).collect::<Result<Vec<_>, _>>()
        });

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
        Ok(())
    }

    fn keep_saving(&self) {
        loop {
            let is_idle = |outbox: &mut Outbox| !outbox.is_hurried && !outbox.is_closed;
            let woken = self.wake.wait_timeout_while(lock(&self.outbox), PERIOD, is_idle);
            let (mut outbox, _) = woken.unwrap_or_else(PoisonError::into_inner);
            if outbox.is_closed {
                return;
            }
            outbox.is_hurried = false;
            if !outbox.is_empty() {
                drop(outbox);
                // The outbox keeps the failure, for the save's users to report.
                _ = self.flush();
            }
        }
    }
}

/// Lasts while a save has users.
struct Lease {
    shared: Arc<Shared>,
    saver: Mutex<Option<JoinHandle<()>>>,
}

impl Lease {
    fn close(&self) -> Result<(), SaveError> {
        let shared = &self.shared;
        if std::mem::replace(&mut lock(&shared.outbox).is_closed, true) {
            return Ok(());
        }
        shared.wake.notify_all();
        lock(&self.saver).take().into_iter().for_each(|saver| _ = saver.join());
        let is_empty = lock(&shared.outbox).is_empty();
        let flushed = if is_empty { Ok(()) } else { shared.flush() };
        lock(&shared.file).close();
        flushed.map_err(|cause| shared.blame(cause))?;
        shared.conflict().map_or(Ok(()), Err)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // What is left stays in `KNOWN`, for the next user of the path or for `close_all`.
        _ = self.close();
    }
}

/// The saves that have users, or edits that could not be written.
static KNOWN: Mutex<Vec<(Weak<Lease>, Arc<Shared>)>> = Mutex::new(Vec::new());

/// Writes and closes every save, and joins their threads. Returns why any is incomplete.
pub fn close_all() -> Vec<SaveError> {
    let known = std::mem::take(&mut *lock(&KNOWN));
    let close = |(lease, shared): (Weak<Lease>, Arc<Shared>)| {
        let reopen = || {
            lock(&shared.outbox).is_closed = false;
            Arc::new(Lease { shared, saver: Mutex::new(None) })
        };
        lease.upgrade().unwrap_or_else(reopen).close().err()
    };
    known.into_iter().filter_map(close).collect()
}

/// One spelling for each file, though it may not exist yet.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}

/// When its last copy is dropped, all is written and the file is let go.
#[derive(Clone)]
pub struct Save(Arc<Lease>);

impl Save {
    /// `path` is absolute. Nothing is read yet, and nothing is created until there is something to write.
    pub fn at(path: &Path) -> Self {
        let (real, mut known) = (resolved(path), lock(&KNOWN));
        known
            .retain(|(lease, shared)| lease.strong_count() > 0 || !lock(&shared.outbox).is_empty());
        let mut outbox = Outbox::default();
        if let Some(index) = known.iter().position(|(_, shared)| resolved(&shared.path) == real) {
            let lease = known[index].0.upgrade();
            if let Some(lease) = lease.clone().filter(|it| !lock(&it.shared.file).is_gone()) {
                return Self(lease);
            }
            // What belonged to a file that was deleted does not go into the next one.
            let (_, old) = known.remove(index);
            lease.into_iter().for_each(|lease| _ = lease.close());
            if !lock(&old.file).is_gone() {
                outbox = Outbox {
                    failure: None,
                    is_closed: false,
                    ..std::mem::take(&mut *lock(&old.outbox))
                };
            }
        }
        let shared = Arc::new(Shared {
            path: path.to_owned(),
            file: Mutex::new(File::new(path.to_owned())),
            outbox: Mutex::new(outbox),
            wake: Condvar::new(),
        });
        let (builder, served) = (std::thread::Builder::new(), Arc::clone(&shared));
        let saver = builder.name("starloom-saver".into()).spawn(move || served.keep_saving());
        if let Err(error) = &saver {
            lock(&shared.outbox).failure = Some(Cause::Unusable(format!("no thread: {error}")));
        }
        let lease = Arc::new(Lease { shared: Arc::clone(&shared), saver: Mutex::new(saver.ok()) });
        known.push((Arc::downgrade(&lease), shared));
        Self(lease)
    }

    fn shared(&self) -> &Shared {
        &self.0.shared
    }

    fn read<T>(
        &self,
        query: impl FnOnce(&Connection) -> Result<T, Cause>,
    ) -> Result<Option<T>, SaveError> {
        let shared = self.shared();
        shared.read(&mut lock(&shared.file), query).map_err(|cause| shared.blame(cause))
    }

    /// Whether the file, if there is one, can be read.
    pub fn check(&self) -> Result<(), SaveError> {
        self.read(|_| Ok(())).map(drop)
    }

    /// Returns once all that came before is durable, but for the edits of a planet in conflict.
    pub fn flush(&self) -> Result<(), SaveError> {
        self.shared().flush().map_err(|cause| self.shared().blame(cause))
    }

    /// Why the last write failed, or a read since.
    pub fn failure(&self) -> Option<SaveError> {
        lock(&self.shared().outbox).failure.clone().map(|cause| self.shared().blame(cause))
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
        Ok(self.read(|db| tables::value(db, name))?.flatten().map(Arc::from))
    }

    /// A name has 1 to 1,024 bytes, and a value at most 1 MiB. `None` erases it.
    pub fn set_value(&self, name: &str, value: Option<&[u8]>) -> Result<(), OutOfRange> {
        NAME.check(name.len() as f64)?;
        VALUE.check(value.map_or(0, <[u8]>::len) as f64)?;
        lock(&self.shared().outbox).values.insert(name.to_owned(), value.map(Arc::from));
        Ok(())
    }

    /// Returns what is stored of the planet, and what other ledgers of it have not saved yet.
    pub(crate) fn enrol(
        self,
        planet: Planet,
    ) -> (Membership, Result<Option<Stored>, Cause>, Vec<Arc<Edit>>) {
        let shared = self.shared();
        let mut file = lock(&shared.file);
        let present = lock(&shared.outbox).present();
        let row =
            shared.read(&mut file, |db| tables::find(db, &planet, &present)).map(Option::flatten);
        let mut outbox = lock(&shared.outbox);
        let is_left = |_: &u64, old: &mut Account| old.is_closed && old.planet.is(&planet);
        let left = outbox.accounts.extract_if(.., is_left);
        let unsaved: Vec<_> = left.flat_map(|(_, account)| account.unsaved).collect();
        let conflict = row.as_ref().err().filter(|it| matches!(it, Cause::OtherPlanet(_))).cloned();
        let twins = outbox.accounts.values().filter(|other| other.planet.is(&planet));
        let waiting =
            unsaved.iter().chain(twins.flat_map(|other| &other.unsaved)).cloned().collect();
        outbox.last_id += 1;
        let id = outbox.last_id;
        outbox.accounts.insert(id, Account { planet, unsaved, is_closed: false, conflict });
        drop((outbox, file));
        (Membership { save: self, id }, row, waiting)
    }
}

/// One planet's place in a save.
pub(crate) struct Membership {
    pub save: Save,
    id: u64,
}

impl Membership {
    fn with<T: Default>(&self, work: impl FnOnce(&mut Account) -> T) -> T {
        lock(&self.save.shared().outbox).accounts.get_mut(&self.id).map(work).unwrap_or_default()
    }

    pub fn add(&self, edits: &[Arc<Edit>]) {
        self.with(|account| account.unsaved.extend_from_slice(edits));
    }

    pub fn unsaved(&self) -> usize {
        self.with(|account| account.unsaved.len())
    }

    /// Waits for a write that is under way, so that no edit is both saved and taken.
    pub fn take_unsaved(&self) -> Vec<Arc<Edit>> {
        let _file = lock(&self.save.shared().file);
        self.with(|account| std::mem::take(&mut account.unsaved))
    }

    pub fn failure(&self) -> Option<SaveError> {
        let conflict = self.with(|account| account.conflict.clone());
        conflict.map(|cause| self.save.shared().blame(cause)).or_else(|| self.save.failure())
    }

    pub fn archive(&self, row: Stored) -> Box<dyn Archive> {
        Box::new(Cells { shared: Arc::clone(&self.save.0.shared), row })
    }

    pub fn all_edits(&self, row: &Stored) -> Result<Vec<Arc<Edit>>, SaveError> {
        self.save.read(|db| tables::all_edits(db, row)).map(Option::unwrap_or_default)
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.with(|account| account.is_closed = true);
        lock(&self.save.shared().outbox).is_hurried = true;
        self.save.shared().wake.notify_all();
    }
}

struct Cells {
    shared: Arc<Shared>,
    row: Stored,
}

impl Archive for Cells {
    /// A cell that cannot be read is empty, and the save's users learn why.
    fn read(&self, path: &str) -> Archived {
        let cell = |db: &Connection| tables::cell(db, &self.row, path);
        self.shared.read(&mut lock(&self.shared.file), cell).ok().flatten().unwrap_or_default()
    }
}
