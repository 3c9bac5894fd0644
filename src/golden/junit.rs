//! The results as JUnit XML, which CI systems show.

use super::results::{Case, Results, Status};
use crate::collection::html::escape;

/// The whole file. A suite that compared nothing has a failed case that says so.
pub fn document(results: &Results) -> String {
    let vacuous = results.is_vacuous().then(|| Case {
        name: "the suite".to_owned(),
        status: Status::Failed,
        detail: "no design has anything to draw, so nothing was compared".to_owned(),
        seconds: 0.0,
        pictures: Vec::new(),
    });
    let totals = format!(
        "name=\"cfdg\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\" time=\"{:.3}\"",
        results.cases.len() + vacuous.iter().len(),
        results.count(Status::Changed) + results.count(Status::Missing),
        results.count(Status::Failed) + vacuous.iter().len(),
        results.count(Status::Skipped),
        results.cases.iter().map(|case| case.seconds).sum::<f64>(),
    );
    let body: String = results.cases.iter().chain(&vacuous).map(test_case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n<testsuite {totals}>\n{body}</testsuite>\n</testsuites>\n"
    )
}

fn test_case(case: &Case) -> String {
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
        "<testcase classname=\"goldens\" name=\"{}\" time=\"{:.3}\">{inner}</testcase>\n",
        escape(&case.name),
        case.seconds
    )
}
