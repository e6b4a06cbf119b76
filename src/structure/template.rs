//! From some lines that head groups to the pattern that takes them, with a capture for each value.

use super::page::indent;
use crate::profile::groups::escaped;
use crate::split::leading_key;

/// Words one blank apart.
const PHRASE: &str = r"\S+(?: \S+)*?";
const WORDS_FOR_PAGE: [&str; 12] =
    ["page", "pg", "seite", "blatt", "pagina", "página", "pág", "pag", "sida", "side", "sivu", "strona"];

/// What lines must share to be headings of one level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// `Depot: North`
    Labelled(String),
    /// `Directory of /usr`, by its indent and first word.
    Worded(usize, String),
    /// `== North ==`, by its indent, the marks around it and the number of its phrases.
    Bare(usize, String, String, usize),
}

#[derive(Clone, Debug, Default)]
pub struct Template {
    pub pattern: String,
    /// The label of each capture as printed, or nothing.
    pub names: Vec<String>,
    /// Whether some value differs among the lines.
    pub varies: bool,
}

fn phrases(text: &str) -> Vec<&str> {
    text.split("  ")
        .flat_map(|part| part.split('\t'))
        .map(str::trim)
        .filter(|phrase| !phrase.is_empty())
        .collect()
}

/// The marks before and after a line's text, such as brackets or a colon. A path's slash is part of it.
fn marks_around(text: &str) -> (&str, &str, &str) {
    let text = text.trim();
    let is_mark = |c: char| c.is_whitespace() || "=-*#[]<>:_~|".contains(c);
    let inner = text.trim_matches(is_mark);
    let before = text.len() - text.trim_start_matches(is_mark).len();
    if inner.is_empty() { ("", text, "") } else { (&text[..before], inner, &text[before + inner.len()..]) }
}

impl Family {
    /// The families that a line may belong to, the most telling first.
    pub fn all_of(text: &str) -> Vec<Self> {
        const MOST_PHRASES: usize = 3;
        let (before, inner, after) = marks_around(text);
        if let Some(key) = leading_key(inner, ":").or_else(|| leading_key(inner, "=")) {
            return vec![Self::Labelled(key.into())];
        }
        let signs = |marks: &str| marks.trim().chars().take(1).collect::<String>();
        let worded = inner.split_once(' ').filter(|(first, _)| first.starts_with(char::is_alphabetic));
        let bare = Some(phrases(inner).len()).filter(|&count| count <= MOST_PHRASES);
        let worded = worded.map(|(first, _)| Self::Worded(indent(text), first.into()));
        worded
            .into_iter()
            .chain(bare.map(|count| Self::Bare(indent(text), signs(before), signs(after), count)))
            .collect()
    }

    /// Patterns for these members, the narrowest first.
    pub fn templates(&self, lines: &[&str]) -> Vec<Template> {
        let inner: Vec<&str> = lines.iter().map(|line| marks_around(line).1).collect();
        let marks = |side: fn(&str) -> &str| {
            let used: std::collections::BTreeSet<char> =
                lines.iter().flat_map(|line| side(line).chars()).filter(|c| !c.is_whitespace()).collect();
            let class: String = used
                .iter()
                .map(|c| if "-[]".contains(*c) { format!("\\{c}") } else { c.to_string() })
                .collect();
            let is_on_all = lines.iter().all(|line| !side(line).trim().is_empty());
            (!used.is_empty()).then(|| format!(r"[{class}]{}[{class}\s]*", if is_on_all { "" } else { "?" }))
        };
        let (before, after) =
            (marks(|line| marks_around(line).0).unwrap_or_default(), marks(|line| marks_around(line).2));
        let ending = after.map_or(r"\s*$".into(), |after| format!(r"\s*{after}$"));
        let framed = |margin: &str, body: Template| Template {
            pattern: format!("^{margin}{before}{}{ending}", body.pattern),
            ..body
        };
        match self {
            Self::Labelled(_) => vec![framed(r"\s*", labelled(&inner))],
            Self::Worded(..) => vec![framed(r"\s*", worded(&inner))],
            Self::Bare(indent, .., count) => {
                let margin = if *indent > 3 { format!(r"\s{{{indent}}}") } else { r"\s".repeat(*indent) };
                let is_one_word = inner.iter().all(|text| !text.contains(char::is_whitespace));
                let forms = [PHRASE, r"\S+", r"[^\s\d]+(?: [^\s\d]+)*?"]
                    .into_iter()
                    .filter(|&form| form != r"\S+" || is_one_word);
                forms.map(|form| framed(&margin, bare(&inner, *count, form))).collect()
            }
        }
    }
}

fn spaced(label: &str) -> String {
    label.split_whitespace().map(escaped).collect::<Vec<_>>().join(r"\s+")
}

/// Whether the values count pages: they rise by one, and are called so or stand apart at the line's end.
fn counts_pages(label: &str, values: &[&str], stands_apart: bool) -> bool {
    let words = || label.split_whitespace().chain(values[0].split_whitespace());
    let is_called_so =
        words().any(|word| WORDS_FOR_PAGE.contains(&word.trim_matches(['.', ':']).to_lowercase().as_str()));
    let number = |value: &&str| {
        value.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse::<u64>().ok())
    };
    let numbers: Option<Vec<u64>> = values.iter().map(number).collect();
    numbers.is_some_and(|numbers| {
        is_called_so
            || (stands_apart
                && numbers.len() > 1
                && numbers.windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == 1))
    })
}

impl Template {
    fn capture(&mut self, label: &str, values: &[&str], form: &str) {
        let words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let name = words.collect::<Vec<_>>().join("_");
        let is_usable = name.starts_with(char::is_alphabetic) && !self.pattern.contains(&format!("<{name}>"));
        self.pattern += &if is_usable { format!("(?<{name}>{form})") } else { format!("({form})") };
        self.names.push(if is_usable { label.into() } else { String::new() });
        self.varies |= values.iter().any(|value| *value != values[0]);
    }

    /// Adds what follows a label. It is several values where wide gaps, or a code before a name, say so in every line.
    fn add_values(&mut self, label: &str, values: &[&str], stands_apart: bool) {
        let parts: Vec<Vec<&str>> = values.iter().map(|value| phrases(value)).collect();
        let count =
            Some(parts[0].len()).filter(|&count| parts.iter().all(|own| own.len() == count)).unwrap_or(1);
        for index in 0..count.max(1) {
            let own: Vec<&str> =
                if count > 1 { parts.iter().map(|own| own[index]).collect() } else { values.to_vec() };
            let name = if index == 0 { label.to_owned() } else { format!("{label} {}", index + 1) };
            self.pattern += if index > 0 { r"\s{2,}" } else { "" };
            self.add_value(&name, &own, stands_apart || index > 0);
        }
    }

    fn add_value(&mut self, label: &str, values: &[&str], stands_apart: bool) {
        let code_and_name = |value: &&'_ str| {
            let (code, name) = value.split_once(' ')?;
            let name = name.trim_start_matches([' ', '-']);
            (code.contains(char::is_numeric)
                && name.starts_with(char::is_alphabetic)
                && !name.contains(char::is_numeric))
            .then(|| (code.to_owned(), name.to_owned()))
        };
        if counts_pages(label, values, stands_apart) {
            self.pattern += r".*?";
        } else if let Some((codes, names)) =
            values.iter().map(code_and_name).collect::<Option<(Vec<_>, Vec<_>)>>()
        {
            self.capture(label, &codes.iter().map(String::as_str).collect::<Vec<_>>(), r"\S*");
            self.pattern += r"\s*(?:-\s+)?";
            self.capture(
                &format!("{label} name"),
                &names.iter().map(String::as_str).collect::<Vec<_>>(),
                ".*?",
            );
        } else {
            self.capture(label, values, ".*?");
        }
    }
}

/// How many words from their ends all texts share.
fn shared_words<'a, I: Iterator<Item = &'a str>>(texts: &[&'a str], words: impl Fn(&'a str) -> I) -> usize {
    texts
        .iter()
        .map(|text| words(text).zip(words(texts[0])).take_while(|(a, b)| a == b).count())
        .min()
        .unwrap_or(0)
}

/// `Label: value`, and any more of those on the line.
fn labelled(lines: &[&str]) -> Template {
    let separator = if leading_key(lines[0], ":").is_some() { ":" } else { "=" };
    let (mut template, mut stands_apart) = (Template::default(), false);
    let mut label = leading_key(lines[0], separator).unwrap_or_default().to_owned();
    let mut rests: Vec<&str> =
        lines.iter().map(|line| line.split_once(separator).map_or("", |(_, rest)| rest)).collect();
    loop {
        template.pattern += &format!(r"{}[\s.]*{separator}\s*", spaced(&label));
        let Some((next, values, later)) = next_label(&rests, separator) else { break };
        template.add_values(
            &label,
            &values.iter().map(|value| value.trim_matches([' ', ',', ';'])).collect::<Vec<_>>(),
            stands_apart,
        );
        template.pattern += r"[\s,;]+";
        (label, rests, stands_apart) = (next, later, values.iter().all(|value| value.ends_with("  ")));
    }
    template.add_values(&label, &rests.iter().map(|rest| rest.trim()).collect::<Vec<_>>(), stands_apart);
    template
}

/// The next label that all lines have, with the text before it and after it in each.
fn next_label<'a>(rests: &[&'a str], separator: &str) -> Option<(String, Vec<&'a str>, Vec<&'a str>)> {
    let mark = if separator == ":" { ": " } else { separator };
    let (heads, tails): (Vec<&str>, Vec<&str>) =
        rests.iter().map(|rest| rest.split_once(mark)).collect::<Option<_>>()?;
    let shared = shared_words(&heads, |head| head.split_whitespace().rev());
    let last_phrase = *phrases(heads[0].rsplit([',', ';']).next()?).last()?;
    // Words that all lines share are a value's if nothing sets them off from it.
    let most = last_phrase.split_whitespace().count()
        - usize::from(last_phrase == heads[0].trim() && last_phrase.contains(' '));
    let words: Vec<&str> = last_phrase.split_whitespace().rev().take(shared.min(most)).collect();
    let label = words.into_iter().rev().collect::<Vec<_>>().join(" ");
    let values = heads.iter().map(|head| head.trim_end().strip_suffix(&label)).collect::<Option<_>>()?;
    label.starts_with(char::is_alphabetic).then_some((label, values, tails))
}

/// The words with which all lines start, then a value.
fn worded(lines: &[&str]) -> Template {
    let fewest = lines.iter().map(|line| line.split_whitespace().count()).min().unwrap_or(1);
    let shared = shared_words(lines, str::split_whitespace).min(fewest - 1);
    let words: Vec<&str> = lines[0].split_whitespace().collect();
    let is_word = |word: &&&str| word.trim_end_matches(['.', '#']).chars().all(char::is_alphabetic);
    let mut count = words[..shared].iter().take_while(is_word).count().max(1);
    // Before a name, a word with a capital is as likely its first part.
    while count > 1
        && words[count - 1].starts_with(char::is_uppercase)
        && words[count].starts_with(char::is_uppercase)
        && words[count - 1].contains(char::is_lowercase)
    {
        count -= 1;
    }
    let after_label = |line: &&'_ str| {
        line.split_whitespace()
            .nth(count)
            .map_or(line.len(), |word| word.as_ptr().addr() - line.as_ptr().addr())
    };
    let values: Vec<&str> = lines.iter().map(|line| &line[after_label(line)..]).collect();
    let label = lines[0][..after_label(&lines[0])].trim_end();
    let mut template = Template { pattern: format!(r"{}\s+", spaced(label)), ..Template::default() };
    let name = phrases(label).last().copied().unwrap_or(label);
    // `Directory of` names a column `Directory`.
    let name = name
        .rsplit_once(' ')
        .filter(|(_, last)| last.len() <= 3 && last.chars().all(char::is_lowercase))
        .map_or(name, |(name, _)| name);
    template.add_values(name, &values, label.contains("  "));
    template
}

fn bare(lines: &[&str], count: usize, form: &str) -> Template {
    let mut template = Template::default();
    for index in 0..count {
        let values: Vec<&str> =
            lines.iter().map(|line| phrases(line).get(index).copied().unwrap_or_default()).collect();
        template.pattern += if index > 0 { r"\s{2,}" } else { "" };
        match counts_pages("", &values, index > 0) {
            true => template.pattern += form,
            false => template.capture("", &values, form),
        }
    }
    template
}
