//! One experiment, written in every dialect of RON, reads as the `ron` crate reads it.

use m2ical_montecarlo::Seed;
use ron::extensions::Extensions;

use crate::experiment::grid::Experiment;
use crate::experiment::spec::Spec;

const GAPS: [&str; 9] = [
    "",
    " ",
    "\n\t",
    "\r\n",
    "\u{2028}",
    "// format: 7, \"(\n",
    "/* ), ' */",
    "/* a /* b */ format: 7, r#\" */",
    "/*/ // **/",
];
const HEADS: [&str; 4] = [
    "",
    "#![enable(implicit_some)]",
    "# ! [ enable(unwrap_variant_newtypes, implicit_some,) ]",
    "#![type = \"a](\"]",
];
const NAME: &str = "a \"#(b), /* é // format: 7";

/// The values that the tests change.
#[derive(Clone, Copy)]
struct Values {
    size: u64,
    radius: f32,
    iterations: u64,
}

const USUAL: Values = Values { size: 20, radius: 2.5, iterations: 3000 };

/// Makes each choice of spelling by its seed.
struct Writer {
    seed: Seed,
    choices_made: u64,
    /// Whether it also writes what only this program reads: `1e3`, `3k`, bare names and wrappers.
    uses_short_forms: bool,
}

impl Writer {
    fn new(seed: u64, uses_short_forms: bool) -> Self {
        Self { seed: Seed::new(seed), choices_made: 0, uses_short_forms }
    }

    fn below(&mut self, count: usize) -> usize {
        self.choices_made += 1;
        (self.seed.at(self.choices_made).get() % count as u64) as usize
    }

    fn one_of(&mut self, forms: &[impl AsRef<str>]) -> String {
        forms[self.below(forms.len())].as_ref().into()
    }

    fn takes_short_form(&mut self) -> bool {
        self.uses_short_forms && self.below(2) == 0
    }

    fn padded(&mut self, text: &str) -> String {
        format!("{}{text}{}", self.one_of(&GAPS), self.one_of(&GAPS))
    }

    fn count(&mut self, count: u64) -> String {
        if self.takes_short_form() {
            return self.one_of(&[format!("{count:e}"), format!("{}k", count as f64 / 1000.0)]);
        }
        self.one_of(&[
            format!("{count}"),
            format!("+0_{count}"),
            format!("{count:#x}"),
            format!("{count:#b}"),
        ])
    }

    fn string(&mut self, text: &str) -> String {
        self.one_of(&[
            format!("{text:?}"),
            format!("\"{}\"", text.escape_unicode()),
            format!("r##\"{text}\"##"),
        ])
    }

    fn separated(&mut self, items: &[String]) -> String {
        let padded: Vec<String> = items.iter().map(|item| self.padded(item)).collect();
        padded.join(",") + &self.one_of(&["", ","])
    }

    fn some(&mut self, value: String) -> String {
        let explicit = format!("Some{}({})", self.one_of(&GAPS), self.padded(&value));
        self.one_of(&[value, explicit])
    }

    /// In brackets, and in any order.
    fn fields(&mut self, fields: &[(&str, String)]) -> String {
        let mut items = Vec::new();
        for (name, value) in fields {
            let name = self.one_of(&["", "r#"]) + name;
            let item = format!("{}:{}", self.padded(&name), self.padded(value));
            items.insert(self.below(items.len() + 1), item);
        }
        format!("{}({})", self.one_of(&GAPS), self.separated(&items))
    }

    fn structure(&mut self, name: &str, fields: &[(&str, String)]) -> String {
        self.one_of(&[name, ""]) + &self.fields(fields)
    }

    fn variant(&mut self, name: &str, fields: &[(&str, String)]) -> String {
        match self.takes_short_form() {
            true => format!("{name}({})", self.structure(name, fields)),
            false => format!("{name}{}", self.fields(fields)),
        }
    }

    fn defaults(&mut self, name: &str) -> String {
        if self.takes_short_form() { name.into() } else { format!("{name}()") }
    }

    fn learner(&mut self, values: Values) -> String {
        let radius = self.one_of(&[format!("{:?}", values.radius), format!("{:e}", values.radius)]);
        let mut guarantee = self.structure("Guarantee", &[("radius", radius)]);
        if self.takes_short_form() {
            guarantee = self.some(guarantee);
        }
        let fields = [
            ("size", self.count(values.size)),
            ("topology", self.defaults("Ring")),
            ("guarantee", guarantee),
            ("pool", self.defaults("Pool")),
        ];
        let learner = self.variant("Pso", &fields);
        self.some(learner)
    }

    fn experiment(&mut self, values: Values) -> String {
        let name = self.string(NAME);
        let iterations = self.count(values.iterations);
        let task = [("iterations", self.some(iterations))];
        let fields = [
            ("format", self.count(1)),
            ("name", self.some(name)),
            ("seed", self.one_of(&["44", "44u64", "0o54"])),
            ("game", self.defaults("Checkers")),
            ("learner", self.learner(values)),
            ("task", self.variant("Train", &task)),
        ];
        let body = self.structure("Experiment", &fields);
        let head = self.one_of(&HEADS);
        self.padded(&head) + &self.padded(&body)
    }
}

fn by_ron(seed: u64, values: Values) -> Spec {
    let text = Writer::new(seed, false).experiment(values);
    let extensions = Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES;
    let options = ron::Options::default().with_default_extension(extensions);
    let mut spec: Spec = options.from_str(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
    spec.fill();
    spec
}

fn by_us(text: &str, overrides: &[(String, String)]) -> Spec {
    let parsed = Experiment::parse(text, "x.ron".as_ref(), overrides);
    parsed.unwrap_or_else(|error| panic!("{error}: {text}")).spec
}

fn writers() -> impl Iterator<Item = (u64, Writer)> {
    (0..200).map(|seed| (seed, Writer::new(seed, seed % 2 == 1)))
}

#[test]
fn every_dialect_reads_as_ron_reads_it() {
    for (seed, mut writer) in writers() {
        assert_eq!(by_us(&writer.experiment(USUAL), &[]), by_ron(seed, USUAL));
    }
}

#[test]
fn overrides_in_any_dialect_equal_an_edit_of_the_file() {
    let edited = Values { size: 30, radius: 0.25, iterations: 2_500_000 };
    for (seed, mut writer) in writers() {
        let iterations = writer.count(edited.iterations);
        let overrides = [
            ("learner".into(), writer.learner(Values { size: 9, ..edited })),
            ("learner.size".into(), writer.count(edited.size)),
            ("task.iterations".into(), writer.padded(&iterations)),
        ];
        assert_eq!(by_us(&writer.experiment(USUAL), &overrides), by_ron(seed, edited));
    }
}

#[test]
fn a_bad_value_is_blamed_on_its_line_in_every_dialect() {
    for (_, mut writer) in writers() {
        let text = writer.experiment(Values { radius: -7.0, ..USUAL });
        let line = text[..text.find("-7").unwrap()].split('\n').count();
        let error = Experiment::parse(&text, "x.ron".as_ref(), &[]).unwrap_err().to_string();
        let expected = format!("x.ron: line {line}: learner.guarantee.radius");
        assert!(error.starts_with(&expected), "{error}: {text}");
    }
}
