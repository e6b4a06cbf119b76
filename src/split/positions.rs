//! Where a row is cut under a positional layout, and whether that is in doubt.

use super::field::{Class, Field};
use super::realign::{Alignment, Frame, realign};
use crate::finding::Trouble;
use crate::layout::Positions;
use crate::text::number::Number;
use crate::text::{Span, cuts_word, has_wide_gap, span_at, spans_between, word_at};

/// What fewer than one row in this many shows is no habit of the table.
const RARE: usize = 2;

/// The cuts, with what the sample showed of the fields between them.
#[derive(Clone, Debug, Default)]
pub struct Geometry {
    pub cuts: Vec<usize>,
    pub flexible: Vec<bool>,
    pub touching: Vec<bool>,
    pub borders: Vec<usize>,
    pub fields: Vec<Field>,
    /// The fields in which a blank inside a cell hints at a shifted row.
    pub single_word: Vec<bool>,
    /// The cuts at which fields may touch, but at which digits on both sides are unusual.
    pub parts_no_digits: Vec<bool>,
}

/// Whether a byte of a sketch can draw a box.
pub fn draws_border(byte: u8) -> bool {
    b"|;:!*#".contains(&byte)
}

/// Whether a boundary at `cut` has digits, or a digit and a point, directly on its two sides.
fn cuts_figures(sketch: &[u8], cut: usize) -> bool {
    let is_figure = |at: usize| sketch.get(at).is_some_and(|byte| byte.is_ascii_digit() || *byte == b'.');
    cut > 0 && is_figure(cut - 1) && is_figure(cut)
}

/// How a row differs from the usual.
#[derive(Clone, Debug, Default)]
pub struct Placement {
    /// Its own cuts, if they are not the layout's.
    pub cuts: Option<Vec<usize>>,
    /// What is wrong, in which text, and at which cut.
    pub trouble: Option<(Trouble, Span, Option<usize>)>,
}

impl Geometry {
    /// `rows` are sketches without their borders.
    pub fn learn(split: &Positions, rows: &[&[u8]]) -> Self {
        let cuts = split.cuts.clone();
        let flexible: Vec<bool> = cuts.iter().map(|cut| split.flexible.contains(cut)).collect();
        let touching: Vec<bool> = cuts.iter().map(|&cut| split.is_touching(cut)).collect();
        let crosses =
            |row: &[u8]| (0..cuts.len()).any(|index| !touching[index] && cuts_word(row, cuts[index]));
        let clean: Vec<&[u8]> = rows.iter().copied().filter(|row| !crosses(row)).collect();
        let fields: Vec<Field> = spans_between(&cuts).map(|span| Field::learn(&clean, span)).collect();
        let single_word = |(index, field): (usize, &Field)| {
            let may_shift = flexible.get(index).is_some_and(|&flexible| flexible);
            field.filled > 0 && !field.has_spaces() && (field.holds_numbers() || may_shift)
        };
        let single_word = fields.iter().enumerate().map(single_word).collect();
        let is_rare =
            |cut: usize| rows.iter().filter(|row| cuts_figures(row, cut)).count() * RARE < rows.len();
        let parts_no_digits =
            (0..cuts.len()).map(|index| touching[index] && flexible[index] && is_rare(cuts[index])).collect();
        Self {
            cuts,
            flexible,
            touching,
            borders: split.borders.clone(),
            fields,
            single_word,
            parts_no_digits,
        }
    }

    fn frame(&self) -> Frame<'_> {
        Frame { cuts: &self.cuts, flexible: &self.flexible, touching: &self.touching, fields: &self.fields }
    }

    /// Blanks the bars of a box in a sketch. False if one is missing where the row has text.
    pub fn blank_borders(borders: &[usize], sketch: &mut [u8]) -> bool {
        let mut intact = true;
        for &border in borders {
            match sketch.get_mut(border) {
                Some(byte) if draws_border(*byte) => *byte = b' ',
                Some(_) => intact = false,
                None => {}
            }
        }
        intact
    }

    pub fn place(&self, sketch: &[u8]) -> Placement {
        let Some((trouble, text, cut)) = self.first_trouble(sketch) else { return Placement::default() };
        // A remark after a value is no fault, but a second value is.
        let last_word = text.of(sketch).rsplit(|&byte| byte == b' ').next().unwrap_or_default();
        let is_fault = cut.is_some()
            || self.crowded_cell(sketch).is_some()
            || (self.field_at(text.start).holds_numbers()
                && (has_wide_gap(text.of(sketch)) || Class::of(last_word).is_numeric()));
        let as_cut = Placement { cuts: None, trouble: is_fault.then_some((trouble, text, cut)) };
        let only_touches = cut.is_some() && self.all_in_place(sketch);
        if !self.flexible.contains(&true)
            || (only_touches && cut.is_some_and(|cut| self.field_at(cut).holds_numbers()))
        {
            return as_cut;
        }
        let keeps_words_whole = !(0..self.cuts.len()).any(|index| self.cuts_badly(sketch, index));
        let is_better = |found: &Alignment| {
            found.cuts != self.cuts && (found.clear || !(only_touches || keeps_words_whole))
        };
        let Some(alignment) = realign(&self.frame(), sketch, cut.unwrap_or(text.start)).filter(is_better)
        else {
            return as_cut;
        };
        let trouble = match (0..self.cuts.len())
            .find(|&index| !self.flexible[index] && self.cuts_badly(sketch, index))
        {
            Some(index) => self.cut_word(sketch, index),
            None if alignment.clear => (Trouble::Repaired, text, cut),
            None if alignment.believable => (Trouble::Guessed, text, cut),
            None => (Trouble::Misfit, Span::new(0, sketch.len()), cut),
        };
        Placement { cuts: Some(alignment.cuts), trouble: Some(trouble) }
    }

    /// Whether a line holds only a first cell, and one too long for its field.
    pub fn is_long_key(&self, sketch: &[u8]) -> bool {
        let text = Span::new(0, sketch.len()).ink(sketch).unwrap_or_default();
        let one_cell = !text.of(sketch).contains(&b' ')
            || (self.fields[0].has_spaces() && !has_wide_gap(text.of(sketch)));
        one_cell
            && self
                .cuts
                .first()
                .is_some_and(|&cut| text.start < cut && text.end >= cut.min(self.fields[0].extent.end + 1))
    }

    fn field_at(&self, position: usize) -> &Field {
        &self.fields[self.cuts.partition_point(|&cut| cut <= position)]
    }

    fn first_trouble(&self, sketch: &[u8]) -> Option<(Trouble, Span, Option<usize>)> {
        let crossed = (0..self.cuts.len()).find(|&index| self.cuts_badly(sketch, index));
        let cells = (0..crossed.unwrap_or(self.fields.len())).filter(|&index| self.single_word[index]);
        let spaced = cells
            .filter_map(|index| span_at(&self.cuts, index).ink(sketch))
            .find(|ink| ink.of(sketch).contains(&b' '));
        let misfit = |cell: Span| (Trouble::Misfit, cell, None);
        let cut_word = || crossed.map(|index| self.cut_word(sketch, index));
        spaced.map(misfit).or_else(cut_word).or_else(|| self.crowded_cell(sketch).map(misfit))
    }

    /// A cell that holds two, in a row that lacks one: the sign of a shift that happens to cut no word.
    fn crowded_cell(&self, sketch: &[u8]) -> Option<Span> {
        let cells = || {
            self.fields.iter().zip(spans_between(&self.cuts)).map(|(field, span)| (field, span.ink(sketch)))
        };
        let is_crowded =
            |field: &Field, cell: &Span| field.seldom(field.wide_spaced) && has_wide_gap(cell.of(sketch));
        cells().find(|(field, cell)| cell.is_none() && field.is_required())?;
        cells().find_map(|(field, cell)| cell.filter(|cell| is_crowded(field, cell)))
    }

    fn cut_word(&self, sketch: &[u8], index: usize) -> (Trouble, Span, Option<usize>) {
        (Trouble::CutsWord, word_at(sketch, self.cuts[index]), Some(self.cuts[index]))
    }

    fn cuts_badly(&self, sketch: &[u8], index: usize) -> bool {
        let cut = self.cuts[index];
        if self.touching[index] {
            return self.parts_no_digits[index]
                && cuts_figures(sketch, cut)
                && self.cuts_number(sketch, index);
        }
        if !cuts_word(sketch, cut) {
            return false;
        }
        // A sign starts a number, so one that fills its field may touch the number before.
        let number = |field: usize| {
            let cell = span_at(&self.cuts, field).ink(sketch);
            self.fields[field].holds_numbers()
                && cell.is_some_and(|cell| Class::of(cell.of(sketch)) == Class::Number)
        };
        !((matches!(sketch[cut], b'-' | b'+') && number(index) && number(index + 1))
            || self.ends_with_sign(sketch, index))
    }

    /// Whether figures that meet at a cut are one decimal number, or leave the left one with other decimals than usual.
    fn cuts_number(&self, sketch: &[u8], index: usize) -> bool {
        let whole = Number::parse(word_at(sketch, self.cuts[index]).of(sketch));
        let left = Number::parse(span_at(&self.cuts, index).ink(sketch).unwrap_or_default().of(sketch));
        whole.is_some_and(|number| number.fraction.is_some() && number.fits_float())
            || self.fields[index]
                .decimals
                .is_some_and(|usual| left.is_none_or(|left| left.decimals() != usual))
    }

    /// Whether an exact cut follows the sign or bracket that ends a number, and the next cell starts where it should.
    fn ends_with_sign(&self, sketch: &[u8], index: usize) -> bool {
        let cut = self.cuts[index];
        let is_signed = matches!(sketch[..cut], [.., b'0'..=b'9', b'-' | b'+' | b')' | b'%']);
        is_signed
            && !self.flexible[index]
            && self.fields[index].is_numeric()
            && self.fields[index + 1].anchor.start == cut
    }

    /// Whether every cell is where its field has them and of their kind, so that values only touch.
    fn all_in_place(&self, sketch: &[u8]) -> bool {
        self.fields.iter().zip(spans_between(&self.cuts)).all(|(field, span)| {
            let Some(cell) = span.ink(sketch) else { return field.filled < field.rows };
            let text = cell.of(sketch);
            field.displacement(cell) == 0
                && field.surprise(Class::of(text)) < 1.5
                && (field.has_spaces() || !text.contains(&b' '))
        })
    }
}
