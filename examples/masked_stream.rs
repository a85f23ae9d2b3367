//! Masks a language model's answer while its tokens arrive. Run `cargo run --example masked_stream`.

use wordsieve::{Dictionary, Error};

fn main() -> Result<(), Error> {
    let secrets = Dictionary::builder().ignore_case(true).whole_words(true).build();
    secrets.try_extend(["Project Falcon", "ass"])?;

    let mut masker = secrets.masker('*');
    for token in ["Your", " ass", "istant", " knows", " of", " Project", " Fal", "con", ".", " Pro"] {
        println!("{:12} gives {:?}", format!("{token:?}"), masker.push_str(token));
    }
    println!("{:12} gives {:?}", "the end", masker.finish_str());
    Ok(())
}
