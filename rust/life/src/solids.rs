//! Trunks and rocks as triangles for the ground's own colliders.

use glam::{DVec3, Vec3};
use starloom_terrain::Lattice;
use starloom_terrain::colliders::Solids;

use crate::models::{self, Hull};
use crate::post::Post;
use crate::{Item, Life, Stratum};

/// At full size. Where colliders are coarser, one would hold a whole wood, so plants have none.
const WIDEST_TILE_M: f64 = 64.0;

impl Life {
    /// The solid ones that stand within `reach_m` of a point.
    pub fn posts_around(&self, lattice: &Lattice, point: DVec3, reach_m: f64) -> Vec<Post> {
        let mut posts = Vec::new();
        for (stratum, hulls) in
            Stratum::ALL.into_iter().zip(&self.hulls).filter(|it| it.1.reach_m > 0.0)
        {
            let post = |item: &Item| Post {
                foot: item.position,
                radius_m: hulls.radius(item.shape) * f64::from(item.size_m),
            };
            let items = self.standing(lattice, &self.items_around(stratum, point, reach_m));
            posts.extend(items.iter().filter(|item| self.plant(item).collides).map(post));
        }
        posts.retain(|post| post.radius_m > 0.0);
        posts
    }
}

impl Solids for Life {
    fn height_m(&self) -> f64 {
        self.hulls.iter().map(|hulls| hulls.height_m * self.scale()).fold(0.0, f64::max)
    }

    fn reach_m(&self) -> f64 {
        self.hulls.iter().map(|hulls| hulls.reach_m * self.scale()).fold(0.0, f64::max)
    }

    fn add_within(&self, lattice: &Lattice, origin: DVec3, width_m: f64, corners: &mut Vec<Vec3>) {
        if width_m > WIDEST_TILE_M * self.scale() {
            return;
        }
        let middle = origin + 0.5 * width_m;
        // Most cubes are far over or under the ground, even if that is as steep as 2 in 1.
        let slack_m = 2.0 * (self.reach_m() + 0.87 * width_m);
        if !(-slack_m..self.height_m() + slack_m).contains(&self.field().density(middle).into()) {
            return;
        }
        let strata = Stratum::ALL.into_iter().zip(&self.hulls);
        for (stratum, hulls) in strata.filter(|(_, hulls)| hulls.reach_m > 0.0) {
            let reach_m = hulls.reach_m * self.scale() + 0.87 * width_m;
            let mut items = self.items_around(stratum, middle, reach_m);
            items.retain(|item| {
                item.position.distance(middle) < reach_m + hulls.height_m * self.scale()
            });
            for item in self.standing(lattice, &items) {
                let plant = self.plant(&item);
                let is_near = |hull: &Hull| {
                    let extent_m = f64::from((hull.radius + hull.height) * item.size_m);
                    plant.collides && item.position.distance(middle) < extent_m + width_m
                };
                let Some(hull) = hulls.of_shape[usize::from(item.shape)].filter(is_near) else {
                    continue;
                };
                let (basis, foot) = (item.basis(), (item.position - origin).as_vec3());
                for triangle in models::hull_triangles(&plant.shape, hull) {
                    let [a, b, c] = triangle.map(|corner| foot + basis * corner);
                    let touches = a.max(b).max(c).min_element() >= 0.0
                        && a.min(b).min(c).max_element() <= width_m as f32;
                    corners.extend(touches.then_some([a, b, c]).into_iter().flatten());
                }
            }
        }
    }
}
