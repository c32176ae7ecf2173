//! Settings as JSON, property by property.
//!
//! A file never names a class: each follows from the property that holds it. So nothing but these
//! resources, numbers and text can come out of one.

use godot::classes::ClassDb;
use godot::classes::class_db::ApiType;
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyUsageFlags};
use serde_json::{Map, Value, json};

/// No list may be longer, and most have a lower limit of their own.
const LONGEST_LIST: usize = 64;

/// Why a document cannot be read.
pub enum Refusal {
    Damaged(String),
    /// It has something that only a later Starloom may know.
    Newer(String),
}

impl<T: Into<String>> From<T> for Refusal {
    fn from(cause: T) -> Self {
        Self::Damaged(cause.into())
    }
}

impl Refusal {
    /// For a key that is none of the `known` ones.
    pub fn of_key<'a>(key: &str, known: impl IntoIterator<Item = &'a str>, cause: String) -> Self {
        match known.into_iter().find(|known| known.eq_ignore_ascii_case(key.trim())) {
            Some(meant) => Self::Damaged(format!("{cause}. Write \"{meant}\", in lower case")),
            None => Self::unknown(cause),
        }
    }

    /// For a key or a choice that this version does not have.
    pub fn unknown(cause: String) -> Self {
        Self::Newer(format!(
            "{cause}. Unless that is a typing error, it needs a newer version of Starloom"
        ))
    }
}

struct Property {
    name: String,
    kind: VariantType,
    /// Of a resource, or of a list's entries.
    class: String,
    /// For an enumeration.
    choices: Option<usize>,
}

fn properties(class: &str) -> Vec<Property> {
    let list = ClassDb::singleton().class_get_property_list_ex(class).no_inheritance(true).done();
    let read = |entry: VarDictionary| {
        let number = |key: &str| entry.get(key)?.try_to::<i64>().ok();
        (number("usage")? as u64 & PropertyUsageFlags::STORAGE.ord() != 0).then_some(())?;
        let hint = entry.get("hint_string")?.to_string();
        Some(Property {
            name: entry.get("name")?.to_string(),
            kind: VariantType::from_ord(number("type")? as i32),
            class: hint.rsplit(':').next()?.into(),
            choices: (number("hint")? == i64::from(PropertyHint::ENUM.ord()))
                .then(|| hint.split(',').count()),
        })
    };
    list.iter_shared().filter_map(read).collect()
}

/// Only Starloom's own resources can be in a file.
fn is_ours(class: &str) -> bool {
    let classes = ClassDb::singleton();
    classes.class_exists(class) && classes.class_get_api_type(class) == ApiType::EXTENSION
}

/// The shortest digits that give the same floats again.
fn triple(parts: [f32; 3]) -> Value {
    json!(parts.map(|part| part.to_string().parse::<f64>().ok()))
}

/// `place` says where in the file the value is, for errors.
pub fn write(place: &str, value: &Variant) -> Result<Value, String> {
    Ok(match value.get_type() {
        VariantType::BOOL => json!(value.to::<bool>()),
        VariantType::INT => json!(value.to::<i64>()),
        VariantType::FLOAT if !value.to::<f64>().is_finite() => {
            return Err(format!("{place} is {value}, but must be finite"));
        }
        VariantType::FLOAT => json!(value.to::<f64>()),
        VariantType::STRING => json!(value.to_string()),
        VariantType::VECTOR3 => triple(value.to::<Vector3>().to_array()),
        VariantType::COLOR => {
            let Color { r, g, b, .. } = value.to();
            triple([r, g, b])
        }
        VariantType::ARRAY => {
            let entry = |(index, entry)| write(&format!("{place}[{index}]"), &entry);
            value.to::<AnyArray>().iter_shared().enumerate().map(entry).collect::<Result<_, _>>()?
        }
        _ => {
            let Ok(object) = value.try_to::<Gd<Object>>() else { return Ok(Value::Null) };
            let class = Some(object.get_class().to_string()).filter(|class| is_ours(class)).ok_or_else(|| {
format!("{place} is set, but a planet file holds no material, image or mesh: save the settings as a resource")
            })?;
            let member = |Property { name, .. }| {
                let value = write(&format!("{place}.{name}"), &object.get(&name))?;
                Ok((name, value))
            };
            Value::Object(
                properties(&class)
                    .into_iter()
                    .map(member)
                    .collect::<Result<Map<_, _>, String>>()?,
            )
        }
    })
}

/// A new resource of a class. What `value` leaves out keeps its default.
pub fn read(class: &str, place: &str, value: &Value) -> Result<Variant, Refusal> {
    is_ours(class).then_some(()).ok_or_else(|| format!("{place} must be null"))?;
    let members = value.as_object().ok_or_else(|| format!("{place} must be an object"))?;
    let (resource, known) = (ClassDb::singleton().instantiate(class), properties(class));
    let mut object = resource.try_to::<Gd<Object>>().map_err(|cause| cause.to_string())?;
    for (name, value) in members {
        let place = format!("{place}.{}", name.chars().take(40).collect::<String>());
        let property = known.iter().find(|property| property.name == *name);
        let property = property.ok_or_else(|| {
            let names = known.iter().map(|property| property.name.as_str());
            Refusal::of_key(name, names, format!("{place} is no property of a {class}"))
        })?;
        match (property.kind, value) {
            (VariantType::OBJECT, Value::Null) => {}
            (VariantType::OBJECT, _) => object.set(name, &read(&property.class, &place, value)?),
            (VariantType::ARRAY, Value::Array(entries)) if entries.len() <= LONGEST_LIST => {
                let list = object.get(name);
                for (index, entry) in entries.iter().enumerate() {
                    list.call(
                        "append",
                        &[read(&property.class, &format!("{place}[{index}]"), entry)?],
                    );
                }
            }
            _ => {
                let is_later_choice = whole_of(value)
                    .zip(property.choices)
                    .is_some_and(|(it, count)| it >= count as i64);
                let refuse = if is_later_choice { Refusal::unknown } else { Refusal::Damaged };
                let value = read_value(property, value)
                    .map_err(|wanted| refuse(format!("{place} must be {wanted}")))?;
                object.set(name, &value);
            }
        }
    }
    Ok(resource)
}

/// The error says what it should have been.
fn read_value(property: &Property, value: &Value) -> Result<Variant, String> {
    let parts = || {
        let parts = value
            .as_array()?
            .iter()
            .map(|part| Some(part.as_f64()? as f32).filter(|it| it.is_finite()));
        <[f32; 3]>::try_from(parts.collect::<Option<Vec<_>>>()?).ok()
    };
    let (read, wanted) = match (property.kind, property.choices) {
        (_, Some(count)) => (
            whole_of(value).filter(|choice| (0..count as i64).contains(choice)).map(Variant::from),
            format!("a whole number from 0 to {}", count - 1),
        ),
        (VariantType::BOOL, _) => (value.as_bool().map(Variant::from), "true or false".into()),
        (VariantType::INT, _) => (whole_of(value).map(Variant::from), "a whole number".into()),
        (VariantType::FLOAT, _) => (value.as_f64().map(Variant::from), "a number".into()),
        (VariantType::STRING, _) => (text_of(value).map(|text| text.to_variant()), "text".into()),
        (VariantType::VECTOR3 | VariantType::COLOR, _) if value.get(3).is_some() => {
            (None, "three numbers: no fourth, and no decimal comma".into())
        }
        (VariantType::VECTOR3, _) => {
            (parts().map(|it| Vector3::from_array(it).to_variant()), "three numbers".into())
        }
        // A colour may glow, with parts over 1. Those are written with a point, and bytes without.
        (VariantType::COLOR, _) if is_in_bytes(value) => {
            (None, "three numbers from 0 to 1, and not from 0 to 255: divide them by 255".into())
        }
        (VariantType::COLOR, _) => {
            (parts().map(|[r, g, b]| Color::from_rgb(r, g, b).to_variant()), "three numbers".into())
        }
        _ => (None, format!("a list of at most {LONGEST_LIST}")),
    };
    read.ok_or(wanted)
}

fn is_in_bytes(color: &Value) -> bool {
    let is_byte = |it: &Value| it.as_i64().is_some_and(|it| it > 8) || it.as_f64() > Some(100.0);
    color.as_array().is_some_and(|parts| parts.iter().any(is_byte))
}

/// Godot's strings cannot hold a zero.
pub fn text_of(value: &Value) -> Option<GString> {
    value.as_str().filter(|text| !text.contains('\0')).map(GString::from)
}

/// Godot's own JSON writes 7 as 7.0. Beyond 2⁵³, such a number may have lost digits.
pub fn whole_of(value: &Value) -> Option<i64> {
    let is_whole = |number: &f64| number.fract() == 0.0 && number.abs() < 9e15;
    value.as_i64().or(value.as_f64().filter(is_whole).map(|number| number as i64))
}
