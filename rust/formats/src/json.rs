//! The slips that people make in JSON, which a parser passes over or cannot name.

use std::collections::HashSet;

/// The first comment, decimal comma, wrong quote or repeated key, in words for the one who typed it.
pub fn find_slip(text: &str) -> Option<String> {
    // For each bracket that is open, its keys so far. A list has none.
    let mut open: Vec<Option<HashSet<&str>>> = Vec::new();
    let (bytes, mut at, mut last_text) = (text.as_bytes(), 0, "");
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    while let Some(rest) = bytes.get(at..).filter(|rest| !rest.is_empty()) {
        let mut slip = None;
        match rest {
            [b'"', ..] => {
                let start = at + 1;
                at = start;
                while *bytes.get(at)? != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                last_text = &text[start..at];
            }
            [b'{', ..] => open.push(Some(HashSet::new())),
            [b'[', ..] => open.push(None),
            [b'}' | b']', ..] => _ = open.pop(),
            [b':', ..] if !open.last_mut()?.as_mut()?.insert(last_text) => {
                slip = Some(format!("the key \"{last_text:.40}\" for the second time: remove one"));
            }
            [b'/', b'/' | b'*', ..] | [b'#', ..] => {
                slip = Some("a comment, but JSON allows none".into());
            }
            [b',', ..] if open.last()?.is_some() && is_digit(at - 1) && is_digit(at + 1) => {
                slip = Some("a comma within a number, but JSON needs a decimal point".into());
            }
            [b'\'', ..] | [0xe2, 0x80, 0x98..=0x9e, ..] => {
                slip = Some("a single or curly quote, but JSON needs straight double ones".into());
            }
            _ => {}
        }
        if let Some(slip) = slip {
            let line = 1 + bytes[..at].iter().filter(|&&byte| byte == b'\n').count();
            return Some(format!("line {line} has {slip}"));
        }
        at += 1;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::find_slip;

    #[test]
    fn each_slip_is_named_with_its_line_and_good_json_has_none() {
        for (text, words) in [
            ("// mine\n{}", "line 1 has a comment"),
            ("{\"a\": 1,\n\"b\": {\"a\": 2},\n\"a\": 3}", "line 3 has the key \"a\""),
            ("{\"a\": 2500,5}", "comma"),
            ("{“a”: 1}", "quote"),
        ] {
            assert!(find_slip(text).unwrap().contains(words), "{text}");
        }
        let good = r#"{"a": "it's \" // 1,2 “é”", "b": [1,2, {"a": 1}, {"a": 1,"b": 2}]}"#;
        (0..=good.len())
            .filter_map(|end| good.get(..end))
            .for_each(|it| assert_eq!(find_slip(it), None));
    }
}
