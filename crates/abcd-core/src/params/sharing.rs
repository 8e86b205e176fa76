//! How many vertices were asked to be in several communities, and whether the sizes can seat them.

use super::declaration::default_of;
use super::{Amount, Builder, BuilderInternals as _, Sizes};
use crate::MAX_VERTICES;
use crate::error::{Result, refuse};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharing {
    /// N: the vertices that are shared.
    pub vertices: u32,
    /// M: the communities of each of them.
    pub by: u32,
}

impl Sharing {
    /// The number of outliers must have been validated.
    pub(super) fn resolve(asked: &Builder, vertices: u32) -> Result<Option<Self>> {
        let Some(amount) = asked.shared_vertices else { return Ok(None) };
        let members = u64::from(vertices) - asked.outlier_count();
        let shared = match amount {
            Amount::Count(count) if count > members => {
                refuse!("shared_vertices", "is {count}; it must be at most the {members} vertices in communities")
            }
            Amount::Percent(percent) if !(0.0..=100.0).contains(&percent) => {
                refuse!("shared_vertices", "is {percent}%; it must be from 0% to 100%")
            }
            Amount::Count(count) => count,
            Amount::Percent(percent) => (percent * members as f64 / 100.0).round() as u64,
        };
        let most_memberships = MAX_VERTICES / 2;
        let Some(spare) = most_memberships.checked_sub(vertices.into()) else {
            refuse!("vertices", "is {vertices}; with `shared_vertices` it must be at most {most_memberships}");
        };
        let by: u64 = asked.shared_by.unwrap_or_else(|| default_of("shared_by"));
        let most = 1 + spare / shared.max(1);
        if by == 0 {
            refuse!("shared_by", "is 0, and a shared vertex is in at least one community");
        }
        if by > most {
            refuse!(
                "shared_by",
                "is {by}, which makes over {most_memberships} memberships; it must be at most {most} here"
            );
        }
        Ok(Some(Self { vertices: shared as u32, by: by as u32 }))
    }

    /// The memberships of the shared vertices, N·M.
    pub fn seats(self) -> u32 {
        self.vertices * self.by
    }

    /// What the sizes sum to beyond the number of vertices, N·(M − 1).
    pub fn further_seats(self) -> u32 {
        self.seats() - self.vertices
    }

    /// Refuses given sizes that cannot seat the shared vertices, and a law that has no sizes that can.
    pub(super) fn require_possible(self, sizes: &Sizes, members: u32) -> Result<()> {
        match sizes {
            Sizes::Given(sizes) => match self.obstacle(sizes) {
                Some(cause) => {
                    refuse!("shared_by", "is {}, but {cause}; lower it, or give more and smaller `sizes`", self.by)
                }
                None => Ok(()),
            },
            Sizes::Law(law) => {
                let most = (members + self.further_seats()) / law.min;
                if self.vertices > 0 && self.by > most {
                    refuse!(
                        "shared_by",
                        "is {}, but there are at most {most} communities of {} vertices or more; lower it or `min_size`",
                        self.by,
                        law.min
                    );
                }
                Ok(())
            }
        }
    }

    /// Why some vertex would have to be twice in a community of these sizes, whose sum is right.
    ///
    /// It is Gale and Ryser's test, which has only one condition when all vertices have 1 or M communities.
    pub fn obstacle(self, sizes: &[u32]) -> Option<String> {
        let room: u32 = sizes.iter().map(|&size| size.min(self.vertices)).sum();
        if room >= self.seats() {
            return None;
        }
        Some(if sizes.len() < self.by as usize {
            format!("the number of communities is only {}", sizes.len())
        } else {
            format!(
                "the {} shared vertices need {} places, and the {} communities have only {room} if none takes a vertex twice",
                self.vertices,
                self.seats(),
                sizes.len()
            )
        })
    }
}
