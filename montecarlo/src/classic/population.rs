//! The members of the classes (alg. 4.1).

use std::collections::BTreeMap;

use super::Settings;
use super::samples::Class;
use crate::stats::Moments;
use crate::{Reading, Stream};

pub(super) struct Member<C> {
    pub(super) candidate: C,
    pub(super) reading: Reading,
    /// Which of the first candidates it descends from.
    pub(super) lineage: usize,
}

/// One class while it is being sampled.
pub(super) struct Bin<C> {
    pub(super) members: Vec<Member<C>>,
    /// The strength of all that landed here, kept or not.
    seen: Vec<f64>,
}

impl<C> Bin<C> {
    /// An empty bin for each class.
    pub(super) fn all(settings: &Settings) -> Vec<Self> {
        (0..settings.classes).map(|_| Self { members: Vec::new(), seen: Vec::new() }).collect()
    }

    /// Reservoir sampling: all who land here have the same chance to stay. Returns whether there
    /// was room.
    pub(super) fn offer(
        &mut self,
        member: Member<C>,
        settings: &Settings,
        stream: &mut Stream,
    ) -> bool {
        self.seen.push(member.reading.value);
        let room = settings.class_size.is_none_or(|most| self.members.len() < most);
        if room {
            self.members.push(member);
        } else if let Some(place) = self.members.get_mut(stream.below(self.seen.len())) {
            *place = member;
        }
        room
    }

    pub(super) fn pick(&self, stream: &mut Stream) -> &Member<C> {
        &self.members[stream.below(self.members.len())]
    }

    /// How many candidates have landed here, kept or not.
    pub(super) fn seen(&self) -> u32 {
        self.seen.len() as u32
    }

    /// Kish's effective number of lineages: (Σ size)² / Σ size².
    fn effective_lineages(&self) -> f64 {
        let mut sizes = BTreeMap::new();
        for member in &self.members {
            *sizes.entry(member.lineage).or_insert(0.0) += 1.0;
        }
        let members = self.members.len() as f64;
        members * members / sizes.values().map(|size| size * size).sum::<f64>()
    }

    /// The summary that is stored. `first` is how many of the first candidates landed here.
    pub(super) fn describe(&self, index: usize, first: u32) -> Class {
        let strength = Moments::of(self.seen.iter().copied());
        Class {
            index,
            first,
            seen: self.seen(),
            members: self.members.len() as u32,
            lineages: self.effective_lineages(),
            mean: strength.mean(),
            error: strength.error(),
        }
    }
}
