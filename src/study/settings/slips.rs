//! What is said of text that people have typed or pasted, and that cannot be taken.

/// No key is longer. The search for the nearest one takes a time that grows with the length.
const LONGEST_KEY: usize = 64;
const LONGEST_ECHO: usize = 80;

/// Why `key` is not even looked for.
pub fn overlong(key: &str) -> Option<String> {
    (key.chars().count() > LONGEST_KEY).then(|| format!("a key of over {LONGEST_KEY} letters"))
}

/// The start of `text`, for a message.
pub fn shortened(text: &str) -> String {
    let start = String::from_iter(text.chars().take(LONGEST_ECHO));
    if start.len() < text.len() { start + "..." } else { start }
}

/// The advice on what a word processor or a keyboard has put into `text`.
pub fn slip_in(text: &str) -> Option<&'static str> {
    if text.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        Some("it has curly quotation marks; use straight ones")
    } else if text.contains(['−', '–', '—', '‐', '‑']) {
        Some("it has a typeset minus or dash; use the keyboard's -")
    } else if text
        .contains(|letter: char| letter.is_whitespace() && !letter.is_ascii() || letter == '\u{200b}')
    {
        Some("it has a no-break or other special space; use a plain one")
    } else {
        let is_fortran =
            |word: &str| word.contains(['d', 'D']) && word.replace(['d', 'D'], "e").parse::<f64>().is_ok();
        words(text).any(is_fortran).then_some("it has an exponent with d; use e, as in 1e-3")
    }
}

/// The advice on a `text` that should be one number, and has a comma in it.
pub fn comma_in(text: &str) -> Option<&'static str> {
    let is_whole = |part: &str| part.trim().parse::<i64>().is_ok();
    let (whole, fraction) = text.split_once(',')?;
    (is_whole(whole) && is_whole(fraction)).then_some("it has a decimal comma; use a decimal point")
}

/// Both for a line of TOML, which has more rules than a flag.
pub fn slip_in_toml(line: &str) -> Option<&'static str> {
    let code = line.split('#').next().unwrap_or_default();
    let (key, value) = code.split_once('=').unwrap_or(("", code));
    let lacks_digit = |word: &str| {
        let sides = word.split_once('.').filter(|_| word.parse::<f64>().is_ok());
        sides.is_some_and(|(before, after)| {
            !before.ends_with(char::is_numeric) || !after.starts_with(char::is_numeric)
        })
    };
    let bare_point = "a number needs digits on both sides of its point, as in 0.9 or 1.0";
    slip_in(value)
        .or(slip_in(key))
        .or(comma_in(value))
        .or(words(value).any(lacks_digit).then_some(bare_point))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',', ':', '=', '[', ']', '{', '}'])
}
