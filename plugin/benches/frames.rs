//! Prints the processor time of the editor's frames in milliseconds, and fails if they are slow.

use std::process::ExitCode;

/// For 99 frames in 100.
const GOAL_MILLISECONDS: f64 = 8.0;

fn main() -> ExitCode {
    let mut outcome = ExitCode::SUCCESS;
    println!("case\tmedian\t99th percentile\tslowest");
    for (case, mut times) in tactus_plugin::measure_frames() {
        times.sort();
        let at = |percent: usize| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0;
        println!("{case}\t{:.2}\t{:.2}\t{:.2}", at(50), at(99), at(100));
        if at(99) >= GOAL_MILLISECONDS {
            eprintln!("{case}: the goal is under {GOAL_MILLISECONDS} ms");
            outcome = ExitCode::FAILURE;
        }
    }
    outcome
}
