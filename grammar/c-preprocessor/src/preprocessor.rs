//! Follows a file from one version of its text to the next.

use std::path::Path;
use std::sync::Arc;

use invar_syntax::Files;

use crate::{Options, Preprocessed};

pub struct Preprocessor {}

impl Preprocessor {
    pub fn new(_path: &Path, _options: &Options, _files: Arc<dyn Files>) -> Self {
        Self {}
    }

    /// What a fresh run on `text` would give, redoing only what differs from the last.
    pub fn update(&mut self, _text: Arc<str>) -> Preprocessed {
        Preprocessed::default()
    }

    /// Another file may have changed: the next update reads the headers again.
    pub fn files_changed(&mut self) {}
}
