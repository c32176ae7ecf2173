//! Fills the pixels of an elevation model that say "no data".

/// What SRTM and other elevation models put there. Lower still is a float's least value, or near it.
const MARKS: [f32; 3] = [-32768.0, -32767.0, -9999.0];
const FAR_BELOW: f32 = -1e30;
/// Marks that cover more of an image than this are its seas.
const MOST_SHARE: f64 = 0.02;

/// Each void becomes the mean of its neighbours, from its rim inwards. If there are too many to
/// fill, it returns the first.
pub fn fill(width: usize, values: &mut [f32]) -> Option<usize> {
    let is_mark = |value: f32| MARKS.contains(&value) || value < FAR_BELOW;
    let lowest = values.iter().copied().filter(|&it| !is_mark(it)).fold(f32::MAX, f32::min);
    // Among depths like it, a mark is a depth.
    let is_void = |value: f32| is_mark(value) && value < 1.05 * lowest.min(0.0);
    if values.iter().filter(|&&it| is_void(it)).count() as f64 > MOST_SHARE * values.len() as f64 {
        return values.iter().position(|&it| is_void(it));
    }
    let count = values.len();
    let neighbors = |at: usize| {
        let (row, x) = (at - at % width, at % width);
        let beside = [row + (x + 1) % width, row + (x + width - 1) % width];
        beside
            .into_iter()
            .chain(at.checked_sub(width))
            .chain(Some(at + width).filter(|&it| it < count))
    };
    let mut rim: Vec<usize> = (0..count).filter(|&at| is_void(values[at])).collect();
    while !rim.is_empty() {
        let mean = |&at: &usize| {
            let known = neighbors(at).map(|it| values[it]).filter(|&it| !is_void(it));
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
            (count > 0.0).then(|| (at, sum / count))
        };
        let filled: Vec<(usize, f32)> = rim.iter().filter_map(mean).collect();
        filled.iter().for_each(|&(at, value)| values[at] = value);
        rim = filled
            .iter()
            .flat_map(|it| neighbors(it.0))
            .filter(|&at| is_void(values[at]))
            .collect();
        rim.sort_unstable();
        rim.dedup();
    }
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_void_takes_the_heights_around_it_and_seas_and_trenches_stay() {
        let slope = || Vec::from_iter((0..5000).map(|at| (at / 100) as f32));
        for mark in [-32768.0, -9999.0, f32::MIN] {
            let mut values = slope();
            (0..25).for_each(|at| values[2000 + at / 5 * 100 + (98 + at % 5) % 100] = mark);
            assert_eq!(super::fill(100, &mut values), None);
            assert!(values.iter().zip(slope()).all(|(it, wanted)| (it - wanted).abs() < 2.5));
        }
        for (count, beside) in [(1000, 0.0), (1, -10_500.0)] {
            let mut values = slope();
            values[..count].fill(-9999.0);
            values[count] = beside;
            assert_eq!(super::fill(100, &mut values), (count == 1000).then_some(0));
            assert_eq!(values[0], -9999.0);
        }
    }
}
