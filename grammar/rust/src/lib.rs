//! The Rust front end.

use std::sync::Arc;

use invar_syntax::{Frontend, Unit};

pub struct RustFrontend {
    _pointer_bits: u8,
}

impl RustFrontend {
    pub fn new(pointer_bits: u8) -> Self {
        Self { _pointer_bits: pointer_bits }
    }
}

impl Frontend for RustFrontend {
    fn update(&mut self, _text: Arc<str>) -> Unit {
        Unit::default()
    }
}
