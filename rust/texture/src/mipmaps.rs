//! Mipmaps of square and cubic textures of bytes.

/// Appends every smaller level to a texture of `size` texels along each of its axes.
pub fn append<const AXES: u32>(bytes: &mut Vec<u8>, mut size: usize, channels: usize) {
    let mut start = 0;
    while size > 1 {
        let (end, half) = (bytes.len(), size / 2);
        let place = |texel: usize, side: usize, stride: usize| -> usize {
            (0..AXES)
                .map(|axis| texel / side.pow(axis) % side * stride * size.pow(axis) * channels)
                .sum()
        };
        let corners: Vec<usize> = (0..1 << AXES).map(|corner| place(corner, 2, 1)).collect();
        for texel in 0..half.pow(AXES) {
            // Rounding alternates, or every level would be a little brighter than the last.
            let rounding = corners.len() / 2 - 1 + (texel % half + texel / half) % 2;
            let first = start + place(texel, half, 2);
            for channel in first..first + channels {
                let sum: usize =
                    corners.iter().map(|corner| usize::from(bytes[channel + corner])).sum();
                bytes.push(((sum + rounding) >> AXES) as u8);
            }
        }
        (start, size) = (end, half);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_texel_is_the_mean_of_those_that_it_covers() {
        let mut bytes: Vec<u8> = (0..64).map(|index| 2 * (index % 4) + 64 * (index / 16)).collect();
        super::append::<3>(&mut bytes, 4, 1);
        assert_eq!(bytes[64..], [33, 37, 33, 37, 161, 165, 161, 165, 99]);
    }
}
