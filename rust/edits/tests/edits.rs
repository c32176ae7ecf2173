//! The index and the grids against brute force, and the decoder against anything at all.

use std::sync::Arc;

use fastrand::Rng;
use glam::{DVec3, I64Vec3, Quat, Vec3, Vec4};
use starloom_edits::bytes::{self, BytesError};
use starloom_edits::cell::Filing;
use starloom_edits::{Action, Block, Brush, Edit, Identity, Journal, Memo, Stamp, Tier, paint};
use starloom_simd::simd_levels;
use starloom_space::Seed;

const RADIUS_M: f64 = 6.371e6;
const IDENTITY: Identity = Identity { seed: -7, radius_m: RADIUS_M, ground: 99 };
const SITE: DVec3 = DVec3::new(0.0, RADIUS_M, 0.0);

fn flat_ground(point: DVec3) -> f32 {
    (point.y - RADIUS_M) as f32
}

fn random_edit(random: &mut Rng, spread_m: f64) -> Arc<Edit> {
    let seed = Seed::new(random.i64(..));
    let centre = SITE + seed.direction() * spread_m * random.f64();
    let size_m = 0.2 + spread_m * random.f64().powi(6) / 2.0;
    let brush = if random.bool() {
        Brush::sphere(centre, size_m.min(500.0))
    } else {
        let sides = Vec3::new(random.f32(), random.f32(), 1.0) * size_m.min(900.0) as f32 + 0.1;
        Brush::cuboid(centre, sides, Quat::from_mat3(&seed.rotation().as_mat3()).normalize())
    };
    let brush = brush.unwrap();
    let ground = |block: Block| block.points(1.0).into_iter().map(flat_ground).collect();
    let action = match random.u8(..12) {
        0..5 => Action::Dig,
        5..9 => Action::Fill,
        9 => Action::Smooth(Arc::new(Stamp::smoothing(&brush, 1.0, ground))),
        10 => Action::Paint(random.u32(..).to_le_bytes()),
        _ => Action::Fell,
    };
    Arc::new(Edit::new(brush, action))
}

fn replay(edits: &[Arc<Edit>], point: DVec3, voxel_m: f64) -> f32 {
    edits.iter().fold(flat_ground(point), |density, edit| edit.apply(point, density, voxel_m))
}

#[test]
fn blocks_and_points_have_the_bits_of_replaying_every_edit_at_any_level() {
    let mut changed = 0;
    for case in 0..24u64 {
        let (mut random, voxel_m) = (Rng::with_seed(case), [1.0, 0.3, 4.0][case as usize % 3]);
        let (level, memo) = ((case / 3) as u8, Memo::default());
        let step_m = voxel_m * f64::from(1 << level);
        let mut journal = Journal::new(Filing::new(RADIUS_M, voxel_m), None);
        let min = (SITE / step_m).as_i64vec3() - I64Vec3::new(random.i64(0..12), 6, 5);
        let block = Block { level, min, size: [13, 11, 12] };
        let points = block.points(voxel_m);
        for (_, simd) in simd_levels() {
            (0..150)
                .for_each(|_| journal.push(Tier::Played, random_edit(&mut random, 12.0 * step_m)));
            let all = journal.edits(Tier::Played);
            let expected: Vec<f32> = points.iter().map(|&at| replay(all, at, voxel_m)).collect();
            let plain: Vec<f32> = points.iter().copied().map(flat_ground).collect();
            let (mut on_block, mut at_points) = (plain.clone(), plain.clone());
            memo.carve(simd, (block, voxel_m), &journal.snapshot().on_block(block), &mut on_block);
            journal.snapshot().carve(&points, &mut at_points);
            assert!(on_block == expected && at_points == expected, "case {case}");
            changed += plain.iter().zip(&expected).filter(|(a, b)| a != b).count();
        }
    }
    assert!(changed > 10_000, "{changed}");
}

#[test]
fn undoing_restores_the_ground_under_later_edits_and_leaves_snapshots_alone() {
    let (mut random, memo, simd) = (Rng::with_seed(1), Memo::default(), simd_levels()[0].1);
    let block = Block { level: 0, min: SITE.as_i64vec3() - 10, size: [20; 3] };
    let points = block.points(1.0);
    let mut list = |count| (0..count).map(|_| random_edit(&mut random, 12.0)).collect::<Vec<_>>();
    let (shipped, other, played) = (list(600), list(20), list(30));
    let mut journal = Journal::new(Filing::new(RADIUS_M, 1.0), None);
    played.iter().for_each(|edit| journal.push(Tier::Played, Arc::clone(edit)));
    let states =
        [&shipped[..], &shipped[..590], &[&shipped[..590], &other].concat(), &[], &shipped];
    let snapshots = states.map(|state| {
        journal.ship(state);
        journal.snapshot()
    });
    assert_eq!(snapshots[2].changes_since(&snapshots[0]).len(), 10 + 20);
    for (state, snapshot) in states.iter().zip(&snapshots) {
        let mut values = points.iter().copied().map(flat_ground).collect();
        memo.carve(simd, (block, 1.0), &snapshot.on_block(block), &mut values);
        let all = [state, &played[..]].concat();
        assert!(points.iter().zip(values).all(|(&at, value)| value == replay(&all, at, 1.0)));
    }
}

#[test]
fn filling_a_hole_leaves_no_bubble_even_where_its_wall_meets_a_sample() {
    let brush = Brush::sphere(SITE - DVec3::Y * 10.0, 3.0).unwrap();
    let edits = [Action::Dig, Action::Fill].map(|action| Arc::new(Edit::new(brush, action)));
    let block = Block { level: 0, min: brush.centre().as_i64vec3() - 5, size: [11; 3] };
    assert!(block.points(1.0).iter().all(|&at| replay(&edits, at, 1.0) < 0.0));
}

#[test]
fn smoothing_keeps_a_plane_and_flattens_a_bump() {
    let brush = Brush::sphere(SITE, 5.0).unwrap();
    let mut edits = vec![Arc::new(Edit::new(Brush::sphere(SITE, 2.0).unwrap(), Action::Fill))];
    let height_m = |edits: &[Arc<Edit>], aside_m: f64| {
        let is_air = |&cm: &i32| {
            replay(edits, SITE + DVec3::new(aside_m, f64::from(cm) / 100.0, 0.0), 1.0) >= 0.0
        };
        f64::from((-300..300).find(is_air).unwrap()) / 100.0
    };
    let mut heights_m = vec![height_m(&edits, 0.0)];
    for _ in 0..6 {
        let ground =
            |block: Block| block.points(1.0).iter().map(|&at| replay(&edits, at, 1.0)).collect();
        let stamp = Stamp::smoothing(&brush, 1.0, ground);
        edits.push(Arc::new(Edit::new(brush, Action::Smooth(Arc::new(stamp)))));
        heights_m.push(height_m(&edits, 0.0));
    }
    assert!(heights_m.is_sorted_by(|a, b| a > b) && heights_m[6] < 1.2, "{heights_m:?}");
    assert!([4.5, 5.5].iter().all(|&aside_m| height_m(&edits, aside_m).abs() < 0.05));
}

#[test]
fn coats_of_paint_lie_over_each_other_and_digging_takes_them_off() {
    let edit = |x: f64, action| {
        Arc::new(Edit::new(Brush::sphere(SITE + DVec3::X * x, 4.0).unwrap(), action))
    };
    let edits = [
        edit(0.0, Action::Paint([255, 0, 0, 255])),
        edit(4.0, Action::Paint([0, 0, 255, 51])),
        edit(-6.5, Action::Dig),
    ];
    let colors = paint(&edits, &[-3.0, -1.0, 2.0, 6.0, 20.0].map(|x| SITE + DVec3::X * x), 1.0);
    let expected =
        [[0.0; 4], [1.0, 0.0, 0.0, 1.0], [0.8, 0.0, 0.2, 1.0], [0.0, 0.0, 0.2, 0.2], [0.0; 4]];
    assert!(
        colors.iter().zip(expected).all(|(color, it)| color.abs_diff_eq(Vec4::from(it), 1e-5)),
        "{colors:?}"
    );
}

#[test]
fn brushes_past_the_limits_are_refused_by_name() {
    let message = |radius_m| Brush::sphere(SITE, radius_m).unwrap_err().to_string();
    assert_eq!(message(500.5), "radius is 500.5, but must be from 0.01 to 500");
    assert!(
        [0.0, -1.0, f64::NAN, f64::INFINITY]
            .map(message)
            .iter()
            .all(|it| it.starts_with("radius is"))
    );
    assert!(Brush::sphere(SITE, 0.01).is_ok() && Brush::sphere(SITE, 500.0).is_ok());
    assert!(Brush::cuboid(SITE, Vec3::new(1.0, 1001.0, 1.0), Quat::IDENTITY).is_err());
    let beyond = Brush::sphere(2.0 * SITE, 1.0).unwrap();
    assert!(Edit::new(beyond, Action::Dig).check_on(RADIUS_M).is_ok());
    assert!(Edit::new(beyond, Action::Fill).check_on(RADIUS_M).is_err());
}

#[test]
fn bytes_come_back_whole_and_any_cut_or_flipped_bit_is_noticed() {
    let mut random = Rng::with_seed(2);
    let edits: Vec<_> = (0..40).map(|_| random_edit(&mut random, 3.0)).collect();
    let good = bytes::encode(&IDENTITY, &edits);
    assert_eq!(bytes::decode(&good), Ok((IDENTITY, edits)));
    for at in 0..good.len() {
        let mut flipped = good.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(bytes::decode(&flipped).is_err() && bytes::decode(&good[..at]).is_err());
    }
    assert_eq!(bytes::decode(b"SLED\x02"), Err(BytesError::Newer(2)));
    assert_eq!(bytes::decode(b"\x89PNG"), Err(BytesError::Foreign));
}

/// Each mutant gets a right checksum, as it would from someone who meant harm.
#[test]
fn whatever_the_decoder_accepts_can_be_filed_and_applied() {
    let specials = [f64::NAN, f64::INFINITY, 0.0, -1.0, 1e-310, 1e300, 499.0, 3e38];
    let (mut random, mut accepted, simd) = (Rng::with_seed(3), 0, simd_levels()[0].1);
    let samples: Vec<_> = (0..200).map(|_| random_edit(&mut random, 3.0)).collect();
    let block = Block { level: 0, min: SITE.as_i64vec3() - 2, size: [5; 3] };
    let points = block.points(1.0);
    for _ in 0..150_000 {
        let first = random.usize(..199);
        let mut bytes = bytes::encode(&IDENTITY, &samples[first..first + 2]);
        bytes.truncate(bytes.len() - 4);
        for _ in 0..random.usize(1..4) {
            let (at, special) = (random.usize(..bytes.len().min(160)), specials[random.usize(..8)]);
            let patch = match random.u8(..4) {
                0 => special.to_le_bytes().to_vec(),
                1 => (special as f32).to_le_bytes().to_vec(),
                2 => vec![random.u8(..6)],
                _ => vec![random.u8(..)],
            };
            let end = (at + patch.len() + usize::from(random.u8(..20) == 0)).min(bytes.len());
            bytes.splice(at..end, patch);
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        let Ok((IDENTITY, edits)) = bytes::decode(&bytes) else { continue };
        accepted += 1;
        assert_eq!(bytes::encode(&IDENTITY, &edits), bytes);
        let filing = Filing::new(RADIUS_M, 1.0);
        assert!(edits.iter().all(|edit| (1..=8).contains(&filing.cells(edit).count())));
        let mut values = points.iter().copied().map(flat_ground).collect();
        Memo::default().carve(simd, (block, 1.0), &edits, &mut values);
        assert!(values.iter().all(|value| value.is_finite()));
        assert!(paint(&edits, &points[..9], 1.0).iter().all(|color| color.is_finite()));
    }
    assert!((10_000..140_000).contains(&accepted), "{accepted}");
}
