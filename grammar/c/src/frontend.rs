//! Follows one file through its edits.

use std::path::Path;
use std::sync::Arc;

use invar_c_preprocessor::{Options, Preprocessor};
use invar_syntax::{Files, Frontend, Unit};

pub struct CFrontend {
    preprocessor: Preprocessor,
}

impl CFrontend {
    pub fn new(path: &Path, options: Options, files: Arc<dyn Files>) -> Self {
        Self { preprocessor: Preprocessor::new(path, &options, files) }
    }
}

impl Frontend for CFrontend {
    fn update(&mut self, text: Arc<str>) -> Unit {
        let file = self.preprocessor.update(text);
        Unit { notes: file.notes, dependencies: file.dependencies, ..Unit::default() }
    }
}
