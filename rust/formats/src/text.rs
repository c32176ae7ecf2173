//! Text files as editors save them.

/// What Windows-1252 has from 0x80 on, where Latin-1 has only control codes.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn from_windows_1252(byte: u8) -> char {
    let own = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    own.unwrap_or(byte.into())
}

/// UTF-8, or UTF-16 with a byte order mark. What is neither is taken as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(rest.as_chunks().0.iter().copied().map(unit)))
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => std::str::from_utf8(rest)
            .map_or_else(|_| rest.iter().copied().map(from_windows_1252).collect(), str::to_owned),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_encoding_gives_the_same_text() {
        for bytes in [
            &b"a\xc3\xa9"[..],
            b"\xef\xbb\xbfa\xc3\xa9",
            b"\xff\xfea\0\xe9\0",
            b"\xfe\xff\0a\0\xe9",
            b"a\xe9",
        ] {
            assert_eq!(super::decode(bytes), "aé");
        }
        assert_eq!(super::decode(b"\x80\x92\x9f\xa0"), "€’Ÿ\u{a0}");
    }
}
