//! This machine's target and header folders, known without asking a compiler.

use std::env;
use std::path::{Path, PathBuf};

use invar_c::Target;

use super::Flags;

const MACOS_SDKS: [&str; 2] = [
    "/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk",
    "/Applications/Xcode.app/Contents/Developer/Platforms/MacOSX.platform/Developer/SDKs/MacOSX.sdk",
];

pub(super) fn host_target() -> Target {
    match cfg!(target_pointer_width = "64") {
        true if cfg!(windows) => Target::Llp64,
        true => Target::Lp64,
        false if cfg!(target_arch = "x86") => Target::X86,
        false => Target::Arm32,
    }
}

pub(super) const HOST_CHAR_IS_SIGNED: bool = std::ffi::c_char::MIN != 0;

/// This machine's headers describe only its own target.
pub(super) fn include_dirs(flags: &Flags) -> Vec<PathBuf> {
    let mut folders = match &flags.sysroot {
        _ if flags.no_system_headers => Vec::new(),
        Some(sysroot) => [under(sysroot), vec![sysroot.join("include")]].concat(),
        None if flags.target.is_some_and(|target| target != host_target()) => Vec::new(),
        None => host_dirs(),
    };
    folders.retain(|folder| folder.is_absolute() && folder.is_dir());
    folders
}

fn host_dirs() -> Vec<PathBuf> {
    let variables = ["CPATH", "C_INCLUDE_PATH"].into_iter().chain(cfg!(windows).then_some("INCLUDE"));
    let lists = variables.filter_map(env::var_os);
    let mut folders: Vec<_> = lists.flat_map(|list| env::split_paths(&list).collect::<Vec<_>>()).collect();
    folders.extend(under(Path::new("/")));
    if cfg!(target_os = "macos") {
        folders.push("/opt/homebrew/include".into());
        let mut sdks = env::var_os("SDKROOT").map(PathBuf::from).into_iter().chain(MACOS_SDKS.map(PathBuf::from));
        folders.extend(sdks.find(|sdk| sdk.is_dir()).map(|sdk| sdk.join("usr/include")));
    }
    folders
}

fn under(root: &Path) -> Vec<PathBuf> {
    let multiarch = format!("usr/include/{}-linux-gnu", env::consts::ARCH);
    ["usr/local/include", &multiarch, "usr/include"].map(|folder| root.join(folder)).into()
}
