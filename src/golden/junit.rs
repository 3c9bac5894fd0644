//! The results as JUnit XML, which CI systems show.

use super::results::{Case, Results, Status};
use crate::collection::html::escape;

/// The whole file. A suite that compared nothing has a failed case that says so. An orphan is a
/// case too, which is skipped unless the run is strict.
pub fn document(results: &Results) -> String {
    let vacuous = results.is_vacuous().then(|| {
        let detail = "no design has anything to draw, so nothing was compared";
        Case::new("the suite".to_owned(), Status::Failed, detail.to_owned())
    });
    let orphan = |golden: &String| {
        let status = if results.is_strict { Status::Missing } else { Status::Skipped };
        Case::new(golden.clone(), status, "it is an orphan: its design is gone".to_owned())
    };
    let orphans: Vec<Case> = results.orphans.iter().map(orphan).collect();
    let goldens = || results.cases.iter().chain(&vacuous);
    let all = || goldens().chain(&orphans);
    let count = |wanted: &[Status]| all().filter(|case| wanted.contains(&case.status)).count();
    let totals = format!(
        "name=\"cfdg\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\" time=\"{:.3}\"",
        all().count(),
        count(&[Status::Changed, Status::Missing]),
        count(&[Status::Failed]),
        count(&[Status::Skipped]),
        all().map(|case| case.seconds).sum::<f64>(),
    );
    let body: String = goldens()
        .map(|case| test_case(case, "goldens"))
        .chain(orphans.iter().map(|case| test_case(case, "orphans")))
        .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {totals}>\n<testsuite {totals}>\n{body}</testsuite>\n</testsuites>\n"
    )
}

fn test_case(case: &Case, class: &str) -> String {
    let message = escape(case.detail.lines().next().unwrap_or_default());
    let detail = escape(&case.detail);
    let inner = match case.status {
        Status::Changed | Status::Missing => {
            format!("<failure type=\"{}\" message=\"{message}\">{detail}</failure>", case.status)
        }
        Status::Failed => format!("<error message=\"{message}\">{detail}</error>"),
        Status::Skipped => format!("<skipped message=\"{message}\"/>"),
        Status::Same | Status::Updated | Status::Added => String::new(),
    };
    format!(
        "<testcase classname=\"{class}\" name=\"{}\" time=\"{:.3}\">{inner}</testcase>\n",
        escape(&case.name),
        case.seconds
    )
}
