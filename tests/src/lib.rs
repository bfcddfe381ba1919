//! Tests and measurements that drive the real binary.

pub mod binary;
pub mod corpora;
pub mod figures;
pub mod lsp;
pub mod precision;
mod project;
pub mod random;
pub mod soundness;
pub mod speed;
pub mod targets;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The checkout that this was built from.
pub fn repository() -> &'static std::path::Path {
    let manifest = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}

/// Names the file if it cannot be read.
pub fn read(path: &std::path::Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
