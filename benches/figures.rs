//! Remakes our columns of the table in `docs/performance.md`, and its plot.

mod support;

use std::error::Error;
use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

use fxsat::Verdict;
use plotters::prelude::*;

use self::support::families::FAMILIES;
use self::support::{ALGORITHMS, as_in_paper, decide, list, paper_patterns, parse};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/performance.md");
const PLOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/growth.svg");

/// The best of the runs that fit into a tenth of a second, in µs. There are at least three.
fn best<T>(work: impl Fn() -> T) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || start.elapsed() < Duration::from_millis(100) {
        let run = Instant::now();
        black_box(work());
        times.push(run.elapsed());
    }
    times.into_iter().min().unwrap_or_default().as_secs_f64() * 1e6
}

/// Our six columns are the last of each pattern's row.
fn table() -> Result<(), Box<dyn Error>> {
    let mut page = fs::read_to_string(PAGE)?;
    for (name, triples) in paper_patterns() {
        let times = ALGORITHMS.map(|(_, algorithm)| as_in_paper(algorithm, None)).map(|options| {
            let times = [best(|| decide(&triples, &options)), best(|| list(&triples, &options))];
            times.map(|time| format!(" {time:.*} ", usize::from(time < 100.0)))
        });
        let old = page.lines().find(|line| line.starts_with(&format!("| {name} |"))).ok_or(name)?;
        let cells: Vec<_> = old.split('|').collect();
        let new = format!("{}|{}|", cells[..cells.len() - 7].join("|"), times.concat().join("|"));
        println!("{new}");
        page = page.replace(old, &new);
    }
    Ok(fs::write(PAGE, page)?)
}

/// The time to refute a zipper, at sizes up to the first that takes over five seconds.
fn growth(algorithm: fxsat::Algorithm) -> Vec<(f64, f64)> {
    let zipper = FAMILIES.iter().find(|family| family.name == "zipper").expect("it is one of the families").pattern;
    let measure = |n: u32| {
        let triples = parse(&zipper(n));
        let is_done = decide(&triples, &as_in_paper(algorithm, Some(Duration::from_secs(5)))) != Verdict::Unknown;
        is_done.then(|| (triples.len() as f64, best(|| decide(&triples, &as_in_paper(algorithm, None))) / 1e6))
    };
    (1..=12).chain([16, 24, 32, 50, 100, 200, 500, 1000, 2000, 5000]).map_while(measure).collect()
}

fn plot() -> Result<(), Box<dyn Error>> {
    let area = SVGBackend::new(PLOT, (720, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .x_label_area_size(40)
        .y_label_area_size(70)
        .build_cartesian_2d((2.0..12_000.0).log_scale(), (1e-6..10.0).log_scale())?;
    let seconds = |time: &f64| match *time {
        ..9e-4 => format!("{:.0} µs", time * 1e6),
        ..0.9 => format!("{:.0} ms", time * 1e3),
        _ => format!("{time:.0} s"),
    };
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).label_style(("sans-serif", 16)).x_desc("triples").y_desc("time to refute");
    mesh.x_label_formatter(&|size| format!("{size:.0}")).y_label_formatter(&seconds).draw()?;
    let colours = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];
    for ((name, algorithm), style) in ALGORITHMS.into_iter().zip(colours.map(|colour| colour.stroke_width(2))) {
        let series = chart.draw_series(LineSeries::new(growth(algorithm), style))?;
        series.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(("sans-serif", 16)).background_style(WHITE).draw()?;
    Ok(area.present()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --benches` runs this too, unoptimised and without the flag.
    if std::env::args().any(|argument| argument == "--bench") {
        table()?;
        plot()?;
    }
    Ok(())
}
