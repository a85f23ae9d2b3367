//! Where each rewritten file goes. No file is written twice, and no word list is overwritten.

use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, bail, ensure};

use crate::program::input::{Escaped, report};
use crate::program::scan::options::Saving;
use crate::program::scan::shared::Scan;
use crate::program::scan::walk::{Found, Kind};

/// All its paths are canonical.
pub(crate) struct Destinations {
    /// `None` replaces each file.
    folder: Option<PathBuf>,
    lists: Vec<PathBuf>,
    /// The source of each destination so far.
    sources: HashMap<PathBuf, PathBuf>,
}

impl Destinations {
    pub(crate) fn new(saving: &Saving) -> anyhow::Result<Self> {
        let create = |folder: &PathBuf| {
            let created = fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
            created.with_context(|| format!("cannot write to {}", Escaped::path(folder)))
        };
        Ok(Self {
            folder: saving.folder.as_ref().map(create).transpose()?,
            // Standard input and pipes have no path.
            lists: saving.lists.iter().filter_map(|list| list.canonicalize().ok()).collect(),
            sources: HashMap::new(),
        })
    }

    /// `None` if the file is not to be rewritten. A refusal has been reported.
    pub(crate) fn claim(&mut self, scan: &Scan, found: &Found) -> Option<PathBuf> {
        self.choose(found).unwrap_or_else(|cause| {
            scan.fail(format_args!("cannot rewrite {}: {cause}", Escaped::path(&found.path)));
            None
        })
    }

    fn choose(&mut self, found: &Found) -> anyhow::Result<Option<PathBuf>> {
        if self.is_own_output(found)? {
            return Ok(None);
        }
        // A link that is named stays a link, and its target is replaced.
        let source = found.path.canonicalize()?;
        ensure!(!source.is_dir(), "it is a folder; -r searches folders");
        ensure!(found.kind != Kind::Other, "it is not a regular file");
        let destination = match &self.folder {
            None => source.clone(),
            Some(folder) => folder.join(path_in_output(found)),
        };
        if self.lists.contains(&destination) {
            ensure!(found.root.is_some() && self.folder.is_none(), "that would overwrite a word list");
            report(format_args!(
                "warning: {} is a word list, and stays as it is",
                Escaped::path(&found.path)
            ));
            return Ok(None);
        }
        if self.folder.is_some() && destination.canonicalize().is_ok_and(|existing| existing == source) {
            bail!("--output-dir leads to the file itself; --in-place replaces files");
        }
        match self.sources.get(&destination) {
            Some(earlier) if *earlier == source => return Ok(None),
            Some(earlier) => {
                bail!("{} has taken {} already", Escaped::path(earlier), Escaped::path(&destination))
            }
            None => {}
        }
        self.sources.insert(destination.clone(), source);
        Ok(Some(destination))
    }

    /// Whether the walk has come into the output folder from above.
    fn is_own_output(&self, found: &Found) -> anyhow::Result<bool> {
        let (Some(folder), Some(root)) = (&self.folder, &found.root) else { return Ok(false) };
        let parent = Path::new(".").join(found.path.parent().unwrap_or(root)).canonicalize()?;
        Ok(parent.starts_with(folder) && !root.canonicalize()?.starts_with(folder))
    }
}

/// A path below the working folder is kept whole. Any other starts at the last name that was given.
fn path_in_output(found: &Found) -> PathBuf {
    let path = &found.path;
    let is_below = path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let kept = match found.root.as_deref().unwrap_or(path) {
        _ if is_below => path,
        named if named.file_name().is_some() => {
            path.strip_prefix(named.parent().unwrap_or(named)).unwrap_or(path)
        }
        named => path.strip_prefix(named).unwrap_or(path),
    };
    kept.components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
