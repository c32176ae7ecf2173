//! No crate has an import cycle among sibling modules, at any depth.
//!
//! A module counts together with all its children. A child may use what its parent defines.

mod modules;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use modules::Modules;

/// For each module, the siblings that it uses, each with an example of how.
type Graph = BTreeMap<String, BTreeMap<String, String>>;

fn sibling_graph(source: &Path) -> Graph {
    let mut graph = Graph::new();
    for (from, to, path) in Modules::read(source).uses() {
        // The paths part at a pair of siblings, unless one module holds the other.
        if let Some(depth) = from.iter().zip(&to).position(|(a, b)| a != b) {
            let [user, used] = [&from, &to].map(|module| module[..=depth].join("::"));
            let example = || format!("{} has `{path}`", from.join("::"));
            graph.entry(user).or_default().entry(used).or_insert_with(example);
        }
    }
    graph
}

/// The modules on the shortest way from `start` back to itself, with `start` at both ends.
fn shortest_cycle<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in graph.get(way[way.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            ways.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

/// Enough cycles to name every module that is in one. Each is a line such as "a -> b -> a", and a
/// line of example for each arrow.
fn cycles(source: &Path) -> Vec<String> {
    let (graph, mut named, mut cycles) = (sibling_graph(source), BTreeSet::new(), Vec::new());
    for start in graph.keys() {
        if !named.contains(start.as_str())
            && let Some(cycle) = shortest_cycle(&graph, start)
        {
            let examples =
                cycle.windows(2).map(|pair| format!("\n    {}", graph[pair[0]][pair[1]]));
            cycles.push(cycle.join(" -> ") + &String::from_iter(examples));
            named.extend(cycle);
        }
    }
    cycles
}

#[test]
fn no_crate_has_an_import_cycle() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let folders = fs::read_dir(crates).unwrap().map(|entry| entry.unwrap().path());
    let folders = BTreeSet::from_iter(folders.filter(|it| it.join("Cargo.toml").is_file()));
    assert!(folders.contains(&crates.join("godot")), "the crates are not in {}", crates.display());
    let mut report = String::new();
    for folder in folders {
        for cycle in cycles(&folder.join("src")) {
            report += &format!("\nrust/{}: {cycle}", folder.file_name().unwrap().display());
        }
    }
    assert!(report.is_empty(), "move what these modules share into one of its own:{report}");
}

/// The first line of each cycle in a crate of these files.
fn cycles_in(files: &[(&str, &str)]) -> Vec<String> {
    let source = tempfile::TempDir::new().unwrap();
    for (name, text) in files {
        let path = source.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    cycles(source.path()).iter().map(|cycle| cycle.lines().next().unwrap().into()).collect()
}

/// `b` uses `a`, whose text is given.
fn cycles_with(a: &str) -> Vec<String> {
    let root = "mod a; mod b; pub use b::{B, B as Renamed, inner::*}; pub struct Root;";
    let b = "use crate::a::A; pub struct B; pub fn f() {} pub mod inner { pub struct Deep; }";
    cycles_in(&[("lib.rs", root), ("a.rs", &format!("pub struct A; {a}")), ("b.rs", b)])
}

#[test]
fn a_cycle_is_found_however_the_path_is_written() {
    for a in [
        "use crate::b::B;",
        "use super::{Root, b::{self}};",
        "use crate::b::*;",
        "use crate::B;",
        "use crate::Renamed;",
        "use crate::Deep;",
        "use super::*; fn g(_: B) {}",
        "fn g() { crate::b::f() }",
        "fn g() { use crate::b::f; }",
        "fn g(_: Vec<super::B>) {}",
        "fn g() { assert!(1 == 1, \"{:?}\", [crate::b::f()]) }",
        "mod child { use super::super::b::inner::Deep; }",
    ] {
        assert_eq!(cycles_with(a), ["a -> b -> a"], "{a}");
    }
}

#[test]
fn a_parents_items_tests_comments_and_other_crates_make_no_cycle() {
    for a in [
        "use crate::Root;",
        "use super::*; fn g(b: Root) -> Root { b }",
        "#[cfg(test)] mod tests { use crate::b::B; }",
        "/// See [`crate::b::B`].\nfn g() {}",
        "use other::b::B;",
    ] {
        assert_eq!(cycles_with(a), [""; 0], "{a}");
    }
}

#[test]
fn a_long_cycle_is_found_within_a_folder() {
    let cycles = cycles_in(&[
        ("main.rs", "mod field;"),
        ("field/mod.rs", "mod a; mod b; mod c; mod d; pub use c::C; pub struct Field;"),
        ("field/a.rs", "use super::{Field, b::B}; pub struct A;"),
        ("field/b.rs", "use super::C; pub struct B;"),
        ("field/c/mod.rs", "mod deep; pub struct C;"),
        ("field/c/deep.rs", "use crate::field::a::A;"),
        ("field/d.rs", "use super::a::A;"),
    ]);
    assert_eq!(cycles, ["field::a -> field::b -> field::c -> field::a"]);
}
