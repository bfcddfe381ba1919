//! A record of known findings. It holds no line numbers, so code can move.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Failure;
use crate::files;
use crate::output::{CheckedFile, Fingerprint, relative_path};

const VERSION: u64 = 1;

pub(super) struct Baseline {
    path: PathBuf,
    contents: Contents,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(rename = "invar-baseline")]
    version: u64,
    /// By path, from the baseline's own folder.
    files: BTreeMap<String, Vec<Fingerprint>>,
}

impl Baseline {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let refuse = |reason: String| format!("cannot use {} as a baseline: {reason}", path.display());
        let bytes = files::read_bytes(path, 1 << 30).map_err(|error| refuse(files::describe(&error)))?;
        let json: serde_json::Value =
            serde_json::from_str(&files::decode(&bytes).text).map_err(|error| refuse(format!("not JSON: {error}")))?;
        let contents = match json["invar-baseline"].as_u64() {
            Some(VERSION) => serde_json::from_value(json).map_err(|error| error.to_string()),
            Some(other) => Err(format!("its format is version {other}, and this invar knows version {VERSION}")),
            None => Err("it was not written by `invar check --write-baseline`".into()),
        };
        Ok(Self { path: path.into(), contents: contents.map_err(refuse)? })
    }

    /// A file that holds something else is refused, not overwritten.
    pub(super) fn read_or_start(path: &Path) -> Result<Self, Failure> {
        match fs::metadata(path) {
            Ok(metadata) if metadata.len() > 0 || !metadata.is_file() => Self::read(path),
            _ => Ok(Self { path: path.into(), contents: Contents { version: VERSION, files: BTreeMap::new() } }),
        }
    }

    /// Replaces what is known of these files. Others keep their findings for as long as they exist.
    pub(super) fn record(&mut self, checked: &[CheckedFile]) {
        let folder = self.folder();
        for file in checked {
            let mut findings: Vec<_> = file.diagnostics.iter().filter_map(|each| file.fingerprint(each)).collect();
            findings.sort();
            self.contents.files.insert(self.key(file), findings);
        }
        self.contents.files.retain(|path, findings| !findings.is_empty() && folder.join(path).exists());
    }

    /// Writes beside the file and renames, so that an interrupted run leaves the old baseline whole.
    pub(super) fn write(&self) -> Result<(), Failure> {
        let target = files::identity(&self.path);
        let draft = target.with_added_extension(format!("{}.tmp", std::process::id()));
        let written = fs::File::create(&draft).and_then(|mut file| {
            file.write_all((serde_json::to_string_pretty(&self.contents)? + "\n").as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, &target)
        });
        written.map_err(|error| {
            _ = fs::remove_file(&draft);
            format!("cannot write {}: {error}", self.path.display())
        })
    }

    /// Removes the diagnostics that are recorded, each record serving once, and counts them.
    pub(super) fn remove_known(&self, file: &mut CheckedFile) -> usize {
        let mut unused: Vec<_> = self.contents.files.get(&self.key(file)).into_iter().flatten().collect();
        let found: Vec<_> = file.diagnostics.iter().map(|each| file.fingerprint(each)).collect();
        let mut known = HashSet::new();
        // Unchanged lines are matched first, so that of two alike findings the new one is reported.
        for matches in [Fingerprint::eq, Fingerprint::is_same_operation] {
            for (index, finding) in found.iter().enumerate() {
                if let Some(finding) = finding.as_ref().filter(|_| !known.contains(&index))
                    && let Some(at) = unused.iter().position(|record| matches(record, finding))
                {
                    unused.swap_remove(at);
                    known.insert(index);
                }
            }
        }
        let diagnostics = std::mem::take(&mut file.diagnostics).into_iter().enumerate();
        file.diagnostics = diagnostics.filter(|(index, _)| !known.contains(index)).map(|(_, each)| each).collect();
        known.len()
    }

    fn folder(&self) -> PathBuf {
        let path = files::absolute(&self.path);
        files::identity(path.parent().unwrap_or(&path))
    }

    fn key(&self, file: &CheckedFile) -> String {
        relative_path(&self.folder(), &files::identity(&file.path))
    }
}
