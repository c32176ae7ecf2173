//! How scripts change a planet's ground, send the changes elsewhere, and save them.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use godot::global::Error;
use godot::prelude::*;
use starloom_edits::{Action, Brush, Edit, Identity, SIZE_M, Stamp, bytes};
use starloom_settings::Limit;
use starloom_settings::script_api;
use starloom_space::pose::rotation_of;
use starloom_store::EditLog;

use super::OctreePlanet;
use crate::resources::{PlanetEdits, save};
use crate::values::convert::{widen, widen_basis};
use crate::values::{Call, exact, in_editor};

const PLANT_REACH_M: Limit = Limit::new("reach", 0.0, 50.0);

/// A brush as a script gives it, in the scene's frame.
enum Place {
    Sphere(Vector3, f64),
    Box(Transform3D, Vector3),
}

enum Tool {
    Dig,
    Fill,
    Smooth,
    Paint(Color),
}

#[script_api(secondary)]
impl OctreePlanet {
    /// Takes the ground out of a sphere. Queries see it at once; meshes, colliders and plants follow
    /// within a few frames. `radius` is from 0.01 to 500 m, and detail finer than a voxel does not show.
    /// In the editor, this and the other edits go into [member edits].
    #[func(gd_self)]
    fn dig_sphere(this: Gd<Self>, global_position: Vector3, radius: f64) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.dig_sphere",
            Place::Sphere(global_position, radius),
            Tool::Dig,
        )
    }

    /// Fills a sphere with ground, which may hang in the air, out to twice the planet's radius.
    #[func(gd_self)]
    fn fill_sphere(this: Gd<Self>, global_position: Vector3, radius: f64) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.fill_sphere",
            Place::Sphere(global_position, radius),
            Tool::Fill,
        )
    }

    /// Rounds off bumps and edges in a sphere. Each call smooths them more.
    #[func(gd_self)]
    fn smooth_sphere(this: Gd<Self>, global_position: Vector3, radius: f64) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.smooth_sphere",
            Place::Sphere(global_position, radius),
            Tool::Smooth,
        )
    }

    /// Colours the ground in a sphere, and clears its grass. The colour's alpha is its opacity, and an
    /// alpha of 0 takes paint away. Ground that is dug or filled later has no paint.
    #[func(gd_self)]
    fn paint_sphere(this: Gd<Self>, global_position: Vector3, radius: f64, color: Color) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.paint_sphere",
            Place::Sphere(global_position, radius),
            Tool::Paint(color),
        )
    }

    /// As [method dig_sphere], in a box around the origin of `global_transform`. Each side of `size`,
    /// times the transform's scale, is from 0.02 to 1,000 m.
    #[func(gd_self)]
    fn dig_box(this: Gd<Self>, global_transform: Transform3D, size: Vector3) -> Error {
        Self::stroke(this, "OctreePlanet.dig_box", Place::Box(global_transform, size), Tool::Dig)
    }

    /// As [method fill_sphere], in the box of [method dig_box].
    #[func(gd_self)]
    fn fill_box(this: Gd<Self>, global_transform: Transform3D, size: Vector3) -> Error {
        Self::stroke(this, "OctreePlanet.fill_box", Place::Box(global_transform, size), Tool::Fill)
    }

    /// As [method smooth_sphere], in the box of [method dig_box].
    #[func(gd_self)]
    fn smooth_box(this: Gd<Self>, global_transform: Transform3D, size: Vector3) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.smooth_box",
            Place::Box(global_transform, size),
            Tool::Smooth,
        )
    }

    /// As [method paint_sphere], in the box of [method dig_box].
    #[func(gd_self)]
    fn paint_box(
        this: Gd<Self>,
        global_transform: Transform3D,
        size: Vector3,
        color: Color,
    ) -> Error {
        Self::stroke(
            this,
            "OctreePlanet.paint_box",
            Place::Box(global_transform, size),
            Tool::Paint(color),
        )
    }

    /// Removes for good the one tree, bush or rock that is nearest to a point, if it is within `reach`
    /// metres, which is at most 50. If none is, it returns `ERR_DOES_NOT_EXIST` and pushes no error.
    #[func(gd_self)]
    fn remove_plant(
        mut this: Gd<Self>,
        global_position: Vector3,
        #[opt(default = 1.0)] reach: f64,
    ) -> Error {
        const METHOD: &str = "OctreePlanet.remove_plant";
        let find = |planet: &mut Self| {
            planet.finish_site();
            let point = planet.to_own_frame(METHOD, "global_position", global_position)?;
            let reach_m = Call(METHOD).number(PLANT_REACH_M, reach)?;
            let (lattice, life) = planet.edited().zip(planet.reader.solid.clone())?;
            Some(life.nearest(&lattice, point, reach_m))
        };
        let Some(item) = find(&mut this.bind_mut()) else { return Error::ERR_INVALID_PARAMETER };
        match item.and_then(|item| Brush::sphere(item.position, SIZE_M.min).ok()) {
            Some(foot) => Self::make(this, Call(METHOD), Edit::new(foot, Action::Fell)),
            None => Error::ERR_DOES_NOT_EXIST,
        }
    }

    /// Every edit so far but those of [member edits], as bytes for [method apply_edits]: what a player
    /// who joins a game needs. It reads them all from the save. Empty after an error.
    #[func]
    fn encode_edits(&mut self) -> PackedByteArray {
        let encode = |edit_log: &mut EditLog| {
            let edits = Call("OctreePlanet.encode_edits").accept(edit_log.played())?;
            Some(bytes::encode(edit_log.identity(), &edits).into())
        };
        self.edit_log().and_then(encode).unwrap_or_default()
    }

    /// Makes the edits of [signal edited] or [method encode_edits], with the same result as where they were
    /// made if they come in the same order. Bytes that are damaged, over 256 MiB, or from another seed,
    /// radius or terrain change nothing, and return `ERR_INVALID_DATA`. With [member keep_edits], any
    /// terrain will do. It does not emit [signal edited].
    #[func]
    fn apply_edits(&mut self, edits: PackedByteArray) -> Error {
        let call = Call("OctreePlanet.apply_edits");
        let mut apply = || {
            let (made_on, edits) = call.accept(bytes::decode(edits.as_slice()))?;
            let own = *self.edit_log()?.identity();
            let ground = if self.keep_edits { own.ground } else { made_on.ground };
            match (Identity { ground, ..made_on }).difference(&own) {
                Some(difference) => call.refuse(format!("the edits were made on {difference}")),
                None => self.add(call, &edits, EditLog::receive),
            }
        };
        apply().map_or(Error::ERR_INVALID_DATA, |_| Error::OK)
    }

    /// Forgets all edits but those of [member edits], as a client does before it takes a server's. It
    /// never empties a save: with a [member save_path], it returns `ERR_UNAVAILABLE`.
    #[func]
    fn clear_edits(&mut self) -> Error {
        if self.edit_log().is_none_or(|edit_log| edit_log.clear()) {
            return Error::OK;
        }
        Call("OctreePlanet.clear_edits").refuse::<()>("save_path is set, but must be empty");
        Error::ERR_UNAVAILABLE
    }

    /// Waits until every earlier edit is on the disk, and returns `OK` only then. With no
    /// [member save_path] it returns `ERR_UNCONFIGURED`. After any error the edits stay in memory, and
    /// the file is as it was.
    #[func]
    fn save_edits(&mut self) -> Error {
        let call = Call("OctreePlanet.save_edits");
        let Some(result) = self.edit_log().and_then(|edit_log| edit_log.save()) else {
            call.refuse::<()>(match in_editor() {
                true => "in the editor, edits are saved with the scene",
                false => "save_path is empty, but must name a file",
            });
            return Error::ERR_UNCONFIGURED;
        };
        self.save_link.reported = result.clone().err();
        call.accept(result);
        self.save_link.reported.as_ref().map_or(Error::OK, save::code_of)
    }
}

impl OctreePlanet {
    fn brush(&self, method: &'static str, place: Place) -> Option<Brush> {
        let call = Call(method);
        call.accept(match place {
            Place::Sphere(centre, radius_m) => {
                Brush::sphere(self.to_own_frame(method, "global_position", centre)?, radius_m)
            }
            Place::Box(transform, size) => {
                let centre =
                    self.to_own_frame(method, "global_transform.origin", transform.origin)?;
                let axes = widen_basis(transform.basis);
                if !axes.determinant().is_normal() {
                    return call.refuse("global_transform has a flat or non-finite basis");
                }
                let scale = DVec3::from_array([0, 1, 2].map(|axis| axes.col(axis).length()));
                // Rounding in a rotation must not push a size over its limit.
                let scale = scale.map(|it| if (it - 1.0).abs() < 1e-5 { 1.0 } else { it });
                let in_scene = rotation_of(axes);
                let rotation =
                    DQuat::from_mat3(&(exact::pose(&self.base()).matrix3.transpose() * in_scene));
                Brush::cuboid(
                    centre,
                    (widen(size) * scale).as_vec3(),
                    rotation.normalize().as_quat(),
                )
            }
        })
    }

    fn edit(&mut self, method: &'static str, place: Place, tool: Tool) -> Option<Edit> {
        self.finish_site();
        let (call, brush) = (Call(method), self.brush(method, place)?);
        let kind =
            if matches!(tool, Tool::Fill | Tool::Smooth) { Action::Fill } else { Action::Dig };
        call.accept(Edit::new(brush, kind.clone()).check_on(self.lattice()?.field().radius_m()))?;
        let action = match tool {
            Tool::Dig | Tool::Fill => kind,
            Tool::Paint(color) => {
                let parts = [color.r, color.g, color.b, color.a];
                if !parts.iter().all(|part| part.is_finite()) {
                    return call.refuse(format!("color is {color}, but must be finite"));
                }
                let [r, g, b, a] = parts.map(|part| (255.0 * part).round() as u8);
                // The faintest paint must not turn into the eraser.
                Action::Paint([r, g, b, a.max(u8::from(color.a > 0.0))])
            }
            Tool::Smooth => {
                let lattice = self.edited()?;
                let densities = |block| lattice.densities_on(block);
                Action::Smooth(Arc::new(Stamp::smoothing(&brush, lattice.cell_m(0), densities)))
            }
        };
        Some(Edit::new(brush, action))
    }

    fn stroke(mut this: Gd<Self>, method: &'static str, place: Place, tool: Tool) -> Error {
        let edit = this.bind_mut().edit(method, place, tool);
        edit.map_or(Error::ERR_INVALID_PARAMETER, |edit| Self::make(this, Call(method), edit))
    }

    fn make(mut this: Gd<Self>, call: Call, edit: Edit) -> Error {
        let edits = [Arc::new(edit)];
        let Some(identity) = this.bind_mut().add(call, &edits, EditLog::add) else {
            return Error::ERR_INVALID_DATA;
        };
        let bytes = PackedByteArray::from(bytes::encode(&identity, &edits));
        this.emit_signal("edited", vslice![bytes]);
        Error::OK
    }

    fn add(
        &mut self,
        call: Call,
        edits: &[Arc<Edit>],
        add: fn(&mut EditLog, &[Arc<Edit>]),
    ) -> Option<Identity> {
        let edit_log = self.edit_log()?;
        let identity = *edit_log.identity();
        if in_editor() {
            let resource = self.edits.get_or_insert_with(PlanetEdits::new_gd);
            call.accept(resource.bind_mut().add(identity, edits))?;
        } else {
            add(edit_log, edits);
        }
        Some(identity)
    }
}
