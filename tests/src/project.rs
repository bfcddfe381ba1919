//! Folders that invar takes for whole projects. It links the files of a project, so each program needs its own.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

/// Makes the folder the top of a project, whatever lies above it.
pub(crate) fn create(folder: &Path) -> Result<()> {
    let settings = folder.join("invar.toml");
    if !settings.exists() {
        let written = fs::create_dir_all(folder).and_then(|()| fs::write(&settings, ""));
        written.map_err(|error| format!("cannot write {}: {error}", settings.display()))?;
    }
    Ok(())
}

/// Writes a file that is alone in a new project under `parent`, and gives its path.
pub(crate) fn of_one_file(parent: &Path, name: &str, text: &str) -> Result<PathBuf> {
    let folder = parent.join(name.replace('.', "-"));
    create(&folder)?;
    fs::write(folder.join(name), text)?;
    Ok(folder.join(name))
}
