//! The resource for one species of tree, bush or rock.

use godot::classes::Mesh;
use godot::prelude::*;
use starloom_life::models::Model;
use starloom_life::{Form, Shape};

use crate::arguments::{Call, check_rgb};
use crate::convert::from_rgb;
use crate::settings::imported::{Imported, model_of};
use crate::settings::watched::Watched;

/// A species of tree, bush or rock, in [member Biome.plants].
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct Plant {
    /// Its generated mesh: one of the FORM constants. It also says whether this is a tree, a bush or
    /// a rock, even with a [member mesh] of your own.
    #[export(enum = (Oak, Birch, Spruce, Pine, Palm, Acacia, Kapok, Bush, Shrub, Fern, Cactus, Boulder, Slab))]
    #[var(set)]
    form: Watched<i64>,
    /// Another seed gives another mesh of the same form.
    #[export]
    seed: Watched<i64>,
    /// Replaces the generated mesh. It stands on its origin, is scaled until its top is at
    /// [member size], and keeps its materials.
    #[export]
    #[var(set)]
    mesh: Option<Gd<Mesh>>,
    /// Of its leaves, or its stone. Far woods have the mean colour of their trees.
    #[export(color_no_alpha)]
    color: Watched<Color>,
    /// Of its trunk and limbs.
    #[export(color_no_alpha)]
    bark_color: Watched<Color>,
    /// How tall it is. From 0.02 to 120, and at most 30 spacings for a tree, 10 for a bush and 3 for
    /// a rock.
    #[export(range = (0.02, 120.0, 0.01, exp, suffix = "m"))]
    size: Watched<f64>,
    /// From 0, all alike, to 1, from a quarter of [member size] to four times it.
    #[export(range = (0.0, 1.0, 0.01))]
    size_variation: Watched<f64>,
    /// How common it is beside its biome's other trees, bushes or rocks. From 0 to 1,000,000.
    #[export(range = (0.0, 10.0, 0.01, or_greater))]
    weight: Watched<f64>,
    /// Whether its trunk or its stone is solid. Bushes, shrubs and ferns never are.
    #[export]
    collides: Watched<bool>,
    /// From 0 to 90.
    #[export_group(name = "Rules")]
    #[export(range = (0.0, 90.0, 0.1, degrees))]
    min_slope: Watched<f64>,
    /// From [member min_slope] to 90.
    #[export(range = (0.0, 90.0, 0.1, degrees))]
    max_slope: Watched<f64>,
    /// As [member Biome.min_height].
    #[export(range = (-1000.0, 9000.0, 1.0, or_less, or_greater, suffix = "m"))]
    min_height: Watched<f64>,
    /// From [member min_height] to 100 km.
    #[export(range = (-1000.0, 9000.0, 1.0, or_less, or_greater, suffix = "m"))]
    max_height: Watched<f64>,
    /// From a river, a lake, or the top of a beach. Below 0 it may stand in them. From -100 km to
    /// 100 km.
    #[export(range = (-20.0, 200.0, 0.1, or_less, or_greater, suffix = "m"))]
    min_water_distance: Watched<f64>,
    /// From [member min_water_distance] to 100 km, which is no limit.
    #[export(range = (-20.0, 200.0, 0.1, or_less, or_greater, suffix = "m"))]
    max_water_distance: Watched<f64>,
    model: Imported<Model>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for Plant {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, &starloom_life::Plant::new(Form::Oak, 16.0, 0x4c6a2a, 0x5a4e40))
    }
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
    fn set_form(&mut self, form: i64) {
        if Call("Plant").choice("form", form, Form::ALL.len()) {
            self.form = form.into();
        }
    }

    #[func]
    fn set_mesh(&mut self, mesh: Option<Gd<Mesh>>) {
        let on_change = self.base().callable("_forget_import");
        self.model.replace(&mut self.mesh, mesh, &on_change);
    }

    #[func]
    fn _forget_import(&self) {
        self.model.forget();
    }
}

impl Plant {
    fn new(base: Base<Resource>, plain: &starloom_life::Plant) -> Self {
        Self {
            form: (plain.shape.form as i64).into(),
            seed: plain.shape.seed.into(),
            mesh: None,
            color: from_rgb(plain.shape.color).into(),
            bark_color: from_rgb(plain.shape.bark_color).into(),
            size: plain.size_m.into(),
            size_variation: plain.size_variation.into(),
            weight: plain.weight.into(),
            collides: plain.collides.into(),
            min_slope: plain.slope_deg[0].into(),
            max_slope: plain.slope_deg[1].into(),
            min_height: plain.height_m[0].into(),
            max_height: plain.height_m[1].into(),
            min_water_distance: plain.water_m[0].into(),
            max_water_distance: plain.water_m[1].into(),
            model: Imported::default(),
            base,
        }
    }

    pub fn from_plain(plain: &starloom_life::Plant) -> Gd<Self> {
        let mut plant = Gd::from_init_fn(|base| Self::new(base, plain));
        let name = format!("{:?}", plain.shape.form).to_lowercase();
        plant.upcast_mut::<Resource>().set_name(&name);
        plant
    }

    pub fn to_plain(&self) -> Result<starloom_life::Plant, String> {
        let own = self.model.get(|| self.mesh.as_ref().map(model_of).transpose())?;
        Ok(starloom_life::Plant {
            shape: Shape {
                form: Form::ALL[*self.form as usize],
                seed: *self.seed,
                color: check_rgb("color", *self.color)?,
                bark_color: check_rgb("bark_color", *self.bark_color)?,
                own,
            },
            weight: *self.weight,
            size_m: *self.size,
            size_variation: *self.size_variation,
            slope_deg: [*self.min_slope, *self.max_slope],
            height_m: [*self.min_height, *self.max_height],
            water_m: [*self.min_water_distance, *self.max_water_distance],
            collides: *self.collides,
        })
    }
}
