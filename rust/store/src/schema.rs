//! The tables of a save, and the migrations that bring an older format up to the newest.
//!
//! Queries know only the newest format. An older file is read through migrated copies of its
//! tables, which are kept in memory. The file itself is migrated when it is first written.

use std::collections::BTreeSet;

use rusqlite::Connection;

/// The version of the files that are written, and the newest that is read.
pub const FORMAT: u32 = 1 + MIGRATIONS.len() as u32;

/// Released, so it never changes. A new save starts from it, and runs every migration.
const FORMAT_1: &str = "
CREATE TABLE planets (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, node TEXT NOT NULL,
    seed INTEGER NOT NULL, radius REAL NOT NULL, ground INTEGER NOT NULL,
    voxel REAL NOT NULL, edits INTEGER NOT NULL,
    UNIQUE (key, seed, radius, ground)
) STRICT;
CREATE TABLE edits (
    planet INTEGER NOT NULL, number INTEGER NOT NULL, record BLOB NOT NULL,
    PRIMARY KEY (planet, number)
) STRICT, WITHOUT ROWID;
CREATE TABLE cells (
    planet INTEGER NOT NULL, path TEXT NOT NULL, number INTEGER NOT NULL,
    PRIMARY KEY (planet, path, number)
) STRICT, WITHOUT ROWID;
CREATE TABLE game_values (name TEXT PRIMARY KEY, value BLOB NOT NULL) STRICT;
";

/// The step from one format to the next.
struct Migration {
    /// The tables that `sql` changes, which are copied in order to read an older file.
    tables: &'static [&'static str],
    /// It runs on those copies as well as on the file, so it must change no other table.
    sql: &'static str,
}

/// From format 1 to 2, from 2 to 3, and so on. Only add to the end.
const MIGRATIONS: &[Migration] = &[Migration {
    tables: &["planets"],
    sql: "ALTER TABLE planets ADD COLUMN generator INTEGER NOT NULL DEFAULT 1",
}];

/// `format` is from 1 to [`FORMAT`].
fn migrations_from(format: u32) -> &'static [Migration] {
    &MIGRATIONS[format as usize - 1..]
}

fn changed_tables(format: u32) -> BTreeSet<&'static str> {
    migrations_from(format).iter().flat_map(|migration| migration.tables).copied().collect()
}

fn run_migrations(db: &Connection, format: u32) -> rusqlite::Result<()> {
    migrations_from(format).iter().try_for_each(|migration| db.execute_batch(migration.sql))
}

/// Makes the tables of a new save.
pub(crate) fn create(db: &Connection) -> rusqlite::Result<()> {
    db.execute_batch(FORMAT_1)?;
    run_migrations(db, 1)?;
    db.pragma_update(None, "user_version", FORMAT)
}

/// Lets queries read a file of `format` as the newest, without changing it. SQLite finds a
/// temporary table before the file's table of the same name.
pub(crate) fn migrate_in_memory(db: &Connection, format: u32) -> rusqlite::Result<()> {
    for table in changed_tables(format) {
        db.execute_batch(&format!("CREATE TEMP TABLE {table} AS SELECT * FROM main.{table}"))?;
    }
    run_migrations(db, format)
}

/// Drops the copies of [`migrate_in_memory`], and migrates the file itself. Call it within a
/// transaction, whose rollback also brings the copies back.
pub(crate) fn migrate_file(db: &Connection, format: u32) -> rusqlite::Result<()> {
    for table in changed_tables(format) {
        db.execute_batch(&format!("DROP TABLE temp.{table}"))?;
    }
    run_migrations(db, format)?;
    db.pragma_update(None, "user_version", FORMAT)
}
