//! Reads a crate's modules, and finds which of them each one uses. Test modules are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// The segments of a path. A module's own path starts below the crate's root.
pub type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// The names of the items that it defines.
    items: BTreeSet<String>,
    /// The names that its `use` lines bring in, each with its path as written.
    imports: BTreeMap<String, Segments>,
    /// The paths before each `::*`.
    globs: Vec<Segments>,
    /// Every path in its `use` lines.
    imported: Vec<Segments>,
    /// Every other path in its code.
    mentioned: Vec<Segments>,
}

impl Module {
    fn add_use(&mut self, mut path: Segments, tree: &UseTree) {
        let (last, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(path.clone(), tree));
            }
            UseTree::Glob(_) => {
                self.globs.push(path.clone());
                return self.imported.push(path);
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        self.imports.insert(alias.or(path.last().cloned()).unwrap(), path.clone());
        self.imported.push(path);
    }

    /// A macro's arguments have no fixed grammar, so any names joined by `::` count as a path.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let mut punctuation = String::new();
        for token in tokens {
            match token {
                TokenTree::Punct(mark) => {
                    punctuation.push(mark.as_char());
                    continue;
                }
                TokenTree::Ident(name) => match self.mentioned.last_mut() {
                    Some(path) if punctuation == "::" => path.push(name.to_string()),
                    _ if punctuation == "." => {}
                    _ => self.mentioned.push(vec![name.to_string()]),
                },
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                TokenTree::Literal(_) => {}
            }
            punctuation.clear();
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }

    fn visit_meta_list(&mut self, list: &syn::MetaList) {
        self.add_tokens(list.tokens.clone());
    }

    /// `pub(in path)` uses nothing of that module.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

fn defined_name(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(it) => Some(&it.ident),
        Item::Enum(it) => Some(&it.ident),
        Item::Fn(it) => Some(&it.sig.ident),
        Item::Macro(it) => it.ident.as_ref(),
        Item::Static(it) => Some(&it.ident),
        Item::Struct(it) => Some(&it.ident),
        Item::Trait(it) => Some(&it.ident),
        Item::Type(it) => Some(&it.ident),
        Item::Union(it) => Some(&it.ident),
        _ => None,
    }
}

fn is_for_tests(module: &syn::ItemMod) -> bool {
    let lists = module.attrs.iter().filter_map(|it| it.meta.require_list().ok());
    let mut conditions = lists.filter(|it| it.path.is_ident("cfg")).map(|it| it.tokens.to_string());
    conditions.any(|it| it == "test" || it.replace(' ', "").starts_with("all(test,"))
}

/// The items of the first of these files that exists.
fn parse(folder: &Path, files: [&str; 2]) -> Vec<Item> {
    let path = files.iter().map(|file| folder.join(file)).find(|path| path.is_file());
    let path = path.unwrap_or_else(|| panic!("{} has none of {files:?}", folder.display()));
    let file = syn::parse_file(&fs::read_to_string(&path).unwrap());
    file.unwrap_or_else(|error| panic!("cannot parse {}: {error}", path.display())).items
}

/// Where a path leads.
struct Target {
    /// The module that it is, or that defines it.
    module: Segments,
    is_module: bool,
}

/// All the modules of one crate, by their paths.
pub struct Modules(BTreeMap<Segments, Module>);

impl Modules {
    /// `source` is the crate's `src` folder.
    pub fn read(source: &Path) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add(Vec::new(), source, &parse(source, ["lib.rs", "main.rs"]));
        modules
    }

    /// `folder` holds the files of the module's children.
    fn add(&mut self, path: Segments, folder: &Path, items: &[Item]) {
        let mut module = Module::default();
        for item in items {
            let Item::Mod(child) = item else {
                module.items.extend(defined_name(item).map(ToString::to_string));
                module.visit_item(item);
                continue;
            };
            if !is_for_tests(child) {
                let name = child.ident.to_string();
                let in_file = || parse(folder, [&format!("{name}.rs"), &format!("{name}/mod.rs")]);
                let items = child.content.clone().map_or_else(in_file, |(_, items)| items);
                self.add([path.clone(), vec![name.clone()]].concat(), &folder.join(name), &items);
            }
        }
        self.0.insert(path, module);
    }

    /// Each module, another that it uses, and the path by which it does.
    pub fn uses(&self) -> Vec<(Segments, Segments, String)> {
        let mut uses = Vec::new();
        for (from, module) in &self.0 {
            let imported = module.imported.iter().map(|path| (path, true));
            for (path, is_import) in imported.chain(module.mentioned.iter().map(|it| (it, false))) {
                // A path uses each module that it names, and the one that defines a re-exported item.
                for length in 1..=path.len() {
                    let Some(target) = self.resolve(from, &path[..length], &mut Vec::new()) else {
                        break;
                    };
                    let is_variable = target.is_module && path.len() == 1 && !is_import;
                    if !is_variable {
                        uses.push((from.clone(), target.module, path.join("::")));
                    }
                }
            }
        }
        uses
    }

    /// `None` if it leads out of the crate, or to a local name. `pending` holds the names that are
    /// being looked up, since imports may refer to each other.
    fn resolve(
        &self,
        from: &[String],
        path: &[String],
        pending: &mut Vec<Segments>,
    ) -> Option<Target> {
        let mut target = Target { module: from.to_vec(), is_module: true };
        for name in path {
            match name.as_str() {
                _ if !target.is_module => break,
                "crate" => target.module.clear(),
                "super" => _ = target.module.pop(),
                "self" => {}
                _ => target = self.look_up(&target.module, name, pending)?,
            }
        }
        Some(target)
    }

    fn look_up(
        &self,
        within: &[String],
        name: &str,
        pending: &mut Vec<Segments>,
    ) -> Option<Target> {
        let (module, full) = (&self.0[within], [within, &[name.to_owned()]].concat());
        if self.0.contains_key(&full) {
            return Some(Target { module: full, is_module: true });
        }
        if module.items.contains(name) {
            return Some(Target { module: within.to_vec(), is_module: false });
        }
        if pending.contains(&full) {
            return None;
        }
        pending.push(full);
        let target = match module.imports.get(name) {
            Some(path) => self.resolve(within, path, pending),
            None => module.globs.iter().find_map(|glob| {
                let source = self.resolve(within, glob, pending).filter(|it| it.is_module)?;
                self.look_up(&source.module, name, pending)
            }),
        };
        pending.pop();
        target
    }
}
