//! The macros of `starloom-settings`, whose front page describes how a setting is declared.

mod class;
mod declaration;
mod help;
mod plain;
mod script_api;

use proc_macro::TokenStream;

/// Gives a struct of settings its defaults and its range check, and lets a Godot class include it.
#[proc_macro_derive(Settings, attributes(settings, setting))]
pub fn derive_settings(input: TokenStream) -> TokenStream {
    finish(syn::parse(input).and_then(plain::expand))
}

/// Turns the settings of a Godot class into its properties. The code that it writes uses the
/// binding's `properties` module, so it is of no use in another crate.
#[proc_macro_attribute]
pub fn godot_settings(options: TokenStream, class: TokenStream) -> TokenStream {
    finish(syn::parse(class).and_then(|class| class::expand(options.into(), class)))
}

/// gdext's `#[godot_api]` for a node of the binding. While the node is in the scene tree, its methods
/// refuse any thread but the main one, unless they are marked `#[any_thread]`. `#[before(method)]` calls
/// that method first.
#[proc_macro_attribute]
pub fn script_api(options: TokenStream, block: TokenStream) -> TokenStream {
    finish(syn::parse(block).and_then(|block| script_api::expand(options.into(), block)))
}

/// The step of [`macro@godot_settings`] that has been handed the settings of an included struct.
#[doc(hidden)]
#[proc_macro]
pub fn include_settings(input: TokenStream) -> TokenStream {
    finish(syn::parse(input).and_then(class::include))
}

fn finish(code: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}
