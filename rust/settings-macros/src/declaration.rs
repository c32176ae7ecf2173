//! Reads one `#[setting(...)]` attribute.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Error, Expr, Ident, Lit, LitStr, Meta, Result, Type, UnOp};

/// One field for each key. `starloom-settings` lists what they mean.
#[derive(Default)]
pub struct Declaration {
    pub name: Option<Ident>,
    pub help: Option<LitStr>,
    pub default: Option<Expr>,
    pub range: Option<[f64; 2]>,
    pub limit: Option<Expr>,
    pub at_least: Option<Ident>,
    pub slider: Option<[f64; 2]>,
    pub step: Option<f64>,
    pub unit: String,
    pub exponential: bool,
    pub scientific: bool,
    pub color: bool,
    /// An enum, or the names of the choices as one string.
    pub choices: Option<Expr>,
    pub group: Option<LitStr>,
    pub prefix: Option<LitStr>,
    pub touches: Option<Ident>,
    pub internal: bool,
    pub nested: bool,
    pub then: Option<Ident>,
    pub after: Option<Ident>,
    /// Not written by hand: the struct that an included setting is from, and its place in that.
    pub from: Option<Type>,
    pub at: Option<Expr>,
}

fn number(expression: &Expr) -> Result<f64> {
    match expression {
        Expr::Unary(negated) if matches!(negated.op, UnOp::Neg(_)) => Ok(-number(&negated.expr)?),
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(whole) => whole.base10_parse(),
            Lit::Float(float) => float.base10_parse(),
            other => Err(Error::new_spanned(other, "expected a number")),
        },
        other => Err(Error::new_spanned(other, "expected a number")),
    }
}

fn ends(key: &ParseNestedMeta) -> Result<[f64; 2]> {
    let range: syn::ExprRange = key.value()?.parse()?;
    match (&range.start, &range.end) {
        (Some(start), Some(end)) if number(start)? <= number(end)? => {
            Ok([number(start)?, number(end)?])
        }
        _ => Err(Error::new_spanned(range, "expected a rising range, such as 0..=1")),
    }
}

pub fn float(value: f64) -> TokenStream {
    let (sign, size) = (value.is_sign_negative().then(|| quote!(-)), value.abs());
    let size: Literal = format!("{size:e}f64").parse().unwrap_or(Literal::f64_suffixed(size));
    quote!(#sign #size)
}

pub fn is_named(attribute: &Attribute, name: &str) -> bool {
    attribute.path().is_ident(name)
}

/// The name of a plain type, such as `f64`.
pub fn name_of(kind: &Type) -> String {
    kind.to_token_stream().to_string()
}

impl Declaration {
    pub fn parse(attribute: &Attribute) -> Result<Self> {
        let mut it = Self::default();
        if matches!(attribute.meta, Meta::Path(_)) {
            return Ok(it);
        }
        attribute.parse_nested_meta(|key| {
            match key.path.require_ident()?.to_string().as_str() {
                "name" => it.name = Some(key.value()?.parse()?),
                "help" => it.help = Some(key.value()?.parse()?),
                "default" => it.default = Some(key.value()?.parse()?),
                "range" => it.range = Some(ends(&key)?),
                "limit" => it.limit = Some(key.value()?.parse()?),
                "at_least" => it.at_least = Some(key.value()?.parse()?),
                "slider" => it.slider = Some(ends(&key)?),
                "step" => it.step = Some(number(&key.value()?.parse()?)?),
                "unit" => it.unit = key.value()?.parse::<LitStr>()?.value(),
                "exponential" => it.exponential = true,
                "scientific" => it.scientific = true,
                "color" => it.color = true,
                "choices" => it.choices = Some(key.value()?.parse()?),
                "group" => it.group = Some(key.value()?.parse()?),
                "prefix" => it.prefix = Some(key.value()?.parse()?),
                "touches" => it.touches = Some(key.value()?.parse()?),
                "internal" => it.internal = true,
                "nested" => it.nested = true,
                "then" => it.then = Some(key.value()?.parse()?),
                "after" => it.after = Some(key.value()?.parse()?),
                "from" => it.from = Some(key.value()?.parse()?),
                "at" => it.at = Some(key.value()?.parse()?),
                _ => return Err(key.error("no setting has this key: see starloom-settings")),
            }
            Ok(())
        })?;
        Ok(it)
    }

    /// An expression for the `Limit` of a setting with this name, if it has one.
    pub fn limit_named(&self, name: &Ident) -> Option<TokenStream> {
        let name = name.to_string();
        let shared = |limit| quote!(::starloom_settings::Limit { name: #name, ..#limit });
        let own = |ends: [f64; 2]| {
            let [min, max] = ends.map(float);
            quote!(::starloom_settings::Limit::new(#name, #min, #max))
        };
        self.range.map(own).or(self.limit.as_ref().map(shared))
    }
}
