// Each setting is declared once, with its default, its range and what it touches.

use starloom_settings::{Change, Settings, Touches};

#[derive(Settings)]
#[settings(touches = Ground)]
pub struct Dunes {
    /// From trough to crest.
    #[setting(name = height, default = 12.0, range = 0..=300, unit = "m")]
    pub height_m: f64,
    /// How much the sand glitters.
    #[setting(default = 0.2, range = 0..=1, touches = Looks)]
    pub sparkle: f64,
}

fn main() {
    let too_high = Dunes { height_m: 900.0, ..Dunes::defaults() };
    let problem = too_high.check().unwrap_err().to_string();
    assert_eq!(problem, "height is 900, but must be from 0 to 300");

    let dull = Dunes { sparkle: 0.0, ..Dunes::defaults() };
    assert_eq!(dull.change_from(&Dunes::defaults()), Some(Change::Looks));
    assert_eq!(dull.change_from(&too_high), Some(Change::Ground));
    println!("{problem}");
}
