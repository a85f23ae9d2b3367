//! Word lists and prose from Debian's packages, and a made-up log.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::process::Command;
use std::{fs, io};

use fastrand::Rng;

pub const PACKAGES: &str =
    "wamerican-huge dict-gcide wngerman fortunes-de hunspell-ru fortunes-ru python3-jieba fortunes-zh";
const PROSE_BYTES: usize = 4 << 20;

pub struct Language {
    pub lexicon: Vec<String>,
    pub prose: String,
}

/// The first field of each line, where that is all letters.
fn lexicon(path: &str) -> io::Result<Vec<String>> {
    let mut words = BTreeSet::new();
    for line in fs::read_to_string(path)?.lines() {
        let word = line.split([' ', '/']).next().unwrap_or_default();
        if !word.is_empty() && word.chars().all(char::is_alphabetic) {
            words.insert(word.to_lowercase());
        }
    }
    Ok(Vec::from_iter(words))
}

/// Drops what is not UTF-8, control characters, and indentation.
fn tidy(bytes: &[u8]) -> String {
    let mut prose = String::new();
    for chunk in bytes[..bytes.len().min(PROSE_BYTES)].utf8_chunks() {
        for c in chunk.valid().chars() {
            let is_indent = c == ' ' && prose.ends_with([' ', '\n']);
            if !is_indent && (c == '\n' || !c.is_control()) {
                prose.push(c);
            }
        }
    }
    prose
}

fn fortunes(folder: &str) -> io::Result<String> {
    let mut paths = BTreeSet::new();
    for entry in fs::read_dir(format!("/usr/share/games/fortunes/{folder}"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() && entry.path().extension().is_none_or(|ending| ending != "dat") {
            paths.insert(entry.path());
        }
    }
    let mut bytes = Vec::new();
    for path in paths {
        bytes.extend(fs::read(path)?);
    }
    Ok(tidy(&bytes))
}

impl Language {
    pub fn english(rng: &mut Rng) -> io::Result<Self> {
        let packed = fs::File::open("/usr/share/dictd/gcide.dict.dz")?;
        let all = Command::new("gzip").arg("-d").stdin(packed).output()?.stdout;
        let prose = tidy(&all[rng.usize(..=all.len().saturating_sub(PROSE_BYTES))..]);
        Ok(Self { lexicon: lexicon("/usr/share/dict/american-english-huge")?, prose })
    }

    pub fn german() -> io::Result<Self> {
        Ok(Self { lexicon: lexicon("/usr/share/dict/ngerman")?, prose: fortunes("de")? })
    }

    pub fn russian() -> io::Result<Self> {
        Ok(Self { lexicon: lexicon("/usr/share/hunspell/ru_RU.dic")?, prose: fortunes("ru")? })
    }

    pub fn chinese() -> io::Result<Self> {
        let prose = tidy(&fs::read("/usr/share/games/fortunes/chinese")?);
        Ok(Self { lexicon: lexicon("/usr/lib/python3/dist-packages/jieba/dict.txt")?, prose })
    }

    /// Words of the lexicon that the prose uses, each of at least `chars` characters.
    pub fn terms(&self, count: usize, chars: usize, rng: &mut Rng) -> Vec<String> {
        let mut used = BTreeSet::new();
        for token in self.prose.split(|c: char| !c.is_alphabetic()) {
            if token.chars().count() >= chars
                && self.lexicon.binary_search_by(|word| word[..].cmp(token)).is_ok()
            {
                used.insert(token);
            }
        }
        rng.choose_multiple(used, count).into_iter().map(str::to_owned).collect()
    }

    /// The words of two characters or more that the prose uses most.
    pub fn commonest(&self, count: usize) -> Vec<String> {
        let mut uses = BTreeMap::new();
        for token in self.prose.split(|c: char| !c.is_alphabetic()) {
            if token.chars().count() >= 2 {
                *uses.entry(token).or_insert(0) += 1;
            }
        }
        let mut ranked = Vec::from_iter(uses);
        ranked.sort_by_key(|&(_, uses)| Reverse(uses));
        ranked.into_iter().take(count).map(|(word, _)| word.to_owned()).collect()
    }

    /// The prose with a line end about every `bytes` bytes, and nowhere else.
    pub fn lines_of(&self, bytes: usize) -> String {
        let mut lines = String::new();
        let mut line_start = 0;
        for c in self.prose.chars() {
            lines.push(if c == '\n' { ' ' } else { c });
            if lines.len() - line_start >= bytes {
                lines.push('\n');
                line_start = lines.len();
            }
        }
        lines
    }
}

/// A proxy's log, and indicators of which it holds a few among many near misses.
pub struct Log {
    pub text: String,
    pub addresses: Vec<String>,
    pub urls: Vec<String>,
    pub hashes: Vec<String>,
}

impl Log {
    pub fn new(names: &[String], rng: &mut Rng) -> Self {
        const INDICATORS: usize = 50_000;
        let (mut addresses, mut urls, mut hashes) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut text = String::new();
        for number in 0..INDICATORS + 20_000 {
            let address = format!("172.{}.{}.{}", rng.u8(16..32), rng.u8(..), rng.u8(..));
            let (host, page) = (&names[rng.usize(..200)], &names[rng.usize(..names.len())]);
            let url = format!("http://cdn.{host}.test/assets/{page}.js");
            let hash = format!("{:032x}", rng.u128(..));
            if number >= INDICATORS || number % 200 == 0 {
                let size = rng.u32(..500_000);
                writeln!(text, "{number} client={address} url={url} bytes={size} md5={hash}").unwrap();
            }
            if number < INDICATORS {
                addresses.insert(address);
                urls.insert(url);
                hashes.insert(hash);
            }
        }
        let [addresses, urls, hashes] = [addresses, urls, hashes].map(Vec::from_iter);
        Self { text, addresses, urls, hashes }
    }
}
