//! The constants that decide the steps. Changing one changes the steps of old seeds.

/// The random communities that are tried for a vertex, before all are looked at.
pub const DRAWS_OF_A_COMMUNITY: usize = 32;
/// The random members that are tried for one that can trade places with a vertex.
pub const DRAWS_OF_A_TRADER: usize = 16;
/// The search for vertices to move ends when so many in a row could not.
pub const MOST_REFUSALS: u32 = 2_000;
/// The communities that are tried for one death, and the sizes for one birth.
pub const TRIES_PER_EVENT: usize = 8;

/// Beside `mu`, ξ is found anew when the communities have moved the expected mixing by this much.
pub const MOST_DRIFT: f64 = 0.002;

/// A stub that a community has lost to the background is tried again so many times as often as a placed one is cut.
pub const RETRIES_PER_CUT: f64 = 4.0;
/// The random members that are tried for one that can take a stub from the background.
pub const DRAWS_OF_A_MEMBER: usize = 8;

/// The partners that a pair of stubs tries in one turn.
pub const TRIES_PER_TURN: u64 = 8;
/// The tries that a community's or the background's pairs have together: so many in any case, and so many for each.
pub const LEAST_TRIES: u64 = 256;
pub const TRIES_PER_PAIR: u64 = 8;
/// The draws that one try may make in search of an edge of a cluster graph.
pub const DRAWS_PER_TRY: usize = 8;
/// The draws that are made together, in search of edges for the newcomers to cut.
pub const DRAWS_AT_ONCE: usize = 32;
/// How often a community's hubs may hand their holes on.
pub const MOST_PASSES: usize = 3;
/// A *hub* has at least one neighbour for so many members of its community.
pub const MEMBERS_PER_NEIGHBOUR_OF_A_HUB: u32 = 16;
/// The random stubs that are drawn in search of one of the background.
pub const DRAWS_OF_A_STUB: usize = 64;

/// A round of churn has at most one switching for so many edges, so that few spoil each other.
pub const EDGES_PER_SWITCHING: u64 = 32;
pub const MOST_SWITCHINGS_PER_ROUND: u64 = 1 << 17;
/// The switchings of a round that draw from one generator.
pub const SWITCHINGS_PER_RNG: u64 = 256;
/// Churn ends after so many rounds in a row that made under one in eight of their switchings.
pub const MOST_FRUITLESS_ROUNDS: u32 = 16;

/// The vertices that draw their lucks from one generator.
pub const VERTICES_PER_RNG: usize = 1 << 12;

/// What a step draws random numbers for.
#[derive(Clone, Copy)]
pub enum Draws {
    /// Before the first step: which inside edges are the background's.
    Start = 0,
    Choices = 1,
    SplitsAndMerges = 2,
    Moves = 3,
    Churn = 4,
}
