//! From a [`Topology`] to other files.

pub mod c;
pub mod dot;
mod picture;
pub mod svg;
pub mod topo;

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use itertools::Itertools;
use twinpath::Rule;

use crate::doubts::Doubt;
use crate::terminal::counted;
use crate::topology::Topology;
pub use picture::Picture;

/// Replaces the file only once the new one is complete.
pub fn file(path: &Path, contents: &str) -> Result<()> {
    replace(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, contents: &str) -> std::io::Result<()> {
    let old = fs::metadata(path).ok();
    // A pipe or a device has nothing to keep, and must not be renamed over.
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)] // The mode of any new file, in place of a temporary one's private mode.
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut new =
        builder.tempfile_in(path.parent().unwrap_or(&path)).map_err(|error| error.kind())?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(contents.as_bytes())?;
    new.as_file().sync_all()?;
    new.persist(path)?;
    Ok(())
}

/// Warns that an export has ties, which are written as `form`.
fn doubts_note(topology: &Topology, form: &str) -> Option<String> {
    let doubted =
        topology.ties.iter().filter(|tie| !tie.kind.is_enforced(Rule::Node)).collect_vec();
    let example = Doubt::about(doubted.first()?, topology).sentence(topology);
    let count = counted(doubted.len(), "doubt");
    Some(format!("protection may rest on {count}, written as {form}; for example, {example}"))
}

/// Makes `wanted` differ from all that is `taken`, by adding `index` as often as that takes.
fn unique(mut wanted: String, index: usize, taken: &mut HashSet<String>) -> String {
    while !taken.insert(wanted.clone()) {
        wanted += &format!("_{index}");
    }
    wanted
}
