//! The shortest digits of a double, as each language lays them out.

use super::Manner;

pub fn text(x: f64, manner: Manner) -> String {
    let (is_js, sign) = (matches!(manner, Manner::Node | Manner::Join), if x < 0.0 { "-" } else { "" });
    if !x.is_finite() {
        return match (x.is_nan(), is_js, manner.is_racket()) {
            (true, true, _) => "NaN".to_owned(),
            (_, true, _) => format!("{sign}Infinity"),
            (_, _, true) => format!("{x:+}.0").replace("NaN", "+nan"),
            _ => x.to_string().to_lowercase(),
        };
    }
    let scientific = format!("{x:e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let (exponent, digits) =
        (exponent.parse::<i32>().unwrap_or(0), mantissa.bytes().filter(u8::is_ascii_digit).count() as i32);
    let is_plain = match manner {
        _ if is_js => (-6..21).contains(&exponent),
        _ if manner.is_racket() => (-4..14).contains(&exponent) || (0..=digits).contains(&exponent),
        _ => (-4..16).contains(&exponent),
    };
    match manner {
        Manner::Join if x == 0.0 => "0".to_owned(),
        _ if is_plain => format!("{x}{}", if is_js || x.fract() != 0.0 { "" } else { ".0" }),
        _ if is_js || manner.is_racket() => format!("{mantissa}e{exponent:+}"),
        _ => format!("{mantissa}e{exponent:+03}"),
    }
}
