//! Searches along a line, in any density.

use glam::DVec3;

/// Samples evaluated together.
pub const STRIDE: usize = 16;
/// A search narrows the surface down to this.
const PRECISION_M: f64 = 2e-4;

/// Which of the next steps from `start_m` is the first in rock, and the density at the last.
fn stride(
    densities: &impl Fn(&[DVec3]) -> Vec<f32>,
    [from, direction]: [DVec3; 2],
    [start_m, step_m, length_m]: [f64; 3],
) -> (Option<usize>, f64) {
    let point = |i: usize| from + direction * (start_m + step_m * (i + 1) as f64).min(length_m);
    let values = densities(&std::array::from_fn::<_, STRIDE, _>(point));
    (values.iter().position(|&value| value < 0.0), f64::from(values[STRIDE - 1]))
}

/// The distance to the first rock. `line` is a start and a unit direction. `step_m` chooses a step
/// from the distance gone and the density there.
pub fn to_rock(
    densities: impl Fn(&[DVec3]) -> Vec<f32>,
    line: [DVec3; 2],
    length_m: f64,
    mut step_m: impl FnMut(f64, f64) -> f64,
) -> Option<f64> {
    let (mut clear_m, mut clearance) = (0.0, f64::from(densities(&line[..1])[0]));
    if clearance < 0.0 {
        return Some(0.0);
    }
    while clear_m < length_m {
        let mut step = step_m(clear_m, clearance);
        let (rock, last) = stride(&densities, line, [clear_m, step, length_m]);
        if let Some(index) = rock {
            clear_m += step * index as f64;
            while step > PRECISION_M {
                step /= STRIDE as f64;
                let (rock, _) = stride(&densities, line, [clear_m, step, length_m]);
                clear_m += step * rock.unwrap_or(STRIDE - 1) as f64;
            }
            return Some(clear_m);
        }
        (clear_m, clearance) = (clear_m + step * STRIDE as f64, last);
    }
    None
}

/// As [`to_rock`], with even steps, and without finding where.
pub fn meets_rock(
    densities: impl Fn(&[DVec3]) -> Vec<f32>,
    line: [DVec3; 2],
    length_m: f64,
    step_m: f64,
) -> bool {
    let starts_m = (0..).map(|index| f64::from(index) * step_m * STRIDE as f64);
    let mut starts_m = starts_m.take_while(|&start_m| start_m < length_m);
    starts_m.any(|start_m| stride(&densities, line, [start_m, step_m, length_m]).0.is_some())
}

/// The direction out of the rock, from differences over `span_m`.
pub fn normal(densities: impl Fn(&[DVec3]) -> Vec<f32>, point: DVec3, span_m: f64) -> DVec3 {
    let probes = DVec3::AXES.map(|axis| [point + axis * span_m, point - axis * span_m]);
    let d = densities(probes.as_flattened());
    let gradient = DVec3::new((d[0] - d[1]).into(), (d[2] - d[3]).into(), (d[4] - d[5]).into());
    gradient.normalize_or(point.normalize_or(DVec3::Y))
}
