//! Parses a `message` with the grammar of `format!`, whose arguments are the variant's fields
//! and the constants in scope.

use std::fmt::Write;

use crate::errors::hint;

pub enum Piece {
    Text(String),
    Placeholder(Placeholder),
}

pub enum Argument {
    Field(usize),
    /// A valid identifier in capitals.
    Constant(String),
}

pub struct Placeholder {
    pub value: Argument,
    /// The way from `value` to what is shown, as in `{answer.reason}`.
    pub members: Vec<syn::Member>,
    /// What follows the colon. A count from a field is written `width$` or `precision$`.
    pub spec: String,
    pub width: Option<Argument>,
    pub precision: Option<Argument>,
    /// The trait of `core::fmt` that the field needs.
    pub format_trait: &'static str,
}

const FORMAT_TRAITS: [(&str, &str); 11] = [
    ("", "Display"),
    ("?", "Debug"),
    ("x?", "Debug"),
    ("X?", "Debug"),
    ("x", "LowerHex"),
    ("X", "UpperHex"),
    ("o", "Octal"),
    ("b", "Binary"),
    ("e", "LowerExp"),
    ("E", "UpperExp"),
    ("p", "Pointer"),
];

/// The runtime holds a count from a field to the same limit.
const MAX_COUNT: usize = 10_000;

const UNCLOSED: &str = "a `{` in the message is never closed; add `}`, or write `{{` for a brace";

/// `fields` has each field's name, or its position in a tuple.
pub fn parse(message: &str, fields: &[String]) -> Result<Vec<Piece>, Vec<String>> {
    let mut parser = Parser { rest: message, fields, next_position: 0, mistakes: Vec::new() };
    let mut pieces = Vec::new();
    let mut text = String::new();
    while let Some(at) = parser.rest.find(['{', '}']) {
        text.push_str(&parser.rest[..at]);
        parser.rest = &parser.rest[at..];
        if parser.eat("{{") {
            text.push('{');
        } else if parser.eat("}}") {
            text.push('}');
        } else {
            if !text.is_empty() {
                pieces.push(Piece::Text(std::mem::take(&mut text)));
            }
            match parser.placeholder() {
                Ok(placeholder) => pieces.push(Piece::Placeholder(placeholder)),
                // What follows a broken placeholder cannot be read reliably.
                Err(mistake) => return Err(vec![mistake]),
            }
        }
    }
    text.push_str(parser.rest);
    if !text.is_empty() {
        pieces.push(Piece::Text(text));
    }
    if parser.mistakes.is_empty() { Ok(pieces) } else { Err(parser.mistakes) }
}

struct Parser<'a> {
    rest: &'a str,
    fields: &'a [String],
    next_position: usize,
    mistakes: Vec<String>,
}

impl<'a> Parser<'a> {
    fn placeholder(&mut self) -> Result<Placeholder, String> {
        if !self.eat("{") {
            return Err("a `}` in the message closes nothing; write `}}` for a brace".to_owned());
        }
        if !self.rest.contains('}') {
            return Err(UNCLOSED.to_owned());
        }
        let name = self.word();
        let mut members = Vec::new();
        while !name.is_empty() && self.eat(".") {
            members.push(self.member()?);
        }
        self.rest = self.rest.trim_start();
        let mut placeholder = Placeholder {
            value: Argument::Field(0),
            members,
            spec: String::new(),
            width: None,
            precision: None,
            format_trait: "Display",
        };
        if self.eat(":") {
            self.spec(&mut placeholder)?;
        }
        self.rest = self.rest.trim_start();
        if !self.eat("}") {
            let found = self.rest.chars().next().ok_or(UNCLOSED)?;
            return Err(format!(
                "unexpected {found:?} in a placeholder; write `{{field}}` or `{{field:spec}}`, \
                 or `{{{{` for a brace"
            ));
        }
        // After the spec, since `.*` takes its argument first.
        placeholder.value = self.argument(name);
        Ok(placeholder)
    }

    fn member(&mut self) -> Result<syn::Member, String> {
        let name = self.word();
        let position =
            name.parse::<u16>().ok().map(|position| syn::Member::from(usize::from(position)));
        // A field's name can be a keyword.
        let named = || syn::parse_str(name).or_else(|_| syn::parse_str(&format!("r#{name}"))).ok();
        position.or_else(|| named().map(syn::Member::Named)).ok_or_else(|| {
            "a `.` in a placeholder needs a field after it, as in `{answer.reason}` or `{0.1}`"
                .to_owned()
        })
    }

    fn spec(&mut self, placeholder: &mut Placeholder) -> Result<(), String> {
        let start = self.rest;
        let mut characters = self.rest.chars();
        match (characters.next(), characters.next()) {
            (Some(_), Some('<' | '^' | '>')) => self.rest = characters.as_str(),
            (Some('<' | '^' | '>'), _) => self.rest = &self.rest[1..],
            _ => {}
        }
        let _sign = self.eat("+") || self.eat("-");
        self.eat("#");
        if !self.rest.starts_with("0$") {
            self.eat("0");
        }
        let spec = &mut placeholder.spec;
        spec.push_str(&start[..start.len() - self.rest.len()]);

        placeholder.width = self.count(spec, "width")?;
        if self.eat(".") {
            spec.push('.');
            if self.eat("*") {
                spec.push_str("precision$");
                placeholder.precision = Some(self.argument(""));
            } else {
                placeholder.precision = self.count(spec, "precision")?;
            }
            if spec.ends_with('.') {
                return Err("a `.` in a placeholder needs a precision, as in `{0:.2}`".to_owned());
            }
        }

        let kind = format!("{}{}", self.word(), if self.eat("?") { "?" } else { "" });
        let Some((_, format_trait)) = FORMAT_TRAITS.iter().find(|known| known.0 == kind) else {
            return Err(format!(
                "unknown format `{kind}` in a placeholder; use none, `?`, `x`, `X`, `o`, `b`, \
                 `e`, `E` or `p`"
            ));
        };
        spec.push_str(&kind);
        placeholder.format_trait = format_trait;
        Ok(())
    }

    /// A number, which goes into `spec`, or a field with a `$`, which is returned.
    fn count(&mut self, spec: &mut String, argument: &str) -> Result<Option<Argument>, String> {
        let start = self.rest;
        let name = self.word();
        if !name.is_empty() && self.eat("$") {
            let _ = write!(spec, "{argument}$");
            return Ok(Some(self.argument(name)));
        }
        self.rest = start.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &start[..start.len() - self.rest.len()];
        if !digits.is_empty() && !digits.parse().is_ok_and(|count: usize| count <= MAX_COUNT) {
            return Err(format!("the {argument} {digits} is too large; use at most {MAX_COUNT}"));
        }
        spec.push_str(digits);
        Ok(None)
    }

    /// An empty name means the next position.
    fn argument(&mut self, name: &str) -> Argument {
        let position = self.next_position.to_string();
        self.next_position += usize::from(name.is_empty());
        let wanted = if name.is_empty() { &position } else { name };
        if let Some(index) = self.fields.iter().position(|field| field == wanted) {
            return Argument::Field(index);
        }
        // Any other name is more likely a misspelt field, for which there is a better message.
        let is_in_capitals =
            name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase);
        if is_in_capitals && syn::parse_str::<syn::Ident>(name).is_ok() {
            return Argument::Constant(name.to_owned());
        }
        let otherwise = match self.fields {
            [] => "there are none, so remove it, or write `{{` and `}}` for braces".to_owned(),
            fields => format!("use one of `{{{}}}`", fields.join("}`, `{")),
        };
        let hint = hint(name, self.fields.iter().map(String::as_str), &otherwise);
        let mistake = format!("the placeholder `{{{name}}}` names no field; {hint}");
        if !self.mistakes.contains(&mistake) {
            self.mistakes.push(mistake);
        }
        Argument::Field(0)
    }

    fn word(&mut self) -> &'a str {
        self.eat("r#");
        // Identifiers may hold marks that are neither letters nor digits.
        let is_part =
            |c: char| c.is_alphanumeric() || c == '_' || !(c.is_ascii() || c.is_whitespace());
        let (word, rest) =
            self.rest.split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }
}
