//! Counts primes on files. Stop it and run it again, and it goes on from its finished tasks.
//!
//! Run it with `cargo run --release -p abcd-engine --example primes`.

use abcd_engine::{Limits, Result, Runner, Store, result};

const TASKS: usize = 100;
const NUMBERS_A_TASK: u32 = 200_000;

result! {
    /// The primes among one task's numbers.
    struct Primes as SavedPrimes {
        values: [u32],
    }
}

fn pipeline(runner: &Runner) -> Result<usize> {
    let is_prime = |&number: &u32| number > 1 && (2..=number.isqrt()).all(|divisor| number % divisor != 0);
    let found = runner.stage("search", TASKS, |task, values: &mut Vec<u32>, sink| {
        let first = task as u32 * NUMBERS_A_TASK;
        values.clear();
        values.extend((first..first + NUMBERS_A_TASK).filter(is_prime));
        Primes { values }.save(sink)
    })?;
    Ok(found.iter().map(|primes| primes.get().values.len()).sum())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = Store::open(std::env::temp_dir().join("primes"), NUMBERS_A_TASK.into())?;
    let count = store.run(&pipeline, Limits::default(), &())?;
    for note in store.take_notes() {
        eprintln!("{note}");
    }
    println!("{count}");
    Ok(store.clear()?)
}
