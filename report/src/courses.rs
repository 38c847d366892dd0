//! The courses that a lagged forecast weighs, in words.

use m2ical_results::{Course, CourseWeight, Outlook};

use crate::words::{count, percent};

/// A course in words. If the measure is `falling`, the courses are upside down.
fn course_name(course: &CourseWeight, falling: bool) -> &str {
    match course.kind() {
        Some(Course::SlowingClimb) if falling => "a slowing fall",
        Some(Course::SlowingClimb) => "a slowing climb",
        Some(Course::Plateau) => "a plateau",
        Some(Course::TakeOff) if falling => "a late drop",
        Some(Course::TakeOff) => "a late take-off",
        Some(Course::Decline) if falling => "a rebound",
        Some(Course::Decline) => "a decline",
        Some(Course::Chain) => "the Markov chain",
        _ => &course.course,
    }
}

/// `None` unless there are several.
pub(crate) fn line(outlook: &Outlook) -> Option<String> {
    if outlook.courses.len() < 2 {
        return None;
    }
    let likely = outlook.courses.iter().filter(|each| each.weight >= 0.05);
    let listed: Vec<String> = likely
        .map(|each| format!("{} ({})", course_name(each, outlook.falling), percent(each.weight)))
        .collect();
    Some(format!(
        "Past iteration {} it weighs {}.",
        count(outlook.observed_until),
        listed.join(", ")
    ))
}
