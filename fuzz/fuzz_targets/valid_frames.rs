//! The input steers a writer of valid files that our encoder would not write. Every decoder must read
//! such a file, and all must still agree once it is damaged.

#![no_main]

use nibhuff_fuzz::forge::{self, Choices};
use nibhuff_fuzz::{compare_with_checksums_repaired, decoders, inspection, streams};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices::new(bytes);
    let size =
        if choices.by_luck(500) { choices.below(1 << 17) } else { choices.size(1 << 10) - 1 };
    let data = forge::data(size, choices);
    let mut file = forge::file(&data, choices);
    match choices.below(3) {
        0 => {
            decoders::assert_decodes(&file, &data);
            inspection::assert_parts_tile(&file);
        }
        1 => streams::assert_reads_like_a_cursor(&file, &data, choices),
        _ => {
            let at = choices.below(file.len());
            file[at] ^= choices.size(255) as u8;
            compare_with_checksums_repaired(file, size + 256);
        }
    }
});
