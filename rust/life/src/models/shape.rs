//! The settings that decide a plant's mesh.

use starloom_settings::{Settings, Shared};

use super::Model;
use crate::Form;

/// What a plant looks like, at any size. Colours are sRGB, as `0xRRGGBB`.
#[derive(Clone, Debug, PartialEq, Settings)]
#[settings(touches = Life)]
pub struct Shape {
    /// Which mesh is generated. It also says whether this is a tree, a bush or a rock, even with a mesh
    /// of your own.
    #[setting(default = Form::Oak, choices = Form)]
    pub form: Form,
    /// Another seed gives another mesh of the same form.
    #[setting(default = 0)]
    pub seed: i64,
    /// Of its leaves, or its stone. Far woods have the mean colour of their trees.
    #[setting(default = 0x4c6a2a, color, touches = Looks)]
    pub color: u32,
    /// Of its trunk and limbs.
    #[setting(default = 0x5a4e40, color, touches = Looks)]
    pub bark_color: u32,
    /// The user's, in place of the generated one.
    #[setting(internal, default = None)]
    pub own: Option<Shared<Model>>,
}
