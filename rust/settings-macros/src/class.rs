//! `#[godot_settings]`, which turns settings into the properties of a Godot class.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Error, Expr, Field, Fields, FieldsNamed, Ident, ItemStruct, Result, Type, parse_quote};

use crate::declaration::{Declaration, float, is_named, name_of};
use crate::help;

/// From `#[godot_settings(...)]`.
#[derive(Default)]
struct Options {
    /// A setter takes any number, and tells the resource's watchers.
    resource: bool,
    /// There are no setters: the values are checked when they are used.
    unchecked: bool,
    /// The properties are neither shown in the inspector nor stored.
    script_only: bool,
    /// The method that reports a refusal, in place of an error in the class's name.
    accept: Option<Ident>,
}

impl Options {
    fn parse(tokens: TokenStream) -> Result<Self> {
        let mut options = Self::default();
        let parser = syn::meta::parser(|key| {
            match key.path.require_ident()?.to_string().as_str() {
                "resource" => options.resource = true,
                "unchecked" => options.unchecked = true,
                "script_only" => options.script_only = true,
                "accept" => options.accept = Some(key.value()?.parse()?),
                _ => return Err(key.error("expected resource, unchecked, script_only or accept")),
            }
            Ok(())
        });
        parser.parse2(tokens)?;
        Ok(options)
    }
}

/// The settings of a plain struct, and the class that has asked for them.
pub struct Included {
    settings: FieldsNamed,
    options: TokenStream,
    class: ItemStruct,
}

impl Parse for Included {
    fn parse(input: ParseStream) -> Result<Self> {
        let (settings, options) = (input.parse()?, input.parse::<proc_macro2::Group>()?);
        Ok(Self { settings, options: options.stream(), class: input.parse()? })
    }
}

fn is_inclusion(field: &Field) -> bool {
    field.attrs.iter().any(|it| is_named(it, "settings"))
}

fn with_fields(class: ItemStruct, fields: Vec<Field>) -> ItemStruct {
    ItemStruct { fields: Fields::Named(parse_quote!({ #(#fields),* })), ..class }
}

/// Puts the settings in place of the first field that includes some.
pub fn include(Included { settings, options, class }: Included) -> Result<TokenStream> {
    let mut fields: Vec<Field> = class.fields.iter().cloned().collect();
    let place = fields.iter().position(is_inclusion);
    let place = place.ok_or_else(|| Error::new_spanned(&class, "it includes no settings"))?;
    let (from, mut included) = (fields[place].ty.clone(), Vec::new());
    for mut field in settings.named {
        for attribute in field.attrs.iter_mut().filter(|it| is_named(it, "setting")) {
            let keys = &attribute.meta.require_list()?.tokens;
            *attribute = parse_quote!(#[setting(from = #from, #keys)]);
        }
        included.push(field);
    }
    fields.splice(place..=place, included);
    expand(options, with_fields(class, fields))
}

/// One setting as a property.
struct Property {
    name: Ident,
    /// As Godot has it.
    kind: Type,
    /// As it was declared.
    plain_kind: String,
    declared: Declaration,
}

impl Property {
    fn of(field: &Field, declared: Declaration) -> Result<Self> {
        let name = field.ident.clone().ok_or_else(|| Error::new_spanned(field, "needs a name"))?;
        let plain_kind = name_of(&field.ty);
        let kind = match plain_kind.as_str() {
            _ if declared.color => parse_quote!(Color),
            _ if declared.choices.is_some() => parse_quote!(i64),
            "u32" | "usize" if declared.from.is_some() => parse_quote!(i64),
            "DVec3" => parse_quote!(Vector3),
            _ => field.ty.clone(),
        };
        Ok(Self { name, kind, plain_kind, declared })
    }

    /// An expression for the names of its choices, with commas between them.
    fn choices(&self) -> Option<TokenStream> {
        Some(match self.declared.choices.as_ref()? {
            Expr::Lit(names) => quote!(#names),
            kind => quote!(&<#kind as ::starloom_settings::Choice>::names()),
        })
    }

    /// The value of this property in `plain`, the struct that it is from.
    fn taken_from(&self, plain: TokenStream) -> TokenStream {
        let place = &self.declared.at;
        match self.declared.choices {
            Some(_) => quote!(::starloom_settings::Choice::number(#plain.#place)),
            None => quote!(crate::properties::Property::from_plain(#plain.#place)),
        }
    }

    /// The keys of `#[var]` that tell the inspector how to show it.
    fn hint(&self) -> TokenStream {
        let Declaration { slider, step, unit, exponential, .. } = &self.declared;
        let is_color = name_of(&self.kind) == "Color";
        let limit = self.declared.limit_named(&self.name).filter(|_| !is_color);
        if let Some(names) = self.choices() {
            quote!(hint = ENUM, hint_string = #names)
        } else if self.declared.color {
            quote!(hint = COLOR_NO_ALPHA)
        } else if self.declared.scientific {
            let text = format!("scientific:{unit}");
            quote!(hint = NONE, hint_string = #text)
        } else if let Some(limit) = limit {
            let ends = slider.map(|ends| ends.map(float));
            let ends = ends.map_or(quote!(None), |[min, max]| quote!(Some([#min, #max])));
            let step = float(step.unwrap_or(if name_of(&self.kind) == "i64" { 1.0 } else { 0.01 }));
            let text = quote!(crate::properties::slider(#limit, #ends, #step, #exponential, #unit));
            quote!(hint = RANGE, hint_string = &#text)
        } else {
            quote!()
        }
    }

    /// Gives the field the attributes from which gdext makes the property and its help.
    fn declare(&self, field: &mut Field, options: &Options) {
        let Declaration { range, unit, at_least, group, prefix, from, default, .. } =
            &self.declared;
        field.ty = self.kind.clone();
        if let Some(ends) = range.filter(|_| name_of(&self.kind) != "Color") {
            let sentence = help::range(ends, unit, at_least.as_ref().map(Ident::to_string));
            let line = format!(" {sentence}");
            field.attrs.push(parse_quote!(#[doc = #line]));
        }
        if let Some(group) = group {
            let prefix = prefix.iter();
            field.attrs.push(parse_quote!(#[export_group(name = #group #(, prefix = #prefix)*)]));
        }
        let is_exported =
            options.script_only || field.attrs.iter().any(|it| is_named(it, "export"));
        field.attrs.extend((!is_exported).then(|| parse_quote!(#[export])));
        let set = (!options.unchecked).then(|| quote!(set,));
        let hint = (!options.script_only).then(|| self.hint());
        // A class may write the getter itself.
        let get = field.attrs.extract_if(.., |it| is_named(it, "var")).next().map(|_| quote!(get,));
        field.attrs.push(parse_quote!(#[var(#get #set #hint)]));
        let included = from.as_ref().map(|from| self.taken_from(quote!(#from::defaults())));
        let default = included.or(default.as_ref().map(|default| quote!(#default)));
        field.attrs.extend(default.map(|value| parse_quote!(#[init(val = #value)])));
    }

    fn setter(&self, class: &Ident, options: &Options) -> TokenStream {
        let Self { name, kind, declared, .. } = self;
        let (setter, title, label) =
            (format_ident!("set_{name}"), class.to_string(), name.to_string());
        let choices =
            self.choices().map(|names| quote!(crate::properties::choices(#label, #names)));
        // A planet reports a resource's numbers when it reads them, since some limit each other.
        let limit = choices.or(declared.limit_named(name).filter(|_| !options.resource));
        let accept = options.accept.as_ref().map(|accept| quote!(self.#accept));
        let accept = accept.unwrap_or(quote!(crate::values::Call(#title).accept));
        let refuse = limit.map(|limit| {
            quote!(if #accept(crate::properties::check(#limit, #name)).is_none() { return; })
        });
        let tell = options.resource.then(|| quote!(self.watchers.notify();));
        // A choice may change which other properties apply.
        let relist = (options.resource && declared.choices.is_some())
            .then(|| quote!(self.base_mut().notify_property_list_changed();));
        let then = declared.then.as_ref().map(|then| quote!(self.#then();));
        quote! {
            #[func]
            fn #setter(&mut self, #name: #kind) {
                #refuse
                self.#name = #name;
                #tell #relist #then
            }
        }
    }
}

/// The conversions between the properties and a struct that they are from.
fn holds(class: &Ident, from: &Type, all: &[Property]) -> TokenStream {
    let is_own = |it: &&Property| it.declared.from.as_ref().map(name_of) == Some(name_of(from));
    let own: Vec<&Property> = all.iter().filter(is_own).collect();
    let reads = own.iter().map(|Property { name, declared, .. }| {
        let place = &declared.at;
        match declared.choices {
            Some(_) => quote!(plain.#place = ::starloom_settings::Choice::at(self.#name);),
            None => quote!(plain.#place = crate::properties::Property::into_plain(self.#name);),
        }
    });
    let writes = own.iter().map(|it| {
        let (name, value) = (&it.name, it.taken_from(quote!(plain)));
        quote!(self.#name = #value;)
    });
    // These lose what is out of range when they are converted.
    let is_bytes =
        |it: &&&Property| it.declared.color && ["u32", "Vec3"].contains(&&*it.plain_kind);
    let colors = own.iter().filter(is_bytes).map(|Property { name, .. }| {
        let label = name.to_string();
        quote!(crate::values::check_color(#label, self.#name)?;)
    });
    quote! {
        impl crate::properties::Holds<#from> for #class {
            fn read(&self) -> #from {
                let mut plain = #from::defaults();
                #(#reads)*
                plain
            }

            fn write(&mut self, plain: &#from) {
                #(#writes)*
            }

            fn check_colors(&self) -> Result<(), ::starloom_settings::OutOfRange> {
                #(#colors)*
                Ok(())
            }
        }
    }
}

/// Gives a node's property the accessors that it lacks, since gdext's own know nothing of threads. Returns
/// each with its name.
fn accessors(field: &mut Field) -> Vec<(Ident, TokenStream)> {
    let is_property = field.attrs.iter().any(|it| is_named(it, "export") || is_named(it, "var"));
    let Some(name) = field.ident.clone().filter(|_| is_property) else { return Vec::new() };
    let var = field.attrs.extract_if(.., |it| is_named(it, "var")).next();
    let keys =
        var.and_then(|it| Some(it.meta.require_list().ok()?.tokens.clone())).unwrap_or_default();
    let has = |key: &str| {
        keys.clone().into_iter().any(|token| token.to_string().trim_start_matches("no_") == key)
    };
    let (kind, get, set) = (&field.ty, format_ident!("get_{name}"), format_ident!("set_{name}"));
    let getter =
        quote!(#[func] #[any_thread] fn #get(&self) -> #kind { Clone::clone(&self.#name) });
    let setter = quote!(#[func] fn #set(&mut self, #name: #kind) { self.#name = #name; });
    let all = [(quote!(get), get, getter), (quote!(set), set, setter)].into_iter();
    let lacking: Vec<_> = all.filter(|(key, ..)| !has(&key.to_string())).collect();
    let added = lacking.iter().map(|(key, ..)| key);
    field.attrs.push(parse_quote!(#[var(#(#added,)* #keys)]));
    lacking.into_iter().map(|(_, name, code)| (name, code)).collect()
}

pub fn expand(option_tokens: TokenStream, class: ItemStruct) -> Result<TokenStream> {
    if let Some(Field { ty: plain, .. }) = class.fields.iter().find(|it| is_inclusion(it)) {
        return Ok(quote!(#plain! { (#option_tokens) #class }));
    }
    let (name, options) = (class.ident.clone(), Options::parse(option_tokens)?);
    let (mut fields, mut properties, mut moves) = (Vec::new(), Vec::new(), Vec::new());
    for mut field in class.fields.iter().cloned() {
        let attribute = field.attrs.extract_if(.., |it| is_named(it, "setting")).next();
        if let Some(attribute) = attribute {
            let declared = Declaration::parse(&attribute)?;
            moves.extend(field.ident.clone().zip(declared.after.clone()));
            // With `internal`, the class has written the property itself.
            if !declared.internal {
                let property = Property::of(&field, declared)?;
                property.declare(&mut field, &options);
                properties.push(property);
            }
        }
        fields.push(field);
    }
    for (moved, after) in moves {
        let find = |fields: &[Field], name: &Ident| {
            let place = fields.iter().position(|it| it.ident.as_ref() == Some(name));
            place.ok_or_else(|| Error::new(name.span(), "no setting has this name"))
        };
        let field = fields.remove(find(&fields, &moved)?);
        fields.insert(find(&fields, &after)? + 1, field);
    }

    let mut included: Vec<&Type> = properties.iter().flat_map(|it| &it.declared.from).collect();
    included.dedup_by_key(|from| name_of(from));
    let conversions = included.into_iter().map(|from| holds(&name, from, &properties));
    let is_node = fields.iter().any(|Field { ty, .. }| {
        let kind = quote!(#ty).to_string();
        kind.starts_with("Base <") && (kind.contains("Node") || kind.contains("3D"))
    });
    let of_settings =
        properties.iter().map(|it| (format_ident!("set_{}", it.name), it.setter(&name, &options)));
    let (names, setters): (Vec<Ident>, Vec<TokenStream>) =
        of_settings.chain(fields.iter_mut().filter(|_| is_node).flat_map(accessors)).unzip();
    let api = if is_node { quote!(::starloom_settings::script_api) } else { quote!(godot_api) };
    // gdext finds a setter through a constant of this struct, but declares only those of a class's
    // first `#[godot_api]` block.
    let functions = format_ident!("__godot_{name}_Funcs");
    let constants = names.iter().map(|setter| {
        let text = setter.to_string();
        quote!(#[allow(non_upper_case_globals)] const #setter: &str = #text;)
    });
    let setters = (!options.unchecked).then(|| {
        quote! {
            #[#api(secondary)]
            impl #name { #(#setters)* }
            impl #functions { #(#constants)* }
        }
    });
    let watched = options.resource.then(|| {
        fields.push(parse_quote!(watchers: crate::properties::Watchers));
        quote! {
            impl crate::properties::Watched for #name {
                fn watchers(&self) -> &crate::properties::Watchers {
                    &self.watchers
                }
            }
        }
    });
    let mut class = with_fields(class, fields);
    if is_node {
        let rule = " While it is in the scene tree, other threads may only call the methods that say so, and read its plain properties.";
        let place = class.attrs.iter().rposition(|it| is_named(it, "doc")).map_or(0, |at| at + 1);
        class.attrs.splice(place..place, [parse_quote!(#[doc = ""]), parse_quote!(#[doc = #rule])]);
    }
    Ok(quote!(#class #setters #watched #(#conversions)*))
}
