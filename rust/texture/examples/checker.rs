// A checker of two colours, followed by its mipmaps.

use starloom_texture::{color, mipmaps};

fn main() {
    let colors = [0x4a5a30, 0xb5a582].map(|rgb| color::srgb(color::linear(rgb)));
    let mut bytes: Vec<u8> = (0..16).flat_map(|at| colors[(at + at / 4) % 2]).collect();
    mipmaps::append::<2>(&mut bytes, 4, 3);
    println!("from afar it is {:?}", &bytes[bytes.len() - 3..]);
}
