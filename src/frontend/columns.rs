//! Tables for people.

/// A longer cell does not widen its column.
const WIDEST: usize = 48;

/// Lays rows of cells out in columns: the first `left` to the left, and the others to the right. Control characters in
/// an id do not reach the terminal.
pub fn columns(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        let lengths = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().min(WIDEST));
        lengths.max().unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(width));
    let cell = |(column, (cell, &width)): (usize, (&String, &usize))| {
        let cell = cell.replace(char::is_control, "\u{fffd}");
        if column < left { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
    };
    let line = |row: &Vec<String>| Vec::from_iter(row.iter().zip(&widths).enumerate().map(cell)).join("  ");
    rows.iter().map(|row| format!("{}\n", line(row).trim_end())).collect()
}

/// A real number to four digits, or to its units if it has more than those.
pub fn rounded(number: f64) -> String {
    if number == 0.0 || !number.is_finite() || number.fract() == 0.0 && number.abs() < 1e15 {
        return number.to_string();
    }
    match number.abs().log10().floor() as i32 {
        size @ -5..15 => format!("{number:.*}", (3 - size).max(0) as usize),
        _ => format!("{number:.3e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_four_digits() {
        let texts = [0.0, 3.0, 0.25, -0.001_234_567, 123_456.789, 1.234_56e-9, 1e300].map(rounded);
        assert_eq!(texts, ["0", "3", "0.2500", "-0.001235", "123457", "1.235e-9", "1.000e300"]);
    }
}
