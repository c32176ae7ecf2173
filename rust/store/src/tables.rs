//! The tables of format 1, and every query on them.

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, Row, params};
use starloom_edits::cell::Filing;
use starloom_edits::{Archived, Edit, Identity, bytes};

use crate::Cause;

pub(crate) const SCHEMA: &str = "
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

/// Who a planet is to a save.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Planet {
    pub key: String,
    pub node: String,
    pub identity: Identity,
    pub voxel_m: f64,
}

impl Planet {
    pub fn is(&self, other: &Self) -> bool {
        self.key == other.key && self.identity == other.identity
    }
}

/// A planet as it is stored. Its edits stay filed by the voxel size that it first had.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub id: i64,
    pub planet: Planet,
    pub edits: i64,
}

fn stored(row: &Row) -> rusqlite::Result<Stored> {
    let ground = row.get::<_, i64>(5)? as u64;
    let identity = Identity { seed: row.get(3)?, radius_m: row.get(4)?, ground };
    let planet = Planet { key: row.get(1)?, node: row.get(2)?, identity, voxel_m: row.get(6)? };
    Ok(Stored { id: row.get(0)?, planet, edits: row.get(7)? })
}

/// Its row, if it has one. Another's row under its key and name is a conflict, unless that is one
/// of `present`: otherwise, this is that planet with changed settings.
pub(crate) fn find(
    db: &Connection,
    planet: &Planet,
    present: &[Planet],
) -> Result<Option<Stored>, Cause> {
    let mut query = db.prepare_cached(
        "SELECT id, key, node, seed, radius, ground, voxel, edits FROM planets WHERE key = ?",
    )?;
    let rows = query.query_map([&planet.key], stored)?.collect::<Result<Vec<_>, _>>()?;
    if let Some(own) = rows.iter().find(|row| row.planet.is(planet)) {
        let is_sound =
            (1e-4..=1e5).contains(&own.planet.voxel_m) && (0..1 << 48).contains(&own.edits);
        return is_sound.then(|| Some(own.clone())).ok_or_else(|| {
            Cause::Damaged("a planet has an impossible voxel size or count".into())
        });
    }
    let is_rival = |row: &&Stored| {
        row.planet.node == planet.node && !present.iter().any(|other| other.is(&row.planet))
    };
    let rival = rows.iter().find(is_rival);
    let difference = rival.and_then(|row| row.planet.identity.difference(&planet.identity));
    difference.map_or(Ok(None), |difference| Err(Cause::OtherPlanet(difference)))
}

/// `row` is what [`find`] gave.
pub(crate) fn append(
    db: &Connection,
    planet: &Planet,
    row: Option<Stored>,
    edits: &[Arc<Edit>],
) -> Result<(), Cause> {
    let Identity { seed, radius_m, ground } = planet.identity;
    let row = match row {
        Some(row) => row,
        None => {
            db.execute(
                "INSERT INTO planets VALUES (NULL, ?, ?, ?, ?, ?, ?, 0)",
                params![planet.key, planet.node, seed, radius_m, ground as i64, planet.voxel_m],
            )?;
            Stored { id: db.last_insert_rowid(), planet: planet.clone(), edits: 0 }
        }
    };
    let filing = Filing::new(radius_m, row.planet.voxel_m);
    let mut add_edit = db.prepare_cached("INSERT INTO edits VALUES (?, ?, ?)")?;
    let mut add_cell = db.prepare_cached("INSERT INTO cells VALUES (?, ?, ?)")?;
    for (number, edit) in (row.edits..).zip(edits) {
        add_edit.execute(params![row.id, number, bytes::record(edit)])?;
        for cell in filing.cells(edit) {
            add_cell.execute(params![row.id, filing.path(cell), number])?;
        }
    }
    db.prepare_cached("UPDATE planets SET edits = ?, node = ? WHERE id = ?")?.execute(params![
        row.edits + edits.len() as i64,
        planet.node,
        row.id
    ])?;
    Ok(())
}

fn numbered_edits(
    db: &Connection,
    row: &Stored,
    sql: &str,
    values: impl rusqlite::Params,
) -> Result<Vec<(u64, Edit)>, Cause> {
    let mut query = db.prepare_cached(sql)?;
    let records =
        query.query_map(values, |at| Ok((at.get::<_, i64>(0)?, at.get::<_, Vec<u8>>(1)?)))?;
    let decode = |record: rusqlite::Result<(i64, Vec<u8>)>| {
        let (number, record) = record?;
        let edit = bytes::from_record(&record, row.planet.identity.radius_m)
            .map_err(|cause| Cause::Damaged(format!("edit {number}: {cause}")))?;
        Ok((number as u64, edit))
    };
    records.map(decode).collect()
}

/// Of the edits that `row` counts, those in one cell.
pub(crate) fn cell(db: &Connection, row: &Stored, path: &str) -> Result<Archived, Cause> {
    let edits = numbered_edits(
        db,
        row,
        "SELECT number, record FROM cells LEFT JOIN edits USING (planet, number)
         WHERE planet = ? AND path = ? AND number >= 0 AND number < ?",
        params![row.id, path, row.edits],
    )?;
    let mut below = db.prepare_cached(
        "SELECT 1 FROM cells WHERE planet = ? AND path >= ? AND path < ? LIMIT 1",
    )?;
    let mut children = 0;
    for octant in 0..8 {
        let [from, to] = [octant, octant + 1].map(|digit| format!("{path}{digit}"));
        children |= u8::from(below.exists(params![row.id, from, to])?) << octant;
    }
    Ok(Archived { edits, children })
}

/// All the edits that `row` counts, in order.
pub(crate) fn all_edits(db: &Connection, row: &Stored) -> Result<Vec<Arc<Edit>>, Cause> {
    let sql = "SELECT number, record FROM edits WHERE planet = ? AND number < ? ORDER BY number";
    let edits = numbered_edits(db, row, sql, params![row.id, row.edits])?;
    if edits.len() as i64 != row.edits {
        return Err(Cause::Damaged(format!("it has {} of {} edits", edits.len(), row.edits)));
    }
    Ok(edits.into_iter().map(|(_, edit)| Arc::new(edit)).collect())
}

pub(crate) fn value(db: &Connection, name: &str) -> Result<Option<Vec<u8>>, Cause> {
    let mut query = db.prepare_cached("SELECT value FROM game_values WHERE name = ?")?;
    Ok(query.query_row([name], |row| row.get(0)).optional()?)
}

/// `None` erases it.
pub(crate) fn set_value(db: &Connection, name: &str, value: Option<&[u8]>) -> Result<(), Cause> {
    match value {
        Some(value) => db
            .prepare_cached("INSERT OR REPLACE INTO game_values VALUES (?, ?)")?
            .execute(params![name, value])?,
        None => db.execute("DELETE FROM game_values WHERE name = ?", [name])?,
    };
    Ok(())
}
