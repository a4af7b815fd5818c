//! Weights as people write them.

use crate::Result;
use crate::error::{bail, shown};

/// Reads a weight where no other number and no flag says what a comma means.
pub(crate) fn lone_weight(text: &str) -> Result<f64> {
    let mut weights = Weights::default();
    let weight = weights.read(text)?;
    if weights.ambiguous().is_some() {
        bail!("the comma in the weight {} may mark decimals or thousands: write a point, or no mark", shown(text));
    }
    Ok(weight)
}

/// The value of up to nine digits. Most weights are such, and a float takes several times as long to parse.
#[inline]
fn small_integer(text: &str) -> Option<f64> {
    let digits = Some(text.as_bytes()).filter(|digits| (1..=9).contains(&digits.len()))?;
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| 10 * number + u32::from(digit - b'0')))
        .map(f64::from)
}

/// The weights of one file, and what they have shown about its commas.
#[derive(Debug, Default)]
pub(crate) struct Weights {
    /// The first weight such as `1,234`, whose comma may separate thousands.
    ambiguous_comma: Option<String>,
    decimal_comma: bool,
}

impl Weights {
    pub(crate) fn with_decimal_comma(decimal_comma: bool) -> Self {
        Self { decimal_comma, ..Self::default() }
    }

    /// Reads a finite number, with a decimal point or a decimal comma.
    #[inline]
    pub(crate) fn read(&mut self, text: &str) -> Result<f64> {
        match small_integer(text).or_else(|| text.parse().ok()).or_else(|| self.localised(text)) {
            Some(weight) if weight.is_finite() => Ok(weight),
            _ => bail!("a weight must be a finite number such as 0.5 or 0,5, not {}", shown(text)),
        }
    }

    fn localised(&mut self, text: &str) -> Option<f64> {
        let weight = text.replacen(',', ".", 1).replace('−', "-").parse().ok()?;
        if let Some((whole, fraction)) = text.trim_start_matches(['-', '−']).split_once(',') {
            if fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
                self.ambiguous_comma.get_or_insert_with(|| text.to_owned());
            } else {
                self.decimal_comma = true;
            }
        }
        Some(weight)
    }

    /// A weight whose comma neither the other weights nor a flag have explained.
    pub(crate) fn ambiguous(&self) -> Option<&str> {
        self.ambiguous_comma.as_deref().filter(|_| !self.decimal_comma)
    }
}
