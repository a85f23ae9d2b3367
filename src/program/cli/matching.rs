//! The matching flags, which follow from the library's description of its options.

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command};
use encoding_rs::Encoding;

use super::options::parse_encoding;
use crate::lists::{self, ListOptions};
use crate::program::input::{Escaped, ListFormat, WordList, report};
use crate::{Builder, Dictionary, Fold, Kernel, OptionError, OptionInfo, OptionKind, Options};

/// How words are matched.
#[derive(clap::Args)]
pub(super) struct Matching {
    #[command(flatten)]
    flags: OptionFlags,
    /// Let the characters on each line of this file match one another; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) same_file: Vec<PathBuf>,
    /// Drop the matches that lie inside a phrase of this list; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) allow: Vec<PathBuf>,
    /// The encoding of files without a byte-order mark, such as latin1 or shift_jis [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    pub(super) encoding: Option<&'static Encoding>,
}

impl Matching {
    /// Every option but the allowed phrases, which are added like words. This reads the `--same-file`s.
    pub(super) fn options(&self) -> anyhow::Result<Options> {
        let mut options = self.flags.options.clone();
        options.check().map_err(with_flag_names)?;
        for path in &self.same_file {
            self.add_classes(path, &mut options)?;
        }
        Ok(options)
    }

    fn add_classes(&self, path: &Path, options: &mut Options) -> anyhow::Result<()> {
        let mut classes = WordList::default();
        let list_options = ListOptions { encoding: self.encoding.map(lists::Encoding), ..Default::default() };
        classes.read_as(path, ListFormat { options: list_options, ..ListFormat::default() })?;
        if classes.is_empty() {
            report(format_args!("warning: {} has no classes", Escaped::path(path)));
        }
        let mut alone = Options { same: Vec::new(), ..options.clone() };
        for (index, line) in classes.iter().enumerate() {
            let place = || classes.place(index);
            let line = str::from_utf8(line).map_err(|_| anyhow!("it is not UTF-8")).with_context(place)?;
            // Tables of variants have spaces or tabs between the characters.
            alone.same = vec![line.split_whitespace().collect()];
            alone.check().map_err(with_flag_names).with_context(place)?;
            options.same.append(&mut alone.same);
        }
        Ok(())
    }

    pub(super) fn builder(&self, kernel: Kernel) -> anyhow::Result<Builder> {
        Ok(Dictionary::builder().options(self.options()?).kernel(kernel)?)
    }

    /// The phrases of the `--allow` files. They are written as the word list is, but one on each line.
    pub(super) fn allowed(&self, format: ListFormat<'_>) -> anyhow::Result<WordList> {
        let ListOptions { comments, escapes, refang, encoding, .. } = format.options;
        let options = ListOptions { comments, escapes, refang, encoding, ..ListOptions::default() };
        let format = ListFormat { options, has_layout_flags: false, ..format };
        let mut phrases = WordList::default();
        for path in &self.allow {
            phrases.read_as(path, format)?;
        }
        if !self.allow.is_empty() && phrases.is_empty() {
            report("warning: the list of allowed phrases is empty");
        }
        Ok(phrases)
    }
}

fn flag_name(option: &str) -> String {
    option.replace('_', "-")
}

fn with_flag_names(error: OptionError) -> anyhow::Error {
    match error {
        OptionError::Needs { option, needs } => {
            anyhow!("--{} needs --{}", flag_name(option), flag_name(needs))
        }
        OptionError::Value { .. } => anyhow!("--{error}"),
        _ => error.into(),
    }
}

/// One flag for each of [`Options::ALL`].
pub(super) struct OptionFlags {
    options: Options,
}

fn flag(option: &OptionInfo) -> Arg {
    let flag = Arg::new(option.name).long(flag_name(option.name)).short(option.short).help(option.help);
    let flag = match option.kind {
        OptionKind::Switch => flag.action(ArgAction::SetTrue),
        OptionKind::Chars | OptionKind::Classes => {
            flag.action(ArgAction::Append).value_name("CHARS").allow_hyphen_values(true)
        }
        OptionKind::Folds => {
            let names = PossibleValuesParser::new(Fold::ALL.iter().map(|fold| fold.name()));
            let flag = flag.action(ArgAction::Append).value_name("SET").value_delimiter(',');
            flag.value_parser(names).ignore_case(true).hide_possible_values(true)
        }
    };
    match option.name {
        "normalize" => flag.alias("normalise"),
        "whole_words" => flag.alias("word-regexp"),
        "word_chars" => flag.requires("boundaries"),
        "skip" => flag.help(format!(r"{}; \n stands for any line end, \t for a tab", option.help)),
        _ => flag,
    }
}

impl clap::Args for OptionFlags {
    fn augment_args(command: Command) -> Command {
        let boundaries = clap::ArgGroup::new("boundaries").args(["whole_words", "domains"]).multiple(true);
        command.args(Options::ALL.iter().map(flag)).group(boundaries)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for OptionFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Options::default();
        for option in Options::ALL {
            let given = || matches.get_many::<String>(option.name).into_iter().flatten().cloned();
            let values = match option.kind {
                OptionKind::Switch => vec![matches.get_flag(option.name).to_string()],
                OptionKind::Chars if option.name == "skip" => {
                    vec![given().map(|text| unescape(&text)).collect()]
                }
                OptionKind::Chars => vec![given().collect()],
                OptionKind::Classes | OptionKind::Folds => given().collect(),
            };
            for value in values {
                let set = options.set(option.name, &value);
                set.map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(Self { options })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// A shell makes it hard to type a line end, and a text may end its lines in any way.
fn unescape(text: &str) -> String {
    let mut skipped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(mut character) = characters.next() {
        if character == '\\' {
            character = match characters.next_if(|next| matches!(next, 'n' | 'r' | 't' | '\\')) {
                Some('n' | 'r') => '\n',
                Some('t') => '\t',
                _ => '\\',
            };
        }
        match character {
            '\n' | '\r' => skipped.push_str("\n\r"),
            other => skipped.push(other),
        }
    }
    skipped
}
