//! Names that a file keeps apart, but its author may have meant as one.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::terminal::quoted;

/// Where edges introduce the nodes, a slip of the keyboard or a spreadsheet's `2.0` makes a new one.
pub fn look_alikes<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<String> {
    let fold = |name: &str| {
        let name = name.nfkc().collect::<String>().to_lowercase();
        let name = name.trim_end_matches(['.', ',', ';']);
        let whole = name.strip_suffix(".0").unwrap_or(name).parse::<i64>();
        whole.map_or(name.to_owned(), |number| number.to_string())
    };
    let mut seen = HashMap::new();
    let (one, other) = names.find_map(|name| Some((seen.insert(fold(name), name)?, name)))?;
    Some(format!("{} and {} look alike, but count as two nodes", quoted(one), quoted(other)))
}
