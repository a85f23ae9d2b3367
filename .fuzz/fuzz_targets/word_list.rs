//! A plain list gives its lines, and any list that is read gives the same words when it is saved again.

#![no_main]

use wordsieve::lists::{Column, Format, ListOptions, WordList};
use wordsieve_fuzz::{check_message, lines, without_mark};

libfuzzer_sys::fuzz_target!(|data: &[u8]| check(data));

#[derive(Debug, PartialEq, Eq)]
struct Listed {
    word: Vec<u8>,
    label: Option<Vec<u8>>,
}

/// The first two bytes choose the options, and the rest is the file.
fn check(data: &[u8]) {
    let Some((&[switches, layout], file)) = data.split_first_chunk() else { return };
    let options = options(switches, layout);
    let read = read(file, &options);
    let is_as_written =
        !options.escapes && !options.refang && options.encoding.is_none() && is_plain_text(file);
    if is_as_written && !options.labels && layout == 0 {
        assert_eq!(read, Some(naive(file, options)), "{options:?}");
    }
    let Some(rows) = read else { return };
    assert!(rows.iter().all(|row| !row.word.is_empty()), "{rows:?}");
    if is_as_written && !options.comments {
        check_format(file, options.format, &rows);
    }

    let mut saved_options = ListOptions::default();
    (saved_options.labels, saved_options.escapes) = (true, true);
    let labelled = |row: Listed| Listed { label: row.label.or(Some(b"none".into())), ..row };
    // JSON alone can put a CR into a label, and a table cannot give it back.
    let rows = Vec::from_iter(
        rows.into_iter().map(labelled).filter(|row| !row.label.as_ref().unwrap().contains(&b'\r')),
    );
    let saved = save(&rows, ['\t', ',', ';'][file.len() % 3]);
    assert_eq!(self::read(&saved, &saved_options), Some(rows), "{options:?}");
}

fn options(switches: u8, layout: u8) -> ListOptions<'static> {
    let has = |bit: u8| switches >> bit & 1 == 1;
    let mut options = ListOptions::default();
    (options.labels, options.header, options.comments) = (has(0), has(1), has(2));
    (options.escapes, options.refang) = (has(3), has(4));
    let encoding = [None, Some("latin1"), Some("shift_jis"), Some("utf-16le")][usize::from(switches >> 6)];
    options.encoding = encoding.map(|name| name.parse().unwrap());

    let layout = usize::from(layout);
    options.format = [Format::Plain, Format::Csv, Format::Hosts, Format::Adblock, Format::Json][layout % 5];
    options.word_column = [None, Some(Column::Number(2)), Some(Column::Name("a"))][layout / 5 % 3];
    options.label_column = [None, Some(Column::Number(1)), Some(Column::Name("b"))][layout / 15 % 3];
    options.separator = [None, Some(' '), Some('|'), Some('，')][layout / 45 % 4];
    options
}

fn read(file: &[u8], options: &ListOptions<'_>) -> Option<Vec<Listed>> {
    let mut list = WordList::new();
    let outcome = list.read("list", file, options);
    list.take_warnings().into_iter().for_each(check_message);
    assert!(outcome.is_ok() || list.is_empty());
    outcome.map_err(check_message).ok()?;
    let row =
        |index| Listed { word: list.word(index).to_vec(), label: list.label(index).map(<[u8]>::to_vec) };
    Some((0..list.len()).map(row).collect())
}

fn check_format(file: &[u8], format: Format, rows: &[Listed]) {
    let text = str::from_utf8(file).unwrap();
    let words = Vec::from_iter(rows.iter().map(|row| str::from_utf8(&row.word).unwrap()));
    match (format, serde_json::from_str::<Vec<String>>(text)) {
        (Format::Json, Ok(strings)) => {
            assert_eq!(
                words,
                Vec::from_iter(strings.iter().map(|word| word.trim()).filter(|word| !word.is_empty()))
            );
        }
        (Format::Hosts | Format::Adblock, _) => {
            for name in words {
                assert!(text.contains(name) && !name.contains([' ', '#', '|', '^', '/', '*']), "{name:?}");
            }
        }
        _ => {}
    }
}

/// UTF-8 that no compressed format starts like.
fn is_plain_text(file: &[u8]) -> bool {
    str::from_utf8(file).is_ok() && !file.starts_with(b"BZh") && file.get(1..4) != Some(b"*M\x18")
}

fn naive(file: &[u8], flags: ListOptions<'_>) -> Vec<Listed> {
    lines(file)
        .map(|line| str::from_utf8(without_mark(line)).unwrap().trim())
        .filter(|word| !word.is_empty() && !(flags.comments && word.starts_with('#')))
        .skip(usize::from(flags.header))
        .map(|word| Listed { word: word.into(), label: None })
        .collect()
}

/// Words are written all in escapes, and labels in quotes.
fn save(rows: &[Listed], separator: char) -> Vec<u8> {
    let mut file = Vec::new();
    for row in rows {
        for byte in &row.word {
            file.extend(format!("\\x{byte:02x}").bytes());
        }
        if let Some(label) = &row.label {
            file.extend(format!("{separator}\"").bytes());
            for &byte in label {
                match byte {
                    b'"' => file.extend(b"\"\""),
                    // A mark at the start of a line is dropped, so this keeps one that the label holds.
                    b'\n' => file.extend("\r\n\u{FEFF}".bytes()),
                    _ => file.push(byte),
                }
            }
            file.push(b'"');
        }
        file.extend(b"\r\n");
    }
    file
}
