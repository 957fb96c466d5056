//! The tokens of code.

use logos::Logos;

/// Those without a pattern depend on what is around them, and come from the scanner.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    /// The scanner adds letters beyond ASCII, whose tables would swell this lexer.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    /// One that could not be a name.
    #[regex("[A-Ga-g](#|♯|♭)+(-?[0-9]+)?")]
    Pitch,
    #[regex("[0-9]+")]
    Whole,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    Float,

    #[token("play")]
    Play,
    #[token("let")]
    Let,
    #[token("var")]
    Var,
    #[token("fn")]
    Fn,
    #[token("return")]
    Return,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("for")]
    For,
    #[token("in")]
    In,
    #[token("while")]
    While,
    #[token("break")]
    Break,
    #[token("continue")]
    Continue,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("and")]
    And,
    #[token("or")]
    Or,
    #[token("not")]
    Not,
    Tempo,
    Meter,
    Key,
    Seed,
    Type,
    Use,

    #[token("+")]
    Plus,
    #[regex("[-−–]")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("&")]
    Ampersand,
    #[token("..")]
    Until,
    #[token("..=")]
    Through,
    #[token(">>")]
    Compose,
    #[token("==")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("=>")]
    Maps,
    #[token("->")]
    Gives,
    #[token("=")]
    Assign,
    #[regex("[-+*/%^&]=")]
    Update,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    /// Also a line break that ends a statement.
    #[token(";")]
    End,

    #[token("(")]
    ParenOpen,
    #[token(")")]
    ParenClose,
    #[token("{")]
    BlockOpen,
    #[token("}")]
    BlockClose,
    #[token("[")]
    IndexOpen,
    #[token("]")]
    IndexClose,
    NotationOpen,
    NotationClose,
    SpliceOpen,
    SpliceClose,
    #[regex("[\"“”„]")]
    TextOpen,
    TextPart,
    TextClose,
}

impl Sign {
    pub(crate) fn is_keyword(self) -> bool {
        (Self::Play as u8..=Self::Use as u8).contains(&(self as u8))
    }

    /// Whether an operand may end here.
    pub(super) fn ends_operand(self) -> bool {
        self.takes_index() || self == Self::BlockClose
    }

    /// Whether a `[` that touches this is an index.
    pub(super) fn takes_index(self) -> bool {
        use Sign::*;
        matches!(self, Name | Pitch | Whole | Float | True | False)
            || matches!(self, TextClose | ParenClose | IndexClose | NotationClose)
    }
}
