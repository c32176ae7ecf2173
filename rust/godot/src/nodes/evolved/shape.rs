//! A shape as a resource.

use std::sync::{Arc, OnceLock};

use glam::{Vec3, Vec3A};
use godot::classes::file_access::ModeFlags;
use godot::classes::{ArrayMesh, FileAccess};
use godot::global::Error;
use godot::prelude::*;
use starloom_evolve::fitness::REPORTED_SIDE;
use starloom_evolve::{Bump, Report, Shape, Survey};
use starloom_formats::gltf::Form;
use starloom_gravity::polyhedron::MeshError;
use starloom_settings::Limit;
use starloom_space::Seed;

use super::meshes;
use crate::values::convert::{narrow, pack_vectors};
use crate::values::{Call, Coordinates};

const RESOLUTION: Limit = Limit::new("resolution", 3.0, 512.0);
const MUTATIONS: Limit = Limit::new("mutations", 0.0, 10_000.0);
const WIDTH: Limit = Limit::new("width", 0.01, 10.0);

/// A shape with its exact figures, which are worked out once, on whichever thread first needs them.
pub struct Specimen {
    pub shape: Shape,
    survey: OnceLock<Result<Survey, MeshError>>,
}

impl Specimen {
    pub fn new(shape: Shape) -> Arc<Self> {
        Arc::new(Self { shape, survey: OnceLock::new() })
    }

    pub fn survey(&self) -> Result<&Survey, &MeshError> {
        self.survey.get_or_init(|| self.shape.survey()).as_ref()
    }
}

/// A closed, smooth surface of any form, for an [EvolvedWorld]: a bicubic B-spline with the volume of a
/// sphere of radius 1, about its centre of mass.
///
/// A new one is a sphere. Get others from [method create_random] or a [ShapeEvolver]. The first call for
/// any of its exact figures takes about 0.2 s, unless an evolver has made them already.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct SplineShape {
    /// Row by row from the pole at +y, each row once around: the square of an even number from 8 to 32.
    /// Points that you set are mended at the poles, centred and scaled. See [method get_flaw].
    #[export]
    #[var(get, set)]
    control_points: PhantomVar<PackedVector3Array>,

    #[init(val = Specimen::new(Shape::usual_sphere()))]
    pub(super) specimen: Arc<Specimen>,
    base: Base<Resource>,
}

#[godot_api]
impl SplineShape {
    /// The resolution of the mesh that fitness is reported for, and that is exported.
    #[constant]
    const REPORTED_RESOLUTION: i32 = REPORTED_SIDE as i32;

    #[func]
    fn get_control_points(&self) -> PackedVector3Array {
        pack_vectors(&self.specimen.shape.control_points().collect::<Vec<_>>())
    }

    #[func]
    fn set_control_points(&mut self, points: PackedVector3Array) {
        // A new one's points are not mended, and its copy's must not be either.
        if points == self.get_control_points() {
            return;
        }
        let points: Vec<Vec3> = points.as_slice().iter().map(|it| it.to_array().into()).collect();
        if let Some(shape) =
            Call("SplineShape.control_points").accept(Shape::from_control_points(&points))
        {
            self.adopt(shape);
        }
    }

    /// A sphere after this many random bumps, at most 10,000. Each takes about 2 ms, and is undone if it
    /// leaves a flaw. Null after an error.
    #[func]
    fn create_random(seed: i64, #[opt(default = 120)] mutations: i64) -> Option<Gd<Self>> {
        Call("SplineShape.create_random").number(MUTATIONS, mutations as f64)?;
        Some(Self::of(Specimen::new(
            Shape::usual_sphere().terraformed(Seed::new(seed), mutations as usize),
        )))
    }

    /// Moves the control points by `push`, times a Gaussian of their distance from `center` with the
    /// standard deviation `width`. If that would leave a flaw, nothing changes, and it returns `FAILED`
    /// with no error pushed.
    #[func]
    fn terraform(&mut self, center: Vector3, push: Vector3, width: f64) -> Error {
        let call = Call("SplineShape.terraform");
        let vector =
            |name, value: Vector3| call.accept(value.within(name, 100.0)).map(|it| it.as_vec3a());
        let bump = || {
            let (centre, push) = (vector("center", center)?, vector("push", push)?);
            Some(Bump { centre, push, width: call.number(WIDTH, width)? as f32 })
        };
        let Some(bump) = bump() else { return Error::ERR_INVALID_PARAMETER };
        let bumped = self.specimen.shape.bumped(bump).filter(|shape| shape.check().is_ok());
        bumped.map(|shape| self.adopt(shape)).map_or(Error::FAILED, |()| Error::OK)
    }

    /// Empty if it is sound: it does not pass through itself, has no crease, is at least 0.12 thick, and
    /// has no gap of under 0.03. Otherwise, what is wrong.
    #[func]
    fn get_flaw(&self) -> GString {
        self.specimen
            .shape
            .check()
            .err()
            .map(|flaw| GString::from(&flaw.to_string()))
            .unwrap_or_default()
    }

    /// The point at `u` around the shape and `v` from pole to pole, each from 0 to 1.
    #[func]
    fn get_point(&self, u: f64, v: f64) -> Vector3 {
        let call = Call("SplineShape.get_point");
        let share =
            |name, value| call.number(Limit::new(name, 0.0, 1.0), value).map(|it| [it as f32]);
        let point = share("u", u)
            .and_then(|u| Some(self.specimen.shape.frames_at(&u, &share("v", v)?)[0].point));
        narrow(point.unwrap_or(Vec3A::ZERO).as_dvec3())
    }

    /// The mean cosine between gravity and the inward normal, weighted by gravity's strength, over points
    /// that are even in u and v. A sphere has 1, and lower is stranger.
    #[func]
    fn get_fitness(&self) -> f64 {
        self.figure("SplineShape.get_fitness", |report| report.fitness)
    }

    /// As [method get_fitness], over points that are even in area.
    #[func]
    fn get_area_fitness(&self) -> f64 {
        self.figure("SplineShape.get_area_fitness", |report| report.area_fitness)
    }

    /// The share of its area where gravity is within 15° of pointing straight into the ground.
    #[func]
    fn get_safe_share(&self) -> f64 {
        self.figure("SplineShape.get_safe_share", |report| report.safe_share)
    }

    /// Welded and closed, with `resolution` quads around and from pole to pole: from 3 to 512. Below
    /// [constant REPORTED_RESOLUTION], the facets of a tightly folded shape may touch.
    #[func]
    fn build_mesh(&self, resolution: i64) -> Option<Gd<ArrayMesh>> {
        Call("SplineShape.build_mesh").number(RESOLUTION, resolution as f64)?;
        Some(meshes::upload(&self.specimen.shape.tessellate(resolution as usize).mesh(), None))
    }

    /// A mesh whose linear vertex colours show its gravity: green where it is safe to land, orange where
    /// gravity runs along the ground, and violet where it pulls off it. Its second surface has lines
    /// that point up.
    #[func]
    fn build_gravity_mesh(&self) -> Option<Gd<ArrayMesh>> {
        Call("SplineShape.build_gravity_mesh")
            .accept(self.specimen.survey())
            .map(meshes::with_gravity)
    }

    /// Writes the mesh of [constant REPORTED_RESOLUTION] as one `.glb` or `.gltf` file.
    #[func]
    fn export_gltf(&self, path: GString) -> Error {
        let (call, mesh) =
            (Call("SplineShape.export_gltf"), self.specimen.shape.tessellate(REPORTED_SIDE).mesh());
        let Some(form) = call.accept(Form::of_path(&path.to_string())) else {
            return Error::ERR_FILE_BAD_PATH;
        };
        let bytes = mesh.gltf(form);
        let error = FileAccess::open(&path, ModeFlags::WRITE).map_or_else(
            FileAccess::get_open_error,
            |mut file| {
                let is_written = file.store_buffer(&PackedByteArray::from(bytes));
                if is_written { Error::OK } else { Error::ERR_FILE_CANT_WRITE }
            },
        );
        if error != Error::OK {
            call.refuse::<()>(format!(
                "\"{path}\" cannot be written: {}",
                godot::global::error_string(error.ord().into())
            ));
        }
        error
    }
}

impl SplineShape {
    pub(super) fn of(specimen: Arc<Specimen>) -> Gd<Self> {
        Gd::from_init_fn(|base| Self { control_points: PhantomVar::default(), specimen, base })
    }

    fn adopt(&mut self, shape: Shape) {
        self.specimen = Specimen::new(shape);
        self.base_mut().emit_changed();
    }

    fn figure(&self, method: &'static str, figure: fn(&Report) -> f64) -> f64 {
        Call(method)
            .accept(self.specimen.survey())
            .map_or(f64::NAN, |survey| figure(&survey.report))
    }
}
