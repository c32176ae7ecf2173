//! Numbers with a unit, as people read and type them.

/// The shortest text that reads back as exactly `value`.
pub fn format(value: f64, unit: &str) -> String {
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let number = if is_plain { value.to_string() } else { format!("{value:e}") };
    format!("{number} {unit}").trim_end().into()
}

/// Takes spaces, a decimal comma, and `unit` at the end. A comma that might group thousands is refused.
pub fn parse(text: &str, unit: &str) -> Result<f64, String> {
    let packed: String =
        text.chars().filter(|letter| !letter.is_whitespace() && *letter != '_').collect();
    let number = packed.strip_suffix(unit).unwrap_or(&packed).replace('−', "-");
    let might_group = number.split_once(',').is_some_and(|(whole, rest)| {
        whole != "0" && rest.chars().take_while(char::is_ascii_digit).count() == 3
    });
    if might_group {
        return Err(format!(
            "{text:?} can be read in two ways: use a point for decimals, and no commas"
        ));
    }
    let value = number.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{text:?} is not a number such as {}", format(1.5e9, unit)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_reads_back_exactly_and_what_is_unclear_is_refused() {
        for value in [0.0, -86164.1, 6.6743e-11, 5.972e24, 0.1 + 0.2] {
            assert_eq!(parse(&format(value, "kg"), "kg"), Ok(value));
        }
        assert_eq!(format(5.972e24, "kg"), "5.972e24 kg");
        for typed in ["1500", " 1 500 m", "1,5e3", "1_500.0m", "1\u{a0}500"] {
            assert_eq!(parse(typed, "m"), Ok(1500.0), "{typed}");
        }
        for typed in ["", "1,500", "1,500,000", "3 km", "nan", "1e999"] {
            assert!(parse(typed, "m").is_err(), "{typed}");
        }
    }
}
