//! `cargo bench`: stepping, setting up, and the direct route.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use elastolab::{Scenario, Simulation};

fn simulation(preset: &str, resolution: usize) -> Simulation {
    Scenario::preset(preset)
        .and_then(|scenario| Simulation::new(&scenario.with_resolution(resolution)))
        .expect("the presets are valid")
}

fn stepping(criterion: &mut Criterion) {
    const STEPS: u64 = 64;
    let mut group = criterion.benchmark_group("step");
    for (preset, resolution) in
        [("trig", 64), ("trig", 256), ("trig", 1024), ("trig", 2048), ("kirsch", 128), ("kirsch", 512)]
    {
        let mut simulation = simulation(preset, resolution);
        group.sample_size(10).throughput(Throughput::Elements(STEPS * (resolution * resolution) as u64));
        group
            .bench_function(BenchmarkId::new(preset, resolution), |bencher| bencher.iter(|| simulation.advance(STEPS)));
    }
}

fn setting_up(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("set up");
    for (preset, resolution) in [("gaussian", 256), ("gaussian", 1024), ("pinch", 1024)] {
        group.sample_size(10).bench_function(BenchmarkId::new(preset, resolution), |bencher| {
            bencher.iter(|| simulation(preset, resolution));
        });
    }
}

fn direct(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("direct");
    for (preset, resolution) in [("trig", 100), ("trig", 1024), ("kirsch", 128)] {
        let mut simulation = simulation(preset, resolution);
        group.sample_size(10).bench_function(BenchmarkId::new(preset, resolution), |bencher| {
            bencher.iter(|| simulation.skip_to_steady());
        });
    }
}

criterion_group!(benches, stepping, setting_up, direct);
criterion_main!(benches);
