//! Every released name of this crate, at its path and with its type. A break fails to compile.
//!
//! cargo-semver-checks cannot hold these, since some are now re-exported from other crates.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use glam::{DMat3, DVec3, Vec3};
use starloom_space::depth::{self, Extent, Layout};
use starloom_space::horizon::{Horizon, Patch};
use starloom_space::{
    Limit, OutOfRange, Seed, Shared, SimdLevel, color, mipmaps, quantity, simd_levels, smoothstep,
    sphere,
};

#[test]
fn the_released_functions_keep_their_types() {
    let _: fn(f64, f64, f64) -> f64 = smoothstep;
    let _: fn() -> Vec<(&'static str, SimdLevel)> = simd_levels;
    let _: fn() -> SimdLevel = SimdLevel::new;
    let _: fn(u32) -> Vec3 = color::linear;
    let _: fn(Vec3) -> [u8; 3] = color::srgb;
    let _: fn(Vec3, f32) -> [u8; 4] = color::rooted;
    let _: fn(&mut Vec<u8>, usize, usize) = mipmaps::append::<2>;
    let _: fn(f64, &str) -> String = quantity::format;
    let _: fn(&str, &str) -> Result<f64, String> = quantity::parse;
    let _: fn(f64) -> f64 = depth::far_limit_m;
    let _: fn(&[Extent], f64, f64) -> Layout = depth::lay_out;
    let _: fn(f64, f64) -> DVec3 = sphere::direction_at;
    let _: fn(DVec3) -> (f64, f64) = sphere::coordinates_of;
    let _: fn(DVec3) -> DMat3 = sphere::standing_axes;
    let _: fn(DVec3) -> f64 = sphere::ragged_latitude;
    let _: fn(usize, usize) -> DVec3 = sphere::spiral_point;
}

#[test]
fn the_released_methods_keep_their_types() {
    const _: (Limit, u64) = (Limit::new("share", 0.0, 1.0), Seed::new(1).child(2).bits());
    let _: fn(&'static str, f64, f64) -> Limit = Limit::new;
    let _: fn(Limit, f64) -> Result<f64, OutOfRange> = Limit::check;
    let _: Result<(), OutOfRange> = Limit::check_all([("share", 0.5, 0.0, 1.0)]);
    let _: Result<(), OutOfRange> = Limit::check_all(vec![("share", 0.5, 0.0, 1.0)]);
    let _: fn(u8) -> Shared<u8> = Shared::new;
    let _: fn(DVec3, f64, f64) -> Horizon = Horizon::new;
    let _: fn(&Horizon, &Patch) -> bool = Horizon::hides;
    let _: fn(i64) -> Seed = Seed::new;
    let _: fn(&str) -> i64 = Seed::number_of;
    let _: fn(Seed, u64) -> Seed = Seed::child;
    let _: fn(Seed, &str) -> Seed = Seed::named;
    let _: fn(Seed) -> u64 = Seed::bits;
    let _: [fn(Seed) -> f64; 2] = [Seed::unit, Seed::signed];
    let _: fn(Seed) -> DVec3 = Seed::direction;
    let _: fn(Seed) -> DMat3 = Seed::rotation;
}

#[test]
fn the_released_structs_keep_their_fields() {
    let number: f64 = 1.0;
    let limit = Limit { name: "share", min: number, max: number };
    let _ = OutOfRange { limit, value: number };
    let _: Shared<u8> = Shared(Arc::new(0));
    let _ = Extent { nearest_m: number, farthest_m: number, power: number };
    let _ = Layout { scales: vec![number], far_m: number };
    let _ = Patch { axis: DVec3::Y, spread: number, highest_radius_m: number };
}

#[test]
fn the_released_types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn copied<T: Copy + PartialEq>() {}
    fn key<T: Eq + Hash>() {}
    fn error<T: Error + PartialEq>() {}
    fn compared<T: Clone + PartialEq>() {}
    struct WithoutTraits;

    plain::<(Limit, OutOfRange, Seed, Shared<u8>, SimdLevel, Extent, Layout, Horizon, Patch)>();
    copied::<(Limit, Seed, Extent, Patch)>();
    key::<Seed>();
    error::<OutOfRange>();
    compared::<(Shared<WithoutTraits>, Layout)>();
}
