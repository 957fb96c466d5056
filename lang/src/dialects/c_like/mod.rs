//! What SouL, MIDILC and Melody have in common: the signs, statements and functions of C.

mod function;
mod lowering;
mod playlist;
mod sign;
mod statement;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    pub(super) grammar,
    "/dialects/c_like/grammar.rs"
);

pub(super) use lowering::{Dialect, Lowering, Typed, Work};
pub(super) use playlist::{Playlist, save_midi};
pub(super) use sign::{Sign, key_of};
pub(super) use tree::{Declaration, Infix, Literal, Syntax};

/// Gives a dialect its `lower`, `parses` and `highlight`, from its rules, its lexer and its parser.
/// The lexer has one variant, `Sign`, and `$adjust` may change signs by what stands before them.
macro_rules! front_end {
    ($rules:ty, $lexeme:ident, $parser:ident $(, $adjust:path)?) => {
        use $crate::dialects::{c_like, common};

        impl common::Lexicon for $lexeme {
            const TEXT: Self = Self::Sign(c_like::Sign::Text);

            fn class(self) -> $crate::syntax::Class {
                let Self::Sign(sign) = self;
                sign.class()
            }
        }

        pub(crate) fn lower(
            session: &mut $crate::core::Session,
            source: &$crate::base::Source,
        ) -> Option<$crate::core::Program> {
            let mut tree = common::Tree::new();
            let parsed = parse(&mut tree, &source.text, source.start);
            let items = parsed.map_err(|fault| session.report(fault)).ok()?;
            c_like::Lowering::<$rules>::program(session, &tree, &items)
        }

        pub(crate) fn parses(text: &str) -> bool {
            parse(&mut common::Tree::new(), text, 0).is_ok()
        }

        pub(crate) fn highlight(text: &str) -> Vec<$crate::syntax::Token> {
            common::highlight::<$lexeme>(text)
        }

        fn parse(
            tree: &mut common::Tree<c_like::Syntax>,
            text: &str,
            start: usize,
        ) -> $crate::base::Outcome<Vec<common::Id>> {
            let mut draft = common::Draft::new(tree, text, start);
            let lexemes = draft.signs::<$lexeme>()?.into_iter();
            let signs = lexemes.map(|(left, $lexeme::Sign(sign), right)| (left, sign, right));
            $(let signs = $adjust(signs);)?
            let parsed = c_like::grammar::$parser::new().parse(&mut draft, signs.map(Ok));
            parsed.map_err(|mistake| draft.explain(mistake))
        }
    };
}
pub(super) use front_end;
