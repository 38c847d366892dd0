/// A way in which a learning curve can go on. For a measure that falls as the learner improves, a
/// climb is a fall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Course {
    /// It stays where it is.
    Plateau,
    /// It goes on, ever more slowly.
    SlowingClimb,
    /// It is in the steep part of an S-curve, or has that still to come.
    TakeOff,
    /// It turns back.
    Decline,
    /// Runs go on moving between classes of strength as in their later half.
    Chain,
}

impl Course {
    pub(super) const ALL: [Self; 5] =
        [Self::Plateau, Self::SlowingClimb, Self::TakeOff, Self::Decline, Self::Chain];

    /// A short name for programs, such as `slowing-climb`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plateau => "plateau",
            Self::SlowingClimb => "slowing-climb",
            Self::TakeOff => "take-off",
            Self::Decline => "decline",
            Self::Chain => "chain",
        }
    }
}
