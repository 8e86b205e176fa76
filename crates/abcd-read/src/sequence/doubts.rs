//! What was read in one way, but may have been meant in another.

use super::values::Kind;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    CommentLikeRow,
    TitleLikeRow,
    ZeroHeader,
    NumberedHeader,
    Thousands,
    LeadingCount,
    Summary,
    Reordered,
    Counts,
}

impl Doubt {
    fn explanation(self) -> &'static str {
        match self {
            Self::CommentLikeRow => "is skipped as a comment, but has the shape of a row; put such names in quotes",
            Self::TitleLikeRow => "is skipped as a title, but may be a row that lacks its value",
            Self::ZeroHeader => {
                "is a lone 0, which is read as a value but may be pandas' header; save with header=False, or put the \
                 column's name above a true 0"
            }
            Self::NumberedHeader => {
                "is read as a row, but may be pandas' header, which numbers the columns; save with header=False, or \
                 name the columns in a header"
            }
            Self::Thousands => "ends in .000, which is read as a decimal point but may be a thousands separator",
            Self::LeadingCount => {
                "is read as a value, but may count what follows it; delete it, or put the column's name above it"
            }
            Self::Summary => "is read as a row, but may be a footer, such as the total of the others; if so, delete it",
            Self::Reordered => {
                "is moved, since the other column numbers the rows; call that column id in the header, or remove it"
            }
            Self::Counts => {
                "starts values that only rise or fall, so the ignored column beside them may hold their counts"
            }
        }
    }
}

/// Each kind of doubt, with the first line that raised it and the number of lines that did.
#[derive(Default)]
pub(super) struct Doubts(Vec<(Doubt, u64, u64)>);

impl Doubts {
    pub fn raise(&mut self, doubt: Doubt, line: u64) {
        match self.0.iter_mut().find(|(raised, ..)| *raised == doubt) {
            Some((.., lines)) => *lines += 1,
            None => self.0.push((doubt, line, 1)),
        }
    }

    pub fn has(&self, doubt: Doubt) -> bool {
        self.0.iter().any(|(raised, ..)| *raised == doubt)
    }

    /// They name no path, since they go into the manifest.
    pub fn warnings(&self, kind: Kind) -> Vec<String> {
        let warning = |&(doubt, line, lines): &(Doubt, u64, u64)| {
            let others = if lines > 1 { format!(" (and {} more)", lines - 1) } else { String::new() };
            format!("line {line} of the {}{others} {}", kind.plural(), doubt.explanation())
        };
        self.0.iter().map(warning).collect()
    }
}
