//! Measures how fast viewers move, so that detail is not built where they only pass.

use std::time::{Duration, Instant};

use glam::DVec3;

use super::focus::Viewer;

/// Long enough to span a physics step, at whatever frame rate.
const WINDOW: Duration = Duration::from_millis(50);

/// Knows viewers by their place in a list. When the list's length changes, all start from rest.
#[derive(Default)]
pub struct SpeedMeter {
    /// Where each was when the window started, and its speeds in the last two windows.
    tracks: Vec<(DVec3, [f64; 2])>,
    window_start: Option<Instant>,
}

impl SpeedMeter {
    /// Sets each viewer's speed. A teleport shows in one window only, and so counts as none.
    pub fn measure(&mut self, viewers: &mut [Viewer], now: Instant) {
        if self.tracks.len() != viewers.len() {
            self.tracks = viewers.iter().map(|viewer| (viewer.position, [0.0; 2])).collect();
        }
        let elapsed = now - *self.window_start.get_or_insert(now);
        for ((start, speeds_m_s), viewer) in self.tracks.iter_mut().zip(viewers) {
            if elapsed >= WINDOW {
                let speed_m_s = start.distance(viewer.position) / elapsed.as_secs_f64();
                (*start, *speeds_m_s) = (viewer.position, [speeds_m_s[1], speed_m_s]);
            }
            viewer.speed_m_s = speeds_m_s[0].min(speeds_m_s[1]);
        }
        self.window_start.take_if(|_| elapsed >= WINDOW);
        self.window_start.get_or_insert(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steady_motion_is_measured_and_a_teleport_is_not() {
        let (mut meter, start) = (SpeedMeter::default(), Instant::now());
        for frame in 0..30 {
            let places = [0.7 * f64::from(frame), if frame < 15 { 0.0 } else { 1e6 }];
            let mut viewers =
                places.map(|x| Viewer { position: DVec3::X * x, ..Viewer::default() });
            meter.measure(&mut viewers, start + Duration::from_millis(20) * frame);
            assert!(frame < 6 || (viewers[0].speed_m_s - 35.0).abs() < 1e-9, "{viewers:?}");
            assert_eq!(viewers[1].speed_m_s, 0.0);
        }
    }
}
