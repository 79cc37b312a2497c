//! Random and adversarial texts. `None` is a separator.

use fastrand::Rng;

use crate::trist::Trist;

pub type Symbols = Vec<Option<u32>>;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Random,
    /// Three frequent symbols, so that large alphabets get σ-nodes too.
    Skewed,
    /// `a^n b`, twice: Weiner's walk is linear at each `b`.
    Run,
    Fibonacci,
    DeBruijn,
    /// Copies of one stretch, with a change in every hundred symbols.
    Repeats,
    /// Short records, many of them equal or empty.
    Records,
    /// The alphabet in order, whose suffixes all enter the list at one end.
    Ascending,
    /// Symbols that differ in their high bits only, the worst for a digital search tree.
    HighBits,
}

impl Shape {
    pub const ALL: [Self; 9] = [
        Self::Random,
        Self::Skewed,
        Self::Run,
        Self::Fibonacci,
        Self::DeBruijn,
        Self::Repeats,
        Self::Records,
        Self::Ascending,
        Self::HighBits,
    ];

    pub fn text(self, alphabet_size: u64, len: usize, rng: &mut Rng) -> Symbols {
        let any = |rng: &mut Rng| rng.u64(..alphabet_size) as u32;
        let last = (alphabet_size - 1) as u32;
        let few = [0, last, last / 2];
        let (a, b) = if rng.bool() { (0, last) } else { (last, 0) };
        let listed: Vec<u32> = match self {
            Self::Fibonacci => fibonacci(a, b, len),
            Self::DeBruijn => de_bruijn(alphabet_size.min(len.isqrt() as u64).max(2) as u32, len),
            Self::Repeats => (0..=len / 20).map(|_| any(rng)).collect(),
            _ => Vec::new(),
        };
        let symbol = |at: usize| match self {
            Self::Random => Some(any(rng)),
            Self::Skewed if rng.u8(..8) == 0 => Some(any(rng)),
            Self::Skewed => Some(few[rng.usize(..3)]),
            Self::Run if at == len / 2 || at + 1 == len => Some(b),
            Self::Run => Some(a),
            Self::Repeats if rng.u8(..100) == 0 => Some(any(rng)),
            Self::Fibonacci | Self::DeBruijn | Self::Repeats => {
                Some(listed[at % listed.len()].min(last))
            }
            Self::Records => (rng.u8(..4) > 0).then(|| few[rng.usize(..2)]),
            Self::Ascending => Some((at as u64 % alphabet_size) as u32),
            Self::HighBits => Some(last - (u64::from(last) & u64::MAX << rng.u8(..33)) as u32),
        };
        (0..len).map(symbol).collect()
    }
}

fn fibonacci(a: u32, b: u32, len: usize) -> Vec<u32> {
    let (mut word, mut shorter) = (vec![a, b], 1);
    while word.len() < len {
        let longer = word.len();
        word.extend_from_within(..shorter);
        shorter = longer;
    }
    word
}

/// The least de Bruijn sequence of at least `len` symbols, as a concatenation of Lyndon words.
fn de_bruijn(base: u32, len: usize) -> Vec<u32> {
    let order = (len - 1).ilog(base as usize) as usize + 1;
    let (mut sequence, mut word) = (Vec::new(), vec![0]);
    loop {
        if order.is_multiple_of(word.len()) {
            sequence.extend(&word);
        }
        word = word.iter().copied().cycle().take(order).collect();
        while word.pop_if(|last| *last == base - 1).is_some() {}
        match word.last_mut() {
            Some(last) if sequence.len() < len => *last += 1,
            _ => return sequence,
        }
    }
}

pub fn push(trist: &mut Trist, symbol: Option<u32>) {
    match symbol {
        Some(symbol) => trist.push(symbol).unwrap(),
        None => trist.push_separator().unwrap(),
    }
}

pub fn trist_of(text: &[Option<u32>], alphabet_size: u64, threshold: u32) -> Trist {
    let mut trist = Trist::with_threshold(alphabet_size, threshold);
    text.iter().for_each(|&symbol| push(&mut trist, symbol));
    trist
}

/// A piece of the text, often its end, with separators dropped and sometimes a symbol changed.
pub fn pattern(text: &[Option<u32>], rng: &mut Rng) -> Vec<u32> {
    let end = [text.len(), rng.usize(..=text.len())][rng.usize(..2)];
    let longest = [2, 4, 12, 400][rng.usize(..4)];
    let start = end.saturating_sub(rng.usize(1..=longest));
    let mut pattern: Vec<u32> = text[start..end].iter().flatten().copied().collect();
    if !pattern.is_empty() && rng.u8(..3) == 0 {
        let other = rng.choice(text).unwrap().unwrap_or(u32::MAX);
        *rng.choice(&mut pattern).unwrap() = other.wrapping_add(rng.u32(..2));
    }
    pattern
}
