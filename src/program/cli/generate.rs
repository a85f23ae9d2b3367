//! `wordsieve generate`: a workload with its answers.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::ensure;
use encoding_rs::Encoding;

use super::options::{ProtocolName, parse_encoding};
use crate::engine::MAX_WORD_BYTES;
use crate::program::contest::generate::{self, Alphabet, Bounds, Material, Mix, Preset, Shape};
use crate::program::input::Escaped;

/// Write a workload and its answers: NAME.init, NAME.work and NAME.result
///
/// The same options give the same bytes on every machine. An option that is not given comes from the preset.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The path of the three files, without their extensions
    name: PathBuf,
    /// The shape to start from
    #[arg(long, value_enum, default_value_t)]
    preset: Preset,
    /// Another seed gives another workload of the same shape
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    protocol: ProtocolName,
    /// The number of initial words
    #[arg(long, value_name = "N")]
    words: Option<usize>,
    /// The characters in a word, or in each of its tokens
    #[arg(long, value_name = "MIN-MAX", value_parser = |text: &str| Bounds::parse(text, 1..=MAX_WORD_BYTES))]
    word_length: Option<Bounds>,
    /// Make words of this many tokens with spaces between [default for n-grams: 1-5]
    #[arg(long, value_name = "MIN-MAX", value_parser = |text: &str| Bounds::parse(text, 1..=1000))]
    tokens: Option<Bounds>,
    /// The number of commands
    #[arg(long, value_name = "N")]
    commands: Option<usize>,
    /// The shares of queries, adds and deletes, such as 60:20:20
    #[arg(long, value_name = "Q:A:D")]
    mix: Option<Mix>,
    /// The bytes in a query
    #[arg(long, value_name = "MIN-MAX", value_parser = |text: &str| Bounds::parse(text, 0..=1_000_000_000))]
    query_length: Option<Bounds>,
    /// Plant a word about every so many bytes of a query; 0, the default with --text-from, plants none
    #[arg(long, value_name = "BYTES")]
    plant_every: Option<usize>,
    /// The letters of random words and texts, such as acgt or a-z0-9
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<Alphabet>,
    /// Draw the words from this list, one a line
    #[arg(long, value_name = "FILE")]
    words_from: Option<PathBuf>,
    /// Draw the queries from this text, and the words too unless --words-from is given
    #[arg(long, value_name = "FILE")]
    text_from: Option<PathBuf>,
    /// The encoding of those files if they have no byte-order mark [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    for output in generate::paths(&args.name).iter().filter_map(|path| path.canonicalize().ok()) {
        let mut inputs =
            args.words_from.iter().chain(&args.text_from).filter_map(|path| path.canonicalize().ok());
        ensure!(
            inputs.all(|input| input != output),
            "{} is both an input and an output",
            Escaped::path(&output)
        );
    }
    let (mut preset, mut material) = (args.preset.shape(args.protocol.get()), Material::default());
    if let Some(path) = &args.words_from {
        // A part of the list is left for the adds.
        preset.words = preset.words.min((3 * material.read_words(path, args.encoding)?).div_ceil(4));
    }
    if let Some(path) = &args.text_from {
        material.read_text(path, args.encoding)?;
        preset.plant_every = 0;
    }
    let shape = Shape {
        words: args.words.unwrap_or(preset.words),
        word_length: args.word_length.unwrap_or(preset.word_length),
        tokens: args.tokens.or(preset.tokens),
        commands: args.commands.unwrap_or(preset.commands),
        mix: args.mix.unwrap_or(preset.mix),
        query_length: args.query_length.unwrap_or(preset.query_length),
        plant_every: args.plant_every.unwrap_or(preset.plant_every),
        alphabet: args.alphabet.clone().unwrap_or(preset.alphabet),
        ..preset
    };
    generate::write(&args.name, &shape, &material, args.seed)?;
    Ok(ExitCode::SUCCESS)
}
