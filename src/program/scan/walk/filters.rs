//! Globs that choose among the files.

use std::path::Path;

use anyhow::Context;
use ignore::overrides::{Override, OverrideBuilder};

use crate::program::input::Excerpt;

/// A glob of grep's, which is for a name and not for a path.
pub(crate) enum NameGlob {
    Include(String),
    Exclude(String),
    ExcludeFolder(String),
}

pub(crate) struct Filters {
    /// In the order given, each with whether it includes.
    files: Vec<(Override, bool)>,
    folders: Vec<Override>,
    /// ripgrep's `-g`, for paths from the working folder.
    paths: Override,
}

impl Filters {
    pub(crate) fn new(name_globs: &[NameGlob], path_globs: &[String]) -> anyhow::Result<Self> {
        let working_folder = if path_globs.is_empty() { ".".into() } else { std::env::current_dir()? };
        let mut filters =
            Self { files: Vec::new(), folders: Vec::new(), paths: compile(&working_folder, path_globs)? };
        let for_names = |glob: &str| compile(Path::new("."), &[format!("**/{}", glob.trim_end_matches('/'))]);
        for glob in name_globs {
            match glob {
                NameGlob::Include(glob) => filters.files.push((for_names(glob)?, true)),
                NameGlob::Exclude(glob) => filters.files.push((for_names(glob)?, false)),
                NameGlob::ExcludeFolder(glob) => filters.folders.push(for_names(glob)?),
            }
        }
        Ok(filters)
    }

    /// As in grep, the last glob that matches decides. If none does, the first one's opposite holds.
    pub(super) fn take_name(&self, path: &Path, is_folder: bool) -> bool {
        let matches = |glob: &Override| glob.matched(path, is_folder).is_whitelist();
        if is_folder {
            return !self.folders.iter().any(matches);
        }
        match self.files.iter().rfind(|(glob, _)| matches(glob)) {
            Some(&(_, includes)) => includes,
            None => self.files.first().is_none_or(|&(_, includes)| !includes),
        }
    }

    /// For an entry of a folder.
    pub(super) fn take_entry(&self, path: &Path, is_folder: bool) -> bool {
        self.take_name(path, is_folder) && !self.paths.matched(path, is_folder).is_ignore()
    }
}

fn compile(root: &Path, globs: &[String]) -> anyhow::Result<Override> {
    let mut builder = OverrideBuilder::new(root);
    for glob in globs {
        builder.add(glob).with_context(|| format!("cannot use the glob {}", Excerpt(glob.as_bytes())))?;
    }
    Ok(builder.build()?)
}
