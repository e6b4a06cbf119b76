//! What the heading of a column in a table of fields says that it holds.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Start,
    End,
    Width,
    /// A start or a range, or only the field's place in the order.
    Position,
    Decimals,
}

/// The first role with one of a heading's words is the heading's.
const ROLES: &[(Role, &[&str])] = &[
    (Role::Decimals, &["dec", "decs", "decimal", "decimals", "decimais", "decimales", "dcml"]),
    (
        Role::Width,
        &[
            "length", "len", "lgth", "width", "size", "tamanho", "longitud", "longueur", "taille", "länge",
            "lengte",
        ],
    ),
    (
        Role::Start,
        &[
            "start",
            "starting",
            "begin",
            "beginning",
            "beg",
            "from",
            "first",
            "offset",
            "inicial",
            "inicio",
            "início",
            "début",
            "von",
        ],
    ),
    (
        Role::End,
        &["end", "ending", "stop", "to", "last", "finish", "thru", "final", "fin", "fim", "ende", "bis"],
    ),
    (
        Role::Position,
        &[
            "position",
            "pos",
            "column",
            "col",
            "location",
            "loc",
            "byte",
            "range",
            "posição",
            "posición",
            "posicion",
            "spalte",
        ],
    ),
];

const FIELD_WORDS: &[&str] =
    &["variable", "var", "field", "column", "col", "variável", "variavel", "campo", "champ", "feld"];
const NAME_WORDS: &[&str] = &["name", "mnemonic", "nome", "nombre", "nom", "naam"];

/// In lower case, from `Start Column`, `start_col`, `StartPos` or `startpos`.
fn words(heading: &str) -> Vec<String> {
    let characters: Vec<char> = heading.chars().collect();
    let joins = |a: &char, b: &char| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    let words = characters.chunk_by(joins).filter(|word| word[0].is_alphabetic());
    words.flat_map(|word| halves(&String::from_iter(word).to_lowercase())).collect()
}

fn is_known(word: &str) -> bool {
    ROLES
        .iter()
        .flat_map(|(_, words)| *words)
        .chain(FIELD_WORDS)
        .chain(NAME_WORDS)
        .any(|known| *known == word)
}

/// A word as the two known words that it joins, or in the singular, or as it is.
fn halves(word: &str) -> Vec<String> {
    const LONGEST_PAIR: usize = 20;
    let singular = word.strip_suffix('s').filter(|singular| is_known(singular)).unwrap_or(word);
    let mut pairs = (3..singular.len().min(LONGEST_PAIR)).filter_map(|at| singular.split_at_checked(at));
    match pairs.find(|(first, second)| is_known(first) && is_known(second)) {
        Some((first, second)) => vec![first.to_owned(), second.to_owned()],
        None => vec![singular.to_owned()],
    }
}

fn has_any(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}

/// The roles of a text's words, in their order.
pub fn roles_in(text: &str) -> Vec<Role> {
    let role =
        |word: &String| ROLES.iter().find(|(_, known)| known.contains(&word.as_str())).map(|&(role, _)| role);
    words(text).iter().filter_map(role).collect()
}

pub fn role(heading: &str) -> Option<Role> {
    let roles = roles_in(heading);
    if has_any(&words(heading), NAME_WORDS) {
        None
    } else if roles.contains(&Role::Start) && roles.contains(&Role::End) {
        Some(Role::Position)
    } else {
        ROLES.iter().map(|&(role, _)| role).find(|role| roles.contains(role))
    }
}

/// How surely a column of text holds the fields' names. The lowest rank is the surest.
pub fn name_rank(heading: &str) -> Option<usize> {
    let words = words(heading);
    let has = |wanted: &[&str]| has_any(&words, wanted);
    let is_other = has(&["type", "format", "label", "description", "number", "no", "definition"]);
    let tests = [
        words == ["column"],
        has(NAME_WORDS) && (words.len() == 1 || has(FIELD_WORDS)),
        has(FIELD_WORDS) && !is_other,
        has(NAME_WORDS),
        words == ["label"] || (has(&["element", "item", "parameter", "title"]) && !is_other),
    ];
    let explains = has(&["label", "description", "content", "contents", "definition", "meaning"]);
    tests.into_iter().position(|passes| passes).or(explains.then_some(UNKNOWN_RANK + 1))
}

/// A column under an unknown heading is likelier to hold names than one of explanations is.
pub const UNKNOWN_RANK: usize = 5;

/// Whether it heads positions, types or units, which are no names.
pub fn is_technical(heading: &str) -> bool {
    role(heading).is_some()
        || has_any(&words(heading), &["type", "format", "unit", "units", "picture", "values", "example"])
}
