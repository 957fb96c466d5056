//! The one declaration of a library function.

/// Declares the functions of a file, as `FUNCTIONS`.
///
/// Each has a comment, which is its help, and an example, which a test runs. Its first parameter
/// is the [`Run`](crate::core::Run). The others are the user's: their names are for ever, their
/// types are [`Argument`](super::Argument)s, and a default is the text of a literal or the name of
/// an earlier parameter. The body gives an `Outcome` of a [`Returned`](super::Returned) type.
macro_rules! declare {
    ($(
        $(#[doc = $comment:literal])+
        #[example = $example:literal]
        $(#[on_float = $on_float:expr])?
        fn $name:ident(
            $run:pat_param $(, $parameter:ident: $type:ty $(= $default:literal)?)* $(,)?
        ) -> $result:ty $body:block
    )+) => {
        pub(super) const FUNCTIONS: &[$crate::core::Native] = &[$($crate::core::Native {
            name: $crate::library::unraw(stringify!($name)),
            comment: concat!($($comment),+),
            example: $example,
            parameters: &[$($crate::core::NativeParameter {
                name: $crate::library::unraw(stringify!($parameter)),
                accepts: <$type as $crate::library::Argument>::ACCEPTS,
                shown: <$type as $crate::library::Argument>::SHOWN,
                default: $crate::library::declare!(@some $($default)?),
                is_optional: <$type as $crate::library::Argument>::IS_OPTIONAL
                    || $crate::library::declare!(@given $($default)?),
            }),*],
            gives: <$result as $crate::library::Returned>::GIVES,
            on_float: $crate::library::declare!(@some $($on_float)?),
            body: |run, _values| {
                let span = run.span();
                let _values = &mut _values.iter_mut();
                $(let $parameter: $type = $crate::library::next_argument(
                    _values,
                    (stringify!($name), stringify!($parameter)),
                    run,
                )?;)*
                let result = $crate::library::with_run::<$result>(run, |$run| $body)?;
                $crate::library::Returned::into_value(result, span)
            },
        }),+];
    };
    (@some) => { None };
    (@some $value:expr) => { Some($value) };
    (@given) => { false };
    (@given $value:expr) => { true };
}
pub(crate) use declare;

/// A name that Rust keeps for itself, such as `type`, is declared as a raw one.
pub(crate) const fn unraw(name: &'static str) -> &'static str {
    match name.as_bytes() {
        [b'r', b'#', ..] => name.split_at(2).1,
        _ => name,
    }
}

/// Gives a body its types, and a scope of its own for `return` and `?`.
#[inline(always)]
pub(crate) fn with_run<T>(
    run: &mut crate::core::Run,
    body: impl FnOnce(&mut crate::core::Run) -> crate::base::Outcome<T>,
) -> crate::base::Outcome<T> {
    body(run)
}
