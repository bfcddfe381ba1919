//! The values at which a growing bound may stop.

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Thresholds(Vec<i128>);

impl Thresholds {
    pub fn new(values: impl IntoIterator<Item = i128>) -> Self {
        let mut values: Vec<i128> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Thresholds(values)
    }

    /// The least threshold at or above `value`, or +∞ (`i128::MAX`).
    pub fn above(&self, value: i128) -> i128 {
        self.0.get(self.0.partition_point(|&t| t < value)).copied().unwrap_or(i128::MAX)
    }

    /// The greatest threshold at or below `value`, or −∞ (`i128::MIN`).
    pub fn below(&self, value: i128) -> i128 {
        self.0[..self.0.partition_point(|&t| t <= value)].last().copied().unwrap_or(i128::MIN)
    }

    pub fn values(&self) -> &[i128] {
        &self.0
    }
}
