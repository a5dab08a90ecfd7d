//! The value of `--name`, with which the names in generated C and Rust begin.

/// Only a prefix is made of it, so it may be a keyword.
pub fn parse(name: &str) -> Result<String, String> {
    let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_identifier {
        Ok(name.into())
    } else {
        Err("a name is ASCII letters, digits and underscores, and starts with a letter".into())
    }
}
