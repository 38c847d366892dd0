//! Who scored what against whom, and what follows: ratings, cycles and Nash averages.

mod cycles;
mod draws;
mod equilibrium;
mod fit;
mod likelihood;
mod meetings;
mod nash;
mod ratings;
mod shortlist;
mod sparse;
mod table;

pub(crate) use fit::ELO_PER_LOGIT;
pub use fit::Rating;
pub use meetings::Meeting;
pub use nash::NashAverage;
pub use table::Crosstable;
