//! The fitted models: sums of small decision trees over named features. `tests/fit/run` writes their weights.

/// What is measured of one line, gap or table, in a fixed order.
///
/// A name that starts with `+` or `-` is fitted so that more of it can only speak for, or only against.
#[derive(Clone, Debug, Default)]
pub struct Features {
    pub values: Vec<f32>,
    #[cfg(test)]
    pub names: Vec<(&'static str, &'static str)>,
    #[cfg(test)]
    subject: &'static str,
}

pub trait Value {
    fn value(self) -> f32;
}

impl Value for f32 {
    fn value(self) -> f32 {
        self
    }
}

impl Value for usize {
    fn value(self) -> f32 {
        self as f32
    }
}

impl Value for bool {
    fn value(self) -> f32 {
        f32::from(self)
    }
}

/// What does not apply lies below every measure.
impl<T: Value> Value for Option<T> {
    fn value(self) -> f32 {
        self.map_or(-99.0, T::value)
    }
}

impl Features {
    pub fn add(&mut self, _name: &'static str, value: impl Value) {
        self.values.push(value.value());
        #[cfg(test)]
        self.names.push((_name, self.subject));
    }

    pub fn add_all(&mut self, other: &Features) {
        self.values.extend(&other.values);
        #[cfg(test)]
        self.names.extend(other.names.iter().map(|&(name, _)| (name, self.subject)));
    }

    /// Says whom the following features describe, where the same are measured of several.
    pub fn of(&mut self, _subject: &'static str) -> &mut Self {
        #[cfg(test)]
        {
            self.subject = _subject;
        }
        self
    }
}

/// A part of a whole, or none of nothing.
pub fn share(part: usize, whole: usize) -> f32 {
    part as f32 / whole.max(1) as f32
}

/// The share of `items` that pass a test.
pub fn share_of<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f32 {
    let count = |(passed, all): (usize, usize), item| (passed + usize::from(test(item)), all + 1);
    let (passed, all) = items.into_iter().fold((0, 0), count);
    share(passed, all)
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    sum / count.max(1) as f32
}

pub fn most(values: impl IntoIterator<Item = f32>) -> f32 {
    values.into_iter().fold(0.0, f32::max)
}

pub fn difference(a: usize, b: usize) -> f32 {
    a as f32 - b as f32
}

/// The commonest value, the greatest of equally common ones, and how often it comes.
pub fn commonest<T: Ord + Copy + Default>(values: impl IntoIterator<Item = T>) -> (T, usize) {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort_unstable();
    let runs = values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    runs.max_by_key(|&(_, count)| count).unwrap_or_default()
}

pub fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> usize {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values.len()
}

pub struct Model {
    #[cfg_attr(not(test), expect(dead_code, reason = "the fitting names its files by it"))]
    pub name: &'static str,
    /// A line with the names of the features, then the nodes of each tree in preorder. They are used where they lie.
    pub weights: &'static [u8],
}

macro_rules! model {
    ($name:literal) => {
        Model { name: $name, weights: include_bytes!(concat!("weights/", $name, ".bin")) }
    };
}

/// Whether a line is a row, a heading or neither, in any table.
pub static LINES: Model = model!("lines");
/// The same, in the one table whose likely rows it is compared with.
pub static MEMBERS: Model = model!("members");
/// Whether a gap between two pieces of the rows is a boundary.
pub static GAPS: Model = model!("gaps");
/// Whether a field of packed records starts at a position.
pub static PACKED: Model = model!("packed");
/// The odds that a candidate's table is the right one, against none being right.
pub static TABLES: Model = model!("tables");

/// In little-endian bytes: a feature and a distance of 16 bits each, and a float. At a fork, a value above the float
/// leads that far on, and any other to the next node. At a leaf the float is the result, and the next tree is that far on.
type Node = [u8; 8];
/// The feature of a leaf.
const LEAF: u16 = u16::MAX;

impl Model {
    pub fn odds(&self, features: &Features) -> f32 {
        let [sum] = self.sums(features);
        sum.exp()
    }

    pub fn chance(&self, features: &Features) -> f32 {
        1.0 - 1.0 / (1.0 + self.odds(features))
    }

    /// The chance of each of several classes.
    pub fn chances<const CLASSES: usize>(&self, features: &Features) -> [f32; CLASSES] {
        let odds = self.sums::<CLASSES>(features).map(f32::exp);
        odds.map(|own| own / odds.iter().sum::<f32>())
    }

    fn sums<const CLASSES: usize>(&self, features: &Features) -> [f32; CLASSES] {
        let weights = self.weights;
        #[cfg(test)]
        let weights = super::examples::trial_weights(self.name).unwrap_or(weights);
        let start = memchr::memchr(b'\n', weights).map_or(0, |end| end + 1);
        sums(weights[start..].as_chunks().0, &features.values)
    }
}

/// The trees take turns at the classes.
fn sums<const CLASSES: usize>(nodes: &[Node], values: &[f32]) -> [f32; CLASSES] {
    let (mut sums, mut at, mut class) = ([0.0; CLASSES], 0, 0);
    while let Some(&node) = nodes.get(at) {
        let node = u64::from_le_bytes(node);
        let (feature, distance, value) =
            (node as u16, (node >> 16) as u16, f32::from_bits((node >> 32) as u32));
        if feature == LEAF {
            sums[class] += value;
            class = (class + 1) % CLASSES;
        }
        at += if feature == LEAF || values[usize::from(feature)] > value { distance.into() } else { 1 };
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tree_adds_one_leaf() {
        let first = [(0, 4, 0.5), (1, 2, 2.0), (LEAF, 3, 10.0), (LEAF, 2, 20.0), (LEAF, 1, 30.0)];
        let node = |(feature, distance, value): (u16, u16, f32)| {
            (u64::from(feature) | u64::from(distance) << 16 | u64::from(value.to_bits()) << 32).to_le_bytes()
        };
        let nodes = Vec::from_iter(first.into_iter().chain([(LEAF, 1, 1.0)]).map(node));
        assert_eq!(
            [[0.5, 2.0], [0.0, 3.0], [1.0, 0.0]].map(|it| sums(&nodes, &it)),
            [[11.0], [21.0], [31.0]]
        );
        assert_eq!(sums(&nodes, &[1.0, 0.0]), [30.0, 1.0]);
    }
}
