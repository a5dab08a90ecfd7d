//! Telling text from numbers at a glance, which spares text the search.

use crate::Kernel;
use crate::frame::encode::sample;

/// Numbers have low bytes of every value, so an eighth of those are control characters, and bytes from
/// 0x80 to 0xBF are as common as higher ones. Text has next to no controls, and in UTF-8 at most three
/// such *followers* come after each higher *leader*. The fractions allow for a stray or a cut character.
pub(super) fn looks_like_text(kernel: Kernel, data: &[u8]) -> bool {
    const STRETCH: usize = 64;
    let stretches = sample::stretches(data, (data.len() / 4096).clamp(2, 16), STRETCH);
    kernel.vectorised(
        #[inline(always)]
        || {
            let (mut bytes, mut controls, mut followers, mut leaders) = (0, 0, 0, 0);
            for stretch in stretches.filter_map(|stretch| stretch.first_chunk::<STRETCH>()) {
                bytes += STRETCH;
                controls +=
                    count_where(stretch, |byte| (byte < b' ') & !(b'\t'..=b'\r').contains(&byte));
                followers += count_where(stretch, |byte| (0x80..0xC0).contains(&byte));
                leaders += count_where(stretch, |byte| (0xC0..0xFE).contains(&byte));
            }
            controls <= bytes / 128 && followers <= 3 * leaders + bytes / 32
        },
    )
}

#[inline(always)]
fn count_where(bytes: &[u8; 64], test: impl Fn(u8) -> bool) -> usize {
    let mut count = 0u8;
    for &byte in bytes {
        count += u8::from(test(byte));
    }
    count.into()
}
