//! An integer arithmetic coder that writes digits in any radix.
//!
//! Each symbol narrows the interval [0, 1) to its share of it. The digits are the shortest fraction
//! inside what is left, so a symbol costs what its probability says, even if that is part of a bit.
//!
//! ```
//! use nibhuff::arithmetic::{Model, Numerals, Radix};
//!
//! let model = Model::from_counts(&[12, 42, 9, 30, 7])?;
//! let message = [2u8, 3, 4];
//! // These three symbols leave [0.37630, 0.37819).
//! assert_eq!(model.encode(&message, Radix::new(10)?)?, [3, 7, 7]);
//!
//! let digits = model.encode(&message, Numerals::BASE36.radix())?;
//! assert_eq!(Numerals::BASE36.spell(&digits)?, "DK");
//! assert_eq!(model.decode::<u8>(&digits, Numerals::BASE36.radix(), 3)?, message);
//! # Ok::<(), nibhuff::arithmetic::Error>(())
//! ```
//!
//! The digits do not say where the message ends: give its length to [`Model::decode`], or close it
//! with a symbol kept for that, with [`Model::encode_with_end`]. Nor do they say where they end
//! themselves. The decoder takes all that it is given, and then zeros.

mod coder;
mod error;
mod model;
mod radix;

pub use error::Error;
pub use model::Model;
pub use radix::{Numerals, Radix};
