//! A process and all that descend from it, as Linux's `/proc` shows them.
//!
//! A child may start a session of its own, and lose its parent. It is then still known by a mark in its environment.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::process::Command;

use abcd_system::entropy::system_word;
use abcd_system::process::{self, OWN};
use procfs_core::process::{SmapsRollup, StatM};

const MARK: &str = "ABCD_ATTEMPT";
/// What a child touches between fork and exec is less than this.
const BEFORE_EXEC: u64 = 2 << 20;
/// So few bytes of ours in a child's peak are not worth correcting.
const NEGLIGIBLE: u64 = 8 << 20;
/// Members may fork while they are being killed, so they are looked for up to this many times.
const MOST_ROUNDS: usize = 100;
/// The unit of the times in `/proc`.
const TICKS_PER_SECOND: f64 = 100.0;

#[derive(Default)]
pub(super) struct ProcessTree {
    leader: i32,
    /// The variable with its value.
    mark: String,
    /// Each member as it was last seen, until it is reaped. An id may pass to another process, with another start.
    members: BTreeMap<i32, Stat>,
    /// The last id that the system had given out when members were last looked for.
    searched_to: Option<i32>,
    /// The system counts our own memory at the fork in the leader's peak. This is the most that it can be, if it matters.
    inherited: Option<u64>,
    seen_peak: u64,
    ticks: Ticks,
    /// How many processes the system had killed for lack of memory at the start.
    memory_kills: Option<u64>,
}

/// The tree's processor time. The system adds a process's to its parent's only if that one waits for it.
#[derive(Default)]
struct Ticks {
    /// The ticks of the members that have gone, without their children's.
    gone: u64,
    /// The ticks of the members that have gone with no parent in the tree, and of the children that they reaped.
    orphaned: u64,
    /// The most that the whole tree has been seen to have taken.
    seen: u64,
}

#[derive(Clone, Copy)]
struct Stat {
    is_alive: bool,
    parent: i32,
    session: i32,
    start: u64,
    own_ticks: u64,
    /// The process's own ticks, and those of the children that it has reaped.
    ticks: u64,
}

impl ProcessTree {
    /// Call it just before the command starts.
    pub fn mark(command: &mut Command) -> Self {
        let value = format!("{:016x}", system_word());
        command.env(MARK, &value);
        // A fork counts every anonymous page, and some of those that are mapped from files.
        let [anonymous, resident] = own_memory().unwrap_or_default();
        let inherited = (anonymous + BEFORE_EXEC > NEGLIGIBLE).then_some(resident + BEFORE_EXEC);
        Self { mark: format!("{MARK}={value}"), inherited, memory_kills: memory_kills(), ..Self::default() }
    }

    pub fn led_by(mut self, leader: i32) -> Self {
        self.members.extend(stat(leader).map(|stat| (leader, stat)));
        Self { leader, searched_to: Some(leader), ..self }
    }

    /// Looks at the members' memory, and returns the most that has been seen.
    pub fn measure(&mut self) -> u64 {
        self.refresh();
        let mut resident = 0;
        for member in self.members.keys() {
            let [now, peak] =
                process::memory(member, |status| [status.vmrss, status.vmhwm]).map(Option::unwrap_or_default);
            resident += now;
            self.seen_peak = self.seen_peak.max(peak);
        }
        // Forked members share pages. Counting each page once is slow, so it is done only when it can matter.
        if self.members.len() > 1 && resident > self.seen_peak {
            let proportional = self.members.keys().filter_map(|&member| proportional_memory(member));
            self.seen_peak = self.seen_peak.max(proportional.sum());
        }
        self.seen_peak
    }

    /// The tree's peak, given the system's exact figure for its largest process. It is unknown if that may be our own
    /// memory, and the tree ended before it was seen.
    pub fn peak(&self, reported: u64) -> Option<u64> {
        let may_be_ours = self.inherited.is_some_and(|inherited| reported <= inherited);
        if may_be_ours { Some(self.seen_peak).filter(|&seen| seen > 0) } else { Some(reported.max(self.seen_peak)) }
    }

    /// The processor time that has been seen, if the leader was running at the last look.
    pub fn running_cpu_seconds(&self) -> Option<f64> {
        let is_running = self.members.get(&self.leader).is_some_and(|leader| leader.is_alive);
        is_running.then_some(self.ticks.seen as f64 / TICKS_PER_SECOND)
    }

    /// The tree's processor time, given the system's exact figure for the ended leader and all that it reaped.
    pub fn cpu_seconds(&mut self, reported: f64) -> f64 {
        self.refresh();
        let unreaped = self.ticks.orphaned + self.members.values().map(|member| member.ticks).sum::<u64>();
        // Neither is too high. The first lacks those that went with their parent, and the second the last moments.
        f64::max(reported + unreaped as f64 / TICKS_PER_SECOND, self.ticks.seen as f64 / TICKS_PER_SECOND)
    }

    /// Whether the system has killed any process for lack of memory since the start.
    pub fn has_memory_run_out(&self) -> bool {
        memory_kills() > self.memory_kills
    }

    /// Calls `kill` with every member.
    pub fn end(&mut self, kill: impl Fn(i32)) {
        let mut killed = BTreeMap::new();
        for _ in 0..MOST_ROUNDS {
            self.refresh();
            let known = killed.len();
            for (&member, stat) in &self.members {
                kill(member);
                killed.insert(member, stat.start);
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
        self.update_members();
    }

    fn update_members(&mut self) {
        let earlier = std::mem::take(&mut self.members);
        // A parent is read before its child, so that a child that is reaped in between does not count twice.
        let mut by_age: Vec<_> = earlier.iter().collect();
        by_age.sort_by_key(|(_, member)| member.start);
        for (&id, member) in by_age {
            if let Some(now) = stat(id).filter(|now| now.start == member.start) {
                self.members.insert(id, now);
                continue;
            }
            self.ticks.gone += member.own_ticks;
            if id != self.leader && member.parent != self.leader && !earlier.contains_key(&member.parent) {
                self.ticks.orphaned += member.ticks;
            }
        }
        let one_by_one = self.ticks.gone + self.members.values().map(|member| member.own_ticks).sum::<u64>();
        let with_reaped = self.ticks.orphaned + self.members.values().map(|member| member.ticks).sum::<u64>();
        self.ticks.seen = self.ticks.seen.max(one_by_one).max(with_reaped);
    }

    fn admit(&mut self, id: i32) {
        let Some(stat) = stat(id) else { return };
        let is_marked = || {
            let environment = fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
            environment.split(|&byte| byte == 0).any(|variable| variable == self.mark.as_bytes())
        };
        if stat.session == self.leader || self.members.contains_key(&stat.parent) || is_marked() {
            self.members.insert(id, stat);
        }
    }
}

/// Our anonymous bytes, and all our resident ones. This file is much quicker to parse than `status`.
fn own_memory() -> Option<[u64; 2]> {
    let pages: StatM = process::file(OWN, "statm")?;
    let page_bytes = super::system::page_bytes();
    Some([pages.resident.saturating_sub(pages.shared) * page_bytes, pages.resident * page_bytes])
}

/// The id that the system gave out last.
fn last_id() -> Option<i32> {
    read_whole("/proc/loadavg")?.split_whitespace().nth(4)?.parse().ok().filter(|&id| id > 0)
}

/// How many processes the system has killed for lack of memory.
fn memory_kills() -> Option<u64> {
    read_whole("/proc/vmstat")?.lines().find_map(|line| line.strip_prefix("oom_kill ")?.parse().ok())
}

/// A file of `/proc` does not tell its size, so without room to start with it would be read a few bytes at a time.
fn read_whole(path: &str) -> Option<String> {
    let mut text = String::with_capacity(8 << 10);
    File::open(path).ok()?.read_to_string(&mut text).ok()?;
    Some(text)
}

fn stat(id: i32) -> Option<Stat> {
    let stat = process::stat(id)?;
    let own_ticks = stat.utime + stat.stime;
    Some(Stat {
        is_alive: stat.state != 'Z',
        parent: stat.ppid,
        session: stat.session,
        start: stat.starttime,
        own_ticks,
        ticks: own_ticks.saturating_add_signed(stat.cutime + stat.cstime),
    })
}

/// A process's resident bytes, with each shared page divided among those who share it.
fn proportional_memory(id: i32) -> Option<u64> {
    let rollup: SmapsRollup = process::file(id, "smaps_rollup")?;
    rollup.memory_map_rollup.0.first()?.extension.map.get("Pss").copied()
}
