//! The one core that every language lowers to, and its evaluator.
