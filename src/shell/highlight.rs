//! The colours of what is being typed.

use super::colour::Colour;
use crate::dialect::Policies;
use crate::syntax::{Token, TokenKind, tokens};

const MATCHING_BRACKET: &str = "1;34";

fn style_of(kind: TokenKind) -> Option<&'static str> {
    match kind {
        TokenKind::Variable => Some("36"),
        TokenKind::Number => Some("35"),
        TokenKind::QuotedAtom | TokenKind::String | TokenKind::BackQuoted | TokenKind::UnclosedQuote => Some("32"),
        TokenKind::Comment | TokenKind::UnclosedComment => Some("90"),
        TokenKind::Illegal => Some("31"),
        _ => None,
    }
}

/// `line` in colour, where it follows the `earlier` lines of its entry. The partner of a bracket at the `cursor`, or
/// just before it, stands out.
pub fn paint(earlier: &str, line: &str, cursor: Option<usize>, policies: &'static Policies) -> String {
    let text = [earlier, line].concat();
    let all: Vec<Token> = tokens(&text, policies).collect();
    let partner = cursor.and_then(|cursor| partner_at(&all, earlier.len() + cursor));
    let (mut painted, mut done, colour) = (String::new(), earlier.len(), Colour::wanted());
    for token in all.iter().filter(|token| token.end > earlier.len()) {
        let is_partner = partner == Some(token.start);
        let style =
            if is_partner { Some(MATCHING_BRACKET) } else { style_of(token.kind).filter(|_| policies.converses) };
        if let Some(style) = style {
            let start = token.start.max(done);
            painted.extend([&text[done..start], &colour.paint(style, &text[start..token.end])]);
            done = token.end;
        }
    }
    painted + &text[done..]
}

/// Where the bracket starts that pairs with the one at `cursor`, or else with the one before it.
fn partner_at(tokens: &[Token], cursor: usize) -> Option<usize> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for token in tokens {
        match token.kind {
            TokenKind::Open(bracket) => open.push((bracket, token.start)),
            TokenKind::Close(bracket) if let Some((_, start)) = open.pop().filter(|&(other, _)| other == bracket) => {
                pairs.extend([(start, token.start), (token.start, start)]);
            }
            _ => {}
        }
    }
    let partner = |place: usize| pairs.iter().find(|&&(own, _)| own == place).map(|&(_, other)| other);
    partner(cursor).or_else(|| partner(cursor.checked_sub(1)?))
}
