//! One star, for scripts.

use godot::prelude::*;
use starloom_galaxy::points::tint;
use starloom_galaxy::sight::magnitude_of;
use starloom_galaxy::{COORDINATE_LY, Star};

use crate::values::convert::{to_color, to_exact};
use crate::values::{Call, Coordinates};

/// A star of a galaxy, as a [StarFinder] returns it. It cannot be changed.
///
/// Two that have the same [member name] are the same star. To keep one, store its name.
#[derive(GodotClass)]
#[class(tool, no_init, base = RefCounted)]
pub struct StarInfo {
    /// Its catalogue name, which no other star of the galaxy has. See [method StarFinder.find_by_name].
    #[var(get, no_set)]
    name: PhantomVar<GString>,
    /// Gives this star and its planets to a [StarSystem].
    #[var(get, no_set)]
    seed: PhantomVar<i64>,
    /// Three doubles, in light years from the galaxy's centre.
    #[var(get, no_set)]
    position: PhantomVar<PackedFloat64Array>,
    /// Such as "G2V".
    #[var(get, no_set)]
    spectral_class: PhantomVar<GString>,
    /// In suns.
    #[var(get, no_set)]
    mass: PhantomVar<f64>,
    /// In suns.
    #[var(get, no_set)]
    radius: PhantomVar<f64>,
    /// In kelvins.
    #[var(get, no_set)]
    temperature: PhantomVar<f64>,
    /// In suns, over all wavelengths.
    #[var(get, no_set)]
    luminosity: PhantomVar<f64>,
    /// That of a black body at its temperature.
    #[var(get, no_set)]
    color: PhantomVar<Color>,
    pub star: Star,
}

#[godot_api]
impl IRefCounted for StarInfo {
    fn to_string(&self) -> GString {
        GString::from(&format!("{} ({})", self.star.name(), self.star.physique().class()))
    }
}

#[godot_api]
impl StarInfo {
    /// In light years, from a place in the galaxy. NAN after an error.
    #[func]
    fn get_distance(&self, from: PackedFloat64Array) -> f64 {
        let from = Call("StarInfo.get_distance").accept(from.within("from", COORDINATE_LY.max));
        from.map_or(f64::NAN, |from| from.distance(self.star.position))
    }

    /// Its visual magnitude from this many light years away. The naked eye sees down to 6.5.
    /// `distance` is from 0 to 1e13.
    #[func]
    fn get_magnitude(&self, distance: f64) -> f64 {
        let limit = starloom_settings::Limit::new("distance", 0.0, 1e13);
        let distance = Call("StarInfo.get_magnitude").number(limit, distance);
        distance.map_or(0.0, |it| magnitude_of(self.star.physique().visual / (it * it)))
    }

    #[func]
    fn get_name(&self) -> GString {
        GString::from(&self.star.name())
    }

    #[func]
    fn get_seed(&self) -> i64 {
        self.star.seed
    }

    #[func]
    fn get_position(&self) -> PackedFloat64Array {
        to_exact(self.star.position)
    }

    #[func]
    fn get_spectral_class(&self) -> GString {
        GString::from(&self.star.physique().class())
    }

    #[func]
    fn get_mass(&self) -> f64 {
        self.star.physique().mass
    }

    #[func]
    fn get_radius(&self) -> f64 {
        self.star.physique().radius()
    }

    #[func]
    fn get_temperature(&self) -> f64 {
        self.star.physique().kelvin
    }

    #[func]
    fn get_luminosity(&self) -> f64 {
        self.star.physique().luminosity
    }

    #[func]
    fn get_color(&self) -> Color {
        let tint = tint(self.star.physique().kelvin).as_dvec3();
        to_color(tint / tint.max_element())
    }
}

impl StarInfo {
    pub fn of(star: Star) -> Gd<Self> {
        Gd::from_object(Self {
            name: PhantomVar::default(),
            seed: PhantomVar::default(),
            position: PhantomVar::default(),
            spectral_class: PhantomVar::default(),
            mass: PhantomVar::default(),
            radius: PhantomVar::default(),
            temperature: PhantomVar::default(),
            luminosity: PhantomVar::default(),
            color: PhantomVar::default(),
            star,
        })
    }
}
