//! Why a save could not be read or written.

use std::io::ErrorKind;
use std::path::PathBuf;

use rusqlite::{ErrorCode, ffi};
use starloom_space::Generator;

use crate::schema::FORMAT;

/// What went wrong, and with which file. Its message is fit to show to a user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the save \"{}\" {cause}", path.display())]
pub struct SaveError {
    pub path: PathBuf,
    pub cause: Cause,
}

/// Each continues the sentence "The save ...".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("cannot be written: the disk is full, or takes no more")]
    Full,
    #[error("cannot be used: it or its folder is read-only, or permission is denied")]
    ReadOnly,
    /// With the file's length in bytes.
    #[error("is truncated: it has {0} bytes, and some are missing from its end")]
    Truncated(u64),
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is not a Starloom save")]
    Foreign,
    /// With the file's format. If that is at most [`FORMAT`], what is newer is a planet's generator.
    #[error("{}", describe_newer(*.0))]
    Newer(u32),
    #[error("is held by another process")]
    Held,
    #[error("was deleted or replaced while it was open")]
    Gone,
    /// With the [difference](starloom_edits::Identity::difference) between the two.
    #[error(
        "has edits for this planet that were made on {0}. Restore those settings, use another \
         file, or give the planet a save_key of its own. If only its terrain has changed, \
         keep_edits keeps them"
    )]
    OtherPlanet(String),
    #[error("cannot be used: {0}")]
    Unusable(String),
}

impl Cause {
    /// That of a save that is to be restored, and does not exist.
    pub fn missing() -> Self {
        Self::Unusable("it does not exist".into())
    }
}

fn describe_newer(format: u32) -> String {
    if format > FORMAT {
        format!("has the newer format {format}, but this version of Starloom reads up to {FORMAT}")
    } else {
        let newest = Generator::NEWEST.number();
        format!(
            "has a planet of a newer generator version, but this version of Starloom knows up to \
             {newest}"
        )
    }
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Self {
        // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION
        if cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33)) {
            return Self::Held;
        }
        match error.kind() {
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Self::ReadOnly,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Self::Full
            }
            ErrorKind::IsADirectory => Self::Unusable("it is a folder".into()),
            ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
                Self::Unusable("a file is where its folder should be".into())
            }
            _ => Self::Unusable(error.to_string()),
        }
    }
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        let Some(failure) = error.sqlite_error() else { return Self::Damaged(error.to_string()) };
        match (failure.code, failure.extended_code) {
            (_, ffi::SQLITE_READONLY_DBMOVED) => Self::Gone,
            (ErrorCode::DiskFull, _) | (_, ffi::SQLITE_IOERR_WRITE) => Self::Full,
            (ErrorCode::ReadOnly | ErrorCode::PermissionDenied | ErrorCode::CannotOpen, _) => {
                Self::ReadOnly
            }
            (ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked, _) => Self::Held,
            (ErrorCode::NotADatabase, _) => Self::Foreign,
            (
                ErrorCode::DatabaseCorrupt | ErrorCode::ConstraintViolation | ErrorCode::Unknown,
                _,
            ) => Self::Damaged(error.to_string()),
            _ => Self::Unusable(error.to_string()),
        }
    }
}
