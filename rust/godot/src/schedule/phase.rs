//! The phases of a frame, in their order.

/// Within a phase, nodes must not depend on each other's order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Simulations take in what scripts have done to their nodes.
    Gather,
    /// An origin whose focus has jumped enters the frame of the body that it is now near.
    BodyFrames,
    /// Bodies move by their gravity.
    Gravity,
    /// Origins change frame, and shift.
    Origin,
    /// Colliders and anchors move to where their planets now are. It also runs after any shift.
    Follow,
    /// Colliders are asked for around physics bodies, and those are kept out of the rock.
    Colliders,
    /// Signals whose handlers may change anything.
    Signals,

    /// Orbiting bodies are put between two ticks.
    Interpolation,
    /// What rests on them follows.
    Parking,
    /// Star systems are loaded and unloaded.
    Galaxy,
    /// Their planets are.
    Systems,
    /// Jobs are started, and their results uploaded within the budget.
    Streaming,
    /// What stands or walks on the ground moves.
    Agents,

    /// Meshes are culled, and placed for the camera.
    Drawing,
    /// The sky and the light are worked out.
    Sky,
    /// What lies behind the sky is drawn, as bright as that lets it be.
    Backdrop,
}

impl Phase {
    /// Before each step of physics, and never in the editor.
    pub(super) const TICK: &[Self] = &[
        Self::Gather,
        Self::BodyFrames,
        Self::Gravity,
        Self::Origin,
        Self::Follow,
        Self::Colliders,
        Self::Signals,
    ];

    /// In each frame, before any script's `_process`.
    pub(super) const FRAME: &[Self] = &[
        Self::Interpolation,
        Self::Parking,
        Self::Galaxy,
        Self::Systems,
        Self::Streaming,
        Self::Agents,
    ];

    /// Just before a picture is drawn, once scripts and tweens have moved the camera. Where none is
    /// drawn, they end the frame's phases.
    pub(super) const PICTURE: &[Self] = &[Self::Drawing, Self::Sky, Self::Backdrop];
}
