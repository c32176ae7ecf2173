//! Every query on a save. They know only the newest format.

use std::collections::BTreeMap;
use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension, Row, params};
use starloom_edits::cell::Filing;
use starloom_edits::{Archived, Edit, Identity, bytes};
use starloom_space::Generator;

use crate::Cause;

/// A game's values, by their names.
pub(crate) type Values = BTreeMap<String, Option<Arc<[u8]>>>;

/// Who a planet is to a save.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Planet {
    pub key: String,
    pub node: String,
    pub identity: Identity,
    pub voxel_m: f64,
    pub generator: Generator,
    /// Its edits fit any ground of its seed and radius, if it has a key or a name.
    pub keeps_edits: bool,
}

impl Planet {
    /// Edits fit the same ground, whichever generator made it.
    pub fn is(&self, other: &Self) -> bool {
        // On other ground, only a key or a name says that it is the same planet.
        let is_known = !self.key.is_empty() || !self.node.is_empty() && self.node == other.node;
        let takes_any_ground = is_known && (self.keeps_edits || other.keeps_edits);
        let ground = if takes_any_ground { other } else { self }.identity.ground;
        self.key == other.key && Identity { ground, ..self.identity } == other.identity
    }

    /// What this one has and `planet` lacks, to continue "edits that were made on ...".
    fn difference(&self, planet: &Self) -> Option<String> {
        let difference = self.identity.difference(&planet.identity)?;
        let is_only_ground =
            Identity { ground: planet.identity.ground, ..self.identity } == planet.identity;
        let [saved, present] = [self, planet].map(|it| it.generator.number());
        Some(if is_only_ground && saved != present {
            format!("other terrain, with generator version {saved}, but this planet's is {present}")
        } else {
            difference
        })
    }
}

/// A planet as it is stored. Its edits stay filed by the voxel size that it first had.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub id: i64,
    pub planet: Planet,
    pub edits: i64,
}

fn stored(row: &Row) -> Result<Stored, Cause> {
    let generator =
        Generator::from_number(row.get(8)?).map_err(|cause| Cause::Damaged(cause.to_string()))?;
    let ground = row.get::<_, i64>(5)? as u64;
    let identity = Identity { seed: row.get(3)?, radius_m: row.get(4)?, ground };
    let (key, node, voxel_m) = (row.get(1)?, row.get(2)?, row.get(6)?);
    let planet = Planet { key, node, identity, voxel_m, generator, keeps_edits: false };
    Ok(Stored { id: row.get(0)?, planet, edits: row.get(7)? })
}

/// Whether any planet was saved with a generator that only a later Starloom has.
pub(crate) fn has_newer_generator(db: &Connection) -> Result<bool, Cause> {
    let mut query = db.prepare("SELECT 1 FROM planets WHERE generator > ?")?;
    Ok(query.exists([Generator::NEWEST.number()])?)
}

/// Its row, if it has one. Another's row under its key and name is a conflict, unless that is one
/// of `present`: otherwise, this is that planet with changed settings. With no key and no name, nothing
/// says that they are the same planet.
pub(crate) fn find(
    db: &Connection,
    planet: &Planet,
    present: &[Planet],
) -> Result<Option<Stored>, Cause> {
    let mut query = db.prepare_cached(
        "SELECT id, key, node, seed, radius, ground, voxel, edits, generator FROM planets WHERE key = ?",
    )?;
    let rows = query.query_and_then([&planet.key], stored)?.collect::<Result<Vec<_>, _>>()?;
    let likeness = |row: &&Stored| {
        (row.planet.identity == planet.identity, row.planet.node == planet.node, row.id)
    };
    if let Some(own) = rows.iter().filter(|row| row.planet.is(planet)).max_by_key(likeness) {
        let is_sound =
            (1e-4..=1e5).contains(&own.planet.voxel_m) && (0..1 << 48).contains(&own.edits);
        return is_sound.then(|| Some(own.clone())).ok_or_else(|| {
            Cause::Damaged("a planet has an impossible voxel size or count".into())
        });
    }
    let is_rival = |row: &&Stored| {
        let is_named = !(planet.key.is_empty() && planet.node.is_empty());
        is_named
            && row.planet.node == planet.node
            && !present.iter().any(|other| other.is(&row.planet))
    };
    let rival = rows.iter().find(is_rival);
    let difference = rival.and_then(|row| row.planet.difference(planet));
    difference.map_or(Ok(None), |difference| Err(Cause::OtherPlanet(difference)))
}

/// `row` is what [`find`] gave. Returns it as it is afterwards.
pub(crate) fn append(
    db: &Connection,
    planet: &Planet,
    row: Option<Stored>,
    edits: &[Arc<Edit>],
) -> Result<Stored, Cause> {
    let Identity { seed, radius_m, ground } = planet.identity;
    let row = match row {
        Some(row) => row,
        None => {
            db.execute(
                "INSERT INTO planets (key, node, seed, radius, ground, voxel, edits)
                 VALUES (?, ?, ?, ?, ?, ?, 0)",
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
    let count = row.edits + edits.len() as i64;
    db.prepare_cached(
        "UPDATE planets SET edits = ?, node = ?, generator = ?, ground = ? WHERE id = ?",
    )?
    .execute(params![count, planet.node, planet.generator.number(), ground as i64, row.id])?;
    Ok(Stored { edits: count, ..row })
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

/// Every name. The smallest come with their values, as far as those fit in `most_bytes`.
pub(crate) fn values(db: &Connection, most_bytes: usize) -> Result<Values, Cause> {
    let mut query =
        db.prepare("SELECT name, length(value) AS size FROM game_values ORDER BY size")?;
    let mut total = 0;
    let load = |row: &Row| {
        let name: String = row.get(0)?;
        total += row.get::<_, i64>(1)? as usize;
        let value = if total <= most_bytes { value(db, &name)? } else { None };
        Ok((name, value.map(Arc::from)))
    };
    query.query_and_then([], load)?.collect()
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
