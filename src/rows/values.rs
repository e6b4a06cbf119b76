//! The conversions of values, which come after filling and before filtering.

use crate::batch::Batch;
use crate::split::Plan;

pub fn convert(_: &Plan, _: &mut Batch) {}
