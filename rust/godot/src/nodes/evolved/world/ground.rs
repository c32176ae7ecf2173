//! An evolved world's ground, made once on whichever thread first needs it.

use std::sync::{Arc, OnceLock};

use starloom_evolve::{Ground, Shape};
use starloom_gravity::polyhedron::MeshError;

use super::super::shape::Specimen;

#[derive(Clone)]
pub enum Source {
    Shape(Arc<Specimen>),
    Seed(i64),
}

pub struct LazyGround {
    source: Source,
    ground: OnceLock<Result<Ground, MeshError>>,
}

impl LazyGround {
    pub fn new(source: Source) -> Arc<Self> {
        Arc::new(Self { source, ground: OnceLock::new() })
    }

    pub fn is_of(&self, source: &Source) -> bool {
        match (&self.source, source) {
            (Source::Shape(a), Source::Shape(b)) => Arc::ptr_eq(a, b),
            (Source::Seed(a), Source::Seed(b)) => a == b,
            _ => false,
        }
    }

    /// Makes it, or waits for the thread that does.
    pub fn ground(&self) -> &Result<Ground, MeshError> {
        self.ground.get_or_init(|| match &self.source {
            Source::Shape(specimen) => Ground::new(&specimen.shape),
            Source::Seed(seed) => Ground::new(&Shape::from_seed(*seed)),
        })
    }

    /// Without waiting.
    pub fn made(&self) -> Option<&Result<Ground, MeshError>> {
        self.ground.get()
    }
}
