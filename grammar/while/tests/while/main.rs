mod errors;
mod grammar;
mod lowering;

use invar_syntax::{Frontend, Unit};
use invar_while::WhileFrontend;

/// Lowers a text, and verifies every function and span that comes of it.
fn lower(text: &str) -> Unit {
    let unit = WhileFrontend::new().update(text.into());
    for (function, source) in unit.module.functions.iter().zip(&unit.sources) {
        assert_eq!(invar_ir::verify(function, &source.map), Ok(()), "in {text:?}");
        assert!(source.map.sites.iter().all(|site| text.get(site.span.shifted(source.base).range()).is_some()));
    }
    assert!(unit.notes.iter().all(|note| text.get(note.span.range()).is_some()));
    unit
}
