use crate::{Chance, Error, Roll, require};

/// Two dice. Their order does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dice {
    pub(super) high: u8,
    pub(super) low: u8,
}

impl Dice {
    /// The roll of `one` and `other`.
    ///
    /// # Errors
    ///
    /// If either is not from 1 to 6.
    pub fn new(one: u8, other: u8) -> Result<Self, Error> {
        for die in [one, other] {
            require!((1..=6).contains(&die), "a die shows 1 to 6, not {die}");
        }
        Ok(Self { high: one.max(other), low: one.min(other) })
    }

    /// The larger die, and the smaller.
    pub fn pips(self) -> (u8, u8) {
        (self.high, self.low)
    }
}

impl Roll for Dice {
    const ONLY: Option<Self> = None;

    #[inline]
    fn throw(chance: &mut Chance) -> Self {
        let throw = chance.below(36) as u8;
        let one = 1 + throw / 6;
        let other = 1 + throw % 6;
        Self { high: one.max(other), low: one.min(other) }
    }

    fn read(text: &str) -> Result<Self, Error> {
        match text.bytes().filter(|byte| !b" -,/".contains(byte)).collect::<Vec<_>>()[..] {
            [one @ b'0'..=b'9', other @ b'0'..=b'9'] => Self::new(one - b'0', other - b'0'),
            _ => Err(Error::new(format!("dice are two digits, such as 31, not {text:?}"))),
        }
    }

    fn write(self) -> String {
        format!("{}{}", self.high, self.low)
    }
}
