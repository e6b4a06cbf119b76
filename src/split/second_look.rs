//! A line is left out without a warning only if it is plainly no row. The rules for lines go by marks and
//! numbers, so each line that they leave out is compared with the rows here, wherever it stands.

use super::cutter::Way;
use super::field::{Class, Field};
use super::habits::wording;
use super::parts::Part;
use super::plan::Plan;
use super::roles::likeness;
use crate::batch::{Cells, Role};
use crate::finding::{Flag, Trouble};
use crate::layout::{Method, Wrap};
use crate::source::Line;
use crate::text::is_bar;

/// A cell that is less expected than this is not of its field's kind.
const SURPRISING: f32 = 1.5;
/// A longer run of dashes draws a line.
const LONGEST_PLACEHOLDER: usize = 3;

/// What a line is.
pub struct Judged {
    pub role: Role,
    /// The part that cuts it, or the level of headings that it belongs to.
    pub part: usize,
    /// The reason to doubt its role.
    pub flag: Option<Flag>,
}

pub fn judge(plan: &Plan, line: &Line) -> Judged {
    let role = plan.roles.of(line);
    let part = match role {
        Role::Section | Role::Group => plan.roles.level_of(&line.text),
        _ => plan.roles.part_of(line),
    };
    let (role, flag) = match (role, part) {
        (Role::OtherType, None) => (role, Some(Flag::new(Trouble::UnknownType, plan.roles.code(&line.text)))),
        (Role::Section | Role::Group, _) | (_, None) => (role, None),
        (_, Some(part)) => second_look(plan, &plan.parts[part], line, role),
    };
    Judged { role, part: part.unwrap_or(0), flag }
}

fn second_look(plan: &Plan, part: &Part, line: &Line, role: Role) -> (Role, Option<Flag>) {
    let text = &*line.text;
    let flag = |trouble: Trouble| Some(Flag::new(trouble, text));
    let layout = &plan.layout;
    let is_questioned = match role {
        Role::Title | Role::Footer => layout.lines.table.is_none(),
        Role::LeftOut => !layout.chosen.line_numbers,
        role => role.is_detected_text(),
    };
    match role {
        Role::Row if is_empty_box_line(plan, text) => empty_box_line(plan, text),
        Role::Row if plan.roles.is_like_heading(text) => (role, flag(Trouble::LikeHeading)),
        Role::Rule if plan.roles.is_among_rows(line) && is_placeholders(plan, part, text) => {
            (Role::Row, None)
        }
        Role::Comment if is_value_with_mark(plan, part, text) => (Role::Row, flag(Trouble::LikeComment)),
        _ if is_questioned && resembles_row(plan, part, text) => (role, flag(Trouble::LikeRow)),
        _ => (role, None),
    }
}

fn is_empty_box_line(plan: &Plan, text: &str) -> bool {
    let is_boxed = !plan.layout.split.borders().is_empty() && !plan.layout.lines.all;
    is_boxed
        && !text.contains(char::is_alphanumeric)
        && plan.parts[0].cutter.cells(text).0.iter().all(|cell| cell.trim().is_empty())
}

/// Between bars it is a row of empty cells. Inside a frame it may as well be there for air.
fn empty_box_line(plan: &Plan, text: &str) -> (Role, Option<Flag>) {
    let split = &plan.layout.split;
    let is_framed = split.borders().len() > split.cuts().len();
    match plan.layout.wrap() {
        Wrap::None if is_framed => (Role::Rule, Some(Flag::new(Trouble::LikeRow, text))),
        Wrap::None => (Role::Row, None),
        _ => (Role::Rule, None),
    }
}

/// Whether a line of dashes has a short run in each cell, and does not draw what the rule under the headings does.
fn is_placeholders(plan: &Plan, part: &Part, text: &str) -> bool {
    let has_bars = !plan.layout.split.borders().is_empty() || plan.layout.split.method() == Method::Bars;
    let is_solid = !text.trim().contains(char::is_whitespace) && text.trim().starts_with(is_bar);
    if part.habits.underline.as_deref() == Some(text.trim()) || (has_bars && is_solid) {
        return false;
    }
    let (cells, flag) = part.cutter.cells(text);
    let is_short =
        |cell: &str| cell.trim().chars().count() <= LONGEST_PLACEHOLDER && !cell.contains(['+', ':']);
    let fills = |(cell, field): (&str, &Field)| cell.trim().chars().count() >= field.extent.len();
    let draws_fields = part.cutter.geometry().is_some() && cells.iter().zip(&part.habits.fields).all(fills);
    flag.is_none()
        && filled(&cells) >= 2
        && has_required(part, &cells)
        && cells.iter().all(is_short)
        && !draws_fields
}

/// Whether the comment mark is only the first character of a value, as in `#12`.
fn is_value_with_mark(plan: &Plan, part: &Part, text: &str) -> bool {
    let is_attached =
        plan.roles.after_comment_mark(text).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    let (cells, flag) = part.cutter.cells(text);
    let takes_words = part.habits.fields.first().is_some_and(|first| !first.is_numeric());
    is_attached && takes_words && flag.is_none() && fits(part, &cells, text)
}

fn resembles_row(plan: &Plan, part: &Part, text: &str) -> bool {
    // Such a line is a message or a picture, and repairing it would take long.
    let is_far_longer = text.len() > 4096 && text.len() > 64 * part.count;
    if is_far_longer || part.habits.fields.len() < 2 || plan.roles.is_like_heading(text) {
        return false;
    }
    let uncommented = plan.roles.after_comment_mark(text);
    let (cells, flag) = part.cutter.cells(text);
    let is_whole = flag.as_ref().is_none_or(|flag| flag.trouble == Trouble::Repaired);
    (is_whole && fits(part, &cells, text))
        || (!text.contains(char::is_alphanumeric) && is_placeholders(plan, part, text))
        || has_values_of_row(part, uncommented.unwrap_or(text))
        || (uncommented.is_none() && starts_like_row(part, &cells, text))
}

fn filled(cells: &Cells) -> usize {
    cells.iter().filter(|cell| !cell.trim().is_empty()).count()
}

/// Whether it has a cell wherever every row has one.
fn has_required(part: &Part, cells: &Cells) -> bool {
    let mut fields = part.habits.fields.iter().enumerate();
    fields.all(|(index, field)| field.filled < field.rows || !cells.get(index).trim().is_empty())
}

fn class_of(cell: &str) -> Class {
    Class::of(cell.trim().as_bytes())
}

fn is_expected(field: &Field, cell: &str) -> bool {
    let class = class_of(cell);
    let is_text = |class: Class| matches!(class, Class::Word | Class::Mixed);
    let holds_text = field.count(Class::Word) + field.count(Class::Mixed) > 0 && !field.is_numeric();
    class == Class::Mark
        || crate::text::number::is_placeholder(cell.trim())
        || field.surprise(class) < SURPRISING
        || (holds_text && (is_text(class) || cell.contains(char::is_alphabetic)))
}

/// Whether every cell is of its field's kind, and that is more than any sentence would manage.
fn fits(part: &Part, cells: &Cells, text: &str) -> bool {
    let fields = &part.habits.fields;
    let pairs = || fields.iter().zip(cells.iter());
    let numbers = pairs().filter(|(field, cell)| field.is_numeric() && class_of(cell).is_numeric()).count();
    let has_number = numbers > 1 || (numbers == 1 && stands_in_place(part, text, fields.len()));
    let is_divided_like_rows = match &part.cutter.way {
        Way::Separators(separators) => cells.len() == fields.len() && !separators.is_plain_whitespace(),
        _ => text.trim().contains("  ") && stands_in_place(part, text, fields.len()),
    };
    let is_all_text = !fields.iter().any(Field::is_numeric) && filled(cells) >= 3;
    filled(cells) >= 2
        && has_required(part, cells)
        && pairs().all(|(field, cell)| is_expected(field, cell))
        && (has_number || (is_all_text && is_divided_like_rows))
}

/// Whether the first `count` cells stand where those of the rows do.
fn stands_in_place(part: &Part, text: &str, count: usize) -> bool {
    let Some(geometry) = part.cutter.geometry() else { return true };
    let sketch = part.cutter.measure.sketched(text);
    let mut fields = geometry.fields.iter().zip(crate::text::spans_between(&geometry.cuts)).take(count);
    fields.all(|(field, span)| {
        span.ink(&sketch).is_none_or(|cell| field.displacement(cell) == 0)
            && !crate::text::cuts_word(&sketch, span.start)
    })
}

/// Whether its words are of the same kinds as a row's, wherever they stand, and several are numbers.
fn has_values_of_row(part: &Part, text: &str) -> bool {
    let words = wording(text);
    words.len() >= 3
        && words.iter().filter(|class| class.is_numeric()).count() >= 2
        && part.habits.wordings.contains(&words)
}

/// Whether it begins with a row's key and a number, or is nothing but a key such as `Run 11`.
fn starts_like_row(part: &Part, cells: &Cells, text: &str) -> bool {
    let is_usual =
        |(field, cell): &(&Field, &str)| !cell.is_empty() && field.surprise(class_of(cell)) < SURPRISING;
    let start: Vec<_> = part.habits.fields.iter().zip(cells.iter()).take_while(is_usual).collect();
    let has_number = start.iter().any(|(field, cell)| field.is_numeric() && class_of(cell).is_numeric());
    (start.len() >= 2 && has_number && stands_in_place(part, text, start.len()))
        || (filled(cells) == 1 && part.habits.numbered_keys.contains(&likeness(text)))
}
