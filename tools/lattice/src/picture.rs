//! The lattice itself: a box for each configuration, with the typed one on top, and a line wherever two differ in one unit.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::sheet::Row;
use crate::{Metric, Sheet};

/// A lattice of more units is too wide to draw.
pub const MOST_DRAWN: usize = 6;

/// The most overhead that each colour stands for. They are Brewer's YlOrRd, which gets darker for every reader.
const SCALE: [(f64, RGBColor); 6] = [
    (1.2, RGBColor(255, 255, 178)),
    (2.0, RGBColor(254, 217, 118)),
    (5.0, RGBColor(254, 178, 76)),
    (10.0, RGBColor(253, 141, 60)),
    (20.0, RGBColor(240, 59, 32)),
    (f64::INFINITY, RGBColor(189, 0, 38)),
];
const VERDICTS: [(&str, RGBColor); 3] = [
    ("unfinished", RGBColor(103, 0, 31)),
    ("stuck", RGBColor(8, 81, 156)),
    ("rejected", RGBColor(189, 189, 189)),
];

/// In pixels: the room for a configuration, half of its box, and the room for a line of text.
const CELL: (i32, i32) = (72, 76);
const HALF: (i32, i32) = (33, 19);
const LINE: i32 = 26;

type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

/// The lattice under each semantics, as SVG.
pub fn picture(sheets: &[Sheet], metric: Metric) -> Result<String, Box<dyn Error>> {
    let first =
        sheets.first().filter(|it| it.units.len() <= MOST_DRAWN).ok_or("the lattice is too large to draw")?;
    let n = first.units.len();
    let panel = ((level(n, n / 2).len() as i32).max(3) * CELL.0 + CELL.0 / 2, (n as i32 + 1) * CELL.1 + LINE);
    let (columns, top) = ((1200 / panel.0).clamp(1, sheets.len() as i32), (4 + n as i32) * LINE);
    let size = ((columns * panel.0).max(900), top + (sheets.len() as i32 + columns - 1) / columns * panel.1);
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        legend(&page, first, metric)?;
        for (index, sheet) in (0..).zip(sheets) {
            let middle = (size.0 - columns * panel.0) / 2 + index % columns * panel.0 + panel.0 / 2;
            draw(&page, sheet, metric, (middle, top + index / columns * panel.1))?;
        }
        page.present()?;
    }
    Ok(svg)
}

/// The configurations of `n` units that have this many `typed` ones, as bits.
fn level(n: usize, typed: usize) -> Vec<u32> {
    (0..1u32 << n).rev().filter(|bits| bits.count_ones() as usize == typed).collect()
}

fn write(page: &Page<'_>, text: &str, at: (i32, i32), size: u32, side: HPos, colour: RGBColor) -> Drawn {
    Ok(page.draw_text(
        text,
        &("sans-serif", size).into_font().color(&colour).pos(Pos::new(side, VPos::Center)),
        at,
    )?)
}

/// A square for each of `n` units around `at`, filled if its bit is set.
fn squares(page: &Page<'_>, bits: u32, n: usize, at: (i32, i32), ink: RGBColor) -> Drawn {
    for unit in 0..n as i32 {
        let left = at.0 - 5 * n as i32 + 10 * unit + 1;
        let style = ShapeStyle { filled: bits >> (n as i32 - 1 - unit) & 1 == 1, ..ink.stroke_width(1) };
        page.draw(&Rectangle::new([(left, at.1 - 4), (left + 8, at.1 + 4)], style))?;
    }
    Ok(())
}

fn legend(page: &Page<'_>, sheet: &Sheet, metric: Metric) -> Drawn {
    let title = format!("{}: {}, as a multiple of the untyped run's", sheet.file, metric.name());
    write(page, &title, (16, LINE), 20, HPos::Left, BLACK)?;
    let bounds = SCALE.map(|(most, colour)| {
        (if most.is_finite() { format!("≤ {most}×") } else { "more".to_owned() }, colour)
    });
    for (index, (text, colour)) in
        (0..).zip(bounds.into_iter().chain(VERDICTS.map(|it| (it.0.to_owned(), it.1))))
    {
        let at = (16 + 94 * index, 2 * LINE + 6);
        page.draw(&Rectangle::new([(at.0, at.1 - 8), (at.0 + 16, at.1 + 8)], colour.filled()))?;
        write(page, &text, (at.0 + 20, at.1), 15, HPos::Left, BLACK)?;
    }
    let n = sheet.units.len();
    for (unit, name) in sheet.units.iter().enumerate() {
        let y = (3 + unit as i32) * LINE + 10;
        squares(page, 1 << (n - 1 - unit), n, (16 + 5 * n as i32, y), BLACK)?;
        write(page, &format!("{name} is typed"), (26 + 10 * n as i32, y), 15, HPos::Left, BLACK)?;
    }
    Ok(())
}

/// What a configuration's box says, and its colour.
fn look(run: Option<&Row>, metric: Metric) -> (String, RGBColor) {
    let Some(run) = run else { return ("not run".to_owned(), WHITE) };
    let times = |d: f64| format!("{d:.*}×", if d < 9.95 { 1 } else { 0 });
    match (run.overhead(metric), VERDICTS.iter().find(|it| it.0 == run.outcome)) {
        (Some(d), _) => (times(d), SCALE[SCALE.partition_point(|it| it.0 < d)].1),
        (_, Some(&(word, colour))) => (word.to_owned(), colour),
        _ if run.is_unfinished() => (
            run.least_overhead(metric).map_or("stopped".to_owned(), |d| format!("≥{}", times(d))),
            VERDICTS[0].1,
        ),
        _ => (run.outcome.clone(), WHITE),
    }
}

/// One lattice, below its title at `origin`.
fn draw(page: &Page<'_>, sheet: &Sheet, metric: Metric, origin: (i32, i32)) -> Drawn {
    let n = sheet.units.len();
    let centre = |bits: u32| {
        let (typed, row) = (bits.count_ones() as usize, level(n, bits.count_ones() as usize));
        let column = 2 * row.iter().take_while(|&&it| it != bits).count() as i32 + 1 - row.len() as i32;
        (origin.0 + column * CELL.0 / 2, origin.1 + LINE + HALF.1 + (n - typed) as i32 * CELL.1)
    };
    write(page, &sheet.title, origin, 18, HPos::Center, BLACK)?;
    for bits in 0..1u32 << n {
        let (x, y) = centre(bits);
        for above in (0..n).map(|unit| bits | 1 << unit).filter(|&above| above != bits).map(centre) {
            page.draw(&PathElement::new(
                [(x, y - HALF.1), (above.0, above.1 + HALF.1)],
                RGBColor(190, 190, 190),
            ))?;
        }
        let name = format!("{bits:0n$b}");
        let (text, colour) = look(sheet.runs.iter().find(|run| run.configuration == name), metric);
        let (corners, ink) = (
            [(x - HALF.0, y - HALF.1), (x + HALF.0, y + HALF.1)],
            if colour.1 < 100 { WHITE } else { BLACK },
        );
        page.draw(&Rectangle::new(corners, colour.filled()))?;
        page.draw(&Rectangle::new(corners, RGBColor(120, 120, 120)))?;
        squares(page, bits, n, (x, y - 10), ink)?;
        write(page, &text, (x, y + 8), 17, HPos::Center, ink)?;
    }
    Ok(())
}
