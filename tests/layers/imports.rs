//! Which files of `src/` import which. Unit tests and documentation do not count.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// A file, by the path of its module. The crate's root has an empty one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct File(Vec<String>);

type ItemPath = Vec<String>;

/// What a file's text says of other files.
#[derive(Default)]
struct Mentions {
    /// Each name that a `use` brings in, and where from.
    names: BTreeMap<String, ItemPath>,
    /// The paths in its private `use`s and in its code. A re-export alone is not among them.
    paths: Vec<ItemPath>,
}

pub struct Imports(BTreeMap<File, Mentions>);

impl Imports {
    pub fn read() -> Self {
        let mut imports = Self(BTreeMap::new());
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        imports.read_folder(&root, &File(Vec::new()));
        imports
    }

    /// All but the crate's root, which only re-exports.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.0.keys().filter(|file| !file.0.is_empty())
    }

    /// Each file that its paths pass through: those that re-export, and those that define.
    pub fn named_by(&self, file: &File) -> BTreeSet<File> {
        let hops = self.0[file].paths.iter().flat_map(|path| self.hops(file, path));
        hops.filter(|hop| !hop.0.is_empty()).collect()
    }

    /// The shortest chain of imports from a file to one that is wanted.
    pub fn route(&self, from: &File, is_wanted: impl Fn(&File) -> bool) -> Option<Vec<File>> {
        let mut seen = BTreeSet::new();
        let mut routes = VecDeque::from([vec![from.clone()]]);
        while let Some(route) = routes.pop_front() {
            for next in self.used_by(route.last()?) {
                let longer = [route.as_slice(), std::slice::from_ref(&next)].concat();
                if is_wanted(&next) {
                    return Some(longer);
                }
                if seen.insert(next) {
                    routes.push_back(longer);
                }
            }
        }
        None
    }

    /// The other files that define what it uses.
    fn used_by(&self, file: &File) -> BTreeSet<File> {
        let ends = self.0[file].paths.iter().filter_map(|path| self.hops(file, path).pop());
        ends.filter(|end| end != file).collect()
    }

    /// The files that a path leads through, the last of which defines its item. There are none if
    /// it leads out of the crate.
    fn hops(&self, from: &File, path: &[String]) -> Vec<File> {
        let mut here = from.clone();
        for (at, segment) in path.iter().enumerate() {
            match segment.as_str() {
                "crate" => here.0.clear(),
                "super" => drop(here.0.pop()),
                "self" => {}
                _ if self.0.contains_key(&here.child(segment)) => here = here.child(segment),
                _ => {
                    let origin =
                        self.0[&here].names.get(segment).filter(|origin| origin[0] != *segment);
                    let onward = origin.map(|origin| [origin, &path[at + 1..]].concat());
                    let later = onward.map(|path| self.hops(&here, &path)).unwrap_or_default();
                    return (at > 0).then_some(here).into_iter().chain(later).collect();
                }
            }
        }
        vec![here]
    }

    fn read_folder(&mut self, folder: &Path, module: &File) {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            if path.is_dir() {
                self.read_folder(&path, &module.child(stem));
            } else if path.extension().is_some_and(|ending| ending == "rs") && stem != "main" {
                let file = if ["mod", "lib"].contains(&stem) {
                    module.clone()
                } else {
                    module.child(stem)
                };
                let mut mentions = Mentions::default();
                mentions.visit_file(
                    &syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap(),
                );
                self.0.insert(file, mentions);
            }
        }
    }
}

impl File {
    /// The top-level module that it is part of.
    pub fn module(&self) -> &str {
        self.0.first().map_or("", String::as_str)
    }

    fn child(&self, name: &str) -> Self {
        Self([self.0.as_slice(), &[name.to_owned()]].concat())
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("::"))
    }
}

impl Mentions {
    fn add_use(&mut self, tree: &UseTree, mut path: ItemPath, is_private: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.add_use(it, path.clone(), is_private));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(item) => {
                path.extend((item.ident != "self").then(|| item.ident.to_string()));
                path[path.len() - 1].clone()
            }
            UseTree::Rename(item) => {
                path.push(item.ident.to_string());
                item.rename.to_string()
            }
        };
        self.paths.extend(is_private.then(|| path.clone()));
        self.names.insert(name, path);
    }

    /// A macro's arguments are not parsed, so its paths are found as names with `::` between them.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let mut path = Vec::new();
        let mut colons = 0;
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => colons += 1,
                other => {
                    if std::mem::take(&mut colons) != 2 {
                        self.add_qualified(std::mem::take(&mut path));
                    }
                    match other {
                        TokenTree::Ident(name) => path.push(name.to_string()),
                        TokenTree::Group(group) => self.add_tokens(group.stream()),
                        _ => {}
                    }
                }
            }
        }
        self.add_qualified(path);
    }

    /// A bare name in a macro may be a field or a variable that is called as a module is.
    fn add_qualified(&mut self, path: ItemPath) {
        self.paths.extend((path.len() > 1).then_some(path));
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&item.tree, Vec::new(), matches!(item.vis, Visibility::Inherited));
    }

    fn visit_item_mod(&mut self, module: &ItemMod) {
        if module.ident != "tests" {
            visit::visit_item_mod(self, module);
        }
    }

    /// The `super` of `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments: ItemPath = path.segments.iter().map(|part| part.ident.to_string()).collect();
        // A bare name in lower case may be a variable that is called as a module is.
        if segments.len() > 1 || segments[0].starts_with(char::is_uppercase) {
            self.paths.push(segments);
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_tokens(call.tokens.clone());
    }
}
