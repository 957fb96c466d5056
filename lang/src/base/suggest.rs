//! Near names for misspelt ones.

/// The known name that `name` is most likely a slip for. Of equally near ones, the first.
pub(crate) fn nearest_name<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace(['_', '-', ' '], "");
    let wanted = plain(name);
    let length = wanted.chars().count();
    // Comparing is quadratic in the length, and nobody misspells a name this long by hand.
    if length > 64 {
        return None;
    }
    let most_slips = length.div_ceil(4).min(length.saturating_sub(1));
    known
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= 16)
        .map(|candidate| (strsim::osa_distance(&wanted, &plain(candidate)), candidate))
        .filter(|(slips, _)| *slips <= most_slips)
        .min_by_key(|(slips, _)| *slips)
        .map(|(_, candidate)| candidate)
}
