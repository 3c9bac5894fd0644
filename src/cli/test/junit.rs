//! The results as JUnit XML, which CI systems show.

use super::{Case, Status};
use crate::html::escape;

pub fn document(cases: &[Case]) -> String {
    let count = |wanted: &[Status]| cases.iter().filter(|case| wanted.contains(&case.status)).count();
    let totals = format!(
        "name=\"cfdg\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\" time=\"{:.3}\"",
        cases.len(),
        count(&[Status::Changed, Status::Missing]),
        count(&[Status::Failed]),
        count(&[Status::Skipped]),
        cases.iter().map(|case| case.seconds).sum::<f64>(),
    );
    let body: String = cases.iter().map(test_case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n<testsuite {totals}>\n{body}</testsuite>\n</testsuites>\n"
    )
}

fn test_case(case: &Case) -> String {
    let (message, detail) = (escape(case.detail.lines().next().unwrap_or_default()), escape(&case.detail));
    let inner = match case.status {
        Status::Changed | Status::Missing => {
            format!("<failure type=\"{}\" message=\"{message}\">{detail}</failure>", case.status.name())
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
