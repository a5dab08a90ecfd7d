//! Turns arbitrary bytes into decisions, so that a fuzzer or a property test can steer a generator.
//! Each decision takes a byte or two. When the bytes run out, noise that they seeded takes over.

pub struct Choices<'a> {
    unread: &'a [u8],
    noise: Noise,
}

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let seed = bytes.iter().fold(0, |seed, &byte| Noise(seed ^ u64::from(byte)).word());
        Self { unread: bytes, noise: Noise(seed) }
    }

    pub fn byte(&mut self) -> u8 {
        self.unread.split_off_first().copied().unwrap_or_else(|| self.noise.word() as u8)
    }

    /// A number in `0..end`.
    pub fn below(&mut self, end: usize) -> usize {
        let bytes = (end - 1).checked_ilog(256).map_or(0, |log| log + 1);
        (0..bytes).fold(0, |number, _| number << 8 | usize::from(self.byte())) % end
    }

    pub fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == cases - 1
    }

    /// As [`Choices::one_in`], but any change to any byte throws the dice anew. A fuzzer therefore
    /// cannot breed the outcome, which keeps slow cases rare.
    #[allow(dead_code, reason = "only the fuzz targets need it")]
    pub fn by_luck(&mut self, cases: usize) -> bool {
        self.noise.below(cases) == 0
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    /// A number in `1..=max`, about as likely to be tiny as to be large.
    pub fn size(&mut self, max: usize) -> usize {
        let bits = self.below(max.ilog2() as usize + 2);
        1 + self.below(max.min(1 << bits))
    }

    /// A source for bulk decisions, which would use up the bytes.
    pub fn noise(&mut self) -> Noise {
        Noise(self.below(1 << 16) as u64)
    }
}

/// SplitMix64.
pub struct Noise(u64);

impl Noise {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.word() % end as u64) as usize
    }
}
