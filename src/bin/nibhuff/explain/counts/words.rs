//! The words by which headers, titles and totals are known.

const WHOLE_COUNTS: &str =
    "count counts cnt occurrences tally anzahl aantal antal effectif recuento";
const WEIGHTS: &str = "frequency frequencies freq probability probabilities prob weight weights share \
    percent percentage proportion häufigkeit wahrscheinlichkeit anteil gewicht fréquence \
    probabilité frecuencia probabilidad frequenza";
/// These are as likely to be symbols, so they count only as a whole cell.
const ABBREVIATIONS: &str = "n f p w % p(x) f(x) p(s)";
const SYMBOLS: &str = "symbol symbols sym letter letters character characters char byte word words \
    token value key buchstabe zeichen wort symbole lettre símbolo letra";
const TITLES: &str = "table figure sheet exercise example problem question chapter tabelle aufgabe \
    beispiel tableau tabla";
const TOTALS: &str = "total totals sum summe gesamt insgesamt gesamtergebnis totaal totale somme";
const REMARKS: &str = "remark remarks note notes comment comments description bemerkung kommentar";
/// What a pivot table calls the empty cells of its source.
const BLANKS: &str = "(blank) (empty) (leer) (vide) (leeg) (vuoto) (vazio) (пусто)";

/// How surely a header's cell names the counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CountName {
    Abbreviation,
    Weight,
    /// A word such as `count`, which promises whole numbers.
    Whole,
}

pub fn names_counts(cell: &str) -> Option<CountName> {
    if mentions(WHOLE_COUNTS, cell) {
        Some(CountName::Whole)
    } else if mentions(WEIGHTS, cell) {
        Some(CountName::Weight)
    } else {
        is_one_of(ABBREVIATIONS, cell).then_some(CountName::Abbreviation)
    }
}

/// As [`names_counts`], but not for a letter such as `n`.
pub fn surely_names_counts(cell: &str) -> bool {
    names_counts(cell) > Some(CountName::Abbreviation)
}

/// Whether `cells` are the names of columns, and not symbols among which are `count` or `n`.
pub fn names_columns(cells: &[impl AsRef<str>]) -> bool {
    let those = |names: fn(&str) -> bool| cells.iter().filter(|cell| names(cell.as_ref())).count();
    let symbols = those(names_symbols);
    let counts =
        those(if symbols > 0 { |cell| names_counts(cell).is_some() } else { surely_names_counts });
    counts > 0 && 3 * (symbols + counts) >= cells.len()
}

pub fn names_symbols(cell: &str) -> bool {
    mentions(SYMBOLS, cell)
}

/// Whether `cell` is like the first word of `Table 1`.
pub fn names_title(cell: &str) -> bool {
    mentions(TITLES, cell)
}

pub fn names_total(cell: &str) -> bool {
    mentions(TOTALS, cell)
}

pub fn names_remarks(cell: &str) -> bool {
    is_one_of(REMARKS, cell)
}

pub fn names_blanks(cell: &str) -> bool {
    is_one_of(BLANKS, cell) || cell == "(en blanco)"
}

pub fn is_one_character(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().nth(1).is_none()
}

fn is_one_of(list: &str, cell: &str) -> bool {
    let cell = cell.to_lowercase();
    list.split(' ').any(|word| word == cell)
}

/// Whether `cell` is a short phrase with a word of the list.
fn mentions(list: &str, cell: &str) -> bool {
    let words = || cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words().count() <= 3 && words().any(|word| is_one_of(list, word))
}
