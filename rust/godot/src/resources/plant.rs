//! The resource for one species of tree, bush or rock.

use godot::classes::Mesh;
use godot::prelude::*;
use starloom_life::models::Model;
use starloom_life::{Form, Shape};
use starloom_settings::godot_settings;

use super::imported::{Imported, model_of};
use crate::properties::{Holds, resource_of};

/// A species of tree, bush or rock, in [member Biome.plants].
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct Plant {
    #[settings]
    shape: Shape,
    #[settings]
    settings: starloom_life::Plant,

    /// Replaces the generated mesh. It stands on its origin, is scaled until its top is at
    /// [member size], and keeps its materials.
    #[setting(internal, after = seed)]
    #[export]
    #[var(set)]
    mesh: Option<Gd<Mesh>>,
    model: Imported<Model>,
    base: Base<Resource>,
}

#[godot_api]
impl Plant {
    /// A tree with a broad, round crown.
    #[constant]
    const FORM_OAK: i32 = 0;
    /// A slender tree with hanging leaves.
    #[constant]
    const FORM_BIRCH: i32 = 1;
    /// A tree that is a cone of needles.
    #[constant]
    const FORM_SPRUCE: i32 = 2;
    /// A tree with tufts of needles on a bare trunk.
    #[constant]
    const FORM_PINE: i32 = 3;
    /// A tree with fronds on a curved trunk.
    #[constant]
    const FORM_PALM: i32 = 4;
    /// A tree with a flat, wide crown.
    #[constant]
    const FORM_ACACIA: i32 = 5;
    /// A tall tree of the rainforest.
    #[constant]
    const FORM_KAPOK: i32 = 6;
    /// A leafy bush.
    #[constant]
    const FORM_BUSH: i32 = 7;
    /// A dry, twiggy bush.
    #[constant]
    const FORM_SHRUB: i32 = 8;
    /// A bush of fronds.
    #[constant]
    const FORM_FERN: i32 = 9;
    /// A ribbed column with arms. It is spaced as a bush.
    #[constant]
    const FORM_CACTUS: i32 = 10;
    /// A rounded rock.
    #[constant]
    const FORM_BOULDER: i32 = 11;
    /// A flat, wide rock.
    #[constant]
    const FORM_SLAB: i32 = 12;

    #[func]
    fn set_mesh(&mut self, mesh: Option<Gd<Mesh>>) {
        let on_change = self.base().callable("_forget_import");
        self.model.replace(&mut self.mesh, mesh, &on_change);
        self.watchers.notify();
    }

    #[func]
    fn _forget_import(&self) {
        self.model.forget();
        self.watchers.notify();
    }
}

impl Plant {
    pub fn from_plain(plain: &starloom_life::Plant) -> Gd<Self> {
        let mut plant: Gd<Self> = resource_of(plain.shape.clone());
        plant.bind_mut().write(plain);
        // The inspector's list shows this name.
        plant.upcast_mut::<Resource>().set_name(&format!("{:?}", plain.shape.form).to_lowercase());
        plant
    }

    pub fn to_plain(&self) -> Result<starloom_life::Plant, String> {
        let own = self.model.get(|| self.mesh.as_ref().map(model_of).transpose())?;
        Holds::<Shape>::check_colors(self).map_err(|cause| cause.to_string())?;
        Ok(starloom_life::Plant { shape: Shape { own, ..self.read() }, ..self.read() })
    }
}
