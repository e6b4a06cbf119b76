//! Counting values: all of a batch, and those of the whole input in bounded memory.

use foldhash::HashMap;
use std::collections::BTreeSet;

/// One value of a batch. The example is whatever finds its text again.
#[derive(Clone, Copy)]
pub struct Tallied<T> {
    pub key: u64,
    pub example: T,
    pub count: u64,
}

/// The different values of a batch in the order of their arrival, so that each is looked at only once.
pub struct Tally<T> {
    /// An open table of places in `values`, from 1. At most half of it fills.
    slots: Vec<u32>,
    values: Vec<Tallied<T>>,
}

impl<T> Tally<T> {
    pub fn for_at_most(values: usize) -> Self {
        Self { slots: vec![0; (2 * values).next_power_of_two()], values: Vec::new() }
    }

    /// Returns the value's place among the different ones. The low bits of the key must vary as much as any.
    #[inline]
    pub fn add(&mut self, key: u64, example: T, count: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = key as usize & mask;
        while let Some(place) = (self.slots[slot] as usize).checked_sub(1) {
            if self.values[place].key == key {
                self.values[place].count += count;
                return place;
            }
            slot = (slot + 1) & mask;
        }
        self.values.push(Tallied { key, example, count });
        self.slots[slot] = self.values.len() as u32;
        self.values.len() - 1
    }

    pub fn finish(self) -> Vec<Tallied<T>> {
        self.values
    }
}

/// Counts by Misra and Gries: once full, every count is too low by at most `shortfall`.
#[derive(Clone, Debug)]
pub struct Counter {
    /// A value gets its label only once its count exceeds the shortfall, which most never do.
    counts: HashMap<u64, (Option<Box<str>>, u64)>,
    capacity: usize,
    shortfall: u64,
}

impl Counter {
    pub fn new(capacity: usize) -> Self {
        Self { counts: HashMap::default(), capacity, shortfall: 0 }
    }

    pub fn add_all<T>(&mut self, values: &[Tallied<T>], label: impl Fn(&Tallied<T>) -> String) {
        // Once counts are estimates, taking one off each of many values costs little and passes over most of them.
        const MANY: usize = 8;
        let discount = u64::from(!self.is_exact() && values.len() * MANY >= self.capacity);
        self.shortfall += discount;
        for value in values.iter().filter(|value| value.count > discount) {
            self.add(value.key, value.count - discount, || label(value));
        }
    }

    #[inline]
    fn add(&mut self, key: u64, count: u64, label: impl FnOnce() -> String) {
        let (name, total) = self.counts.entry(key).or_default();
        *total += count;
        if *total > self.shortfall && name.is_none() {
            *name = Some(label().into());
        }
        if self.counts.len() > self.capacity {
            self.drop_rarer_half();
        }
    }

    fn drop_rarer_half(&mut self) {
        let mut counts: Vec<u64> = self.counts.values().map(|(_, count)| *count).collect();
        let median = *counts.select_nth_unstable(self.capacity / 2).1;
        self.shortfall += median;
        let kept = self.counts.drain().filter(|(_, (_, count))| *count > median);
        let kept: Vec<_> = kept.map(|(key, (name, count))| (key, (name, count - median))).collect();
        self.counts.extend(kept);
    }

    pub fn is_exact(&self) -> bool {
        self.shortfall == 0
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// Leaves out values whose counts are smaller than their error.
    pub fn commonest(&self, most: usize) -> Vec<(String, u64)> {
        let sure = self.counts.values().filter(|(_, count)| *count > self.shortfall);
        let mut counted: Vec<(&str, u64)> =
            sure.filter_map(|(name, count)| Some((name.as_deref()?, *count))).collect();
        counted.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(b.0)));
        counted.into_iter().take(most).map(|(name, count)| (name.to_owned(), count)).collect()
    }
}

/// Estimates how many hashes differ from how small the smallest few are.
#[derive(Clone, Debug)]
pub struct Distinct {
    smallest: BTreeSet<u64>,
    capacity: usize,
    largest_kept: u64,
}

impl Distinct {
    pub fn new(capacity: usize) -> Self {
        Self { smallest: BTreeSet::new(), capacity, largest_kept: u64::MAX }
    }

    #[inline]
    pub fn add(&mut self, hash: u64) {
        if hash < self.largest_kept && self.smallest.insert(hash) && self.smallest.len() > self.capacity {
            self.largest_kept = self.smallest.pop_last().unwrap_or(hash);
        }
    }

    pub fn estimate(&self) -> u64 {
        (self.smallest.len() as f64 * (u64::MAX as f64 / self.largest_kept as f64)) as u64
    }
}
