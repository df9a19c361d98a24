//! A template as a list of its texts and tags, from the engine's own tokenizer.

use std::ops::Range;

use minijinja::machinery::{Span, Token, tokenize};
use minijinja::syntax::SyntaxConfig;

pub struct Word<'a> {
    pub token: Token<'a>,
    span: Span,
    /// How many brackets are open before it.
    pub depth: usize,
}

impl<'a> Word<'a> {
    pub fn bytes(&self) -> Range<usize> {
        self.span.start_offset as usize..self.span.end_offset as usize
    }

    pub fn line(&self) -> usize {
        self.span.start_line.into()
    }

    pub fn name(&self) -> Option<&'a str> {
        if let Token::Ident(name) = self.token { Some(name) } else { None }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name() == Some(name)
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    pub fn is_string(&self) -> bool {
        matches!(self.token, Token::Str(_) | Token::String(_))
    }

    pub fn opens_bracket(&self) -> bool {
        matches!(self.token, Token::ParenOpen | Token::BracketOpen | Token::BraceOpen)
    }

    pub fn closes_bracket(&self) -> bool {
        matches!(self.token, Token::ParenClose | Token::BracketClose | Token::BraceClose)
    }

    /// Whether it is a sign after which no expression goes on.
    pub fn ends_operand(&self) -> bool {
        self.closes_bracket()
            || matches!(self.token, Token::Comma | Token::Colon | Token::VariableEnd | Token::BlockEnd)
    }
}

/// The words of `template`, up to any that cannot be read.
pub fn words(template: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut depth = 0_usize;
    for (token, span) in tokenize(template, false, SyntaxConfig::default()).map_while(Result::ok) {
        let word = Word { token, span, depth };
        depth = (depth + usize::from(word.opens_bracket())).saturating_sub(word.closes_bracket().into());
        words.push(word);
    }
    words
}

/// Each text as one word, and each `{{ … }}` or `{% … %}` with its delimiters.
pub fn pieces<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w [Word<'a>]> {
    words.split_inclusive(|word| matches!(word.token, Token::TemplateData(_) | Token::VariableEnd | Token::BlockEnd))
}

/// The names of the filters that are applied.
pub fn filters<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    words.windows(2).filter(|pair| matches!(pair[0].token, Token::Pipe)).map(|pair| &pair[1])
}

pub fn sparks<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    filters(words).filter(|filter| filter.is("spark"))
}

pub fn graphs<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    calls(words, &["graph"]).map(|[name, ..]| name)
}

/// The first four words of each call of `run` and `follow`.
pub fn commands<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w [Word<'a>; 4]> {
    calls(words, &["run", "follow"])
}

/// The first four words of each call of one of `functions`, unless the template has a macro of that name.
fn calls<'w, 'a>(words: &'w [Word<'a>], functions: &'static [&str]) -> impl Iterator<Item = &'w [Word<'a>; 4]> {
    let mut functions = functions.to_vec();
    functions.retain(|name| !words.windows(2).any(|pair| pair[0].is("macro") && pair[1].is(name)));
    (0..words.len()).filter_map(move |index| {
        let call @ [name, open, ..] = words[index..].first_chunk::<4>()?;
        (name.is_any(&functions) && matches!(open.token, Token::ParenOpen) && !is_member(words, index)).then_some(call)
    })
}

/// The names after `is` and `is not`.
pub fn tests<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    (0..words.len()).filter_map(|index| match &words[index..] {
        [is, not, test, ..] if is.is("is") && not.is("not") => Some(test),
        [is, test, ..] if is.is("is") && test.name().is_some() => Some(test),
        _ => None,
    })
}

/// Whether the word at `index` follows a dot or a bar, and so names a field, a method or a filter.
pub fn is_member(words: &[Word<'_>], index: usize) -> bool {
    words[..index].last().is_some_and(|before| matches!(before.token, Token::Dot | Token::Pipe))
}

/// What is between the bracket that `words` start with and its partner.
pub fn in_brackets<'w, 'a>(words: &'w [Word<'a>]) -> &'w [Word<'a>] {
    let [open, rest @ ..] = words else { return &[] };
    let length = rest.iter().take_while(|word| word.depth > open.depth).count();
    &rest[..length.saturating_sub(1)]
}

/// The names that follow `set`.
pub fn assigned<'w, 'a>(words: &'w [Word<'a>]) -> impl Iterator<Item = &'w Word<'a>> {
    let statements = pieces(words).filter(|piece| matches!(piece, [_, keyword, ..] if keyword.is("set")));
    statements.flat_map(|piece| piece[2..].iter().take_while(|word| !matches!(word.token, Token::Assign)))
}
