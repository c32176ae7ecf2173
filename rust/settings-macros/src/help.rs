//! The sentence of a setting's help that states its range.

/// With commas between thousands, or with an exponent if it is very large or small.
fn number(value: f64) -> String {
    if value != 0.0 && !(1e-4..=1e9).contains(&value.abs()) {
        return format!("{value:e}");
    }
    let mut text = value.to_string();
    let digits = usize::from(value < 0.0)..text.find('.').unwrap_or(text.len());
    for place in (digits.start + 1..digits.end).rev() {
        if (digits.end - place).is_multiple_of(3) {
            text.insert(place, ',');
        }
    }
    text
}

fn quantity(value: f64, unit: &str) -> String {
    match unit {
        "m" if (1e4..=1e9).contains(&value.abs()) => format!("{} km", number(value / 1e3)),
        "" | "°" => number(value) + unit,
        _ => format!("{} {unit}", number(value)),
    }
}

/// `at_least` names another setting, which takes the place of the lower end.
pub fn range([min, max]: [f64; 2], unit: &str, at_least: Option<String>) -> String {
    let unit_of = |value| quantity(value, unit).split_once(' ').map(|(_, unit)| unit.to_owned());
    let from = match at_least {
        Some(other) => format!("[member {other}]"),
        None if min == 0.0 || unit_of(min) == unit_of(max) => {
            quantity(min, unit).split(' ').take(1).collect()
        }
        None => quantity(min, unit),
    };
    format!("From {from} to {}.", quantity(max, unit))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_range_reads_as_a_person_would_write_it() {
        for (ends, unit, sentence) in [
            ([0.0, 1.0], "", "From 0 to 1."),
            ([1.0, 1e8], "m", "From 1 m to 100,000 km."),
            ([-1e5, 1e5], "m", "From -100 to 100 km."),
            ([-273.15, 1000.0], "°C", "From -273.15 to 1,000 °C."),
            ([5.0, 45.0], "°", "From 5° to 45°."),
            ([1e-5, 1e30], "s", "From 1e-5 to 1e30 s."),
            ([-123_456.5, 2e6], "", "From -123,456.5 to 2,000,000."),
        ] {
            assert_eq!(super::range(ends, unit, None), sentence);
        }
        let after = super::range([0.0, 90.0], "°", Some("min_slope".into()));
        assert_eq!(after, "From [member min_slope] to 90°.");
    }
}
