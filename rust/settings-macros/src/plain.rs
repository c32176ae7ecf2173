//! `#[derive(Settings)]`, for the plain structs of the engine-free crates.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::{Error, Field, Ident, ItemStruct, Result, Type};

use crate::declaration::{Declaration, is_named};

/// From `#[settings(...)]` on the struct.
#[derive(Default)]
struct Options {
    touches: Option<Ident>,
    /// The struct has a `check` of its own, which calls the generated one by this name.
    check: Option<Ident>,
    not_const: bool,
}

/// A field, or one element of a field that is an array.
struct Setting {
    name: Ident,
    /// Follows `self.`.
    place: TokenStream,
    declared: Declaration,
    /// The same as a field of a Godot class.
    for_classes: TokenStream,
}

fn options(input: &ItemStruct) -> Result<Options> {
    let mut options = Options::default();
    for attribute in input.attrs.iter().filter(|it| is_named(it, "settings")) {
        attribute.parse_nested_meta(|key| {
            match key.path.require_ident()?.to_string().as_str() {
                "touches" => options.touches = Some(key.value()?.parse()?),
                "check" => options.check = Some(key.value()?.parse()?),
                "not_const" => options.not_const = true,
                _ => return Err(key.error("expected touches, check or not_const")),
            }
            Ok(())
        })?;
    }
    Ok(options)
}

fn settings_of(field: &Field) -> Result<Vec<Setting>> {
    let ident = field.ident.clone().ok_or_else(|| Error::new_spanned(field, "needs a name"))?;
    let mut settings = Vec::new();
    for (index, attribute) in field.attrs.iter().filter(|it| is_named(it, "setting")).enumerate() {
        let (declared, index) = (Declaration::parse(attribute)?, Literal::usize_unsuffixed(index));
        if declared.default.is_none() {
            return Err(Error::new_spanned(attribute, "a setting needs a default"));
        }
        let (place, kind) = match &field.ty {
            Type::Array(array) => (quote!(#ident[#index]), &*array.elem),
            kind => (quote!(#ident), kind),
        };
        let docs = field.attrs.iter().filter(|it| is_named(it, "doc"));
        let help = declared.help.as_ref().map_or(quote!(#(#docs)*), |help| quote!(#[doc = #help]));
        let name = declared.name.clone().unwrap_or(ident.clone());
        let keys = &attribute.meta.require_list()?.tokens;
        let for_classes = quote!(#help #[setting(at = #place, #keys)] #name: #kind);
        settings.push(Setting { name, place, declared, for_classes });
    }
    if settings.is_empty() {
        return Err(Error::new(
            ident.span(),
            "needs #[setting(...)], with `internal` if it is none",
        ));
    }
    Ok(settings)
}

fn check_of(setting: &Setting, all: &[&Setting]) -> Result<TokenStream> {
    let Setting { name, place, declared, .. } = setting;
    let Some(mut limit) = declared.limit_named(name) else { return Ok(quote!()) };
    if let Some(other) = &declared.at_least {
        let least = all.iter().find(|it| it.name == *other).map(|it| &it.place);
        let least = least.ok_or_else(|| Error::new(other.span(), "no setting has this name"))?;
        limit = quote!(::starloom_settings::Limit { min: self.#least, ..#limit });
    }
    Ok(quote!(::starloom_settings::Numbers::check(&self.#place, #limit)?;))
}

fn touches(name: &Ident, most: &Ident, all: &[&Setting]) -> TokenStream {
    let change = |Setting { place, declared, .. }: &&Setting| {
        let touches = declared.touches.as_ref().unwrap_or(most);
        match declared.nested {
            true => quote!(::starloom_settings::Touches::change_from(&self.#place, &before.#place)),
            false => quote!((self.#place != before.#place).then_some(Change::#touches)),
        }
    };
    let changes = all.iter().map(change);
    quote! {
        impl ::starloom_settings::Touches for #name {
            const MOST: ::starloom_settings::Change = ::starloom_settings::Change::#most;

            fn change_from(&self, before: &Self) -> Option<::starloom_settings::Change> {
                use ::starloom_settings::Change;
                [#(#changes),*].into_iter().flatten().max()
            }
        }
    }
}

pub fn expand(input: ItemStruct) -> Result<TokenStream> {
    let (name, options) = (&input.ident, options(&input)?);
    let fields = input.fields.iter().map(settings_of).collect::<Result<Vec<_>>>()?;
    let all: Vec<&Setting> = fields.iter().flatten().collect();

    let defaults = input.fields.iter().zip(&fields).map(|(field, settings)| {
        let (ident, values) = (&field.ident, settings.iter().map(|it| &it.declared.default));
        match field.ty {
            Type::Array(_) => quote!(#ident: [#(#values),*]),
            _ => quote!(#ident: #(#values)*),
        }
    });
    let limits = all.iter().filter_map(|Setting { name, declared, .. }| {
        let limit = declared.limit_named(name)?;
        let constant = format_ident!("{}_RANGE", name.to_string().to_uppercase());
        Some(quote!(#[allow(dead_code)] const #constant: ::starloom_settings::Limit = #limit;))
    });
    let checks = all.iter().map(|it| check_of(it, &all)).collect::<Result<Vec<_>>>()?;
    let check = options.check.map_or(quote!(pub fn check), |check| quote!(fn #check));
    let constness = (!options.not_const).then(|| quote!(const));
    let touches = options.touches.map(|most| touches(name, &most, &all));

    // A macro cannot read another crate's struct. So each struct has a macro of its own name, which
    // hands its settings to whoever asks.
    let carrier = format_ident!("__settings_of_{name}");
    let for_classes = all.iter().filter(|it| !it.declared.internal).map(|it| &it.for_classes);
    Ok(quote! {
        impl #name {
            #(#limits)*

            /// With every setting at its default.
            pub #constness fn defaults() -> Self {
                Self { #(#defaults),* }
            }

            /// Names the first setting that is out of range.
            #check(&self) -> Result<(), ::starloom_settings::OutOfRange> {
                #(#checks)*
                Ok(())
            }
        }

        #touches

        #[doc(hidden)]
        #[macro_export]
        macro_rules! #carrier {
            ($($class:tt)*) => {
                ::starloom_settings::include_settings! { { #(#for_classes),* } $($class)* }
            };
        }
        #[doc(hidden)]
        #[allow(unused_imports)]
        pub use #carrier as #name;
    })
}
