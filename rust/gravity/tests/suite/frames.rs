use glam::{DQuat, DVec3};
use starloom_gravity::Body;
use starloom_gravity::frames::{Frame, Host, Motion};

use crate::body;

#[test]
fn the_frame_follows_the_way_out_from_the_moon() {
    let at = |mass, x, radius| Body { radius, ..body(mass, [x, 0.0, 0.0], [0.0; 3]) };
    let all = [
        (0, at(2e30, -1.496e11, 7e8)),
        (1, at(5.97e24, 0.0, 6.4e6)),
        (2, at(7.3e22, 3.84e8, 1.7e6)),
    ];
    let hosts = [1, 2].map(|id| Host {
        id,
        body: all[id as usize].1,
        reach_m: 4.0 * all[id as usize].1.radius,
    });
    let next = |frame: Frame, x: f64| frame.next(DVec3::X * x, &hosts, &all);
    // The published spheres of influence are 66,100 km and 924,000 km.
    let places = [3.86e8, 4.49e8, 4.52e8, 9.2e8, 9.3e8, 2.5e7];
    let frames = [
        Frame::Rotating(2),
        Frame::Following(2),
        Frame::Following(1),
        Frame::Following(1),
        Frame::Inertial,
        Frame::Rotating(1),
    ];
    assert_eq!(places.map(|x| next(Frame::Inertial, x)), frames);
    assert_eq!(
        [next(Frame::Rotating(1), 2.6e7), next(Frame::Following(1), 2.6e7)],
        [Frame::Rotating(1), Frame::Following(1)]
    );
}

#[test]
fn a_straight_line_seen_from_a_turning_frame_has_the_apparent_acceleration() {
    let motion =
        Motion { centre: DVec3::ONE, velocity: DVec3::ZERO, spin: DVec3::new(0.1, 0.7, -0.2) };
    let (start, velocity, step) = (DVec3::new(3.0, -1.0, 2.0), DVec3::new(0.5, 0.2, -1.0), 1e-4);
    let seen = |time: f64| {
        DQuat::from_scaled_axis(-motion.spin * time) * (start + velocity * time - motion.centre)
    };
    let within = velocity - motion.velocity_at(start);
    assert!(((seen(step) - seen(-step)) / (2.0 * step)).distance(within) < 1e-6);
    let acceleration = (seen(step) - 2.0 * seen(0.0) + seen(-step)) / (step * step);
    assert!(acceleration.distance(motion.apparent_acceleration(start, within)) < 1e-5);
}
