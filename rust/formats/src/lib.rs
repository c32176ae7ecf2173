//! Files that other programs share: models as glTF, pictures as PNG, and text.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/triangle.rs")]
//! ```

pub mod gltf;
pub mod picture;
pub mod text;

use std::io::Write;
use std::path::Path;

/// Replaces the file at once, so that a failure leaves the old one as it was.
pub fn write_whole(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let draft = path.with_added_extension("part");
    let write = || {
        let mut file = std::fs::File::create(&draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        std::fs::rename(&draft, path)
    };
    write().inspect_err(|_| _ = std::fs::remove_file(&draft))
}
