//! Finds a request's operation, as OpenAPI defines that.
//!
//! matchit, axum's router, takes one parameter in a segment, does not decode, and refuses some paths that can stand
//! together in a spec. So this is a small tree of its own.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use apifault_contract::interop::Operation;

/// Bounds the recursion. A path with more segments matches nothing.
const MAX_SEGMENTS: usize = 256;

/// The root is the first node.
pub(super) struct Paths(Vec<Node>);

/// One segment. It names its children by their positions.
#[derive(Default)]
struct Node {
    /// Sorted by their text. A search by halves compares fewer texts than a `BTreeMap` does.
    fixed: Vec<(String, usize)>,
    /// By the texts around the parameters, with the most text first: `{name}.json` comes before `{name}`.
    templated: BTreeMap<(Reverse<usize>, Vec<String>), usize>,
    /// A parameter that takes the rest of the path, as `{*rest}` does in axum and `{rest:.*}` in actix-web.
    rest: Option<usize>,
    /// The operations that end here, by their method in upper case.
    operations: Vec<(String, usize)>,
}

impl Node {
    /// Where `text` is among the fixed segments, or else where it belongs.
    fn place_of(&self, text: &str) -> Result<usize, usize> {
        self.fixed.binary_search_by(|(own, _)| own.as_str().cmp(text))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Found {
    /// A position among those given to [`Paths::new`].
    pub(super) operation: usize,
    /// Whether another path fits better, but lacks the method.
    pub(super) has_a_closer_path: bool,
}

impl Paths {
    pub(super) fn new(operations: &[Operation]) -> Self {
        let mut paths = Self(vec![Node::default()]);
        for (position, operation) in operations.iter().enumerate() {
            let path = operation.path.strip_prefix('/').unwrap_or(&operation.path);
            for base in operation.base_paths.iter() {
                let mut ends = vec![paths.add(&format!("{base}/{path}"))];
                // A router that is nested at the base path answers without the slash.
                ends.extend((path.is_empty() && !base.is_empty()).then(|| paths.add(base)));
                for end in ends {
                    paths.0[end].operations.push((operation.method.to_ascii_uppercase(), position));
                }
            }
        }
        paths
    }

    /// Gives the node at which `path` ends.
    fn add(&mut self, path: &str) -> usize {
        let mut at = 0;
        for segment in path.split('/').skip(1).take(MAX_SEGMENTS + 1) {
            let (new, node) = (self.0.len(), &mut self.0[at]);
            let mut texts = texts_around_parameters(segment);
            at = if takes_the_rest(segment) {
                *node.rest.get_or_insert(new)
            } else if texts.len() == 1 {
                let place = node.place_of(&texts[0]).unwrap_or_else(|place| {
                    node.fixed.insert(place, (texts.remove(0), new));
                    place
                });
                node.fixed[place].1
            } else {
                *node
                    .templated
                    .entry((Reverse(texts.iter().map(String::len).sum()), texts))
                    .or_insert(new)
            };
            if at == new {
                self.0.push(Node::default());
            }
        }
        at
    }

    pub(super) fn find(&self, method: &str, path: &str) -> Option<Found> {
        let mut search = Search {
            nodes: &self.0,
            method,
            has_escapes: path.contains('%'),
            has_a_closer_path: false,
        };
        let operation = search.below(0, Some(path.strip_prefix('/')?), 0)?;
        Some(Found { operation, has_a_closer_path: search.has_a_closer_path })
    }
}

struct Search<'a> {
    nodes: &'a [Node],
    method: &'a str,
    has_escapes: bool,
    has_a_closer_path: bool,
}

impl Search<'_> {
    /// `rest` is what follows the node's own segment and a slash.
    fn below(&mut self, at: usize, rest: Option<&str>, depth: usize) -> Option<usize> {
        let node = &self.nodes[at];
        let Some(rest) = rest else { return self.operation_of(node) };
        if depth == MAX_SEGMENTS {
            return None;
        }
        // For a few bytes, a plain loop is quicker than `split_once`.
        let (segment, rest) = match rest.bytes().position(|byte| byte == b'/') {
            Some(end) => (&rest[..end], Some(&rest[end + 1..])),
            None => (rest, None),
        };
        let segment = if self.has_escapes { decoded(segment) } else { segment.into() };
        let fixed = node.place_of(&segment).ok().map(|place| &node.fixed[place].1);
        let templated = node.templated.iter().filter(|((_, texts), _)| fits(&segment, texts));
        let mut children = fixed.into_iter().chain(templated.map(|(_, child)| child));
        children
            .find_map(|child| self.below(*child, rest, depth + 1))
            .or_else(|| self.below(node.rest?, None, depth))
    }

    /// A GET route answers a HEAD too.
    fn operation_of(&mut self, node: &Node) -> Option<usize> {
        let by_method = |method: &str| node.operations.iter().find(|(own, _)| own == method);
        let found =
            by_method(self.method).or_else(|| by_method("GET").filter(|_| self.method == "HEAD"));
        self.has_a_closer_path |= found.is_none() && !node.operations.is_empty();
        found.map(|(_, operation)| *operation)
    }
}

fn decoded(text: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy()
}

fn takes_the_rest(segment: &str) -> bool {
    segment.starts_with("{*")
        || segment.starts_with('{')
            && [":.*}", ":.+}", "}*"].iter().any(|end| segment.ends_with(end))
}

/// `["", ".", ""]` for `{name}.{ending}`. A parameter of actix-web's can have a pattern with braces in it.
fn texts_around_parameters(segment: &str) -> Vec<String> {
    let (mut texts, mut text, mut open_braces) = (Vec::new(), String::new(), 0_usize);
    for character in segment.chars() {
        match (character, open_braces) {
            ('{', 0) => {
                texts.push(std::mem::take(&mut text));
                open_braces = 1;
            }
            (_, 0) => text.push(character),
            ('{', _) => open_braces += 1,
            ('}', _) => open_braces -= 1,
            _ => {}
        }
    }
    texts.iter().chain([&text]).map(|text| decoded(text).into_owned()).collect()
}

/// Each parameter takes at least one character.
fn fits(segment: &str, texts: &[String]) -> bool {
    let [first, between @ .., last] = texts else { return false };
    let inner = segment.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let rest = between.iter().fold(inner, |rest, text| {
        let mut characters = rest?.chars();
        characters.next()?;
        Some(characters.as_str().split_once(text)?.1)
    });
    rest.is_some_and(|rest| !rest.is_empty())
}
