//! The folders of the system's headers, known without asking a compiler.

use std::path::{Path, PathBuf};
use std::{env, fs};

use invar_c::{Configuration, Platform};

use crate::files;

const MACOS_SDKS: [&str; 2] = [
    "/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk",
    "/Applications/Xcode.app/Contents/Developer/Platforms/MacOSX.platform/Developer/SDKs/MacOSX.sdk",
];

/// This machine's headers describe only its own target.
pub(super) fn add_folders(configuration: &mut Configuration, sysroot: Option<&Path>) {
    let Configuration { options, platform, isystem_dirs, .. } = configuration;
    let mut folders = match sysroot {
        Some(sysroot) => [under(sysroot, platform), vec![sysroot.join("include")]].concat(),
        None if platform.shares_headers_with(&Platform::host_triple()) => {
            options.include_dirs.extend(listed("CPATH"));
            isystem_dirs.extend(listed("C_INCLUDE_PATH"));
            host_folders(platform)
        }
        None => Vec::new(),
    };
    folders.retain(|folder| folder.is_dir());
    options.system_dirs = folders.iter().map(|folder| files::absolute(folder)).collect();
}

fn listed(variable: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os(variable).unwrap_or_default()).filter(|folder| folder.is_absolute()).collect()
}

fn host_folders(platform: &Platform) -> Vec<PathBuf> {
    if cfg!(windows) {
        return listed("INCLUDE");
    }
    let mut folders = under(Path::new("/"), platform);
    if cfg!(target_os = "macos") {
        folders.push("/opt/homebrew/include".into());
        let mut sdks = listed("SDKROOT").into_iter().chain(MACOS_SDKS.map(PathBuf::from));
        folders.extend(sdks.find(|sdk| sdk.is_dir()).map(|sdk| sdk.join("usr/include")));
    }
    folders
}

/// Debian keeps the headers of one target in a folder that is named after its triple.
fn under(root: &Path, platform: &Platform) -> Vec<PathBuf> {
    let include = root.join("usr/include");
    let names =
        fs::read_dir(&include).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let own = names.filter(|name| name.contains("-linux-") && platform.shares_headers_with(name)).min();
    [root.join("usr/local/include")].into_iter().chain(own.map(|name| include.join(name))).chain([include]).collect()
}
