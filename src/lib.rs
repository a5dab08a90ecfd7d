//! Canonical Huffman coding in which only code lengths travel.
