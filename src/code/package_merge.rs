//! Optimal lengths under a limit, by Larmore and Hirschberg's package-merge.
//!
//! Each symbol has one coin for each depth, worth 2^-depth and costing the symbol's weight. The
//! cheapest coins that add up to `n - 1` give an optimal code: a symbol's length is its number of coins.

use alloc::vec::Vec;

use super::PerLength;

/// How many codes of each length there are. `leaves` is ascending and has 2 to `2^limit` weights.
pub(super) fn codes_per_length<W: Copy + Into<u128>>(leaves: &[W], limit: u8) -> PerLength {
    // From the deepest level up: a level's items are its coins and pairs of the items below.
    let mut levels = Vec::new();
    let mut items = Vec::new();
    for _ in 0..limit {
        let packages: Vec<u128> = items.chunks_exact(2).map(|pair| pair.iter().sum()).collect();
        levels.push(merge_sorted(leaves, &packages, &mut items));
    }

    // From the top down: a package that is bought takes two items from the level below.
    let mut codes = PerLength::default();
    let mut bought = 2 * leaves.len() - 2;
    for (above, is_coin) in levels.iter().rev().enumerate() {
        let coins = is_coin[..bought].iter().filter(|&&is_coin| is_coin).count();
        codes[above + 1] = coins as u32;
        if above > 0 {
            codes[above] -= coins as u32;
        }
        bought = 2 * (bought - coins);
    }
    codes
}

/// Fills `items` with both lists in ascending order, and returns which of them are coins.
fn merge_sorted<W: Copy + Into<u128>>(
    coins: &[W],
    packages: &[u128],
    items: &mut Vec<u128>,
) -> Vec<bool> {
    let mut is_coin = Vec::with_capacity(coins.len() + packages.len());
    let mut coins = coins.iter().map(|&coin| coin.into()).peekable();
    let mut packages = packages.iter().copied().peekable();
    items.clear();
    loop {
        let coin = coins.next_if(|coin| packages.peek().is_none_or(|package| coin <= package));
        let Some(item) = coin.or_else(|| packages.next()) else {
            return is_coin;
        };
        items.push(item);
        is_coin.push(coin.is_some());
    }
}
