//! An array texture whose layers are baked on workers, and shared between those who ask for the same.

use std::cell::OnceCell;
use std::rc::Rc;

use godot::classes::{Image, Texture2DArray};
use godot::prelude::*;
use starloom_jobs::{Priority, Task};

use crate::schedule::workers;

/// What is kept of a layer, and its index. Empty until it is baked. The last holder frees it.
pub type Layer<T> = Rc<OnceCell<(T, usize)>>;

struct Entry<Key, T> {
    key: Key,
    layer: Layer<T>,
    task: Option<Task<(T, Vec<u8>)>>,
}

pub struct Layers<Key, T> {
    entries: Vec<Entry<Key, T>>,
    images: Array<Gd<Image>>,
    texture: Option<Gd<Texture2DArray>>,
}

impl<Key, T> Default for Layers<Key, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), images: Array::new(), texture: None }
    }
}

impl<Key: Clone + PartialEq + Send + 'static, T: Send + 'static> Layers<Key, T> {
    pub fn ask(&mut self, key: Key, bake: fn(Key) -> (T, Vec<u8>)) -> Layer<T> {
        let index = self.entries.iter().position(|entry| entry.key == key).unwrap_or_else(|| {
            let asked = key.clone();
            let task =
                workers::spawner().map(|pool| pool.spawn(Priority::Visible, move || bake(asked)));
            self.entries.push(Entry { key, layer: Rc::default(), task });
            self.entries.len() - 1
        });
        Rc::clone(&self.entries[index].layer)
    }

    pub fn rid(&self) -> Option<Rid> {
        self.texture.as_ref().map(|texture| texture.get_rid())
    }

    /// Uploads at most one layer that has been baked.
    pub fn poll(&mut self, image_of: fn(&[u8]) -> Option<Gd<Image>>) -> Option<()> {
        self.entries.retain(|entry| Rc::strong_count(&entry.layer) > 1);
        let is_taken = |index| {
            self.entries
                .iter()
                .any(|entry| entry.layer.get().is_some_and(|(_, taken)| *taken == index))
        };
        let index = (0..=self.entries.len()).find(|&index| !is_taken(index))?;
        let finished = |entry: &mut Entry<Key, T>| {
            Some((entry.task.as_mut()?.try_take()?, Rc::clone(&entry.layer)))
        };
        let (result, layer) = self.entries.iter_mut().find_map(finished)?;
        let (kept, bytes) =
            result.inspect_err(|failure| godot_error!("Starloom: {failure}")).ok()?;
        let image = image_of(&bytes)?;
        let texture = self.texture.get_or_insert_with(Texture2DArray::new_gd);
        if index < self.images.len() {
            self.images.set(index, &image);
            texture.update_layer(&image, index as i32);
        } else {
            // Doubling keeps it rare that every layer is uploaded again.
            self.images.resize((2 * index).max(2), &image);
            texture.create_from_images(&self.images);
        }
        layer.set((kept, index)).ok()
    }
}
