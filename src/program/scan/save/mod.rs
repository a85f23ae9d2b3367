//! Rewrites a file into a temporary one, which takes the destination's name only if all went well.

mod destinations;
mod encode;

use std::fs::{self, File, Metadata, Permissions};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, bail, ensure};
use tempfile::TempPath;

use super::diagnostics::unreadable_form;
use super::open_file::{Access, OpenFile};
use super::shared::Scan;
use crate::program::input::{Escaped, StoredForm, report};
use crate::program::pipeline::Output;
pub(super) use destinations::Destinations;
use encode::Encoder;

/// Reports a failure.
pub(super) fn rewrite_file(scan: &Arc<Scan>, path: &Path, destination: &Path, output: &mut Output<'_>) {
    if let Err(cause) = try_rewrite(scan, path, destination, output) {
        scan.fail(format_args!("cannot rewrite {}: {cause:#}", Escaped::path(path)));
    }
}

fn try_rewrite(
    scan: &Arc<Scan>,
    path: &Path,
    destination: &Path,
    output: &mut Output<'_>,
) -> anyhow::Result<()> {
    let saving = scan.options.saving.as_ref().expect("only then has a file a destination");
    let is_in_place = saving.folder.is_none();
    let original = path.metadata()?;
    let Some(mut file) = OpenFile::open(scan, path.into(), Access::OneWorker, || {}) else { return Ok(()) };
    let form = file.text().expect("a file that is saved is read in order").form();
    let state = Arc::clone(&file.state);
    let has_matches = || state.matches.load(Relaxed) > 0;

    let (mut draft, mut text, mut is_binary) = (None, Vec::new(), false);
    while !file.has_ended() {
        let Some(task) = file.next_task(scan) else { continue };
        text.clear();
        task.run(output, Some(&mut text));
        if state.failed.load(Relaxed) {
            return Ok(());
        }
        ensure!(state.bad_lines.load(Relaxed) == 0, "not all of its lines are JSON");
        if draft.is_none()
            && !saving.takes_binary_files
            && let Some(form) = unreadable_form(&text, &scan.options)
        {
            bail!("it {form}, so its words cannot be found; -a takes its bytes as they are");
        }
        if is_in_place && file.has_ended() && !has_matches() {
            return Ok(());
        }
        is_binary |= memchr::memchr(0, &text).is_some();
        let draft = match &mut draft {
            Some(draft) => draft,
            None => draft.insert(Draft::new(destination, form)?),
        };
        draft.encoder.write(&text)?;
    }
    ensure!(
        !(is_binary && has_matches()) || saving.takes_binary_files,
        "it holds a NUL, so it may be a binary file that a change would damage; -a rewrites it all the same"
    );
    ensure!(!file.text().is_some_and(|text| text.has_lost_bytes()), "some of its bytes cannot be decoded");
    draft.expect("every file has a last chunk").put_in_place(path, &original, destination, is_in_place)
}

/// The new file, which only its owner can read so far. It is removed when this is dropped.
struct Draft {
    encoder: Encoder,
    path: TempPath,
}

impl Draft {
    fn new(destination: &Path, form: StoredForm) -> anyhow::Result<Self> {
        let folder = destination.parent().expect("a file is in a folder");
        let create = || tempfile::Builder::new().prefix(".wordsieve-").tempfile_in(folder);
        // The crate's own message would quote the path without escapes.
        let created = fs::create_dir_all(folder).and_then(|()| create().map_err(|error| error.kind().into()));
        let (file, path) =
            created.with_context(|| format!("cannot write to {}", Escaped::path(folder)))?.into_parts();
        Ok(Self { encoder: Encoder::new(file, form)?, path })
    }

    fn put_in_place(
        self,
        source: &Path,
        original: &Metadata,
        destination: &Path,
        is_in_place: bool,
    ) -> anyhow::Result<()> {
        let file = self.encoder.finish()?;
        if is_in_place {
            keep_owner(&file, original)?;
        }
        file.set_permissions(permissions(original, is_in_place))?;
        if is_in_place {
            // Otherwise a crash could leave the name on a file without its data.
            file.sync_all()?;
            let now = source.metadata()?;
            let is_unchanged = now.len() == original.len() && now.modified().ok() == original.modified().ok();
            ensure!(is_unchanged, "it changed while it was read");
        }
        self.path.persist(destination).map_err(|refused| refused.error)?;
        if is_in_place && has_other_names(original) {
            report(format_args!(
                "warning: {} had other hard links, which keep the old text",
                Escaped::path(source)
            ));
        }
        Ok(())
    }
}

/// Under another owner or group, the same mode would let other people in.
fn keep_owner(_file: &File, _original: &Metadata) -> anyhow::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let (owner, group, new) = (_original.uid(), _original.gid(), _file.metadata()?);
        if (new.uid(), new.gid()) != (owner, group) {
            fchown(_file, Some(owner), Some(group)).context("cannot keep its owner and group")?;
        }
    }
    Ok(())
}

/// A copy may have another owner, whose rights the set-user-ID and set-group-ID bits must not lend.
fn permissions(original: &Metadata, _is_in_place: bool) -> Permissions {
    #[cfg(unix)]
    if !_is_in_place {
        use std::os::unix::fs::PermissionsExt;
        return Permissions::from_mode(original.permissions().mode() & 0o777);
    }
    original.permissions()
}

fn has_other_names(_metadata: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::nlink(_metadata) > 1;
    #[cfg(not(unix))]
    false
}
