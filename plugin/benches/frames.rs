//! Prints the processor time of the editor's frames, in milliseconds.

fn main() {
    println!("case\tmedian\t99th percentile\tslowest");
    for (case, mut times) in tactus_plugin::measure_frames() {
        times.sort();
        let at = |percent: usize| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0;
        println!("{case}\t{:.2}\t{:.2}\t{:.2}", at(50), at(99), at(100));
    }
}
