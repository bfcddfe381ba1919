//! Has rustc write a crate's MIR and LLVM IR, with its default features, from the vendor folder alone.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::corpora::Corpus;
use crate::{Result, read};

#[derive(Clone, Copy)]
pub(super) enum Output {
    /// Of a debug build, with the span of each statement.
    Mir,
    /// Of a release build at this level of optimisation.
    Llvm(u8),
}

pub(super) struct Builder {
    folder: PathBuf,
}

impl Builder {
    /// What one version of rustc has written under `root` is used again.
    pub(super) fn new(root: &Path) -> Result<Self> {
        let version = Command::new("rustc").arg("-V").output().map_err(|error| format!("cannot run rustc: {error}"))?;
        let version = String::from_utf8_lossy(&version.stdout).split(' ').nth(1).unwrap_or_default().to_owned();
        Ok(Self { folder: std::path::absolute(root.join(version))? })
    }

    /// `top` is the crate's folder, inside the vendor folder.
    pub(super) fn text(&self, corpus: Corpus, top: &Path, output: Output) -> Result<String> {
        let folder = self.folder.join(corpus.name);
        let (kind, name, flags) = match output {
            Output::Mir => {
                let flags = "-Zmir-include-spans=on -Zmir-opt-level=0 -Ztrim-diagnostic-paths=no";
                ("mir", "debug.mir".into(), flags.into())
            }
            Output::Llvm(level) => ("llvm-ir", format!("release-{level}.ll"), format!("-Copt-level={level}")),
        };
        let (path, draft) = (folder.join(name), folder.join("draft"));
        if path.exists() {
            return read(&path);
        }
        fs::create_dir_all(&folder)?;
        let package = "[package]\nname = 'census'\nedition = '2024'\n[lib]\npath = 'Cargo.toml'\n[workspace]";
        // The dependencies are only there to be linked against.
        let profiles = "[profile.dev]\ndebug = false\n[profile.release]\nopt-level = 0";
        fs::write(
            folder.join("Cargo.toml"),
            format!("{package}\n{profiles}\n[dependencies]\n{}", corpus.dependency()),
        )?;
        let vendor = format!("source.vendor.directory={:?}", top.parent().unwrap_or(top));
        let mut cargo = Command::new("cargo");
        cargo.current_dir(&folder).env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", folder.join("target"));
        cargo.args(["rustc", "--quiet", "--offline", "--lib", "--package", corpus.name]);
        cargo.args(["--config", "source.crates-io.replace-with='vendor'", "--config", &vendor]);
        cargo.args(matches!(output, Output::Llvm(_)).then_some("--release"));
        cargo.args(["--", "-Ccodegen-units=1", &format!("--emit={kind}={}", draft.display())]);
        if !cargo.args(flags.split(' ')).status()?.success() {
            return Err(format!("cargo cannot build {}", corpus.name).into());
        }
        fs::rename(draft, &path)?;
        fs::remove_dir_all(folder.join("target"))?;
        read(&path)
    }
}
