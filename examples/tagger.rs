//! Tags names in a text, with a value of our own type for each. Run `cargo run --example tagger`.

use wordsieve::{Dictionary, Error, MatchKind, WordMap};

enum Entity {
    Person { born: u16 },
    Place { country: &'static str },
}

fn main() -> Result<(), Error> {
    let options = Dictionary::builder().ignore_case(true).acronyms(true).whole_words(true);
    let mut entities = WordMap::with(&options);
    entities.insert("Ada Lovelace", Entity::Person { born: 1815 })?;
    entities.insert("York", Entity::Place { country: "GB" })?;
    entities.insert("New York", Entity::Place { country: "US" })?;
    entities.insert("US", Entity::Place { country: "US" })?;

    let text = "Tell us why ADA LOVELACE is known in York, in New York and all over the US.";
    for (found, entity) in entities.find_iter(MatchKind::Longest, text) {
        let (range, name) = (found.range(), &text[found.range()]);
        match entity {
            Entity::Person { born } => println!("{range:?} {name}: a person, born in {born}"),
            Entity::Place { country } => println!("{range:?} {name}: a place in {country}"),
        }
    }
    Ok(())
}
