//! A folder of entries that outlive the process: bytes under a key, for one build of invar.
//!
//! Nothing here can fail. An entry that is missing, damaged or another build's is not found, and one that cannot be
//! written is dropped. Entries appear by renaming, so processes need no lock. The folder has sixteen shards that are
//! bounded separately, which keeps the cost of a write from growing with the whole cache.

use std::fs::{self, DirBuilder, File};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};
use std::{env, process};

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::files;

const MAX_BYTES: u64 = 1 << 30;
const SHARDS: usize = 16;
/// The least room that a file takes on a disk.
const BLOCK_BYTES: u64 = 4096;
const CHECKSUM_BYTES: usize = 16;
const EXTENSION: &str = ".invar";
/// An entry's time says when it was last used, to within this.
const USE_PRECISION: Duration = Duration::from_secs(600);

pub struct DiskCache {
    folder: PathBuf,
    build: u128,
    shard_bytes: u64,
    /// What this process may still write to each shard before it has to measure it again.
    room: [AtomicU64; SHARDS],
}

#[derive(Clone, Copy)]
pub(crate) struct Key(u128);

impl Key {
    fn shard(self) -> usize {
        (self.0 % SHARDS as u128) as usize
    }

    /// It covers the key, so an entry is worth nothing under another name.
    fn checksum(self, contents: &[u8]) -> [u8; CHECKSUM_BYTES] {
        (xxh3_128(contents) ^ self.0).to_le_bytes()
    }
}

impl DiskCache {
    /// The one in `INVAR_CACHE_DIR`, or else in the platform's folder. There is none if that variable is empty.
    pub fn of_user() -> Option<Self> {
        match env::var_os("INVAR_CACHE_DIR") {
            Some(folder) if folder.is_empty() => None,
            Some(folder) => Self::at(Path::new(&folder)),
            None => Self::at(&platform_folder()?.join("invar")),
        }
    }

    /// `None` if the running program cannot be told from other builds.
    pub fn at(folder: &Path) -> Option<Self> {
        let (folder, shard_bytes) = (std::path::absolute(folder).ok()?, MAX_BYTES / SHARDS as u64);
        Some(Self { folder, build: build().ok()?, shard_bytes, room: Default::default() })
    }

    pub(crate) fn key(&self, subject: impl Hash) -> Key {
        Key(digest((self.build, subject)))
    }

    pub(crate) fn read(&self, key: Key) -> Option<Vec<u8>> {
        let path = self.path(key);
        let mut contents = files::read_bytes(&path, self.shard_bytes).ok()?;
        let checksum = contents.split_off(contents.len().checked_sub(CHECKSUM_BYTES)?);
        if checksum != key.checksum(&contents) {
            tracing::debug!("{} is damaged", path.display());
            return None;
        }
        _ = mark_used(&path);
        Some(contents)
    }

    pub(crate) fn write(&self, key: Key, contents: &[u8]) {
        if let Err(error) = self.try_write(key, contents) {
            tracing::debug!("cannot write {}: {error}", self.path(key).display());
        }
    }

    fn try_write(&self, key: Key, contents: &[u8]) -> io::Result<()> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        self.make_room(key, room_for((contents.len() + CHECKSUM_BYTES) as u64))?;
        // A draft is named like an entry, so one that a killed process leaves behind is evicted in its turn.
        let unique = digest((process::id(), SystemTime::now(), DRAFTS.fetch_add(1, Ordering::Relaxed)));
        let draft = self.shard(key).join(name(unique));
        let mut file = File::create_new(&draft).or_else(|_| {
            create_private_folder(&self.shard(key))?;
            File::create_new(&draft)
        })?;
        let written = file.write_all(contents).and_then(|()| file.write_all(&key.checksum(contents)));
        drop(file);
        written.and_then(|()| fs::rename(&draft, self.path(key))).inspect_err(|_| _ = fs::remove_file(&draft))
    }

    /// Evicts the entries of the key's shard that were used least recently, until `bytes` more fit.
    fn make_room(&self, key: Key, bytes: u64) -> io::Result<()> {
        let room = &self.room[key.shard()];
        if room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes)).is_ok() {
            return Ok(());
        }
        // Other processes write too, so each takes only a little room at a time.
        let spare = self.shard_bytes / 16;
        let allowed = self.shard_bytes.checked_sub(bytes + spare).ok_or(io::ErrorKind::FileTooLarge)?;
        let mut entries = entries(&self.shard(key));
        entries.sort_unstable();
        let mut total = entries.iter().fold(0, |total, (_, size, _)| size.saturating_add(total));
        for (_, size, path) in entries {
            if total > allowed && (fs::remove_file(&path).is_ok() || !path.exists()) {
                total = total.saturating_sub(size);
            }
        }
        if total > allowed {
            return Err(io::ErrorKind::StorageFull.into());
        }
        room.store(spare, Ordering::Relaxed);
        Ok(())
    }

    fn shard(&self, key: Key) -> PathBuf {
        self.folder.join(format!("invar-{:x}", key.shard()))
    }

    fn path(&self, key: Key) -> PathBuf {
        self.shard(key).join(name(key.0))
    }
}

fn name(number: u128) -> String {
    format!("{number:032x}{EXTENSION}")
}

/// The time, size and path of each regular file that is named as [`name`] does it. Nothing else is ever deleted.
fn entries(shard: &Path) -> Vec<(SystemTime, u64, PathBuf)> {
    let own = |entry: fs::DirEntry| {
        let found = entry.file_name().into_string().ok()?;
        let number = u128::from_str_radix(found.strip_suffix(EXTENSION)?, 16).ok()?;
        let metadata = entry.metadata().ok().filter(|metadata| metadata.is_file() && name(number) == found)?;
        Some((metadata.modified().ok()?, room_for(metadata.len()), entry.path()))
    };
    fs::read_dir(shard).into_iter().flatten().flatten().filter_map(own).collect()
}

fn room_for(bytes: u64) -> u64 {
    bytes.max(1).div_ceil(BLOCK_BYTES).saturating_mul(BLOCK_BYTES)
}

fn mark_used(path: &Path) -> io::Result<()> {
    if fs::metadata(path)?.modified()?.elapsed().is_ok_and(|age| age < USE_PRECISION) {
        return Ok(());
    }
    File::options().write(true).open(path)?.set_modified(SystemTime::now())
}

/// Entries tell much about the user's code.
fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// A relative path would count from the current folder, which is often the project.
fn platform_folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = |folder| env::home_dir().filter(|home| home.is_absolute()).map(|home| home.join(folder));
    match env::consts::OS {
        "windows" => named("LOCALAPPDATA"),
        "macos" => in_home("Library/Caches"),
        _ => named("XDG_CACHE_HOME").or_else(|| in_home(".cache")),
    }
}

/// Identifies the executable file, since two builds of one version may lower and analyse differently.
fn build() -> io::Result<u128> {
    let path = env::current_exe()?.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    let identity = (env!("CARGO_PKG_VERSION"), path, metadata.len(), metadata.modified()?);
    #[cfg(unix)]
    let identity = (identity, std::os::unix::fs::MetadataExt::ino(&metadata));
    Ok(digest(identity))
}

pub(crate) fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_shard_loses_the_entries_that_were_used_least_recently() {
        let folder = tempfile::tempdir().unwrap();
        let cache = DiskCache { shard_bytes: 5 * BLOCK_BYTES, ..DiskCache::at(folder.path()).unwrap() };
        let key = |number: u64| Key(u128::from(number) * SHARDS as u128);
        for number in 0..4 {
            cache.write(key(number), b"entry");
            let file = File::options().write(true).open(cache.path(key(number))).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(number)).unwrap();
        }
        assert_eq!(cache.read(key(0)).unwrap(), b"entry");
        cache.write(key(4), b"entry");
        cache.write(key(5), &[0; 5 * BLOCK_BYTES as usize]);
        assert_eq!(Vec::from_iter((0..6).filter(|&number| cache.read(key(number)).is_some())), [0, 2, 3, 4]);
    }

    #[test]
    fn an_entry_counts_only_under_its_own_key_and_build() {
        let folder = tempfile::tempdir().unwrap();
        let cache = DiskCache::at(folder.path()).unwrap();
        let other = DiskCache { build: cache.build ^ 1, ..DiskCache::at(folder.path()).unwrap() };
        cache.write(cache.key("a"), b"one");
        assert_eq!(other.read(other.key("a")), None);
        cache.write(cache.key("b"), b"two");
        fs::copy(cache.path(cache.key("a")), cache.path(cache.key("b"))).unwrap();
        assert_eq!((cache.read(cache.key("a")), cache.read(cache.key("b"))), (Some(b"one".to_vec()), None));
    }
}
