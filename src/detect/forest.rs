//! The fitted models: sums of small decision trees over named features. `tests/fit/run` writes their weights.

use std::sync::OnceLock;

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
    pub weights: &'static str,
    trees: OnceLock<Vec<Vec<Node>>>,
}

macro_rules! model {
    ($name:literal) => {
        Model {
            name: $name,
            weights: include_str!(concat!("weights/", $name, ".txt")),
            trees: OnceLock::new(),
        }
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

/// A tree is its nodes in preorder, so a fork's lower branch comes directly after it.
#[derive(Clone, Copy)]
enum Node {
    Fork { feature: u16, most: f32, higher: u16 },
    Leaf(f32),
}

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

    /// The trees take turns at the classes.
    fn sums<const CLASSES: usize>(&self, features: &Features) -> [f32; CLASSES] {
        let trees = self.trees.get_or_init(|| self.text().lines().skip(1).map(parse_tree).collect());
        let mut sums = [0.0; CLASSES];
        for (index, tree) in trees.iter().enumerate() {
            sums[index % CLASSES] += leaf(tree, &features.values);
        }
        sums
    }

    /// The names of the features on the first line, then a tree on each.
    fn text(&self) -> std::borrow::Cow<'static, str> {
        #[cfg(test)]
        if let Some(weights) = super::examples::trial_weights(self.name) {
            return weights.into();
        }
        self.weights.into()
    }
}

fn leaf(tree: &[Node], values: &[f32]) -> f32 {
    let mut at = 0;
    loop {
        match tree[at] {
            Node::Leaf(value) => return value,
            Node::Fork { feature, most, .. } if values[usize::from(feature)] <= most => at += 1,
            Node::Fork { higher, .. } => at = higher.into(),
        }
    }
}

/// Reads nodes written as `FEATURE:MOST` and `VALUE`.
fn parse_tree(text: &str) -> Vec<Node> {
    const WELL_FORMED: &str = "the weights are part of the build";
    let (mut nodes, mut open_forks) = (Vec::new(), Vec::new());
    for word in text.split(' ') {
        if let Some((feature, most)) = word.split_once(':') {
            open_forks.push(nodes.len());
            let (feature, most) = (feature.parse().expect(WELL_FORMED), most.parse().expect(WELL_FORMED));
            nodes.push(Node::Fork { feature, most, higher: 0 });
            continue;
        }
        nodes.push(Node::Leaf(word.parse().expect(WELL_FORMED)));
        let next = nodes.len() as u16;
        if let Some(Node::Fork { higher, .. }) = open_forks.pop().map(|fork| &mut nodes[fork]) {
            *higher = next;
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_is_read_in_preorder() {
        let tree = parse_tree("0:0.5 1:2 10 20 1:-1 30 40");
        let leaves = [[0.5, 2.0], [0.0, 3.0], [1.0, -1.0], [1.0, 0.0]].map(|values| leaf(&tree, &values));
        assert_eq!(leaves, [10.0, 20.0, 30.0, 40.0]);
    }
}
