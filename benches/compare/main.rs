//! Times the whole program on generated workloads, beside static matchers that are told every word first.
//!
//! usage: cargo bench --bench compare -- FOLDER [NAME...]

mod chart;
mod history;
#[path = "../common/hyperscan.rs"]
mod hyperscan;
mod peer;

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use history::History;
use peer::{COLUMNS, Form, Peer};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const WORKLOADS: [&str; 12] = [
    "contest", "signal", "million", "churn", "few", "giant", "long", "dna", "english", "phrases", "ngram",
    "nested",
];

const PATIENCE: Duration = Duration::from_secs(3);

/// The best of the runs that start within [`PATIENCE`]. A few quick runs could all fall into one noisy spell.
fn best_time(mut run: impl FnMut() -> Result<()>) -> Result<Duration> {
    let (first_started, mut best) = (Instant::now(), Duration::MAX);
    while first_started.elapsed() < PATIENCE {
        let started = Instant::now();
        run()?;
        best = best.min(started.elapsed());
    }
    Ok(best)
}

/// The program's time for the initial words, and its further time for the commands.
fn time_program(init: &[u8], work: &[u8], answers: &[u8], is_ngram: bool) -> Result<(Duration, Duration)> {
    let (folder, end_of_init) = (tempfile::tempdir()?, if is_ngram { &b"S\n"[..] } else { b"" });
    let (only_init, all) = (folder.path().join("init"), folder.path().join("all"));
    fs::write(&only_init, [init, end_of_init].concat())?;
    fs::write(&all, [init, end_of_init, work].concat())?;
    File::open(&all)?.sync_all()?;
    let run = |input: &Path, output: Stdio| -> Result<Vec<u8>> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wordsieve"));
        command.args(["--protocol", if is_ngram { "ngram" } else { "signal" }]);
        let ended = command.stdin(File::open(input)?).stdout(output).stderr(Stdio::inherit()).output()?;
        if ended.status.success() { Ok(ended.stdout) } else { Err("wordsieve failed".into()) }
    };
    if run(&all, Stdio::piped())?.strip_prefix(b"R\n") != Some(answers) {
        return Err("wordsieve's answers are wrong".into());
    }
    let load = best_time(|| run(&only_init, Stdio::null()).map(drop))?;
    Ok((load, best_time(|| run(&all, Stdio::null()).map(drop))?.saturating_sub(load)))
}

struct PeerTimes {
    build: Duration,
    work: Duration,
}

/// `None` if the peer fails. One that is far behind `to_beat` is run only once.
fn time_peer(
    form: Form,
    history: &History<'_>,
    answers: &[u8],
    to_beat: Duration,
) -> Result<Option<PeerTimes>> {
    let started = Instant::now();
    let Some(peer) = Peer::build(form, history) else { return Ok(None) };
    let build = started.elapsed();
    let Some(given) = history.answer(&peer, true) else { return Ok(None) };
    let mut work = started.elapsed() - build;
    if given != answers {
        return Err("a peer's answers are wrong".into());
    }
    if work / 2 < to_beat {
        work = work.min(best_time(|| Ok(history.answer(&peer, false).map(drop).ok_or("a peer failed")?))?);
    }
    Ok(Some(PeerTimes { build, work }))
}

/// Prints a workload's row. Returns the best peer's name, and its time over the program's.
fn compare(folder: &Path, name: &str) -> Result<(&'static str, f64)> {
    let read = |extension| fs::read(folder.join(name).with_extension(extension));
    let (init, work, answers, is_ngram) =
        (read("init")?, read("work")?, read("result")?, name.starts_with("ngram"));
    let commands = history::commands(&init, &work, is_ngram);
    let history = History::new(&commands, is_ngram);
    let (mut cells, mut best, mut best_build) = (String::new(), ("", Duration::MAX), Duration::MAX);
    for (peer_name, forms) in COLUMNS {
        let mut fastest = Duration::MAX;
        for &form in forms {
            let times = time_peer(form, &history, &answers, best.1.min(fastest).min(PATIENCE))
                .map_err(|error| format!("{peer_name}: {error}"))?;
            if let Some(times) = times {
                fastest = fastest.min(times.work);
                best_build = best_build.min(times.build);
            }
        }
        cells +=
            &if fastest == Duration::MAX { " - |".into() } else { format!(" {} |", fastest.as_millis()) };
        if fastest < best.1 {
            best = (peer_name, fastest);
        }
    }
    let (load, time) = time_program(&init, &work, &answers, is_ngram)?;
    let ratio = best.1.div_duration_f64(time);
    let [time, load, best_build] = [time, load, best_build].map(|time| time.as_millis());
    println!(
        "| {name} | {} |{cells} {time} | **{ratio:.1}x** | {best_build} | {load} |",
        work.len() / 1_000_000
    );
    Ok((best.0, ratio))
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let Some((folder, names)) = arguments.split_first().filter(|(folder, _)| Path::new(folder).is_dir())
    else {
        println!("compare: skipped, since no folder is named; benches/workloads.sh makes one");
        return Ok(());
    };
    let names =
        if names.is_empty() { WORKLOADS.to_vec() } else { names.iter().map(String::as_str).collect() };
    println!(
        "| workload | MB | {} | wordsieve | lead | best build | load |",
        COLUMNS.map(|(name, _)| name).join(" | ")
    );
    println!("|---|{}", "--:|".repeat(5 + COLUMNS.len()));
    let mut bars = Vec::new();
    for name in names {
        let (peer, ratio) = compare(Path::new(folder), name).map_err(|error| format!("{name}: {error}"))?;
        // Its lead is a matter of the sizes chosen, and would swamp the others.
        if name != "nested" {
            bars.push(chart::Bar { workload: name, peer, ratio });
        }
    }
    let mean = (bars.iter().map(|bar| bar.ratio.ln()).sum::<f64>() / bars.len() as f64).exp();
    let chart = Path::new(folder).join("speed.svg");
    fs::write(&chart, chart::draw(&mut bars))?;
    println!("\ngeometric mean without nested: {mean:.1}x; the chart is in {}", chart.display());
    Ok(())
}
