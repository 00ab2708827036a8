//! The overhead plot: the share of configurations that run within D times the untyped run.

use std::error::Error;

use plotters::prelude::*;

use crate::sheet::Row;
use crate::{Metric, Report, Sheet};

/// Okabe and Ito's palette for colour-blind readers. Each series also has its own dashes.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(153, 153, 153),
];
/// Heights, in pixels.
const PLOT: u32 = 480;
const LEGEND_ROW: u32 = 24;
const DASHES: [&str; 4] = ["none", "12 5", "3 4", "22 7"];
/// plotters draws each dash as a line of its own, so a curve has this width and more until it gets SVG's dashes.
const UNDASHED: usize = 100;

impl Report<'_> {
    /// The plot as SVG. A configuration that gives no value is within no D, so its curve stays under 100%, and
    /// the legend, which is below the plot, says why.
    pub fn svg(&self, metric: Metric) -> Result<String, Box<dyn Error>> {
        plot(&self.sheets(false)?, metric)
    }
}

/// As [`Report::svg`].
pub fn plot(sheets: &[Sheet], metric: Metric) -> Result<String, Box<dyn Error>> {
    let mut curves: Vec<Vec<f64>> =
        sheets.iter().map(|it| it.runs.iter().filter_map(|run| run.overhead(metric)).collect()).collect();
    curves.iter_mut().for_each(|curve| curve.sort_by(f64::total_cmp));
    let stopped = sheets.iter().filter_map(|series| stopped_at(series, metric));
    let widest = curves.iter().flatten().copied().chain(stopped).fold(1.6, f64::max) * 1.25;
    let ticks = (0..20).flat_map(|power| [1.0, 2.0, 5.0].map(|unit| unit * 10f64.powi(power)));
    let ticks: Vec<f64> =
        ticks.chain([1.2, 1.5, 3.0].into_iter().filter(|_| widest < 10.0)).filter(|&d| d <= widest).collect();
    let mut svg = String::new();
    {
        let height = PLOT + LEGEND_ROW * (sheets.len() as u32 + 1);
        let page = SVGBackend::with_string(&mut svg, (800, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let (area, legend) = page.split_vertically(PLOT);
        let title = sheets
            .first()
            .map(|it| format!("{}: {} configurations", it.file, it.runs.len()))
            .unwrap_or_default();
        let mut chart = ChartBuilder::on(&area)
            .caption(title, ("sans-serif", 22))
            .margin(16)
            .x_label_area_size(52)
            .y_label_area_size(72)
            .build_cartesian_2d((1.0..widest).log_scale().with_key_points(ticks), 0.0..102.0)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 17))
            .x_desc(format!("D, as a multiple of the untyped run's {}", metric.name()))
            .y_desc("configurations within D")
            .x_label_formatter(&|d| format!("{d}×"))
            .y_label_formatter(&|share| format!("{share:.0}%"))
            .draw()?;
        for (index, (series, overheads)) in sheets.iter().zip(&curves).enumerate() {
            let dashes = (index + index / COLOURS.len()) % DASHES.len();
            let style = COLOURS[index % COLOURS.len()].stroke_width((UNDASHED + dashes) as u32);
            let corners = staircase(overheads, series.runs.len().max(1), widest);
            chart.draw_series(LineSeries::new(corners, style))?;
            let y = (LEGEND_ROW * index as u32) as i32;
            legend.draw(&PathElement::new([(88, y + 8), (136, y + 8)], style))?;
            legend.draw(&Text::new(label(series, metric), (148, y), ("sans-serif", 17)))?;
        }
        page.present()?;
    }
    Ok(DASHES.iter().zip(UNDASHED..).fold(svg, |svg, (dashes, width)| {
        svg.replace(
            &format!("stroke-width=\"{width}\""),
            &format!("stroke-width=\"3\" stroke-dasharray=\"{dashes}\""),
        )
    }))
}

/// The least overhead at which a run was stopped.
fn stopped_at(series: &Sheet, metric: Metric) -> Option<f64> {
    series.runs.iter().filter_map(|run| run.least_overhead(metric)).reduce(f64::min)
}

/// The semantics, and what its curve leaves out.
fn label(series: &Sheet, metric: Metric) -> String {
    let is =
        |run: &Row, word: &str| if run.is_unfinished() { word == "unfinished" } else { word == run.outcome };
    let bound = stopped_at(series, metric).map(|d| format!(" (at least {d:.1}×)")).unwrap_or_default();
    let part = |(wanted, more): (&str, &str)| {
        let count = series.runs.iter().filter(|run| is(run, wanted)).count();
        (count > 0).then(|| format!("{count} {wanted}{more}"))
    };
    let parts = [("rejected", ""), ("stuck", ""), ("unfinished", &bound)].into_iter().filter_map(part);
    let parts: Vec<_> = parts.chain((series.baseline != "value").then(|| "no baseline".to_owned())).collect();
    let title = &series.title;
    if parts.is_empty() { title.to_owned() } else { format!("{title}: {}", parts.join(", ")) }
}

/// The corners of the curve from D = 1 to `end`, for sorted `overheads` out of `total` configurations.
fn staircase(overheads: &[f64], total: usize, end: f64) -> Vec<(f64, f64)> {
    let share = |count: usize| 100.0 * count as f64 / total as f64;
    let free = overheads.partition_point(|&d| d <= 1.0);
    let rises = overheads
        .iter()
        .enumerate()
        .skip(free)
        .flat_map(|(below, &d)| [(d, share(below)), (d, share(below + 1))]);
    [(1.0, share(free))].into_iter().chain(rises).chain([(end, share(overheads.len()))]).collect()
}

#[test]
fn the_curve_counts_failures_in_the_total() {
    let corners = [(1.0, 50.0), (3.0, 50.0), (3.0, 75.0), (4.0, 75.0)];
    assert_eq!(staircase(&[0.5, 1.0, 3.0], 4, 4.0), corners);
}
