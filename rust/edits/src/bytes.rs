//! Edits as bytes, for resources, saves and the network. docs/save-format.md describes them.

use std::sync::Arc;

use glam::{DVec3, Quat, UVec3, Vec3};

use crate::{Action, Brush, Edit, EditError, Shape, Stamp};

const MAGIC: [u8; 4] = *b"SLED";
/// The version that [`encode`] writes, and the newest that [`decode`] reads.
pub const FORMAT: u8 = 1;
/// Longer input is refused unread.
pub const MAX_BYTES: usize = 256 << 20;

/// The generator that edits were made on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Identity {
    pub seed: i64,
    pub radius_m: f64,
    /// A hash of the ground itself, so settings that only colour it leave this alone.
    pub ground: u64,
}

impl Identity {
    /// How edits made on `self` do not fit `planet`, as the end of a sentence.
    pub fn difference(&self, planet: &Self) -> Option<String> {
        if self.seed != planet.seed {
            Some(format!("seed {}, but this planet's is {}", self.seed, planet.seed))
        } else if self.radius_m != planet.radius_m {
            Some(format!("radius {} m, but this planet's is {} m", self.radius_m, planet.radius_m))
        } else {
            (self.ground != planet.ground)
                .then(|| "other terrain settings than this planet's".to_owned())
        }
    }
}

/// Why bytes were refused as edits.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BytesError {
    #[error("the bytes are not Starloom edits")]
    Foreign,
    #[error("the edits have format {0}, but this version of Starloom reads up to {FORMAT}")]
    Newer(u8),
    #[error("there are {0} bytes of edits, but the most allowed is {MAX_BYTES}")]
    TooLong(usize),
    #[error("the edits are cut short or damaged")]
    Damaged,
    #[error("an edit is invalid: {0}")]
    Invalid(#[from] EditError),
}

/// One edit, with no header and no checksum. [`from_record`] reads it.
pub fn record(edit: &Edit) -> Vec<u8> {
    edit.record()
}

/// One [`record`], for a planet of this radius.
pub fn from_record(bytes: &[u8], radius_m: f64) -> Result<Edit, BytesError> {
    let mut reader = Reader(bytes);
    let edit = reader.edit(radius_m)?;
    reader.0.is_empty().then_some(edit).ok_or(BytesError::Damaged)
}

/// A header, a [`record`] for each edit, and a CRC-32. [`decode`] reads it.
pub fn encode(identity: &Identity, edits: &[Arc<Edit>]) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &[FORMAT]].concat();
    bytes.extend(identity.seed.to_le_bytes());
    bytes.extend(identity.radius_m.to_le_bytes());
    bytes.extend(identity.ground.to_le_bytes());
    edits.iter().for_each(|edit| bytes.extend(record(edit)));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// All of them, or none. It trusts nothing, and allocates only in proportion to its input.
pub fn decode(bytes: &[u8]) -> Result<(Identity, Vec<Arc<Edit>>), BytesError> {
    if bytes.len() > MAX_BYTES {
        return Err(BytesError::TooLong(bytes.len()));
    }
    match bytes.strip_prefix(&MAGIC).ok_or(BytesError::Foreign)?.first() {
        Some(&FORMAT) => {}
        Some(&newer) if newer > FORMAT => return Err(BytesError::Newer(newer)),
        _ => return Err(BytesError::Damaged),
    }
    let (body, sum) = bytes.split_last_chunk().ok_or(BytesError::Damaged)?;
    if crc32fast::hash(body) != u32::from_le_bytes(*sum) {
        return Err(BytesError::Damaged);
    }
    let mut reader = Reader(body);
    reader.take::<5>()?;
    let identity = Identity {
        seed: i64::from_le_bytes(reader.take()?),
        radius_m: f64::from_le_bytes(reader.take()?),
        ground: u64::from_le_bytes(reader.take()?),
    };
    if !identity.radius_m.is_finite() {
        return Err(BytesError::Damaged);
    }
    let mut edits = Vec::new();
    while !reader.0.is_empty() {
        edits.push(Arc::new(reader.edit(identity.radius_m)?));
    }
    Ok((identity, edits))
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], BytesError> {
        let (taken, rest) = self.0.split_first_chunk().ok_or(BytesError::Damaged)?;
        self.0 = rest;
        Ok(*taken)
    }

    fn single(&mut self) -> Result<f32, BytesError> {
        self.take().map(f32::from_le_bytes)
    }

    fn double(&mut self) -> Result<f64, BytesError> {
        self.take().map(f64::from_le_bytes)
    }

    fn point(&mut self) -> Result<DVec3, BytesError> {
        Ok(DVec3::new(self.double()?, self.double()?, self.double()?))
    }

    fn stamp(&mut self) -> Result<Stamp, BytesError> {
        let (origin, spacing_m) = (self.point()?, self.double()?);
        let size = UVec3::from_array(self.take()?.map(u32::from));
        let values = self.0.split_off(..size.element_product() as usize);
        let values = values.ok_or(BytesError::Damaged)?.iter().map(|&byte| byte as i8).collect();
        Ok(Stamp::new(origin, spacing_m, size, values)?)
    }

    fn edit(&mut self, radius_m: f64) -> Result<Edit, BytesError> {
        let [action, shape] = self.take()?;
        let centre = self.point()?;
        let shape = match shape {
            0 => Shape::Sphere { radius_m: self.single()? },
            1 => Shape::Box {
                half_m: Vec3::new(self.single()?, self.single()?, self.single()?),
                rotation: Quat::from_xyzw(
                    self.single()?,
                    self.single()?,
                    self.single()?,
                    self.single()?,
                ),
            },
            _ => return Err(EditError::Malformed("its shape is unknown").into()),
        };
        let action = match action {
            0 => Action::Dig,
            1 => Action::Fill,
            2 => Action::Paint(self.take()?),
            3 => Action::Smooth(Arc::new(self.stamp()?)),
            4 => Action::Fell,
            _ => return Err(EditError::Malformed("its action is unknown").into()),
        };
        let edit = Edit::new(Brush::new(centre, shape)?, action);
        edit.check_on(radius_m)?;
        Ok(edit)
    }
}
