//! Pictures as PNG files.

use png::{BitDepth, ColorType, Compression, Encoder, EncodingError};

fn encode(
    width: usize,
    (color, depth, pixel_bytes): (ColorType, BitDepth, usize),
    data: &[u8],
    comment: Option<String>,
) -> Result<Vec<u8>, EncodingError> {
    let mut file = Vec::new();
    let height = data.len() / (pixel_bytes * width);
    let mut encoder = Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_compression(Compression::Fast);
    comment.map(|text| encoder.add_text_chunk("Comment".into(), text)).transpose()?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(data)?;
    writer.finish()?;
    Ok(file)
}

/// From three sRGB bytes a pixel.
pub fn colors(width: usize, bytes: &[u8]) -> Result<Vec<u8>, EncodingError> {
    encode(width, (ColorType::Rgb, BitDepth::Eight, 3), bytes, None)
}

/// In 16 bits of grey. Also returns the heights of black and of white, as the file's comment does.
pub fn heights(width: usize, heights_m: &[f32]) -> Result<(Vec<u8>, [f32; 2]), EncodingError> {
    let low = heights_m.iter().copied().fold(f32::MAX, f32::min);
    let high = heights_m.iter().copied().fold(f32::MIN, f32::max);
    let grey =
        |height: &f32| (((height - low) / (high - low) * 65535.0).round() as u16).to_be_bytes();
    let data: Vec<u8> = heights_m.iter().flat_map(grey).collect();
    let comment = format!("Black is {low} m, and white is {high} m.");
    let file = encode(width, (ColorType::Grayscale, BitDepth::Sixteen, 2), &data, Some(comment))?;
    Ok((file, [low, high]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn heights_read_back_to_a_part_in_65535() {
        let heights: Vec<f32> = (0..32).map(|index| (index * index) as f32 - 300.0).collect();
        let (file, [low, high]) = super::heights(8, &heights).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
        let mut data = [0; 64];
        assert_eq!(reader.next_frame(&mut data).unwrap().height, 4);
        for (pair, height) in data.chunks(2).zip(heights) {
            let share = f32::from(u16::from_be_bytes([pair[0], pair[1]])) / 65535.0;
            assert!((low + share * (high - low) - height).abs() < 0.01);
        }
    }
}
