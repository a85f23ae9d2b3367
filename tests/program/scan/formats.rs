//! Lists as they are published: each is read with its flags, and names them when it is read without.

use super::files::pack;
use crate::run::{Folder, Outcome, utf16};

/// A list, its flags, and the words and labels that it gives.
struct Published {
    list: &'static str,
    flags: &'static str,
    /// What the warning names if the flags are missing.
    hint: &'static str,
    entries: &'static [&'static str],
}

const PUBLISHED: [Published; 14] = [
    Published {
        list: "# ads\n127.0.0.1 localhost\n::1 ip6-localhost ip6-loopback\nfe80::1%lo0 localhost\n\
               0.0.0.0 0.0.0.0\n0.0.0.0 ads.example\tb.example # two\n0.0.0.0 c.example\nbare.example\n",
        flags: "--format hosts",
        hint: "--format hosts",
        entries: &["ads.example", "b.example", "c.example", "bare.example"],
    },
    Published {
        list: "[Adblock Plus 2.0]\n! Title: ads, and more\n||ads.example^\n||b.example^$important\n",
        flags: "--format adblock",
        hint: "--format adblock",
        entries: &["ads.example", "b.example"],
    },
    Published {
        list: "[\"spam\", \"caf\\u00e9\", \"\", 69]\n",
        flags: "--format json",
        hint: "--format json",
        entries: &["spam", "café", "69"],
    },
    Published {
        list: "{\n  \"spam\": \"FOOD\",\n  \"york\": 7\n}\n",
        flags: "--format json",
        hint: "--format json",
        entries: &["spam\tFOOD", "york\t7"],
    },
    Published {
        list: "[{\"id\": 1, \"Name\": \"york\", \"kind\": \"CITY\"}]\n",
        flags: "--format json --word-column name --label-column kind",
        hint: "--format json",
        entries: &["york\tCITY"],
    },
    Published {
        list: "\"Lee, Ann\"\n\"Jo \"\"B\"\" Doe\"\nspam\n",
        flags: "--format csv",
        hint: "--format csv",
        entries: &["Lee, Ann", "Jo \"B\" Doe", "spam"],
    },
    Published {
        list: "spam\nham\n\"Lee, Ann\"\n",
        flags: "--format csv",
        hint: "--format csv",
        entries: &["spam", "ham", "Lee, Ann"],
    },
    Published {
        list: "spam,\nnew york,\nham\n",
        flags: "--format csv",
        hint: "--format csv",
        entries: &["spam", "new york", "ham"],
    },
    Published {
        list: "id,name,country,population\n1,Paris,FR,2100000\n2,\"Washington, D.C.\",US,690000\n",
        flags: "--word-column NAME --label-column Country",
        hint: "--word-column",
        entries: &["Paris\tFR", "Washington, D.C.\tUS"],
    },
    Published {
        list: "1;Paris;2,1\n2;Köln;1\n",
        flags: "--word-column 2",
        hint: "--word-column",
        entries: &["Paris", "Köln"],
    },
    Published {
        list: "CITY\tParis\nWHO\tLee, Ann\n",
        flags: "--label-column 1",
        hint: "--labels",
        entries: &["Paris\tCITY", "Lee, Ann\tWHO"],
    },
    Published {
        list: "云计算 5 n\n李小福 2 nr\n",
        flags: "--separator SPACE --word-column 1 --label-column 3",
        hint: "--separator",
        entries: &["云计算\tn", "李小福\tnr"],
    },
    Published {
        list: "spam|FOOD\nyork|CITY\n",
        flags: "--separator | --labels",
        hint: "--separator",
        entries: &["spam\tFOOD", "york\tCITY"],
    },
    Published {
        list: "d41d8cd9\n192.0.2[.]3\nhxxp://bad[.]example\nhXXps[:]//x(dot)example\nme[at]mail [.] example\n",
        flags: "--refang",
        hint: "--refang",
        entries: &["d41d8cd9", "192.0.2.3", "http://bad.example", "https://x.example", "me@mail.example"],
    },
];

/// The output has each word that is in `text`, with its label.
fn read(list: impl AsRef<[u8]>, flags: &str, text: &str) -> Outcome {
    let folder = Folder::with(&[("list", list.as_ref()), ("text", text.as_bytes())]);
    let mut command = folder.command("scan -f list --longest text");
    command.args(flags.split_whitespace().map(|flag| flag.replace("SPACE", " ")));
    let mut outcome = crate::run::feed(&mut command, "");
    let entries = outcome.out.lines().map(|line| line.splitn(4, ':').last().unwrap());
    outcome.out = Vec::from_iter(entries).join("\n");
    outcome
}

#[test]
fn each_form_is_read_however_it_is_saved() {
    for Published { list, flags, entries, .. } in PUBLISHED {
        let words = Vec::from_iter(entries.iter().map(|entry| entry.split('\t').next().unwrap()));
        // None of the last line may be listed.
        let text = format!("{}\nlocalhost ip6-loopback 0.0.0.0 name two", words.join("\n"));
        let saved = [
            list.into(),
            list.trim_end().into(),
            list.replace('\n', "\r").into(),
            format!("\u{FEFF}\n{}", list.replace('\n', "\r\n\r\n")).into(),
            utf16(list, u16::to_le_bytes),
            pack("gzip", list.as_bytes()),
        ];
        for form in saved {
            read(form, flags, &text).expect(0, &entries.join("\n"), "");
        }
    }
}

#[test]
fn without_its_flags_each_form_gets_one_warning_that_names_them() {
    for Published { list, hint, .. } in PUBLISHED {
        let outcome = read(list, "", "");
        outcome.expect(1, "", hint);
        assert_eq!(outcome.err.lines().count(), 1, "{}", outcome.err);
    }
    let long = format!("{}last", String::from_iter((0..303).map(|number| format!("word{number},\n"))));
    read(long, "", "").expect(1, "", "line 1: \"word0,\" ends with a separator");
    read("云计算 5 n\n李小福 2 nr\n", "--word-column 1", "").expect(1, "", "--separator");
    read("0.0.0.0 a.example\n", "--format csv", "").expect(1, "", "--format hosts");
    read("a, b, c, d, e", "", "").expect(1, "", "looks like several words");
}

#[test]
fn clean_lists_stay_quiet() {
    let lists = [
        "spam\nham,\neggs\n",
        "[spam]\n{x}\n",
        "[1]\n",
        "10.0.0.1\n10.0.0.2\n",
        "!\n!!\n",
        "#one\n#two\n",
        "&amp;\n&lt;\n",
        "iphone 11 pro\niphone 12 pro\niphone 13\niphone 14\niphone 15 max\n",
        "Area 51\nRoute 66\nCatch 22\nApollo 11\nWindows 95\n",
        "f(.)\n[.]\n",
    ];
    for list in lists {
        read(list, "", "").expect(1, "", "");
    }
}

#[test]
fn columns_that_look_swapped_or_out_of_place_are_named() {
    let cases = [
        ("1,Ann\n2,Jo\n", "--labels", "line 1: \"1,Ann\" starts with a number"),
        ("id,name\n1,Ann\n2,Jo\n", "--labels --header", "puts the label first"),
        ("id,name\n1,Ann\n2,Jo\n", "--format csv", "--word-column"),
        ("kind,name\nWHO,Ann\n", "--labels --header", "--word-column"),
        ("type,indicator\nip,10.0.0.1\n", "--labels", "puts the label first"),
        ("word,label\nAnn,WHO\n", "--labels", "--header skips it"),
        ("Ann,WHO\nJo,WHO\n", "--format csv", "only the first is read (2 such rows)"),
        ("1,Ann,US\n2,Lee, Jo,US\n3,Al,US\n", "--word-column 2", "line 2: \"2,Lee, Jo,US\" does not have"),
        ("Our staff\nAnn,1,US\nJo,2,US\n", "--word-column 1", "line 1: \"Our staff\" does not have"),
        ("Our staff\nAnn,1\nJo,2\n", "--word-column 1", "line 1: \"Our staff\" does not have"),
        (
            "Who,,Where\nid,name,at\n1,Ann,US\n",
            "--word-column 2 --header",
            "line 2: \"id,name,at\" looks like",
        ),
        ("Staff,,\nid,who,at\n1,Ann,US\n", "--word-column 2 --header", "if it is a title"),
        ("\"Big\" Joe\nAnn\n", "--format csv", "quotes that do not enclose a whole field"),
        ("1,Ann\n2,\n", "--word-column 2", "line 2: \"2,\" has no word"),
        ("Ann,WHO\nJo,\n", "--label-column 2", "line 2: \"Jo,\" has no label"),
    ];
    for (list, flags, warning) in cases {
        let outcome = read(list, flags, "");
        outcome.expect(1, "", warning);
        assert_eq!(outcome.err.lines().count(), 1, "{}", outcome.err);
    }
    read("110,POLICE\n112,FIRE\n", "--labels --word-column 1", "112").expect(0, "112\tFIRE", "");
    read("1,2\n3,4\n", "--labels", "3").expect(0, "3\t4", "");
}

#[test]
fn rules_that_cannot_be_used_are_counted() {
    let list = "||a.example^\n@@||b.example^\n||c.example^$third-party\nd.example##.ad\n||e.example/ad^\n";
    let text = "a.example b.example c.example d.example e.example";
    read(list, "--format adblock", text).expect(0, "a.example", "4 of 5 rules could not be used: line 2");
    read("My hosts\n0.0.0.0 a.example\n", "--format hosts", text).expect(
        0,
        "a.example",
        "line 1: \"My hosts\"",
    );
}

#[test]
fn a_list_that_does_not_fit_its_flags_is_refused_with_the_cause() {
    let cases = [
        ("0.0.0.0 a.example\n", "--format adblock", "--format hosts"),
        ("||a.example^\n", "--format hosts", "--format adblock"),
        ("a.example\n", "--format hosts --labels", "has no labels"),
        ("[\"a\",\n]", "--format json", "at line 2"),
        ("Words\n[\"a\"]", "--format json", "not a JSON list"),
        ("{\"FOOD\": [\"spam\"]}", "--format json", "item 1: \"[\"spam\"]\" is neither"),
        ("[{\"a\": \"b\"}]", "--format json", "--word-column"),
        ("[\"a\", 1.50]", "--format json", "item 2: \"1.5\" needs quotes"),
        ("[\"a\"]", "--format json --labels", "has no label"),
        ("Cities\nid,name\n1,Paris\n", "--word-column name", "has no column \"name\"; if it is a title"),
        ("name,Name\na,b\n", "--word-column name", "two columns"),
        ("a,b\n", "--word-column 3", "nothing in the words' column"),
        ("a,b\n", "--label-column 3", "nothing in the labels' column"),
        ("a,b\n", "--word-column 0", "counted from 1"),
        ("a,b;c\nd,e;f\n", "--word-column 2", "--separator"),
        ("a,b,c\n", "--labels", "--label-column"),
        ("1,a,\"b\n2,c,d\n", "--word-column 2", "quote that is not closed"),
    ];
    for (list, flags, cause) in cases {
        read(list, flags, "").expect(2, "", cause);
    }
}
