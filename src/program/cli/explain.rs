//! `wordsieve explain`: how a small dictionary is held, read from the real structures.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use anyhow::Context;

use crate::engine::automaton::{Automaton, Direction, NodeId};
use crate::engine::filter::Supported;
use crate::engine::index::{Index, Snapshot};
use crate::engine::table::{COLUMNS, Depth, State};
use crate::engine::text::KEY_BYTES;
use crate::engine::words::WordId;
use crate::program::input::Escaped;
use crate::{Dictionary, Update};

/// Show the transition table or the automaton of a few words
#[derive(clap::Args)]
pub(super) struct Args {
    /// Draw the trie with its failure and output links, for Graphviz
    #[arg(long)]
    dot: bool,
    /// The dictionary
    #[arg(value_name = "WORD", required = true)]
    words: Vec<OsString>,
}

pub(super) fn run(args: &Args, cpu: Supported) -> anyhow::Result<ExitCode> {
    let dictionary = Dictionary::builder().kernel(cpu.kernel())?.build();
    dictionary.apply(args.words.iter().map(|word| Update::Add(word.as_encoded_bytes())))?;
    let (snapshot, mut text) = (dictionary.engine_snapshot(), String::new());
    if args.dot {
        let records = snapshot.index.words.view();
        let tiers =
            snapshot.index.tiers(Direction::Forward).covering(records, snapshot.version.end, 0, &mut 0);
        tiers.iter().try_for_each(|tier| draw(&tier.automaton, &mut text))?;
    } else {
        tabulate(&snapshot, &mut text)?;
    }
    std::io::stdout().write_all(text.as_bytes()).context("cannot write the output")?;
    Ok(ExitCode::SUCCESS)
}

fn quoted(index: &Index, word: WordId) -> String {
    let mut key = Vec::new();
    index.words.view().write_key(word, &mut key);
    format!("\"{}\"", Escaped(&key))
}

/// A short name that shows the state's range: its letter, and its row or its word's position.
fn name(state: State) -> String {
    match state {
        State::DEAD => ".".to_owned(),
        _ if state.is_tail() => format!("T{}", state.word().0),
        _ if state.is_final() => format!("F{}", state.row().0),
        _ => format!("N{}", state.row().0),
    }
}

fn tabulate(snapshot: &Snapshot, out: &mut String) -> std::fmt::Result {
    let (index, rows) = (&*snapshot.index, snapshot.index.table.view());
    let (normal, final_, tail) = (State::FIRST_NORMAL, State::FIRST_FINAL, State::FIRST_TAIL);
    writeln!(
        out,
        "ranges: . dead 0, I init from 1, N normal from {normal}, F final from {final_}, T tail from {tail}"
    )?;

    writeln!(out, "\nstate range  transitions")?;
    let mut states = Vec::new();
    for (number, band) in index.bands.iter().enumerate().filter(|(_, band)| band.few.count() > 0) {
        let (init, bytes) = (band.init.view(), band.plan.shortest.min(KEY_BYTES));
        write!(out, "I{:<4} init   hash of the first {bytes} bytes:", number + 1)?;
        for column in (0..init.columns()).filter(|&column| init.cell(column).get() != State::DEAD) {
            states.push(init.cell(column).get());
            write!(out, "  {column} -> {}", name(init.cell(column).get()))?;
        }
        writeln!(out)?;
    }

    let cells = |state: State| (0..COLUMNS).map(move |column| rows.get(state.row()).cell(column).get());
    let mut visited = 0;
    while let Some(&state) = states.get(visited) {
        if state.has_row() {
            states.extend(cells(state).filter(|&next| next != State::DEAD));
        }
        visited += 1;
    }
    let width = 1 + states.iter().map(|&state| name(state).len()).max().unwrap_or(1);
    let letters: String = ('a'..='z').map(|letter| format!("{letter:>width$}")).collect();
    writeln!(out, "\nstate range  reads    {letters}  ends here")?;
    for &state in states.iter().filter(|state| state.has_row()) {
        let row = rows.get(state.row());
        let (range, word) =
            if state.is_final() { ("final", quoted(index, row.word())) } else { ("normal", String::new()) };
        let cells: String = cells(state).map(|next| format!("{:>width$}", name(next))).collect();
        let line = format!("{:<5} {range:<6} {:<9}{cells}  {word}", name(state), reads(row.depth()));
        writeln!(out, "{}", line.trim_end())?;
    }

    writeln!(out, "\nstate range  the only word left")?;
    for &state in states.iter().filter(|state| state.is_tail()) {
        writeln!(out, "{:<5} tail   {}", name(state), quoted(index, state.word()))?;
    }
    Ok(())
}

fn reads(depth: Depth) -> String {
    format!("{} {}", if depth.is_group() { "group" } else { "byte" }, depth.offset() + 1)
}

fn draw(automaton: &Automaton, out: &mut String) -> std::fmt::Result {
    let label = |bytes: &[u8]| {
        Escaped(bytes).to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    let nodes = || (0..automaton.labels().len()).map(|node| (node, NodeId(node as u32)));
    writeln!(
        out,
        "digraph automaton {{\n  rankdir=LR;\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];"
    )?;
    writeln!(out, "  fontname=Helvetica;")?;
    writeln!(
        out,
        "  label=\"solid: trie   dashed: failure link (none: to the root)   bold: output link   double: word\";"
    )?;

    let mut prefixes = vec![Vec::new(); automaton.labels().len()];
    for (number, node) in nodes() {
        for child in automaton.children(node) {
            let byte = automaton.labels()[child].byte();
            prefixes[child] = [&prefixes[number][..], &[byte]].concat();
            writeln!(out, "  n{number} -> n{child} [label=\"{}\", weight=10];", label(&[byte]))?;
        }
    }
    let ends_word = |&(number, node): &(usize, NodeId)| {
        automaton
            .output(automaton.first_output(node))
            .is_some_and(|output| output.len as usize == prefixes[number].len())
    };
    for (number, node) in nodes() {
        let text = if node == NodeId::ROOT { "(root)".to_owned() } else { label(&prefixes[number]) };
        writeln!(
            out,
            "  n{number} [label=\"{text}\", peripheries={}];",
            1 + u8::from(ends_word(&(number, node)))
        )?;
        let failure = automaton.failure(node);
        if failure != NodeId::ROOT {
            writeln!(
                out,
                "  n{number} -> n{} [style=dashed, color=firebrick, constraint=false];",
                failure.0
            )?;
        }
        let suffix = automaton.first_output(failure);
        if let Some((target, _)) =
            nodes().filter(ends_word).find(|&(_, other)| automaton.first_output(other) == suffix)
        {
            writeln!(out, "  n{number} -> n{target} [style=bold, color=royalblue, constraint=false];")?;
        }
    }
    writeln!(out, "}}")
}
