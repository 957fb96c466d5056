//! Front ends for five older music languages.
