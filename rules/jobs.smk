"""One rule for each entry of src/sortcycle/workflow/rules.py. `snakemake --rulegraph` draws them."""

for spec in RULES.values():

    rule:
        name:
            spec.name
        localrule: spec.local
        input:
            inputs_of(spec.name),
        output:
            [flagged(path, spec) for path in spec.outputs],
        log:
            spec.log,
        group:
            spec.group
        priority: spec.priority
        retries: 0 if spec.local else workflow.execution_settings.retries if workflow.execution_settings else None
        resources:
            **cost(spec.name),
            **({"fred_requests": 1} if spec.name == "fetch_series" else {}),
        run:
            work(rule, wildcards)

    workflow.get_rule(spec.name).docstring = spec.summary
