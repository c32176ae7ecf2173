//! Models as another reader sees them, and files that are replaced whole.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::Vec3;
use gltf::buffer::Source;
use starloom_formats::gltf::{Form, Model};
use starloom_formats::write_whole;
use tempfile::TempDir;

#[test]
fn the_gltf_crate_reads_back_each_form_with_and_without_colours() {
    let positions = [Vec3::new(-1.5, 0.1, 0.0), Vec3::X, Vec3::Y, Vec3::new(0.3, -2.0, 6.371e6)];
    let normals = [Vec3::NEG_X, Vec3::X, Vec3::Y, Vec3::Z];
    let colors = [0.1, 0.2, 0.3, 0.4].map(|red| Vec3::new(red, 0.5, 1.0));
    let triangles = [[0, 1, 2], [3, 2, 1]];
    for form in [Form::Binary, Form::Text] {
        for colors in [&colors[..], &[]] {
            let model =
                Model { positions: &positions, normals: &normals, colors, triangles: &triangles };
            let file = gltf::Gltf::from_slice(&model.encode(form)).unwrap();
            assert_eq!(file.blob.is_some(), form == Form::Binary);
            let buffer = file.buffers().next().unwrap();
            let data = match buffer.source() {
                Source::Bin => file.blob.clone().unwrap(),
                Source::Uri(uri) => BASE64_STANDARD.decode(uri.split_once(',').unwrap().1).unwrap(),
            };
            assert_eq!(data.len(), buffer.length());

            let node = file.default_scene().unwrap().nodes().next().unwrap();
            assert_eq!(node.name(), Some("World"));
            let primitive = node.mesh().unwrap().primitives().next().unwrap();
            assert_eq!(primitive.mode(), gltf::mesh::Mode::Triangles);
            let bounds = primitive.bounding_box();
            assert_eq!([bounds.min, bounds.max], [[-1.5, -2.0, 0.0], [1.0, 1.0, 6.371e6]]);
            let reader = primitive.reader(|_| Some(&data));
            assert!(reader.read_positions().unwrap().map(Vec3::from).eq(positions));
            assert!(reader.read_normals().unwrap().map(Vec3::from).eq(normals));
            assert!(reader.read_indices().unwrap().into_u32().eq(triangles.concat()));
            let read_colors = reader.read_colors(0).into_iter().flat_map(|it| it.into_rgb_f32());
            assert_eq!(Vec::from_iter(read_colors.map(Vec3::from)), colors);
            let surface = primitive.material().pbr_metallic_roughness();
            assert_eq!(surface.metallic_factor(), 0.0);
            assert_eq!(surface.base_color_factor() == [1.0; 4], !colors.is_empty());
        }
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    fs::read_dir(folder).unwrap().map(Result::unwrap).map(name).collect()
}

#[test]
fn a_file_is_replaced_and_never_written_in_place() {
    let (folder, elsewhere) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let (path, old) = (folder.path().join("world.glb"), elsewhere.path().join("old"));
    write_whole(&path, b"the first, and longer").unwrap();
    fs::hard_link(&path, &old).unwrap();
    write_whole(&path, b"the second").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"the second");
    assert_eq!(fs::read(&old).unwrap(), b"the first, and longer");
    assert_eq!(names_in(folder.path()), ["world.glb"]);
}

#[test]
fn a_new_file_has_the_permissions_of_any_other() {
    let folder = TempDir::new().unwrap();
    let [ours, plain] = ["ours", "plain"].map(|name| folder.path().join(name));
    write_whole(&ours, b"").unwrap();
    fs::write(&plain, b"").unwrap();
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    assert_eq!(permissions(&ours), permissions(&plain));
}

#[test]
fn a_failure_leaves_what_was_there_and_no_draft() {
    let folder = TempDir::new().unwrap();
    let missing = write_whole(&folder.path().join("missing/world.glb"), b"new");
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::NotFound);
    // A folder in the file's place fails the last step, when the draft is complete.
    let taken = folder.path().join("taken");
    fs::create_dir(&taken).unwrap();
    fs::write(taken.join("old"), b"old").unwrap();
    assert!(write_whole(&taken, b"new").is_err());
    assert_eq!(fs::read(taken.join("old")).unwrap(), b"old");
    assert_eq!(names_in(folder.path()), ["taken"]);
}
