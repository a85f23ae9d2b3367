//! Writes a workload and its answers from a seed, the same bytes on every machine.

mod draw;
mod material;
mod oracle;
mod plan;
mod shape;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressStyle};

pub(crate) use material::Material;
pub(crate) use shape::{Alphabet, Bounds, Mix, Preset, Shape};

use crate::program::input::Escaped;
use crate::program::stream::Protocol;
use draw::{Draw, Purpose};
use oracle::Oracle;
use plan::{Plan, Step};

/// The three files of the workload `name`, which may itself hold dots.
pub(crate) fn paths(name: &Path) -> [PathBuf; 3] {
    [".init", ".work", ".result"].map(|extension| with_suffix(name, extension))
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// Files that exist are replaced only once all three new ones are whole.
pub(crate) fn write(name: &Path, shape: &Shape, material: &Material, seed: u64) -> anyhow::Result<()> {
    let paths = paths(name);
    let drafts = paths.each_ref().map(|path| with_suffix(path, ".partial"));
    let written = write_drafts(&drafts, shape, material, seed).and_then(|()| {
        Ok(drafts.iter().zip(&paths).try_for_each(|(draft, path)| fs::rename(draft, path))?)
    });
    if written.is_err() {
        drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
    }
    written.with_context(|| format!("cannot generate {}", Escaped::path(name)))
}

fn write_drafts(paths: &[PathBuf; 3], shape: &Shape, material: &Material, seed: u64) -> anyhow::Result<()> {
    let create = |path| File::create(path).map(|file| BufWriter::with_capacity(1 << 20, file));
    let (mut init, mut work, mut result) = (create(&paths[0])?, create(&paths[1])?, create(&paths[2])?);

    // It draws nothing unless standard error is a terminal, and leaves nothing behind.
    let progress = ProgressBar::new(shape.commands as u64)
        .with_style(ProgressStyle::with_template("{msg:20} {wide_bar} {percent:>3}% {elapsed}")?)
        .with_message("indexing the words");
    progress.enable_steady_tick(std::time::Duration::from_millis(200));
    let plan = Plan::new(shape, &mut Draw::new(shape, material, seed, Purpose::Words))?;
    let mut oracle = Oracle::new(&plan, shape.protocol)?;

    if shape.protocol == Protocol::Signal {
        writeln!(init, "{}", plan.initial)?;
    }
    plan.words[..plan.initial].iter().try_for_each(|word| write_line(&mut init, b"", word))?;

    progress.set_message("answering the queries");
    let (mut draw, mut text) = (Draw::new(shape, material, seed, Purpose::Texts), Vec::new());
    for &step in progress.wrap_iter(plan.steps.iter()) {
        match step {
            Step::Add(word) | Step::Delete(word) => {
                let is_add = matches!(step, Step::Add(_));
                oracle.set_present(word, is_add);
                write_line(&mut work, if is_add { b"A " } else { b"D " }, &plan.words[word.0])?;
            }
            Step::Query { known } => {
                draw.text(&plan.words[..known], &mut text);
                write_line(&mut work, b"Q ", &text)?;
                write_line(&mut result, b"", &oracle.answer(&text))?;
            }
        }
    }
    Ok([init, work, result].iter_mut().try_for_each(Write::flush)?)
}

fn write_line(file: &mut impl Write, verb: &[u8], rest: &[u8]) -> io::Result<()> {
    [verb, rest, b"\n"].iter().try_for_each(|part| file.write_all(part))
}
