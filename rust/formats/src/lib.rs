//! Files that other programs share: models as glTF, pictures as PNG, and text.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/triangle.rs")]
//! ```

pub mod gltf;
pub mod json;
pub mod names;
pub mod picture;
pub mod text;

use std::fs::File;
use std::io::Write;
use std::path::Path;

/// Replaces the file at once, so that a failure leaves the old one as it was.
pub fn write_whole(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // The draft lies in the same folder, since a rename cannot cross file systems. It is created as
    // any file is: tempfile's own way would let only its owner read it.
    let folder = path.parent().unwrap_or(path);
    let mut draft =
        tempfile::Builder::new().suffix(".part").make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    // Unlike tempfile's own, this rename takes long paths on Windows, and files that are being read.
    std::fs::rename(draft.into_temp_path(), path)
}
