//! What messages.c does, for the generated Rust.

mod tr;

use tr::Language;

const ODD_TEXT: usize = tr::index!("*/ ??/ \"25 °C\"\t\\1\n");

fn main() -> Result<(), tr::decoder::Error> {
    let mut out = [0; tr::MAX_SIZE];
    for language in Language::ALL {
        let by_text = [tr::index!("Door open"), tr::index!("Open"), tr::index!("state", "Open")];
        for index in by_text.into_iter().chain([tr::COUNT_KEY, tr::D_FILE + 2]) {
            print!("{}|", language.text(index, &mut out)?);
        }
        let is_russian = language == Language::RU;
        println!("{}", if is_russian { language.text(ODD_TEXT, &mut out)? } else { "" });
    }
    assert_eq!(tr::text(tr::DOOR_OPEN, &mut out)?, "Door open");
    Ok(())
}
