//! `explain`, `completions` and `manual`.

use std::collections::HashMap;

use crate::run::Folder;

#[test]
fn the_drawing_has_the_failure_and_output_links() {
    let dot = Folder::with(&[]).run("explain --dot vine vincent cent center").out;
    let labels: HashMap<_, _> = (dot.lines().filter(|line| line.contains("peripheries")))
        .map(|line| (line.split_whitespace().next().unwrap(), line.split('"').nth(1).unwrap()))
        .collect();
    let links = |style: &str| -> Vec<_> {
        let edges = dot
            .lines()
            .filter(|line| line.contains(style))
            .map(|line| Vec::from_iter(line.split_whitespace()));
        edges.map(|edge| (labels[edge[0]], labels[edge[2]])).collect()
    };
    assert_eq!(
        links("style=dashed"),
        [("vinc", "c"), ("vince", "ce"), ("vincen", "cen"), ("vincent", "cent")]
    );
    assert_eq!(links("style=bold"), [("vincent", "cent")]);
}

#[test]
fn the_table_shows_each_range() {
    let folder = Folder::with(&[]);
    let table = folder.run("explain vine vines vinca vinci").out;
    let ranges: Vec<_> = table.lines().skip(1).filter_map(|line| line.split_whitespace().nth(1)).collect();
    let count = |range| ranges.iter().filter(|&&other| other == range).count();
    assert_eq!([count("init"), count("normal"), count("final"), count("tail")], [1, 1, 1, 3], "{table}");
}

#[test]
fn completions_and_the_manual_know_the_options() {
    let folder = Folder::with(&[]);
    assert!(folder.run("completions bash").out.contains("--longest"));
    assert!(folder.run("manual scan").out.contains("\\-\\-longest"));
    folder.run("manual --dir pages").expect(0, "", "");
    assert!(folder.read("pages/wordsieve-grade.1").starts_with(b".ie"));
}

#[test]
fn the_plan_follows_the_list_and_the_flags() {
    let hashes = String::from_iter(
        (1..200_u64).map(|n| format!("{:032x}\n", u128::from(n).wrapping_mul(u128::MAX / 1009))),
    );
    let folder = Folder::with(&[("hashes", hashes.as_bytes())]);
    let strategies = |command| {
        let out = folder.run(command).out;
        assert_eq!(out.matches("bytes for 199 words").count(), 2, "{out}");
        assert!(out.contains("Bloom filter") && out.contains("reason:"), "{out}");
        Vec::from_iter(out.lines().filter_map(|line| line.strip_prefix("  strategy:  ")).map(str::to_owned))
    };
    assert_eq!(strategies("explain --plan -f hashes"), ["banded scan", "banded scan"]);
    assert_eq!(strategies("explain --plan -w -f hashes"), ["hash probe", "banded scan"]);
    folder.run("explain -w vine").expect(2, "", "the matching flags need --plan");
}
