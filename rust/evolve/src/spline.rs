//! A closed bicubic B-spline surface, with `u` around it and `v` from pole to pole.
//!
//! The paper pinches its last row of control points into the pole, and holds the two before it flat,
//! which shows as a plateau. Here no row is special. Meridians run on over the pole into the far side,
//! and the two rows around it only lose the harmonics that a smooth surface cannot have there.

use std::f64::consts::{PI, TAU};

use glam::{Vec3, Vec3A};
use starloom_settings::{Limit, OutOfRange};

use crate::Grid;

pub const GRID_SIZE: Limit = Limit::new("grid_size", 8.0, 32.0);

/// Why a size, a setting or some control points give no shape.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    #[error(transparent)]
    Value(#[from] OutOfRange),
    #[error("grid_size is {0}, but must be even")]
    Odd(usize),
    #[error(
        "there are {0} control points, but there must be the square of an even number from 8 to 32"
    )]
    Count(usize),
    #[error("a control point is not finite, or is beyond 1,000,000")]
    Point,
    #[error("the surface is inside out, or has no volume")]
    InsideOut,
}

/// A closed surface about its centre of mass, with the volume of a unit sphere.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// Control points along each side.
    size: usize,
    /// Row by row, from the pole at +y.
    pub(crate) points: Vec<Vec3A>,
}

/// A point of the surface, and its derivatives by `u` and `v`.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub point: Vec3A,
    pub along_u: Vec3A,
    pub along_v: Vec3A,
}

impl Frame {
    /// Outwards, and as long as the area for each unit of `u` and `v`.
    pub fn area(&self) -> Vec3A {
        self.along_v.cross(self.along_u)
    }
}

/// The first of four control points, and their weights for the value and for its derivative.
struct Taps {
    first: isize,
    weights: [[f32; 4]; 2],
}

impl Taps {
    /// `at` is counted in control points.
    fn new(at: f32, size: usize) -> Self {
        let (t, s) = (at - at.floor(), 1.0 - (at - at.floor()));
        let inner = |t: f32| (3.0 * t - 6.0) * t * t + 4.0;
        let value = [s * s * s, inner(t), inner(s), t * t * t].map(|weight| weight / 6.0);
        let slope = [-s * s, (3.0 * t - 4.0) * t, (4.0 - 3.0 * s) * s, t * t];
        Self {
            first: at.floor() as isize - 1,
            weights: [value, slope.map(|it| it * 0.5 * size as f32)],
        }
    }

    #[inline(always)]
    fn blend(&self, order: usize, points: &[Vec3A]) -> Vec3A {
        let weights = self.weights[order];
        points[0] * weights[0]
            + points[1] * weights[1]
            + (points[2] * weights[2] + points[3] * weights[3])
    }
}

impl Shape {
    /// Control points along each side, unless a user asks for another number.
    pub const USUAL_SIZE: usize = 14;

    /// A unit sphere with `size` control points along each side: an even number from 8 to 32.
    pub fn sphere(size: usize) -> Result<Self, ShapeError> {
        GRID_SIZE.check(size as f64)?;
        if size % 2 == 1 {
            return Err(ShapeError::Odd(size));
        }
        Ok(Self::sphere_of(size))
    }

    /// A unit sphere of [`Self::USUAL_SIZE`].
    pub fn usual_sphere() -> Self {
        Self::sphere_of(Self::USUAL_SIZE)
    }

    fn sphere_of(size: usize) -> Self {
        // A spline through points on a circle lies this far inside it.
        let shrinkage = |turn: f64| (2.0 + libm::cos(turn / size as f64)) / 3.0;
        let point = |index: usize| {
            let (ring, y) = libm::sincos(PI * ((index / size) as f64 + 0.5) / size as f64);
            let (x, z) = libm::sincos(TAU * (index % size) as f64 / size as f64);
            let ring = ring / shrinkage(TAU);
            (glam::DVec3::new(ring * x, y, ring * z) / shrinkage(PI)).as_vec3a()
        };
        Self { size, points: (0..size * size).map(point).collect() }
    }

    /// Takes the points of [`Self::control_points`] as they are. Others are mended at the poles, and
    /// brought to a mean radius of 1.
    pub fn from_control_points(points: &[Vec3]) -> Result<Self, ShapeError> {
        let size = points.len().isqrt();
        if size * size != points.len() || Self::sphere(size).is_err() {
            return Err(ShapeError::Count(points.len()));
        }
        if !points.iter().all(|point| point.length() <= 1e6) {
            return Err(ShapeError::Point);
        }
        let given = Self { size, points: points.iter().map(|&point| point.into()).collect() };
        let mended = given.clone().mended().ok_or(ShapeError::InsideOut)?;
        Ok(if mended.distance(&given) < 1e-5 { given } else { mended })
    }

    /// Control points along each side.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Row by row, from the pole at +y. [`Self::from_control_points`] takes them back.
    pub fn control_points(&self) -> impl Iterator<Item = Vec3> {
        self.points.iter().map(|&point| point.into())
    }

    /// The mean distance between like control points.
    pub fn distance(&self, other: &Self) -> f64 {
        let sum: f32 = self.points.iter().zip(&other.points).map(|(a, b)| a.distance(*b)).sum();
        f64::from(sum) / self.points.len() as f64
    }

    /// With each control point changed, and then mended.
    pub(crate) fn map(&self, mut change: impl FnMut(usize, Vec3A) -> Vec3A) -> Option<Self> {
        let points = self.points.iter().enumerate().map(|(index, &point)| change(index, point));
        Self { size: self.size, points: points.collect() }.mended()
    }

    /// With smooth poles, its centre of mass at the origin, and the volume of a unit sphere.
    fn mended(mut self) -> Option<Self> {
        self.smooth_poles();
        let (mut volume, mut moment, count) = (0.0, Vec3A::ZERO, 2 * self.size);
        for frame in self.frames(count) {
            let cone = frame.point.dot(frame.area()) / (3 * count * count) as f32;
            (volume, moment) = (volume + cone, moment + frame.point * (0.75 * cone));
        }
        let (centre, scale) = (moment / volume, libm::cbrtf(4.0 / 3.0 * PI as f32 / volume));
        self.points.iter_mut().for_each(|point| *point = (*point - centre) * scale);
        (volume > 1e-20 && volume.is_finite()).then_some(self)
    }

    /// At a pole, a harmonic of order `k` must vanish with its first `k - 1` derivatives. The two rows
    /// weigh 23 to 1 in the value there, and 5 to 1 in the slope.
    fn smooth_poles(&mut self) {
        let size = self.size;
        let turns: Vec<(f32, f32)> =
            (0..size).map(|i| libm::sincosf((TAU * i as f64 / size as f64) as f32)).collect();
        for rows in [[0, 1], [size - 1, size - 2]] {
            let harmonic = |row: usize, order: usize| {
                let scale = if order == 0 { 1.0 } else { 2.0 } / size as f32;
                (0..size).fold([Vec3A::ZERO; 2], |[a, b], column| {
                    let ((sin, cos), point) =
                        (turns[order * column % size], self.points[row * size + column]);
                    [a + point * (sin * scale), b + point * (cos * scale)]
                })
            };
            let outer = [0, 1, 2, 3].map(|order| harmonic(rows[1], order));
            let tied = |order: usize, weight: f32| outer[order].map(|part| part / -weight);
            let inner = [harmonic(rows[0], 0), harmonic(rows[0], 1), tied(2, 23.0), tied(3, 5.0)];
            for (row, harmonics) in rows.into_iter().zip([inner, outer]) {
                for column in 0..size {
                    let term = |(order, [a, b]): (usize, &[Vec3A; 2])| {
                        let (sin, cos) = turns[order * column % size];
                        a * sin + b * cos
                    };
                    self.points[row * size + column] = harmonics.iter().enumerate().map(term).sum();
                }
            }
        }
    }

    /// The control points of the parallel at `v`, or of a derivative, from column -1 to `size + 2`.
    fn parallel(&self, v: f32, order: usize, out: &mut Vec<Vec3A>) {
        let taps = Taps::new(v * self.size as f32 - 0.5, self.size);
        let firsts = [0, 1, 2, 3].map(|tap| self.index(taps.first + tap, 0));
        let rows = firsts.map(|first| (first - first % self.size, first % self.size));
        let wrapped = |column: usize| if column >= self.size { column - self.size } else { column };
        out.clear();
        out.push(Vec3A::ZERO);
        out.extend((0..self.size).map(|column| {
            taps.blend(order, &rows.map(|(row, turn)| self.points[row + wrapped(column + turn)]))
        }));
        out[0] = out[self.size];
        out.extend_from_within(1..4);
    }

    /// At each `v`, for each `u`. Both run from 0 to 1.
    pub fn frames_at(&self, us: &[f32], vs: &[f32]) -> Vec<Frame> {
        let taps: Vec<Taps> =
            us.iter().map(|u| Taps::new(u * self.size as f32, self.size)).collect();
        let (mut frames, mut values, mut slopes) =
            (Vec::with_capacity(us.len() * vs.len()), Vec::new(), Vec::new());
        for &v in vs {
            self.parallel(v, 0, &mut values);
            self.parallel(v, 1, &mut slopes);
            frames.extend(taps.iter().map(|taps| {
                let first = (taps.first + 1) as usize;
                let (values, slopes) = (&values[first..first + 4], &slopes[first..first + 4]);
                Frame {
                    point: taps.blend(0, values),
                    along_u: taps.blend(1, values),
                    along_v: taps.blend(0, slopes),
                }
            }));
        }
        frames
    }

    /// At the middles of `count` by `count` equal cells of `u` and `v`.
    pub fn frames(&self, count: usize) -> Vec<Frame> {
        let middles: Vec<f32> =
            (0..count).map(|index| (index as f32 + 0.5) / count as f32).collect();
        self.frames_at(&middles, &middles)
    }

    /// The index of a control point, which may lie over the seam or a pole.
    fn index(&self, row: isize, column: isize) -> usize {
        let size = self.size as isize;
        let (row, turn) = match row {
            row if row < 0 => (-1 - row, size / 2),
            row if row >= size => (2 * size - 1 - row, size / 2),
            row => (row, 0),
        };
        (row * size + (column + turn).rem_euclid(size)) as usize
    }

    /// How a sum over [`Self::frames`] changes with each control point, given how each of its terms
    /// changes with each part of its frame.
    pub(crate) fn pull_back(&self, count: usize, slopes: &[Frame]) -> Vec<Vec3A> {
        let taps = |shift: f32| -> Vec<Taps> {
            let at = |index: usize| (index as f32 + 0.5) * self.size as f32 / count as f32 - shift;
            (0..count).map(|index| Taps::new(at(index), self.size)).collect()
        };
        let (mut sums, columns) = (vec![Vec3A::ZERO; self.points.len()], taps(0.0));
        for (row, slopes) in taps(0.5).iter().zip(slopes.chunks(count)) {
            let mut parallel = vec![[Vec3A::ZERO; 2]; self.size + 3];
            for (column, slope) in columns.iter().zip(slopes) {
                for (tap, sum) in
                    parallel[(column.first + 1) as usize..][..4].iter_mut().enumerate()
                {
                    let [value, rate] = column.weights.map(|weights| weights[tap]);
                    *sum = [
                        sum[0] + slope.point * value + slope.along_u * rate,
                        sum[1] + slope.along_v * value,
                    ];
                }
            }
            for (column, [by_u, by_v]) in (-1..).zip(parallel) {
                for tap in 0..4 {
                    sums[self.index(row.first + tap as isize, column)] +=
                        by_u * row.weights[0][tap] + by_v * row.weights[1][tap];
                }
            }
        }
        sums
    }

    /// The mean distance from a control point to its four neighbours.
    pub(crate) fn spacing(&self, index: usize) -> f32 {
        let (row, column) = ((index / self.size) as isize, (index % self.size) as isize);
        let gap = |(r, c): (isize, isize)| {
            self.points[self.index(row + r, column + c)].distance(self.points[index])
        };
        [(0, 1), (1, 0), (0, -1), (-1, 0)].map(gap).iter().sum::<f32>() / 4.0
    }

    /// With a step of `1 / side`, which is at least 3.
    pub fn tessellate(&self, side: usize) -> Grid {
        let steps: Vec<f32> = (0..=side).map(|index| index as f32 / side as f32).collect();
        let frames = self.frames_at(&steps[..side], &steps);
        let mut points: Vec<Vec3A> = frames.iter().map(|frame| frame.point).collect();
        let mut normals: Vec<Vec3A> =
            frames.iter().map(|frame| frame.area().normalize_or_zero()).collect();
        for (row, v, sign) in [(0, 0.0, 1.0), (side, 1.0, -1.0)] {
            let meridians = self.frames_at(&[0.0, 0.25], &[v]);
            let normal =
                meridians[0].along_v.cross(meridians[1].along_v).normalize_or_zero() * sign;
            points[row * side..][..side].fill(meridians[0].point);
            normals[row * side..][..side].fill(normal);
        }
        Grid { side, points, normals }
    }
}
