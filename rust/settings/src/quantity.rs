//! Numbers with a unit, as people read and type them.

/// The shortest text that reads back as exactly `value`.
pub fn format(value: f64, unit: &str) -> String {
    let is_plain = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let number = if is_plain { value.to_string() } else { format!("{value:e}") };
    format!("{number} {unit}").trim_end().into()
}

/// Each with its power of ten.
const LENGTHS: [(&str, i32); 4] = [("mm", -3), ("cm", -2), ("m", 0), ("km", 3)];

/// The units that may be typed for `unit`, each with the power of ten that converts it.
fn units_for(unit: &str) -> Vec<(&str, i32)> {
    match (LENGTHS.iter().find(|(name, _)| *name == unit), unit) {
        (Some((_, own)), _) => LENGTHS.map(|(name, power)| (name, power - own)).into(),
        (_, "") => vec![("%", -2)],
        (_, "°C") => vec![(unit, 0), ("C", 0), ("°", 0)],
        (_, "°") => vec![(unit, 0), ("deg", 0)],
        _ => vec![(unit, 0)],
    }
}

/// Takes spaces, a decimal comma, and `unit` or a multiple of it at the end. A comma that might group
/// thousands is refused.
pub fn parse(text: &str, unit: &str) -> Result<f64, String> {
    let packed: String =
        text.chars().filter(|letter| !letter.is_whitespace() && *letter != '_').collect();
    let (packed, units) =
        (packed.replace('−', "-").replace("s^2", "s²").replace("s2", "s²"), units_for(unit));
    let end = packed
        .rfind(|letter: char| letter.is_ascii_digit() || letter == '.')
        .map_or(0, |at| at + 1);
    let (number, typed_unit) = packed.split_at(end);
    // Mm is not mm, but KM can only be km.
    let is_typed =
        |name: &str| name == typed_unit || name != "mm" && name.eq_ignore_ascii_case(typed_unit);
    let power = units.iter().chain(&[("", 0)]).find(|(name, _)| is_typed(name)).map(|unit| unit.1);
    let might_group = number.split_once(',').is_some_and(|(whole, rest)| {
        !matches!(whole, "0" | "-0") && rest.chars().take_while(char::is_ascii_digit).count() == 3
    });
    if might_group {
        return Err(format!(
            "{text:?} can be read in two ways: use a point for decimals, and no commas"
        ));
    }
    let number = number.replacen(',', ".", 1);
    // Scaled as text, so that 6.371 km is exactly 6371 m.
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
    let scaled = |power: i32| {
        let exponent = exponent.parse::<i32>().ok()?.checked_add(power)?;
        format!("{digits}e{exponent}").parse().ok().filter(|value: &f64| value.is_finite())
    };
    scaled(power.unwrap_or(0))
        .ok_or_else(|| format!("{text:?} is not a number: type one such as {}", format(2.5, unit)))
        .and_then(|value| {
            let names = Vec::from_iter(units.iter().map(|unit| unit.0)).join(", ");
            power
                .map(|_| value)
                .ok_or_else(|| format!("{typed_unit:?} is no unit here: use {names}, or none"))
        })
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
        for typed in ["1500", " 1 500 m", "1,5e3", "1_500.0m", "1\u{a0}500", "1,5 KM", "150000cm"] {
            assert_eq!(parse(typed, "m"), Ok(1500.0), "{typed}");
        }
        assert_eq!(parse("6.371 km", "m"), Ok(6371.0));
        assert_eq!(parse("9.8 m/s2", "m/s²"), Ok(9.8));
        assert_eq!(parse("35 %", ""), Ok(0.35));
        assert_eq!(parse("−4,5 °C", "°C"), Ok(-4.5));
        for typed in ["", "1,500", "1,500,000", "3 kg", "3 Mm", "km", "1.2.3", "nan", "1e999"] {
            assert!(parse(typed, "m").is_err(), "{typed}");
        }
    }
}
