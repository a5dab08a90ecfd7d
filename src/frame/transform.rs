//! How a chunk's data is seen as elements, and how that is written in the chunk's first byte.

/// What is done to each element before its bytes are dealt to planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Nothing.
    Plain,
    /// A rotation left by one bit. A float's sign goes to the bottom, and its exponent fills a byte.
    Rotate,
    /// The zigzag difference from the element before.
    Delta,
    /// The zigzag difference from the element two before, for two interleaved channels.
    Delta2,
}

impl Filter {
    /// In the order of their numbers.
    pub(super) const ALL: [Self; 4] = [Self::Plain, Self::Rotate, Self::Delta, Self::Delta2];

    /// The name that the specification uses: `plain`, `rotate`, `delta` or `delta2`.
    #[cfg(feature = "std")]
    pub fn name(self) -> &'static str {
        ["plain", "rotate", "delta", "delta2"][self as usize]
    }
}

/// The bytes in an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Width {
    One = 1,
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub const ALL: [Self; 4] = [Self::One, Self::Two, Self::Four, Self::Eight];
}

/// How a chunk is split into byte planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transform {
    pub(super) width: Width,
    lead: u8,
    filter: Filter,
}

impl Transform {
    /// One plane, which is the data.
    pub const NONE: Self = Self::new(Width::One, 0, Filter::Plain);

    /// The elements start at every offset that is `start` modulo the width.
    pub(super) const fn new(width: Width, start: usize, filter: Filter) -> Self {
        Self { width, lead: (start % width as usize) as u8, filter }
    }

    /// The bytes in an element, which is the number of planes: 1, 2, 4 or 8.
    pub fn width(self) -> usize {
        self.width as usize
    }

    /// The bytes before the first element, fewer than the width.
    pub fn lead(self) -> usize {
        self.lead.into()
    }

    /// What is done to each element.
    pub fn filter(self) -> Filter {
        self.filter
    }

    /// Where the elements are in a chunk of `size` bytes, which is at least the lead.
    pub(super) fn elements(self, size: usize) -> core::ops::Range<usize> {
        self.lead()..size - (size - self.lead()) % self.width()
    }

    /// `None` for a reserved filter or shape.
    pub(super) fn from_bits(bits: u8) -> Option<Self> {
        let (filter, shape) = (usize::from(bits >> 4), usize::from(bits & 15));
        Some(Self::new(
            Width::ALL[shape.checked_ilog2()? as usize],
            shape,
            *Filter::ALL.get(filter)?,
        ))
    }

    pub(super) fn to_bits(self) -> u8 {
        (self.filter as u8) << 4 | (self.width as u8 + self.lead)
    }
}
