//! From a text to its functions and its main program.

use std::sync::Arc;

use invar_ir::{Function, Linkage, Span};
use invar_syntax::{Frontend, FunctionSource, IncrementalTree, Note, NoteKind, Unit};
use rustc_hash::FxHashMap;
use tree_sitter::{Node, Parser};

use crate::errors::{MAX_NOTES, error, syntax_errors};
use crate::lower::{self, Context, Input};
use crate::tree::{self, field, parts};

const MAIN: &str = "main";

pub struct WhileFrontend {
    parser: Parser,
    tree: IncrementalTree,
    /// The last version's functions by fingerprint, so that unchanged ones keep their `Arc`.
    functions: FxHashMap<u128, Arc<Function>>,
}

impl WhileFrontend {
    pub fn new() -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tree::language()).expect("the generated parser suits the tree-sitter library");
        Self { parser, tree: IncrementalTree::default(), functions: FxHashMap::default() }
    }

    fn add(&self, unit: &mut Unit, (function, source): (Function, FunctionSource)) {
        let known = self.functions.get(&function.fingerprint).cloned();
        unit.module.functions.push(known.unwrap_or_else(|| Arc::new(function)));
        unit.sources.push(source);
    }
}

impl Default for WhileFrontend {
    fn default() -> Self {
        Self::new()
    }
}

impl Frontend for WhileFrontend {
    fn update(&mut self, text: Arc<str>) -> Unit {
        let mut unit = Unit::default();
        let Some(parsed) = self.tree.parse(&mut self.parser, text.clone()) else {
            unit.notes.push(Note {
                kind: NoteKind::Limit,
                span: Span::default(),
                message: "the parser gave up".into(),
            });
            return unit;
        };
        let root = parsed.root_node();
        let items = if root.is_error() { vec![root] } else { parts(root) };
        let (definitions, statements): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| item.kind() == "function_definition");

        let mut notes = Vec::new();
        let arities = arities(&definitions, &text, &mut notes);
        let mut context = Context { source: &text, arities, notes };
        for &definition in &definitions {
            let is_main = tree::text(field(definition, "name"), &text) == MAIN;
            let linkage = if is_main { Linkage::Shared } else { Linkage::Private };
            self.add(&mut unit, lower::function(&mut context, definition, linkage));
        }
        if !statements.is_empty() {
            let name = if context.arities.contains_key(MAIN) { "top level" } else { MAIN };
            self.add(&mut unit, lower::program(&mut context, name, &statements));
        }

        // Text that was not understood may hold calls.
        if root.has_error() || !context.notes.is_empty() {
            unit.module.exposed = unit.module.functions.iter().map(|function| function.name.clone()).collect();
        }
        // What lowering makes of a broken tree would only repeat the syntax error in other words.
        unit.notes = if root.has_error() { syntax_errors(root, &text) } else { context.notes };
        unit.notes.sort_by_key(|note| note.span);
        unit.notes.dedup();
        unit.notes.truncate(MAX_NOTES);
        self.functions = unit.module.functions.iter().map(|each| (each.fingerprint, each.clone())).collect();
        unit
    }
}

fn arities<'a>(definitions: &[Node<'_>], source: &'a str, notes: &mut Vec<Note>) -> FxHashMap<&'a str, usize> {
    let mut arities = FxHashMap::default();
    for &definition in definitions {
        let node = field(definition, "name");
        let name = tree::text(node, source);
        if Input::named(name).is_some() {
            notes.push(error(tree::span(node), format!("`{name}` is built in and cannot be defined")));
        } else if arities.insert(name, parts(field(definition, "parameters")).len()).is_some() {
            notes.push(error(tree::span(node), format!("`{name}` is defined twice")));
        }
    }
    arities
}
