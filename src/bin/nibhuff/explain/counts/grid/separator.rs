//! What can part the cells of a line.

use super::aligned::Starts;

#[derive(Clone, PartialEq)]
pub enum Separator {
    /// The output of `uniq -c`: a count right-aligned in this width, a space, and the line as it was.
    Uniq(usize),
    /// As in CSV. A run of spaces counts as one.
    Quoting(u8),
    /// The same, from a program that leaves quotes as they are.
    Raw(u8),
    /// Between Python's strings, as in `'A': 12`.
    Python(u8),
    /// Spaces between three cells or more. A cell may be a string in quotes, as R writes it.
    Words,
    /// The gutters of a printed data frame.
    Aligned(Starts),
}

pub const GNU_UNIQ: Separator = Separator::Uniq(7);
pub const BSD_UNIQ: Separator = Separator::Uniq(4);

impl Separator {
    pub fn is(&self, byte: u8) -> bool {
        match *self {
            Self::Quoting(own) | Self::Raw(own) | Self::Python(own) => own == byte,
            Self::Words => byte == b' ',
            Self::Uniq(_) | Self::Aligned(_) => false,
        }
    }

    /// Whether it is spaces of any kind.
    pub fn is_blank(&self) -> bool {
        self.is(b' ') || matches!(self, Self::Uniq(_) | Self::Aligned(_))
    }
}
