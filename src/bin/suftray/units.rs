//! Sizes and durations as people type and read them.

use std::time::Duration;

use suftray::Added;

/// A number with an optional `K`, `M`, `G` or `T`, each 1024 times the last.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = split_unit(text);
    let unit = unit.to_ascii_uppercase();
    let prefix = unit
        .strip_suffix("IB")
        .filter(|prefix| !prefix.is_empty())
        .or(unit.strip_suffix('B'))
        .unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == prefix);
    let size = power.and_then(|power| scale(number, 1 << (10 * power)));
    size.ok_or_else(|| "expected a number, perhaps with K, M or G, such as 4G".into())
}

/// Numbers with `s`, `m`, `h`, `d` or `w`, such as `12h` or `1h30m`. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let units = [
        ("", 1),
        ("s", 1),
        ("m", 60),
        ("h", 3600),
        ("d", 86_400),
        ("w", 604_800),
    ];
    let term = |term: &str| {
        let (number, unit) = split_unit(term);
        scale(number, units.iter().find(|(known, _)| *known == unit)?.1)
    };
    let mut terms = text.split_inclusive(char::is_alphabetic).map(term);
    let seconds = terms
        .try_fold(0u64, |sum, term| sum.checked_add(term?))
        .filter(|_| !text.is_empty());
    seconds
        .map(Duration::from_secs)
        .ok_or_else(|| "expected a number with s, m, h or d, such as 12h".into())
}

/// Such as `dna, 2 records, 48,502 symbols`.
pub fn totals(added: &Added) -> String {
    let records = counted(added.records, "record");
    format!(
        "{}, {records}, {}",
        added.alphabet,
        counted(added.symbols, "symbol")
    )
}

fn split_unit(text: &str) -> (&str, &str) {
    text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()))
}

fn scale(number: &str, unit: u64) -> Option<u64> {
    if let Ok(whole) = number.parse::<u64>() {
        return whole.checked_mul(unit);
    }
    let scaled = number.parse::<f64>().ok()? * unit as f64;
    (unit > 1 && (0.0..u64::MAX as f64).contains(&scaled)).then_some(scaled as u64)
}

/// Such as `1 record` or `48,502 symbols`.
pub fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        indicatif::HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        let sizes = ["7", "2k", "1.5G", "3MiB", "4GB"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [7, 2048, 3 << 29, 3 << 20, 4 << 30]);
        assert!(
            ["", "G", "-1G", "1.5", "4X", "99999999999G"]
                .iter()
                .all(|text| parse_size(text).is_err())
        );
    }

    #[test]
    fn durations_add_their_terms() {
        let seconds =
            ["0", "90", "12h", "1h30m", "0.5d"].map(|text| parse_duration(text).unwrap().as_secs());
        assert_eq!(seconds, [0, 90, 43_200, 5400, 43_200]);
        assert!(
            ["", "h", "3y", "-1h"]
                .iter()
                .all(|text| parse_duration(text).is_err())
        );
    }
}
