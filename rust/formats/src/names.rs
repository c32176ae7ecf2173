//! The names that files may have.

/// Whether Windows takes this for a plain file. It opens `aux.save` as a device, and writes
/// `12:30.save` into a hidden part of a file named `12`.
pub fn suits_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_port = stem.strip_suffix(|last: char| last.is_ascii_digit());
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || is_port.is_some_and(|port| ["com", "lpt"].contains(&port));
    let is_forbidden = |letter: char| letter < ' ' || "<>:\"|?*".contains(letter);
    !(is_device || name.ends_with(['.', ' ']) || name.contains(is_forbidden))
}

#[cfg(test)]
mod tests {
    #[test]
    fn devices_streams_and_wildcards_are_no_names_on_windows() {
        for name in ["game.save", "мои игры.save", "console", "com.save", "aux2", ".save"] {
            assert!(super::suits_windows(name), "{name}");
        }
        for name in ["12:30.save", "Aux.planet", "nul", "COM1 .a.b", "a?", "a.", "a ", "a\n"] {
            assert!(!super::suits_windows(name), "{name}");
        }
    }
}
