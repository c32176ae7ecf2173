use glam::{DVec3, I64Vec3};
use starloom_galaxy::points::Order;
use starloom_galaxy::sector::Visitor;
use starloom_galaxy::star::{TIER, TIERS};
use starloom_galaxy::{Galaxy, Sector, Star};

use crate::{SUN, disc, field, vector};

/// Every star of every cube, of every size, that touches the box around a ball.
fn brute_force(galaxy: &Galaxy, centre: DVec3, radius: f64) -> Vec<Star> {
    let mut stars = Vec::new();
    for (tier, level) in (0..TIERS as u8).flat_map(|tier| (2..18).map(move |level| (tier, level))) {
        let [low, high] = [-radius, radius]
            .map(|side| ((centre + side) / 2f64.powi(level.into())).floor().as_i64vec3());
        for x in low.x..=high.x {
            for (y, z) in (low.y..=high.y).flat_map(|y| (low.z..=high.z).map(move |z| (y, z))) {
                stars.extend(galaxy.stars_in(Sector { tier, level, cell: I64Vec3::new(x, y, z) }));
            }
        }
    }
    stars.retain(|star| star.position.distance(centre) <= radius);
    stars.sort_by(|a, b| a.position.distance(centre).total_cmp(&b.position.distance(centre)));
    stars
}

#[test]
fn balls_and_nearest_stars_equal_brute_force() {
    let mut random = fastrand::Rng::with_seed(3);
    let edge = DVec3::new(-4096.0, 0.0, 16_384.0);
    let cases = [
        (disc(5), SUN),
        (disc(6), -SUN),
        (disc(5), edge),
        (field(5), DVec3::ZERO),
        (field(6), DVec3::splat(-1e9)),
    ];
    for (galaxy, around) in cases {
        for shift in [0.0, 300.0] {
            let (centre, radius) =
                (around + shift * vector(&mut random), 14.0 + 4.0 * random.f64());
            let all = brute_force(&galaxy, centre, radius);
            assert!(all.len() >= 3);
            assert_eq!(galaxy.find_in_radius(centre, radius).unwrap(), all);
            assert_eq!(galaxy.find_nearest(centre, 3), all[..3]);
            assert_eq!(galaxy.find_in_radius(all[1].position, 0.0).unwrap(), [all[1]]);
        }
    }
}

/// Takes every star within a distance.
struct All(DVec3, f64, Vec<Star>);

impl Visitor for All {
    fn enters(&mut self, cube: &Sector) -> bool {
        cube.squared_distance(self.0) <= self.1 * self.1
    }
    fn wants(&mut self, _: &Star) -> bool {
        true
    }
    fn take(&mut self, star: Star) {
        self.2.push(star);
    }
}

#[test]
fn a_pick_is_the_visible_star_nearest_to_the_ray_and_all_of_those_are_drawn() {
    let mut random = fastrand::Rng::with_seed(4);
    for (galaxy, eye) in
        [(disc(8), SUN), (disc(8), DVec3::Y * 50_000.0), (field(8), DVec3::splat(1e9))]
    {
        let (sight, mut visible) = (galaxy.sight_from(eye), Vec::new());
        for (tier, index) in TIER.iter().zip(0..) {
            let mut all = All(eye, 1.1 * sight.reach_ly(tier.brightest), Vec::new());
            galaxy.visit(index, eye, &mut all);
            all.2.retain(|star| sight.sees(star));
            // Made for another place, and still in use.
            let away = |step| eye + 0.8f64.powi(step) * DVec3::new(3000.0, 500.0, 0.0);
            let mut orders =
                (0..60).map(|step| Order { tier: index, sight: galaxy.sight_from(away(step)) });
            let drawn = orders.find(|order| order.serves(&sight, 0.0)).unwrap().stars(&galaxy);
            let seeds: std::collections::HashSet<_> = drawn.iter().map(|star| star.seed).collect();
            assert!(all.2.iter().all(|star| seeds.contains(&star.seed)), "tier {index} from {eye}");
            visible.extend(all.2);
        }
        let mut hits = 0;
        for _ in 0..40 {
            let aim = (visible[random.usize(..visible.len())].position - eye).normalize();
            let (direction, tolerance) =
                ((aim + 0.03 * vector(&mut random)).normalize(), random.f64());
            let angle = |star: &Star| (star.position - eye).angle_between(direction).to_degrees();
            let best = visible
                .iter()
                .filter(|star| angle(star) < tolerance)
                .min_by(|a, b| angle(a).total_cmp(&angle(b)));
            assert_eq!(galaxy.pick(sight, direction, tolerance).as_ref(), best);
            hits += usize::from(best.is_some());
        }
        assert!((3..40).contains(&hits));
    }
}

#[test]
fn too_large_a_ball_is_refused_and_empty_space_is_crossed_at_once() {
    for (galaxy, radius) in [(disc(1), 1000.0), (disc(1), 4e12), (field(1), 4e12)] {
        assert!(galaxy.find_in_radius(SUN, radius).unwrap_err().to_string().contains("250000"));
    }
    for far in [DVec3::splat(1e9), DVec3::X * -1e12] {
        assert_eq!(disc(1).find_in_radius(far, 1e8), Ok(Vec::new()));
        let nearest = disc(1).find_nearest(far, 1)[0].position;
        assert!(nearest.dot(far.normalize()) > 70_000.0);
        assert_eq!(disc(1).pick(disc(1).sight_from(far), -far.normalize(), 1.0), None);
    }
}
