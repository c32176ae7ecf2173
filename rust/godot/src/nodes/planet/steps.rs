//! A planet's part in a frame.
//!
//! The node is only ever bound for a moment, to read its properties into [`PlanetConfig`]. The work is
//! done on a [`Runtime`] that lies outside it, so a script that Godot calls back meanwhile may use
//! the planet freely.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use godot::prelude::*;
use starloom_life::Life;
use starloom_terrain::views::View;

use super::config::{PlanetConfig, Terrain};
use super::runtime::Runtime;
use super::{CALL, OctreePlanet, far_view, physics, viewers};
use crate::nodes::sky;
use crate::registry::roles::{Globe, Surface};
use crate::registry::{Role, role};
use crate::resources::save;
use crate::schedule::{self, Phase, Scheduled, Step, WorldStep};
use crate::values::{exact, in_editor};

impl Scheduled for OctreePlanet {
    const ROLES: &[Role] = &[role::<dyn Globe>(), role::<dyn Surface>()];
    const STEPS: &[Step<Self>] = &[
        (Phase::Follow, Self::follow_own_transform),
        (Phase::Colliders, Self::serve_bodies),
        (Phase::Streaming, Self::stream),
    ];
    const WORLD_STEPS: &[WorldStep] = &[far_view::STEP, sky::STEP];
}

impl OctreePlanet {
    /// It does not wait for the maps.
    fn terrain(&mut self, life: Arc<Life>) -> Terrain {
        let lattice = Arc::clone(life.lattice());
        let edited = lattice.field().is_ready().then(|| self.with_edits(Arc::clone(&lattice)));
        Terrain {
            edited: edited.unwrap_or_else(|| Arc::clone(&lattice)),
            lattice,
            life: self.life_enabled.then_some(life),
        }
    }

    pub(super) fn note_for_threads(&mut self) {
        let node = self.to_gd().upcast::<Node3D>();
        self.last_pose = exact::pose(&node);
        self.wave_clock.update(&node);
    }

    /// `None` while its site is being found.
    pub(super) fn config(&mut self) -> Option<PlanetConfig> {
        self.hold_site();
        self.lattice().filter(|_| self.pin.pending().is_none())?;
        let node = Some(self.to_gd().upcast::<Node3D>()).filter(|node| node.is_inside_tree())?;
        let map_view = (self.map_view as usize).checked_sub(1).map(|index| View::ALL[index]);
        let (viewers, problem) = viewers::resolve(&node, &self.viewers);
        self.viewer_problem.set(problem);
        Some(PlanetConfig {
            drawn: self.terrain(self.reader.life.clone()?),
            solid: self.terrain(self.reader.solid.clone()?),
            sea: self.reader.appearance.scenery.sea,
            pose: exact::pose(&node),
            lacks_viewers: viewers.all.is_empty() && !self.viewers.is_empty() && !in_editor(),
            viewers,
            detail: self.detail,
            fade_s: self.fade_time,
            appearance: self.reader.appearance.clone().showing(map_view),
            fallback_sun: self.fallback_sun,
            collision_layer: (self.collision_enabled && !in_editor())
                .then_some(self.collision_layer),
            surface_gravity: self.surface_gravity,
        })
    }

    /// Its present properties. It has a runtime afterwards.
    fn prepare(this: &mut Gd<Self>) -> Option<PlanetConfig> {
        let config = this.bind_mut().config()?;
        if this.bind().runtime.is_none() {
            let runtime = Runtime::new(this.clone().upcast());
            this.bind_mut().runtime = Some(Rc::new(RefCell::new(runtime)));
        }
        Some(config)
    }

    fn stream(mut this: Gd<Self>) {
        let config = Self::prepare(&mut this);
        this.bind_mut().note_for_threads();
        let is_full = Self::with_runtime(&this, |it| Some(it.physics.as_ref()?.is_full()));
        this.bind_mut().review_warnings(is_full == Some(Some(true)));
        let failure = this.bind_mut().save_link.take_news();
        // Its file may have been replaced already, for the planet that takes its place.
        if let Some(error) = failure.filter(|_| !this.is_queued_for_deletion()) {
            CALL.refuse::<()>(&error);
            let code = save::code_of(&error);
            schedule::emit_deferred(&this, "save_failed", vslice![code, error.to_string()]);
        }
        let signals = config.and_then(|config| {
            Self::with_runtime(&this, |runtime| runtime.stream(&config, &schedule::budget()))
        });
        for signal in signals.into_iter().flatten() {
            schedule::emit_deferred(&this, signal, &[]);
        }
    }

    fn serve_bodies(mut this: Gd<Self>) {
        // A body that falls must not find the ground somewhere else afterwards.
        if this.bind().pin.pending().is_some() && physics::has_falling_bodies(this.upcast_ref()) {
            this.bind_mut().finish_site();
        }
        if let Some(config) = Self::prepare(&mut this) {
            Self::with_runtime(&this, |runtime| runtime.serve_bodies(&config));
        }
    }

    fn follow_own_transform(mut this: Gd<Self>) {
        this.bind_mut().note_for_threads();
        let pose = this.bind().last_pose;
        Self::with_runtime(&this, |runtime| {
            runtime.physics.iter_mut().for_each(|it| it.set_pose(pose))
        });
    }
}
