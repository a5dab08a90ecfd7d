//! The code tree, which is never built: a canonical code's layout says what any node is.
//!
//! In Richards's order the longest codewords come first. So a node's first leaf is its deepest, the
//! leaves under it have consecutive ranks, and if a fork has a leaf for a child, it is the 1 side.

use crate::code::Layout;

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The bits that lead here from the root, and how many they are.
    path: u32,
    depth: u8,
    /// The length and the rank of the node's first leaf.
    deepest: u8,
    pub first_rank: u8,
}

pub(super) enum Shape {
    /// All leaves are this many bits below.
    Flat {
        bits: u8,
    },
    Fork {
        zero: Node,
        one: Node,
    },
}

impl Node {
    pub fn root(layout: &Layout) -> Self {
        Self { path: 0, depth: 0, deepest: layout.longest, first_rank: 0 }
    }

    pub fn is_leaf(self) -> bool {
        self.depth == self.deepest
    }

    /// What a node that is not a leaf is.
    #[inline(always)]
    pub fn shape(self, layout: &Layout) -> Shape {
        let (bits, deepest) = (self.deepest - self.depth, usize::from(self.deepest));
        if (self.path + 1) << bits <= layout.smallest[deepest] + layout.count[deepest] {
            return Shape::Flat { bits };
        }
        let zero = Self { path: 2 * self.path, depth: self.depth + 1, ..self };

        // From the 1 side, follow zeros down to a leaf. Values below a length's smallest are inner nodes.
        let (mut leaf, mut length) = (zero.path + 1, usize::from(zero.depth));
        while leaf < layout.smallest[length] {
            (leaf, length) = (2 * leaf, length + 1);
        }
        let first_rank = (layout.first_rank[length] + leaf - layout.smallest[length]) as u8;
        Shape::Fork {
            zero,
            one: Self { path: zero.path + 1, depth: zero.depth, deepest: length as u8, first_rank },
        }
    }
}
