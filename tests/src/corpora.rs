//! Real libraries to measure on, taken from the crates that bundle them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Result;

#[derive(Clone, Copy, PartialEq)]
pub struct Corpus {
    pub name: &'static str,
    package: &'static str,
    version: &'static str,
    /// Inside the package: a folder of sources, or one file.
    path: &'static str,
}

const fn corpus(name: &'static str, package: &'static str, version: &'static str, path: &'static str) -> Corpus {
    Corpus { name, package, version, path }
}

impl Corpus {
    /// Its line in a manifest.
    pub(crate) fn dependency(&self) -> String {
        format!("{} = '={}'\n", self.package, self.version)
    }
}

pub const ZLIB: Corpus = corpus("zlib", "libz-sys", "1.1.33", "src/zlib");
pub const LUA: Corpus = corpus("Lua", "lua-src", "551.1.1", "lua-5.4.9");
pub const LZ4: Corpus = corpus("LZ4", "lz4-sys", "1.11.1", "liblz4/lib");
pub const BZIP2: Corpus = corpus("bzip2", "bzip2-sys", "0.1.13", "bzip2-1.0.8");
pub const SQLITE: Corpus = corpus("SQLite", "libsqlite3-sys", "0.41.0", "sqlite3/sqlite3.c");
pub const MINIZ_OXIDE: Corpus = corpus("miniz_oxide", "miniz_oxide", "0.9.1", "src");
pub const BASE64: Corpus = corpus("base64", "base64", "0.23.1", "src");
pub const HTTPARSE: Corpus = corpus("httparse", "httparse", "1.10.1", "src");

pub const ALL: [Corpus; 8] = [ZLIB, LUA, LZ4, BZIP2, SQLITE, MINIZ_OXIDE, BASE64, HTTPARSE];

pub(crate) const SMOLTCP: Corpus = corpus("smoltcp", "smoltcp", "0.12.0", "");

/// The crates that are checked whole, from their top.
pub(crate) const FIELD: [Corpus; 6] = [
    SMOLTCP,
    corpus("ruzstd", "ruzstd", "0.7.3", ""),
    corpus("jpeg-decoder", "jpeg-decoder", "0.3.1", ""),
    corpus("ropey", "ropey", "1.6.1", ""),
    corpus("chrono", "chrono", "0.4.39", ""),
    corpus("heapless", "heapless", "0.8.0", ""),
];

#[derive(clap::Args, Clone)]
pub struct Corpora {
    /// Where `cargo vendor` has unpacked the libraries, or is to
    #[arg(id = "corpora", long, value_name = "DIR", default_value = "target/corpora/vendor")]
    folder: PathBuf,
}

impl Corpora {
    /// The corpus's folder or single file. The first use downloads it.
    pub fn path(&self, corpus: Corpus) -> Result<PathBuf> {
        let (folder, set) = match FIELD.contains(&corpus) {
            true => (self.folder.with_extension("field"), &FIELD[..]),
            false => (self.folder.clone(), &ALL[..]),
        };
        let path = std::path::absolute(folder.join(corpus.package).join(corpus.path))?;
        if !path.exists() {
            Self::download(&folder, set)?;
        }
        // A crate's manifest marks its top. A C library would otherwise belong to the repository that it lies in.
        if let Some(top) = path.ancestors().find(|each| each.is_dir())
            && !files_in(top, "c", false)?.is_empty()
        {
            crate::project::create(top)?;
        }
        Ok(path)
    }

    /// The `.c` files at the top of the corpus, or its `.rs` files at any depth, in order.
    pub fn sources(&self, corpus: Corpus) -> Result<Vec<PathBuf>> {
        let path = self.path(corpus)?;
        if path.is_file() {
            return Ok(vec![path]);
        }
        Ok([files_in(&path, "c", false)?, files_in(&path, "rs", true)?].concat())
    }

    fn download(folder: &Path, set: &[Corpus]) -> Result<()> {
        if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
            return Err(format!("{} lacks some of the libraries; name an empty folder", folder.display()).into());
        }
        let scratch = tempfile::tempdir()?;
        let manifest = scratch.path().join("Cargo.toml");
        let dependencies = set.iter().map(Corpus::dependency).collect::<String>();
        let package = "[package]\nname = 'corpora'\nedition = '2024'\n[lib]\npath = 'Cargo.toml'\n[workspace]";
        fs::write(&manifest, format!("{package}\n[dependencies]\n{dependencies}"))?;
        let mut vendor = Command::new("cargo");
        vendor.args(["vendor", "--quiet", "--respect-source-config", "--manifest-path"]).args([&manifest, folder]);
        if vendor.stdout(Stdio::null()).status()?.success() { Ok(()) } else { Err("`cargo vendor` failed".into()) }
    }
}

pub fn files_in(folder: &Path, extension: &str, at_any_depth: bool) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))? {
        let path = entry?.path();
        if at_any_depth && path.is_dir() {
            found.extend(files_in(&path, extension, true)?);
        } else if path.extension().is_some_and(|each| each == extension) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
