//! What scripts can ask of a world.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use godot::global::Error;
use godot::prelude::*;
use starloom_gravity::bodies::{POSITION, check_length};
use starloom_gravity::{Bodies, BodyId, GravityError, World};
use starloom_settings::script_api;

use super::NBodyWorld;
use super::body::GravityBody;
use super::simulation::Simulation;
use crate::values::convert::{flatten, from_color, narrow, to_exact};
use crate::values::{Call, Coordinates, check_color, exact, in_editor};

#[script_api(secondary)]
impl NBodyWorld {
    /// Replaces the array bodies; [GravityBody] nodes stay. There is one mass for each body, and
    /// three numbers of each other list. A mass of 0 feels gravity, and costs nothing as a source.
    /// At most 10 million bodies, with masses to 1e60 and coordinates within ±1e30. After an error
    /// the world is unchanged.
    #[func(gd_self)]
    fn set_bodies(
        this: Gd<Self>,
        masses: PackedFloat64Array,
        positions: PackedFloat64Array,
        velocities: PackedFloat64Array,
    ) -> Error {
        Self::change(&this, Call("NBodyWorld.set_bodies"), |simulation| {
            let bodies =
                Bodies::from_flat(masses.as_slice(), positions.as_slice(), velocities.as_slice())?;
            simulation.set_arrays(bodies, Vec::new());
            Ok(())
        })
    }

    /// Gives each array body a radius, for drawing and for [member merge_on_collision]. Call it
    /// after [method set_bodies], which sets them to 0.
    #[func(gd_self)]
    fn set_radii(this: Gd<Self>, radii: PackedFloat64Array) -> Error {
        Self::change(&this, Call("NBodyWorld.set_radii"), |simulation| {
            simulation.playback.set_radii(radii.as_slice())
        })
    }

    /// Gives each array body a colour, which multiplies [member point_color]. Call it after
    /// [method set_bodies], which makes them white.
    #[func(gd_self)]
    fn set_colors(this: Gd<Self>, colors: PackedColorArray) -> Error {
        Self::change(&this, Call("NBodyWorld.set_colors"), |simulation| {
            let world = simulation.playback.current();
            let ids = &world.bodies().ids[..world.bodies().array_len()];
            check_length("colors", colors.len(), 1, ids.len())?;
            let mut by_id = vec![Vec3::ZERO; ids.last().map_or(0, |last| *last as usize + 1)];
            for (id, color) in ids.iter().zip(colors.as_slice()) {
                let color = check_color("colors", *color)?;
                by_id[*id as usize] = from_color(color).as_vec3() * color.a;
            }
            simulation.points.set_colors(by_id);
            Ok(())
        })
    }

    /// Advances at once, by `count` steps of exactly `dt` seconds each, and waits for that. `dt` may
    /// be negative; `count` is at most 100 million. After an error the world is unchanged.
    #[func(gd_self)]
    fn step(this: Gd<Self>, dt: f64, #[opt(default = 1)] count: i64) -> Error {
        let call = Call("NBodyWorld.step");
        let has_nodes = || Self::read(&this, |simulation| !simulation.members.is_empty());
        if in_editor() && has_nodes() {
            call.refuse::<()>("GravityBody nodes are never moved in the editor");
            return Error::ERR_UNAVAILABLE;
        }
        let result = Self::change(&this, call, |simulation| {
            simulation.playback.step(&simulation.rules, dt, count)
        });
        Self::emit_mergers(&this, usize::MAX);
        result
    }

    /// The x, y and z of each body: array bodies in the order given, then nodes as they were added.
    /// While a large world runs, this and the other lists are up to a step ahead of what is drawn.
    #[func(gd_self)]
    fn get_positions(this: Gd<Self>) -> PackedFloat64Array {
        flatten(&Self::current(&this).bodies().positions)
    }

    /// In the order of [method get_positions].
    #[func(gd_self)]
    fn get_velocities(this: Gd<Self>) -> PackedFloat64Array {
        flatten(&Self::current(&this).bodies().velocities)
    }

    /// In the order of [method get_positions], by the present [member method].
    #[func(gd_self)]
    fn get_accelerations(this: Gd<Self>) -> PackedFloat64Array {
        flatten(&Self::read(&this, |simulation| {
            simulation.playback.accelerations(&simulation.rules)
        }))
    }

    /// In the order of [method get_positions].
    #[func(gd_self)]
    fn get_masses(this: Gd<Self>) -> PackedFloat64Array {
        Self::current(&this).bodies().masses[..].into()
    }

    /// In the order of [method get_positions].
    #[func(gd_self)]
    fn get_radii(this: Gd<Self>) -> PackedFloat64Array {
        Self::current(&this).bodies().radii[..].into()
    }

    /// In the order of [method get_positions]. An array body's id is its index in
    /// [method set_bodies], and stays so when others have merged away.
    #[func(gd_self)]
    fn get_body_ids(this: Gd<Self>) -> PackedInt32Array {
        Self::current(&this).bodies().ids.iter().map(|&id| id as i32).collect()
    }

    /// How many of the bodies in these lists are array bodies.
    #[func(gd_self)]
    fn get_array_body_count(this: Gd<Self>) -> i64 {
        Self::current(&this).bodies().array_len() as i64
    }

    /// The node with this id; null for an array body, or an id that is not in use.
    #[func(gd_self)]
    fn get_body(this: Gd<Self>, id: i64) -> Option<Gd<GravityBody>> {
        let id = BodyId::try_from(id).ok()?;
        Self::read(&this, |simulation| simulation.members.node(id))
    }

    /// Kinetic plus potential. Exact up to 20,000 bodies with mass, and to about 1e-4 above that.
    #[func(gd_self)]
    fn get_energy(this: Gd<Self>) -> f64 {
        Self::read(&this, |simulation| simulation.playback.energy(&simulation.rules))
    }

    /// The global acceleration that all bodies together give, at a point of the scene.
    #[func(gd_self)]
    fn get_gravity_at(this: Gd<Self>, global_position: Vector3) -> Vector3 {
        let point = global_position.within("global_position", POSITION.max);
        let pull = Call("NBodyWorld.get_gravity_at").accept(point).map(|point| {
            Self::read(&this, |simulation| {
                let to_scene = exact::global_transform(this.upcast_ref());
                to_scene.matrix3 * simulation.gravity_at(to_scene.inverse().transform_point3(point))
            })
        });
        narrow(pull.filter(|pull| pull.is_finite()).unwrap_or(DVec3::ZERO))
    }

    /// As [method get_gravity_at], with three doubles in and out, both in the world's own frame.
    #[func(gd_self)]
    fn get_gravity_at_exact(this: Gd<Self>, position: PackedFloat64Array) -> PackedFloat64Array {
        let point = position.within("position", POSITION.max);
        let pull = |point| to_exact(Self::read(&this, |simulation| simulation.gravity_at(point)));
        Call("NBodyWorld.get_gravity_at_exact").accept(point).map(pull).unwrap_or_default()
    }

    /// The simulated seconds so far.
    #[func(gd_self)]
    fn get_time(this: Gd<Self>) -> f64 {
        Self::with_simulation(&this, |simulation| simulation.shown.time_s).unwrap_or(0.0)
    }

    /// The time scale that the last tick reached.
    #[func(gd_self)]
    fn get_effective_time_scale(this: Gd<Self>) -> f64 {
        Self::with_simulation(&this, |simulation| simulation.rate).unwrap_or(0.0)
    }

    /// False while the clock runs slower than [member time_scale], because steps take too long.
    #[func(gd_self)]
    fn is_keeping_up(this: Gd<Self>) -> bool {
        Self::with_simulation(&this, |simulation| !simulation.playback.is_behind()).unwrap_or(true)
    }
}

impl NBodyWorld {
    fn with_gathered<R>(this: &Gd<Self>, work: impl FnOnce(&mut Simulation) -> R) -> Option<R> {
        let gathered = |simulation: &mut Simulation| {
            simulation.gather();
            work(simulation)
        };
        Self::with_simulation(this, gathered).or_else(|| {
            Call("NBodyWorld").refuse("it is moving its bodies, so this call must be deferred")
        })
    }

    pub(super) fn read<R: Default>(this: &Gd<Self>, work: impl FnOnce(&mut Simulation) -> R) -> R {
        Self::with_gathered(this, work).unwrap_or_default()
    }

    fn current(this: &Gd<Self>) -> Arc<World> {
        Self::read(this, |simulation| simulation.playback.current())
    }

    fn change(
        this: &Gd<Self>,
        call: Call,
        work: impl FnOnce(&mut Simulation) -> Result<(), GravityError>,
    ) -> Error {
        let result = Self::with_gathered(this, |simulation| {
            work(simulation).map_err(|error| simulation.members.explain(&error))?;
            simulation.show_now();
            Ok::<(), String>(())
        });
        result.map_or(Error::ERR_BUSY, |result| {
            call.accept(result).map_or(Error::ERR_INVALID_PARAMETER, |()| Error::OK)
        })
    }
}
