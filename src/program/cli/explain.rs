//! `wordsieve explain`: how a small dictionary is held, read from the real structures.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};

use super::options::{ListSyntax, Matching};
use crate::engine::Supported;
use crate::engine::inspection::{Inspection, NodeCopy, StateName, TableCopy};
use crate::program::input::{Escaped, WordList};
use crate::{Dictionary, Options, Update};

/// Show the transition table or the automaton of a few words, or how a list will be searched
#[derive(clap::Args)]
pub(super) struct Args {
    /// Draw the trie with its failure and output links, for Graphviz
    #[arg(long)]
    dot: bool,
    /// Show the strategy, the prefilters and the memory, for library calls and for the stream
    #[arg(long, conflicts_with = "dot")]
    plan: bool,
    /// A file with one word on each line; may be repeated
    #[arg(short = 'f', long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// The dictionary
    #[arg(value_name = "WORD", required_unless_present = "file")]
    words: Vec<OsString>,
    #[command(flatten)]
    syntax: ListSyntax,
    #[command(flatten)]
    matching: Matching,
}

pub(super) fn run(args: &Args, cpu: Supported) -> anyhow::Result<ExitCode> {
    let format = args.syntax.format(&args.matching);
    let mut list = WordList::default();
    for path in &args.file {
        list.read_as(path, format)?;
    }
    let words = Vec::from_iter(list.iter().chain(args.words.iter().map(|word| word.as_encoded_bytes())));
    let options = args.matching.options()?;
    let has_options = options != Options::default() || !args.matching.allow.is_empty();
    ensure!(args.plan || !has_options, "the matching flags need --plan");

    let inspection = Inspection::of(cpu, words.iter().copied())?;
    let mut text = String::new();
    if args.plan {
        let dictionary = Dictionary::builder().options(options).kernel(cpu.kernel())?.build();
        dictionary.apply(words.iter().map(Update::Add))?;
        dictionary.apply(args.matching.allowed(format)?.iter().map(Update::Allow))?;
        writeln!(text, "library calls, scan and the server:\n{}", dictionary.snapshot().plan())?;
        let note = if has_options { ", which has no matching options" } else { "" };
        write!(text, "the stream{note}:\n{}", inspection.plan())?;
    } else if args.dot {
        for nodes in inspection.automata() {
            draw(&nodes, &mut text)?;
        }
    } else {
        tabulate(&inspection.table(), &mut text)?;
    }
    std::io::stdout().write_all(text.as_bytes()).context("cannot write the output")?;
    Ok(ExitCode::SUCCESS)
}

fn quoted(word: &[u8]) -> String {
    format!("\"{}\"", Escaped(word))
}

/// A short name that shows the state's range: its letter, and its row or its word's position.
fn name(state: StateName) -> String {
    match state {
        StateName::Dead => ".".to_owned(),
        StateName::Normal(row) => format!("N{row}"),
        StateName::Final(row) => format!("F{row}"),
        StateName::Tail(word) => format!("T{word}"),
    }
}

fn tabulate(table: &TableCopy, out: &mut String) -> std::fmt::Result {
    writeln!(
        out,
        "ranges: . dead 0, I init from 1, N normal from {}, F final from {}, T tail from {}",
        TableCopy::FIRST_NORMAL,
        TableCopy::FIRST_FINAL,
        TableCopy::FIRST_TAIL
    )?;

    writeln!(out, "\nstate range  transitions")?;
    for init in &table.inits {
        write!(out, "I{:<4} init   hash of the first {} bytes:", init.number, init.key_bytes)?;
        for &(column, state) in &init.transitions {
            write!(out, "  {column} -> {}", name(state))?;
        }
        writeln!(out)?;
    }

    let states = table.rows.iter().map(|row| row.name).chain(table.tails.iter().map(|tail| tail.0));
    let width = 1 + states.map(|state| name(state).len()).max().unwrap_or(1);
    let letters: String = ('a'..='z').map(|letter| format!("{letter:>width$}")).collect();
    writeln!(out, "\nstate range  reads    {letters}  ends here")?;
    for row in &table.rows {
        let range = if row.ends_here.is_some() { "final" } else { "normal" };
        let reads = format!("{} {}", if row.reads_group { "group" } else { "byte" }, row.offset + 1);
        let cells: String = row.cells.iter().map(|&next| format!("{:>width$}", name(next))).collect();
        let word = row.ends_here.as_deref().map(quoted).unwrap_or_default();
        let line = format!("{:<5} {range:<6} {reads:<9}{cells}  {word}", name(row.name));
        writeln!(out, "{}", line.trim_end())?;
    }

    writeln!(out, "\nstate range  the only word left")?;
    for (state, word) in &table.tails {
        writeln!(out, "{:<5} tail   {}", name(*state), quoted(word))?;
    }
    Ok(())
}

/// Bytes as text within Graphviz's quotes.
fn label(bytes: &[u8]) -> String {
    Escaped(bytes).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn draw(nodes: &[NodeCopy], out: &mut String) -> std::fmt::Result {
    writeln!(
        out,
        "digraph automaton {{\n  rankdir=LR;\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];"
    )?;
    writeln!(out, "  fontname=Helvetica;")?;
    writeln!(
        out,
        "  label=\"solid: trie   dashed: failure link (none: to the root)   bold: output link   double: word\";"
    )?;

    for (number, node) in nodes.iter().enumerate() {
        for child in node.children.clone() {
            let byte = &nodes[child].prefix[node.prefix.len()..];
            writeln!(out, "  n{number} -> n{child} [label=\"{}\", weight=10];", label(byte))?;
        }
    }
    for (number, node) in nodes.iter().enumerate() {
        let text = if number == 0 { "(root)".to_owned() } else { label(&node.prefix) };
        writeln!(out, "  n{number} [label=\"{text}\", peripheries={}];", 1 + u8::from(node.ends_word))?;
        if node.failure != 0 {
            writeln!(
                out,
                "  n{number} -> n{} [style=dashed, color=firebrick, constraint=false];",
                node.failure
            )?;
        }
        if let Some(target) = node.output {
            writeln!(out, "  n{number} -> n{target} [style=bold, color=royalblue, constraint=false];")?;
        }
    }
    writeln!(out, "}}")
}
