{%- let totals = self.totals() -%}
<?xml version="1.0" encoding="UTF-8"?>
{% for element in ["testsuites", "testsuite"] -%}
<{{ element }} name="cfdg" tests="{{ totals.tests }}" failures="{{ totals.failures }}" errors="{{ totals.errors }}" skipped="{{ totals.skipped }}" time="{{ totals.seconds|fmt("{:.3}") }}">
{% endfor -%}
{% for (class, case) in self.all() -%}
{%- let message = case.detail.lines().next().unwrap_or_default() -%}
<testcase classname="{{ class }}" name="{{ case.name }}" time="{{ case.seconds|fmt("{:.3}") }}">
  {%- if case.status == Status::Failed -%}
    <error message="{{ message }}">{{ case.detail }}</error>
  {%- else if case.status.fails() -%}
    <failure type="{{ case.status }}" message="{{ message }}">{{ case.detail }}</failure>
  {%- else if case.status == Status::Skipped -%}
    <skipped message="{{ message }}"/>
  {%- endif -%}
  {%- if case.warnings().next().is_some() -%}
    <system-err>{% for warning in case.warnings() %}{{ warning|fmt("{:#}") }}
{% endfor %}</system-err>
  {%- endif -%}
</testcase>
{% endfor -%}
{% if !results.warnings.is_empty() -%}
<system-err>{% for warning in results.warnings %}{{ warning|fmt("{:#}") }}
{% endfor %}</system-err>
{% endif -%}
</testsuite>
</testsuites>

