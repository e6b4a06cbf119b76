//! The input's lines, each with its role, and with the boundaries between its characters.

use super::paint::{Canvas, Pen};
use super::panes::{Panes, ROLE_WIDTH};
use super::ruler::{self, BAR, Looks};
use super::target::Target;
use crate::editor::{Editor, Mode, ShownLine, Spot};
use crate::split::{Role, Trouble};
use crate::text::width;
use ratatui::layout::Rect;
use ratatui::style::Style;
use std::ops::Range;

pub fn draw(canvas: &mut Canvas, panes: &Panes, editor: &Editor) {
    let corner = Rect { width: panes.margin.width, ..panes.source };
    canvas.title(corner, if editor.view.classes { "Classes" } else { "Source" }, Style::new().bold());
    let (looks, pinned) = (Looks::new(editor, canvas.theme), editor.pinned_lines());
    ruler::draw(canvas, panes, &looks);
    canvas.targets.text = panes.text;
    canvas.targets.add(panes.text, Target::Spot(Spot::Text { x: 0, row: usize::MAX }));
    let in_question = if let Mode::Review(review) = &editor.mode { review.finding.lines.all() } else { None };
    for (y, shown) in pinned.iter().chain(&editor.shown).enumerate() {
        let row = y.checked_sub(pinned.len());
        let is_in_question =
            in_question.as_ref().is_some_and(|lines| lines.binary_search(&shown.line.place.number).is_ok());
        let line = Painter { looks: &looks, shown, is_in_question };
        let spot =
            |spot: fn(usize) -> Spot| Target::Spot(row.map_or(Spot::Text { x: 0, row: usize::MAX }, spot));
        let margin = row.map_or(Target::Command("headers"), |row| Target::Spot(Spot::Margin { row }));
        canvas.pen(panes.margin, y).clickable(margin, |pen| line.margin(pen));
        canvas.pen(panes.text, y).clickable(spot(|row| Spot::Text { x: 0, row }), |pen| line.text(pen));
    }
    if editor.shown.is_empty() {
        let is_complete = editor.document.source.is_complete();
        let text = if is_complete { "The input is empty." } else { "Waiting for a whole line." };
        canvas.pen(panes.text, 0).write(text, looks.theme.faint());
    }
}

struct Painter<'a> {
    looks: &'a Looks<'a>,
    shown: &'a ShownLine,
    /// Whether the finding under review is about it.
    is_in_question: bool,
}

/// The boundaries of one line, which are drawn as the pen reaches them.
struct Bars {
    cuts: Vec<usize>,
    next: usize,
}

impl Painter<'_> {
    fn margin(&self, pen: &mut Pen) {
        let (Looks { editor, theme, .. }, shown) = (self.looks, self.shown);
        let number = shown.line.place.known_number().map_or("?".into(), |number| number.to_string());
        let digits = pen.room.saturating_sub(ROLE_WIDTH + 1);
        let is_selected = editor.selected_offsets().contains(&shown.line.place.offset);
        pen.write(
            &format!("{number:>digits$}"),
            if is_selected { Style::new().reversed() } else { theme.faint() },
        );
        pen.write(if self.is_in_question { "▸" } else { " " }, theme.doubt());
        let label = shown.role.label();
        let (mark, style) = match shown.flag.as_ref().map(|flag| flag.trouble) {
            None if shown.adds_up => (format!("{label}✓"), theme.good()),
            Some(Trouble::TotalDiffers) => (format!("{label}✗"), theme.problem()),
            Some(Trouble::Repaired) => ("fixed".into(), theme.doubt()),
            Some(trouble) if editor.questions(trouble) => (format!("!{label}"), theme.problem()),
            _ => (label.into(), theme.faint()),
        };
        pen.cell(&mark, ROLE_WIDTH, style);
    }

    fn highlights(&self) -> Vec<Range<usize>> {
        let regex = match &self.looks.editor.mode {
            Mode::Prompt(prompt) => prompt.highlight.as_ref(),
            _ => self.looks.editor.search.as_ref(),
        };
        let found = regex.iter().flat_map(|regex| regex.find_iter(&self.shown.line.text));
        found.map(|found| found.range()).take(10_000).collect()
    }

    fn bars_up_to(&self, pen: &mut Pen, bars: &mut Bars, position: usize) {
        let (Looks { editor, theme, .. }, shown) = (self.looks, self.shown);
        while let Some(&cut) = bars.cuts.get(bars.next).filter(|&&cut| cut <= position) {
            let has_moved = || {
                editor.document.split_of(shown.part).cuts().get(bars.next).is_some_and(|&usual| usual != cut)
            };
            match &shown.flag {
                Some(flag) if flag.cut == Some(cut) => _ = pen.write("┃", theme.problem()),
                Some(_) if has_moved() => _ = pen.write(BAR, theme.doubt()),
                _ => self.looks.bar(pen, shown.part, bars.next, cut),
            }
            bars.next += 1;
        }
    }

    /// Adds the cursor, or the selection, to what is written at these positions.
    fn marked(&self, positions: Range<usize>, style: Style) -> Style {
        let (editor, offset) = (self.looks.editor, self.shown.line.place.offset);
        if offset == editor.view.cursor.offset && positions.contains(&editor.view.position) {
            style.reversed()
        } else if editor.selected_positions().contains(&positions.start)
            && editor.selected_offsets().contains(&offset)
        {
            style.underlined()
        } else {
            style
        }
    }

    fn text(&self, pen: &mut Pen) {
        let (editor, shown) = (self.looks.editor, self.shown);
        let cuts = if shown.is_divided() { editor.cuts_of(shown) } else { Vec::new() };
        let mut bars = Bars { next: cuts.partition_point(|&cut| cut < editor.view.left), cuts };
        let end = self.glyphs(pen, &mut bars);
        let ending = shown.line.ending.replace('\r', "␍").replace('\n', "␊");
        let mut ending = ending.chars().filter(|_| editor.view.invisibles && end > editor.view.left);
        for position in (end..).take(pen.room) {
            self.bars_up_to(pen, &mut bars, position);
            let symbol = ending.next();
            let style = self
                .marked(position..position + 1, symbol.map_or(Style::new(), |_| self.looks.theme.faint()));
            pen.write(symbol.unwrap_or(' ').encode_utf8(&mut [0; 4]), style);
        }
    }

    /// Returns the position after the last one written.
    fn glyphs(&self, pen: &mut Pen, bars: &mut Bars) -> usize {
        let Looks { editor, theme, .. } = self.looks;
        let (left, highlights) = (editor.view.left, self.highlights());
        let (glyphs, mut end) = (editor.document.plan.measure.glyphs(&self.shown.line.text), left);
        for glyph in glyphs.skip_while(|glyph| glyph.start + glyph.width.max(1) <= left) {
            if pen.room == 0 {
                break;
            }
            let next_match = highlights.get(highlights.partition_point(|found| found.end <= glyph.offset));
            let stand_in = self.stand_in(glyph.text);
            let style = match next_match {
                Some(found) if found.start <= glyph.offset => theme.doubt().reversed(),
                _ if stand_in.is_some() => theme.faint(),
                _ => self.style_at(glyph.offset, glyph.text),
            };
            let symbol = stand_in.unwrap_or(glyph.text);
            end = glyph.start + glyph.width;
            // A tab, or a glyph that takes more positions than cells, is filled out to keep the columns in line.
            let filled_from = if glyph.start < left { left } else { glyph.start + width(symbol) };
            if glyph.start >= left {
                self.bars_up_to(pen, bars, glyph.start);
                pen.write(symbol, self.marked(glyph.start..filled_from.min(end), style));
            }
            for position in filled_from..end {
                self.bars_up_to(pen, bars, position);
                pen.blanks(1, self.marked(position..position + 1, style));
            }
        }
        end
    }

    /// What stands for a glyph that would show as nothing.
    fn stand_in(&self, glyph: &str) -> Option<&'static str> {
        match (glyph, self.looks.editor.view.invisibles) {
            ("\t", false) => Some(" "),
            (_, false) => None,
            ("\t", true) => Some("→"),
            (" ", true) => Some("·"),
            _ if glyph.starts_with(char::is_whitespace) && !glyph.starts_with(char::is_control) => Some("␣"),
            _ => (width(glyph) == 0).then_some("◌"),
        }
    }

    fn style_at(&self, offset: usize, glyph: &str) -> Style {
        let (theme, shown) = (self.looks.theme, self.shown);
        if self.looks.editor.view.classes && shown.role == Role::Row {
            return match glyph.chars().next() {
                Some('0') => theme.column(4),
                Some('1'..='9') => theme.column(0),
                Some(c) if c.is_alphabetic() => theme.column(3).bold(),
                _ => theme.column(2).bold(),
            };
        }
        let next = shown.spans.partition_point(|span| span.end <= offset);
        let in_order =
            Some(next).filter(|&field| shown.spans.get(field).is_some_and(|span| span.contains(&offset)));
        // Described fields may stand in any order.
        let field = in_order.or_else(|| shown.spans.iter().position(|span| span.contains(&offset)));
        let of_line = shown.field.map(|field| self.looks.field_of_row(field));
        let style = of_line.or_else(|| self.looks.field(shown.part, field?));
        let style = style.map_or(theme.faint(), |style| if glyph == " " { Style::new() } else { style });
        match shown.role {
            Role::Row | Role::Continuation | Role::Parent => style,
            Role::Header | Role::Section | Role::Group => style.bold(),
            _ if self.is_in_question => Style::new(),
            _ => theme.faint(),
        }
    }
}
