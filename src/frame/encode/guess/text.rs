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
    ) && !is_smooth(data)
}

/// An image or a quiet sound can keep within the letters' range too. But a third or more of its bytes are
/// just beside the sample before, which in prose an eighth are. Short data is not worth the look.
fn is_smooth(data: &[u8]) -> bool {
    const LEAST: usize = 64 * 1024;
    const STRETCHES: usize = 16;
    const PAIRS: usize = 32;
    let close_pairs = |lag: usize| -> usize {
        let close_in = |stretch: &[u8]| {
            let pairs = stretch[..PAIRS].iter().zip(&stretch[lag..]);
            pairs.map(|(a, &b)| u8::from((1..=3).contains(&a.abs_diff(b)))).sum::<u8>() as usize
        };
        sample::stretches(data, STRETCHES, PAIRS + 8).map(close_in).sum()
    };
    data.len() >= LEAST
        && [1, 3, 4].into_iter().any(|lag| 3 * close_pairs(lag) >= STRETCHES * PAIRS)
}

#[inline(always)]
fn count_where(bytes: &[u8; 64], test: impl Fn(u8) -> bool) -> usize {
    let mut count = 0u8;
    for &byte in bytes {
        count += u8::from(test(byte));
    }
    count.into()
}
