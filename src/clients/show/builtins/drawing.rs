//! The functions that draw. They print nothing, and on a character display they do nothing.

use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::{Point, RgbColor, Size};
use embedded_graphics::primitives::Rectangle;
use minijinja::value::{Kwargs, Rest, ValueOrKwargs, from_args};
use minijinja::{Environment, Error, State, Value};
use qrcode::{Color, EcLevel, QrCode};

use super::filters::{Series, number};
use super::numbers::defined;
use super::styles::colour;
use crate::clients::show::fault::{bad_value, mistake};
use crate::clients::show::scope::Scope;
use crate::clients::show::shapes::{Shape, ShapeKind};
use crate::clients::show::sources::{PictureBox, PictureValue, Source};

pub const NAMES: [&str; 4] = ["graph", "picture", "qr", "rect"];

/// Coordinates and sizes are cut to this.
const FURTHEST: f64 = 4096.0;
/// Bounds the time that painting takes.
const MOST_SHAPES: usize = 1024;

/// Gives `None` if there is nothing to draw.
type Draw = fn(&Scope, &mut Arguments<'_>) -> Result<Option<Shape>, Error>;

pub fn add(environment: &mut Environment<'_>) {
    add_function(environment, "picture".into(), 0, "picture(PATH, x, y, width, height)", picture);
    add_function(environment, "qr".into(), 0, "qr(TEXT, x, y, size)", qr);
    add_function(environment, "rect".into(), 0, "rect(x, y, width, height)", rect);
    add_graph(environment, "graph".into(), 0);
}

/// What the `graph` at `site` is called in the rewritten template.
pub fn graph_name(site: usize) -> String {
    format!("_graph_{site}")
}

pub fn add_graph(environment: &mut Environment<'_>, name: String, site: usize) {
    add_function(environment, name, site, "graph(VALUE, x, y, width, height)", graph);
}

fn add_function(environment: &mut Environment<'_>, name: String, site: usize, usage: &'static str, draw: Draw) {
    environment.add_function(name, move |state: &State<'_, '_>, values: Rest<ValueOrKwargs>| {
        let scope = Scope::of(state)?;
        if scope.moment.display.pixels.is_none() {
            return Ok("");
        }
        let values = values.into_values();
        let (in_order, named): (&[Value], Kwargs) = from_args(&values)?;
        let shape = draw(&scope, &mut Arguments { site, usage, in_order, named })?;
        let shapes = &mut scope.attempt().shapes;
        if shapes.len() >= MOST_SHAPES {
            return Err(bad_value(format!("a page has at most {MOST_SHAPES} shapes")));
        }
        shapes.extend(shape.filter(|shape| !shape.area.is_zero_sized()));
        Ok("")
    });
}

/// Each can be given in its place or by its name.
struct Arguments<'a> {
    site: usize,
    usage: &'static str,
    /// Those that have not been taken.
    in_order: &'a [Value],
    named: Kwargs,
}

impl Arguments<'_> {
    fn optional(&mut self, name: &str) -> Result<Option<Value>, Error> {
        match self.in_order.split_off_first() {
            Some(value) => Ok(Some(value.clone())),
            None if self.named.has(name) => self.named.get(name).map(Some),
            None => Ok(None),
        }
    }

    fn required(&mut self, name: &str) -> Result<Value, Error> {
        self.optional(name)?.ok_or_else(|| mistake(format!("{name} is missing; write {}", self.usage)))
    }

    fn optional_number(&mut self, name: &str) -> Result<Option<f64>, Error> {
        self.optional(name)?.as_ref().map(number).transpose()
    }

    fn dots(&mut self, name: &str) -> Result<i32, Error> {
        Ok(number(&self.required(name)?)?.clamp(-FURTHEST, FURTHEST).round() as i32)
    }

    fn corner(&mut self) -> Result<Point, Error> {
        Ok(Point::new(self.dots("x")?, self.dots("y")?))
    }

    /// `width - 100` is below zero on small glass.
    fn side(&mut self, name: &str) -> Result<u32, Error> {
        Ok(self.dots(name)?.max(0) as u32)
    }

    fn area(&mut self) -> Result<Rectangle, Error> {
        Ok(Rectangle::new(self.corner()?, Size::new(self.side("width")?, self.side("height")?)))
    }

    fn colour(&mut self) -> Result<Rgb888, Error> {
        let given = self.optional("color")?.as_ref().map(colour).transpose()?;
        Ok(given.map_or(Rgb888::WHITE, |[red, green, blue]| Rgb888::new(red, green, blue)))
    }

    fn finish(&self) -> Result<(), Error> {
        if !self.in_order.is_empty() {
            return Err(mistake(format!("there are too many arguments; write {}", self.usage)));
        }
        self.named.assert_all_used()
    }
}

fn rect(_: &Scope, arguments: &mut Arguments<'_>) -> Result<Option<Shape>, Error> {
    let (area, colour) = (arguments.area()?, arguments.colour()?);
    let is_filled = arguments.optional("fill")?.is_some_and(|fill| fill.is_true());
    arguments.finish()?;
    Ok(Some(Shape { area, kind: ShapeKind::Rect { colour, is_filled } }))
}

fn graph(scope: &Scope, arguments: &mut Arguments<'_>) -> Result<Option<Shape>, Error> {
    let (value, area) = (arguments.required("value")?, arguments.area()?);
    let (min, max) = (arguments.optional_number("min")?, arguments.optional_number("max")?);
    let colour = arguments.colour()?;
    arguments.finish()?;

    let width = area.size.width as usize;
    let series = Series::of(scope, arguments.site, &value, width)?;
    let scale = series.scale(min, max)?;
    // The lowest value still has a dot, so that it differs from no value.
    let above_lowest = f64::from(area.size.height.saturating_sub(1));
    let height_of = |number: f64| 1 + (scale.fraction(number).clamp(0.0, 1.0) * above_lowest).round() as u32;
    let count = series.numbers.len();
    // A list is stretched to fill the box.
    let columns = if series.is_list && count > 0 { width } else { count };
    let heights = (0..columns).map(|column| height_of(series.numbers[column * count / columns])).collect();
    Ok(Some(Shape { area, kind: ShapeKind::Graph { colour, heights } }))
}

fn qr(_: &Scope, arguments: &mut Arguments<'_>) -> Result<Option<Shape>, Error> {
    let (text, corner, size) = (arguments.required("text")?, arguments.corner()?, arguments.side("size")?);
    arguments.finish()?;

    // Glass is not torn or stained, so larger modules are worth more than error correction.
    let code = QrCode::with_error_correction_level(defined(&text)?.to_string(), EcLevel::L);
    let code = code.map_err(|_| bad_value("the text is too long for a QR code; shorten it"))?;
    let modules_across = code.width() as u32;
    let with_margins = modules_across + 2;
    if size < with_margins {
        return Err(bad_value(format!("this QR code needs a size of {with_margins}; enlarge it, or shorten its text")));
    }
    let modules = code.into_colors().into_iter().map(|module| module == Color::Dark).collect();
    let kind = ShapeKind::Qr { modules_across, dots_a_module: size / with_margins, modules };
    Ok(Some(Shape { area: Rectangle::new(corner, Size::new_equal(size)), kind }))
}

fn picture(scope: &Scope, arguments: &mut Arguments<'_>) -> Result<Option<Shape>, Error> {
    let (path, area) = (arguments.required("path")?, arguments.area()?);
    arguments.finish()?;
    if area.is_zero_sized() {
        return Ok(None);
    }
    let (width, height) = (area.size.width as usize, area.size.height as usize);
    let fitted_to = PictureBox { width, height, has_colour: scope.moment.display.has_colour() };
    let value = scope.read(Source::Picture(defined(&path)?.to_string().into(), fitted_to));
    let picture = value.downcast_object_ref::<PictureValue>();
    Ok(picture.map(|picture| Shape { area, kind: ShapeKind::Picture(picture.frame.clone()) }))
}
