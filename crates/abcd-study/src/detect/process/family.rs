//! A process and all that descend from it, as Linux's `/proc` shows them.
//!
//! A child may start a session of its own, and lose its parent. It is then still known by a mark in its environment.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use abcd_engine::entropy::system_word;

const MARK: &str = "ABCD_ATTEMPT";
/// What a child touches between fork and exec is less than this.
const BEFORE_EXEC: u64 = 2 << 20;
/// So few bytes of ours in a child's peak are not worth correcting.
const NEGLIGIBLE: u64 = 8 << 20;
/// Members may fork while they are being killed, so they are looked for up to this many times.
const MOST_ROUNDS: usize = 100;

#[derive(Default)]
pub(super) struct Family {
    leader: i32,
    /// The variable with its value.
    mark: String,
    /// Each member's id and start time. An id alone may pass to another process.
    members: BTreeMap<i32, u64>,
    /// The last id that the system had given out when members were last looked for.
    searched_to: Option<i32>,
    /// The system counts our own memory at the fork in the leader's peak. This is the most that it can be, if it matters.
    inherited: Option<u64>,
    seen_peak: u64,
}

struct Stat {
    is_alive: bool,
    parent: i32,
    session: i32,
    start: u64,
}

impl Family {
    /// Call it just before the command starts.
    pub fn mark(command: &mut Command) -> Self {
        let value = format!("{:016x}", system_word());
        command.env(MARK, &value);
        // A fork counts every anonymous page, and some of those that are mapped from files.
        let [anonymous, resident] = figures("self", "status", ["RssAnon:", "VmRSS:"]);
        let inherited = (anonymous + BEFORE_EXEC > NEGLIGIBLE).then_some(resident + BEFORE_EXEC);
        Self { mark: format!("{MARK}={value}"), inherited, ..Self::default() }
    }

    pub fn led_by(mut self, leader: i32) -> Self {
        self.members.extend(stat(leader).map(|stat| (leader, stat.start)));
        Self { leader, searched_to: Some(leader), ..self }
    }

    /// Looks at the members' memory, and returns the most that has been seen.
    pub fn measure(&mut self) -> u64 {
        self.refresh();
        let mut resident = 0;
        for member in self.members.keys() {
            let [now, peak] = figures(member, "status", ["VmRSS:", "VmHWM:"]);
            resident += now;
            self.seen_peak = self.seen_peak.max(peak);
        }
        // Forked members share pages. Counting each page once is slow, so it is done only when it can matter.
        if self.members.len() > 1 && resident > self.seen_peak {
            let proportional = self.members.keys().map(|member| figures(member, "smaps_rollup", ["Pss:"])[0]);
            self.seen_peak = self.seen_peak.max(proportional.sum());
        }
        self.seen_peak
    }

    /// The family's peak, given the system's exact figure for its largest process. It is unknown if that may be our own
    /// memory, and the family ended before it was seen.
    pub fn peak(&self, reported: u64) -> Option<u64> {
        let may_be_ours = self.inherited.is_some_and(|inherited| reported <= inherited);
        if may_be_ours { Some(self.seen_peak).filter(|&seen| seen > 0) } else { Some(reported.max(self.seen_peak)) }
    }

    /// Calls `kill` with every member.
    pub fn end(&mut self, kill: impl Fn(i32)) {
        let mut killed = BTreeMap::new();
        for _ in 0..MOST_ROUNDS {
            self.refresh();
            let known = killed.len();
            for (&member, &start) in &self.members {
                kill(member);
                killed.insert(member, start);
            }
            if killed.len() == known {
                return;
            }
        }
    }

    fn refresh(&mut self) {
        let last = last_id();
        if last.is_none() || last != self.searched_to {
            let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
            let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
            // An id is given out before its process is listed, so the last one is always looked at again.
            let is_new = |id: &i32| match (self.searched_to, last) {
                (Some(from), Some(to)) if from <= to => *id >= from,
                _ => true,
            };
            for id in ids.filter(is_new).collect::<Vec<i32>>() {
                self.admit(id);
            }
            self.searched_to = last;
        }
        self.members.retain(|&id, start| stat(id).is_some_and(|stat| stat.is_alive && stat.start == *start));
    }

    fn admit(&mut self, id: i32) {
        let Some(stat) = stat(id) else { return };
        let is_marked = || {
            let environment = fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
            environment.split(|&byte| byte == 0).any(|variable| variable == self.mark.as_bytes())
        };
        if stat.session == self.leader || self.members.contains_key(&stat.parent) || is_marked() {
            self.members.insert(id, stat.start);
        }
    }
}

/// The id that the system gave out last.
fn last_id() -> Option<i32> {
    fs::read_to_string("/proc/loadavg").ok()?.split_whitespace().nth(4)?.parse().ok().filter(|&id| id > 0)
}

fn stat(id: i32) -> Option<Stat> {
    let text = fs::read(format!("/proc/{id}/stat")).ok()?;
    let text = String::from_utf8_lossy(&text);
    // The program's name comes first, in parentheses, and may hold anything.
    let fields: Vec<&str> = text.rsplit_once(')')?.1.split_whitespace().collect();
    Some(Stat {
        is_alive: *fields.first()? != "Z",
        parent: fields.get(1)?.parse().ok()?,
        session: fields.get(3)?.parse().ok()?,
        start: fields.get(19)?.parse().ok()?,
    })
}

/// The bytes after these keys in one of a process's files, or 0.
fn figures<const N: usize>(process: impl std::fmt::Display, file: &str, keys: [&str; N]) -> [u64; N] {
    let text = fs::read(format!("/proc/{process}/{file}")).unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    keys.map(|key| {
        let value =
            text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse::<u64>().ok());
        value.unwrap_or(0) * 1024
    })
}
