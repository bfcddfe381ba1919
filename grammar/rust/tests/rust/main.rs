//! The front end alone. What the analysis makes of its IR is tested through the binary.

mod incremental;
mod limits;
mod linkage;

use std::path::{Path, PathBuf};

use invar_rust::RustFrontend;
use invar_syntax::{Frontend, Unit};

/// Verifies every function and span of a unit.
fn verified(unit: Unit, text: &str) -> Unit {
    for (function, source) in unit.module.functions.iter().zip(&unit.sources) {
        assert_eq!(invar_ir::verify(function, &source.map), Ok(()));
        assert!(source.map.sites.iter().all(|site| text.get(site.span.shifted(source.base).range()).is_some()));
    }
    unit
}

fn lower(text: &str) -> Unit {
    verified(RustFrontend::new(64).update(text.into()), text)
}

fn sources_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<_> = entries.flat_map(|it| if it.is_dir() { sources_under(&it) } else { vec![it] }).collect();
    found.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    found.sort();
    found
}

/// Set `INVAR_RUST_SOURCES` to try another folder.
#[test]
fn real_code_lowers_to_valid_ir() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut functions, mut problems) = (0, Vec::new());
    for path in sources_under(&std::env::var_os("INVAR_RUST_SOURCES").map_or(own, PathBuf::from)) {
        println!("{}", path.display());
        let unit = lower(&std::fs::read_to_string(&path).unwrap());
        functions += unit.sources.len();
        let named = unit.module.functions.iter().zip(unit.sources);
        problems.extend(named.filter_map(|(it, source)| Some(format!("{}: {}", it.name, source.problem?.reason))));
    }
    assert!(functions > 0 && problems.is_empty(), "of {functions} functions: {problems:#?}");
}

#[test]
fn a_variable_whose_name_an_inner_scope_takes_has_none() {
    let unit = lower("fn f(a: u8, b: u8) -> u8 { let a = a / 2; for i in 0..b { let b = i; } a }");
    let function = &unit.module.functions[0];
    let names: Vec<_> = function.parameters.iter().map(|&var| function.variable(var).name.as_deref()).collect();
    assert_eq!(names, [Some("a"), None]);
}
