//! An integer arithmetic coder that writes digits in any radix.
