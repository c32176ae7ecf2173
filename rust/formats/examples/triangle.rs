// Writes one coloured triangle as a glTF model.

use glam::Vec3;
use starloom_formats::gltf::{Form, Model};

fn main() -> std::io::Result<()> {
    let model = Model {
        positions: &[Vec3::ZERO, Vec3::X, Vec3::Y],
        normals: &[Vec3::Z; 3],
        colors: &Vec3::AXES,
        triangles: &[[0, 1, 2]],
    };
    // On Linux, all users share the temporary folder.
    let user = std::env::var("USER").unwrap_or_default();
    let path = std::env::temp_dir().join(format!("starloom-triangle-{user}.glb"));
    starloom_formats::write_whole(&path, &model.encode(Form::Binary))?;
    println!("wrote {}", path.display());
    Ok(())
}
