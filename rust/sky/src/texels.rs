//! What the baked textures share.

/// Bytes in which each value is equally common, in the order of `values`. So a threshold on them
/// is a share of the texture.
pub fn equalised(values: &[f32]) -> Vec<u8> {
    let mut sample: Vec<f32> = values.iter().step_by(13).copied().collect();
    sample.sort_by(f32::total_cmp);
    let limits: Vec<f32> = (1..256).map(|level| sample[level * sample.len() / 256]).collect();
    values.iter().map(|value| limits.partition_point(|limit| limit < value) as u8).collect()
}

/// Bytes with the mean at the middle, and three standard deviations at either end.
pub fn centred(values: &[f32]) -> Vec<u8> {
    let mean = |of: &dyn Fn(f64) -> f64| {
        values.iter().map(|&value| of(value.into())).sum::<f64>() / values.len() as f64
    };
    let middle = mean(&|value| value);
    let reach = 3.0 * mean(&|value| (value - middle).powi(2)).sqrt();
    values
        .iter()
        .map(|&value| (127.5 + 127.5 * (f64::from(value) - middle) / reach).round() as u8)
        .collect()
}
