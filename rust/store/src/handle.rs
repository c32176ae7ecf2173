//! Our own handle on a save's file. It holds the lock, and notices when the file is replaced.
//!
//! On Unix, SQLite's locks end as soon as the process closes any handle on the file, as a game does
//! after it has made a backup. So there SQLite takes none, and the lock belongs to this handle.

use std::fs;
use std::io::{Read, Seek};
use std::path::Path;

use crate::Cause;

/// SQLite's layer over the file system. On Windows its own locks are sound.
pub const VFS: &str = if cfg!(unix) { "unix-none" } else { "win32" };
/// This holds SQLite's counter of changes, the planets with their counts, and each table's root.
const FINGERPRINT_BYTES: u64 = 32 * 1024;

/// Differs once another file has been moved to the path, or copied into this one. Times of change
/// are no part of it: they are coarse, and backup programs set them.
#[derive(PartialEq)]
pub struct Fingerprint {
    inode: [u64; 2],
    length: u64,
    start: Vec<u8>,
}

pub struct Handle(fs::File);

fn inode(metadata: &fs::Metadata) -> [u64; 2] {
    #[cfg(unix)]
    return [std::os::unix::fs::MetadataExt::dev, std::os::unix::fs::MetadataExt::ino]
        .map(|part| part(metadata));
    // Elsewhere an open file cannot be deleted.
    #[cfg(not(unix))]
    [metadata.is_file().into(), 0]
}

/// A lock of the open file description. It also keeps out programs that use SQLite's own locks.
#[cfg(target_os = "linux")]
fn set_lock(file: &fs::File, is_exclusive: Option<bool>) -> Result<(), Cause> {
    use nix::errno::Errno;
    use nix::fcntl::{FcntlArg, fcntl};
    use nix::libc::{F_RDLCK, F_UNLCK, F_WRLCK, flock};
    let kind = is_exclusive.map_or(F_UNLCK, |it| if it { F_WRLCK } else { F_RDLCK });
    let whole = flock { l_type: kind as _, l_whence: 0, l_start: 0, l_len: 0, l_pid: 0 };
    match fcntl(file, FcntlArg::F_OFD_SETLK(&whole)) {
        Ok(_) => Ok(()),
        Err(Errno::EAGAIN | Errno::EACCES) => Err(Cause::Held),
        Err(other) => Err(Cause::Unusable(format!("it cannot be locked: {other}"))),
    }
}

#[cfg(not(target_os = "linux"))]
fn set_lock(file: &fs::File, is_exclusive: Option<bool>) -> Result<(), Cause> {
    let locked = match is_exclusive {
        _ if !cfg!(unix) => Ok(()),
        Some(true) => file.try_lock(),
        Some(false) => file.try_lock_shared(),
        None => return Ok(file.unlock()?),
    };
    locked.map_err(|error| match error {
        fs::TryLockError::WouldBlock => Cause::Held,
        fs::TryLockError::Error(error) => error.into(),
    })
}

impl Handle {
    /// A file that is read-only gets a shared lock.
    pub fn lock(path: &Path) -> Result<Self, Cause> {
        let writable = fs::File::options().read(true).write(true).open(path);
        let is_writable = writable.is_ok();
        let file = writable.or_else(|_| fs::File::open(path))?;
        set_lock(&file, Some(is_writable))?;
        Ok(Self(file))
    }

    /// `None` if nothing is at `path` any more.
    pub fn fingerprint(&self, path: &Path) -> Result<Option<Fingerprint>, Cause> {
        Fingerprint::of(path, || Ok(&self.0))
    }
}

impl Fingerprint {
    /// That of a file that we do not have open, if there is one.
    pub fn at(path: &Path) -> Result<Option<Self>, Cause> {
        Self::of(path, || fs::File::open(path))
    }

    fn of<F: Read + Seek>(
        path: &Path,
        open: impl FnOnce() -> std::io::Result<F>,
    ) -> Result<Option<Self>, Cause> {
        let metadata = match fs::metadata(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            other => other?,
        };
        let (mut file, mut start) = (open()?, Vec::with_capacity(FINGERPRINT_BYTES as usize));
        file.rewind()?;
        file.take(FINGERPRINT_BYTES).read_to_end(&mut start)?;
        Ok(Some(Self { inode: inode(&metadata), length: metadata.len(), start }))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // A child process that is just being started shares the handle, and would keep the lock.
        _ = set_lock(&self.0, None);
    }
}
