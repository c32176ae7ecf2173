//! The exact gravity of any closed mesh.

use godot::classes::Mesh;
use godot::classes::mesh::ArrayType;
use godot::global::Error;
use godot::prelude::*;
use starloom_gravity::G;
use starloom_gravity::polyhedron::{Polyhedron, Welder};
use starloom_settings::godot_settings;

use crate::values::Call;
use crate::values::convert::{narrow, widen};

/// The gravity of a uniform solid of any closed mesh, exact inside and outside it.
///
/// A query takes about 0.1 µs for each triangle.
#[godot_settings(script_only)]
#[derive(GodotClass)]
#[class(tool, init, base = RefCounted)]
pub struct MeshGravity {
    /// Of its rock.
    #[setting(default = 2500.0, range = 0..=1e20, unit = "kg/m³")]
    density: f64,
    solid: Option<Polyhedron>,
}

fn solid_of(mesh: &Gd<Mesh>) -> Result<Polyhedron, String> {
    let (mut welder, mut corners) =
        (Welder::new(mesh.get_aabb().longest_axis_size().into()), Vec::new());
    for surface in 0..mesh.get_surface_count() {
        let arrays = mesh.surface_get_arrays(surface);
        let part = |kind: ArrayType| arrays.get(kind.ord() as usize).unwrap_or_default();
        let points: PackedVector3Array = part(ArrayType::VERTEX).try_to().unwrap_or_default();
        let own: Vec<u32> = points.as_slice().iter().map(|it| welder.add(widen(*it))).collect();
        match part(ArrayType::INDEX).try_to::<PackedInt32Array>() {
            Ok(indices) => corners.extend(
                indices.as_slice().iter().map(|&i| *own.get(i as usize).unwrap_or(&u32::MAX)),
            ),
            Err(_) => corners.extend(own),
        }
        if corners.len() % 3 != 0 {
            return Err(format!("surface {surface} of the mesh is not made of triangles"));
        }
    }
    let triangles: Vec<[u32; 3]> = corners.chunks(3).map(|it| [it[0], it[2], it[1]]).collect();
    Polyhedron::new(welder.into_vertices(), &triangles).map_err(|cause| cause.to_string())
}

#[godot_api]
impl MeshGravity {
    /// Vertices in the same place are welded. A mesh that is open or inside out, or has over a million
    /// triangles, is refused, and the last good one stays.
    #[func]
    fn set_mesh(&mut self, mesh: Option<Gd<Mesh>>) -> Error {
        let solid =
            mesh.as_ref().map_or_else(|| Err("mesh is null, but must be a Mesh".into()), solid_of);
        let solid = Call("MeshGravity.set_mesh").accept(solid);
        solid.map(|solid| self.solid = Some(solid)).map_or(Error::ERR_INVALID_DATA, |()| Error::OK)
    }

    /// The acceleration at a point, both in the mesh's own frame.
    #[func]
    fn get_gravity(&self, position: Vector3) -> Vector3 {
        let call = Call("MeshGravity.get_gravity");
        let pull = self
            .solid(call)
            .and_then(|solid| Some(solid.pull(call.position("position", &position)?)));
        narrow(pull.unwrap_or_default() * G * self.density)
    }

    /// In cubic metres.
    #[func]
    fn get_volume(&self) -> f64 {
        self.solid(Call("MeshGravity.get_volume")).map_or(0.0, Polyhedron::volume)
    }

    /// In the mesh's own frame.
    #[func]
    fn get_center_of_mass(&self) -> Vector3 {
        narrow(
            self.solid(Call("MeshGravity.get_center_of_mass"))
                .map(Polyhedron::centre_of_mass)
                .unwrap_or_default(),
        )
    }
}

impl MeshGravity {
    fn solid(&self, call: Call) -> Option<&Polyhedron> {
        self.solid
            .as_ref()
            .or_else(|| call.refuse("it has no mesh, but set_mesh must be called first"))
    }
}
