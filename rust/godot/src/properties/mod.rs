//! What `#[godot_settings]` needs to turn a declared setting into a property. The keys of a
//! declaration are listed in the crate `starloom-settings`.

mod watch;

use glam::{DVec3, Vec3, Vec4};
use godot::obj::{Bounds, NewGd, bounds};
use godot::prelude::*;
use starloom_settings::{Limit, Numbers, OutOfRange};

use crate::values::convert::{from_color, from_rgb, narrow, to_color, to_rgb, widen};
pub use watch::{Watch, Watched, Watchers};

/// A class that has the settings of `Plain` as properties.
pub trait Holds<Plain>: GodotClass + Bounds<Declarer = bounds::DeclUser> {
    /// Its fields that are no properties have their defaults.
    fn read(&self) -> Plain;

    fn write(&mut self, plain: &Plain);

    /// Checks the colours that [`Self::read`] rounds to bytes, which hides what is out of range.
    fn check_colors(&self) -> Result<(), OutOfRange>;
}

/// A new resource with these settings.
pub fn resource_of<R: Holds<Plain> + NewGd, Plain>(plain: Plain) -> Gd<R> {
    let mut resource = R::new_gd();
    resource.bind_mut().write(&plain);
    resource
}

/// Godot's form of a setting's value.
pub trait Property<Plain> {
    fn from_plain(plain: Plain) -> Self;
    fn into_plain(self) -> Plain;
}

macro_rules! conversions {
    ($($godot:ty, $plain:ty: $from:expr, $into:expr;)*) => {$(
        impl Property<$plain> for $godot {
            fn from_plain(plain: $plain) -> Self {
                ($from as fn($plain) -> Self)(plain)
            }

            fn into_plain(self) -> $plain {
                ($into as fn(Self) -> $plain)(self)
            }
        }
    )*};
}

impl<T> Property<T> for T {
    fn from_plain(plain: T) -> Self {
        plain
    }

    fn into_plain(self) -> T {
        self
    }
}

conversions! {
    i64, u32: |it| it.into(), |it| it as u32;
    i64, usize: |it| it as i64, |it| it as usize;
    Vector3, DVec3: narrow, widen;
    Color, DVec3: to_color, from_color;
    Color, Vec3: |it| to_color(it.into()), |it| starloom_texture::color::linear(to_rgb(it));
    Color, u32: from_rgb, to_rgb;
    Color, Vec4: |it| Color::from_rgba(it.x, it.y, it.z, it.w), |it| Vec4::new(it.r, it.g, it.b, it.a);
}

/// Holds a property's new value to its range.
pub fn check(limit: Limit, value: impl Numbers) -> Result<(), OutOfRange> {
    value.check(limit)
}

/// The range of a choice among these `names`, which have commas between them.
pub fn choices(property: &'static str, names: &str) -> Limit {
    Limit::new(property, 0.0, names.matches(',').count() as f64)
}

/// The hint string of a slider. A number beyond its `ends` can be typed, as far as `limit` allows.
pub fn slider(
    limit: Limit,
    ends: Option<[f64; 2]>,
    step: f64,
    is_exponential: bool,
    unit: &str,
) -> String {
    let ([min, max], suffix) = (ends.unwrap_or([limit.min, limit.max]), format!(",suffix:{unit}"));
    let options = [
        (max < limit.max, ",or_greater"),
        (min > limit.min, ",or_less"),
        (is_exponential, ",exp"),
        (!unit.is_empty(), if unit == "°" { ",degrees" } else { &suffix }),
    ];
    let options: String =
        options.into_iter().filter_map(|(is_on, it)| is_on.then_some(it)).collect();
    format!("{min},{max},{step}{options}")
}
