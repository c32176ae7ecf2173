//! `#[script_api]`, which guards the methods of a node class against calls from other threads.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{
    Error, FnArg, Ident, ImplItem, ImplItemFn, ItemImpl, Pat, Result, ReturnType, parse_quote,
};

use crate::declaration::{is_named, name_of};

/// Takes `#[func]` from a method, and returns the one that Godot calls in its place. Also returns the
/// name that Godot knows it by.
fn guard(class: &str, method: &mut ImplItemFn) -> Result<Option<(ImplItemFn, Ident)>> {
    let Some(func) = method.attrs.iter().find(|it| is_named(it, "func")).cloned() else {
        return Ok(None);
    };
    let (name, mut takes_gd) = (method.sig.ident.clone(), false);
    let mut public = name.clone();
    if func.meta.require_list().is_ok() {
        func.parse_nested_meta(|key| {
            match key.path.is_ident("rename") {
                true => public = key.value()?.parse()?,
                false => takes_gd = true,
            }
            Ok(())
        })?;
    }
    let is_free = method.attrs.extract_if(.., |it| is_named(it, "any_thread")).count() > 0;
    let before = method.attrs.extract_if(.., |it| is_named(it, "before")).next();
    let before = before.map(|it| it.parse_args::<Ident>()).transpose()?.into_iter();
    if is_free {
        method.attrs.push(parse_quote!(#[doc = " Any thread may call it."]));
    }
    let receiver = method.sig.receiver().map(|it| it.mutability.is_some());
    if receiver.is_none() && !takes_gd {
        return Ok(None);
    }
    method.attrs.retain(|it| !is_named(it, "func"));
    let (mut parameters, mut names) = (Vec::new(), Vec::new());
    for input in method.sig.inputs.iter_mut().skip(1) {
        let FnArg::Typed(typed) = input else { continue };
        let Pat::Ident(pattern) = &*typed.pat else {
            return Err(Error::new_spanned(typed, "a parameter needs a plain name"));
        };
        let (attributes, name, kind) =
            (std::mem::take(&mut typed.attrs), &pattern.ident, &typed.ty);
        parameters.push(quote!(#(#attributes)* #name: #kind));
        names.push(name.clone());
    }
    let (output, title) = (&method.sig.output, format!("{class}.{public}"));
    let refusal = match output {
        ReturnType::Type(_, kind) if name_of(kind) == "Error" => quote!(Error::ERR_UNAVAILABLE),
        ReturnType::Type(_, kind) if name_of(kind) == "Callable" => quote!(Callable::invalid()),
        ReturnType::Type(..) => quote!(Default::default()),
        ReturnType::Default => quote!(),
    };
    let threads = quote!(crate::values::threads);
    let refuse =
        (!is_free).then(|| quote!(if #threads::refuses(&this, #title) { return #refusal; }));
    let call = match receiver {
        Some(true) => quote!(this.clone().bind_mut().#name(#(#names),*)),
        Some(false) => quote!(#threads::read(&this, |this| this.#name(#(#names),*))),
        None => quote!(Self::#name(this, #(#names),*)),
    };
    let (docs, wrapper) =
        (&method.attrs, format_ident!("guarded_{}", name.to_string().trim_matches('_')));
    let wrapper = parse_quote! {
        #(#docs)*
        #[func(gd_self, rename = #public)]
        fn #wrapper(this: Gd<Self>, #(#parameters),*) #output {
            #refuse
            #(this.clone().bind_mut().#before();)*
            #call
        }
    };
    Ok(Some((wrapper, public)))
}

pub fn expand(options: TokenStream, mut block: ItemImpl) -> Result<TokenStream> {
    let (class, mut wrappers, mut constants) = (name_of(&block.self_ty), Vec::new(), Vec::new());
    for item in &mut block.items {
        let ImplItem::Fn(method) = item else { continue };
        if let Some((wrapper, public)) = guard(&class, method)? {
            let (name, public) = (&method.sig.ident, public.to_string());
            constants.push(quote!(const #name: &str = #public;));
            wrappers.push(ImplItem::Fn(wrapper));
        }
    }
    block.items.extend(wrappers);
    // gdext finds the accessors of a property through these constants.
    let functions = format_ident!("__godot_{class}_Funcs");
    Ok(match options.is_empty() {
        true => quote! {
            #[godot_api]
            #block
            #[allow(non_upper_case_globals, dead_code)]
            impl #functions { #(#constants)* }
        },
        false => quote!(#[godot_api(#options)] #block),
    })
}
