"""A scenario's figures, in the order in which the report shows them."""

from sortcycle.reporting.exhibits.kinds import (
    DATA,
    ESTIMATES,
    EXPERIMENTS,
    FIRMS,
    RECESSIONS,
    SEVERAL_SHOCKS,
    SHOCKS,
    Exhibit,
)
from sortcycle.steps.plan import needs_of

EXHIBITS = (
    Exhibit(
        "posterior",
        "The posterior",
        "What the data and the priors together say of each parameter, and of z's share of the variance of TFP "
        "growth. The thin lines are independent runs of the sampler, which should agree.",
        function="figures.likelihood.posterior",
        shows=("posterior",),
        also_reads=("posterior_summary",),
        section=ESTIMATES,
    ),
    Exhibit(
        "likelihood_profile",
        "How well each level of z fits",
        "The left panel shows the highest log likelihood that each median level of z allows. The others show z's "
        "share of the variance of TFP growth at that level, and the dispersion of revenue productivity (TFPR), "
        "which is not targeted.",
        function="figures.likelihood.likelihood_profile",
        shows=("likelihood_profile",),
        also_reads=("posterior_summary", "model_comparison", "detrended"),
        section=ESTIMATES,
    ),
    Exhibit(
        "bootstrap",
        "Bootstrap draws",
        "The parameters are estimated again on each of many redrawn samples. The blue histogram counts those "
        "estimates, the red line is the estimate from the real sample, and the grey band is its interval.",
        function="figures.estimation.bootstrap",
        shows=("bootstrap", "intervals"),
        section=ESTIMATES,
    ),
    Exhibit(
        "profiles",
        "Profiles of the objective",
        "Each parameter is held at each value while the others are re-estimated. A flat profile means that the "
        "targets do not pin the parameter down. The dot is the estimate.",
        function="figures.estimation.profiles",
        shows=("profiles",),
        also_reads=("starts",),
        section=ESTIMATES,
    ),
    Exhibit(
        "sensitivity",
        "Sensitivity of estimates to targets",
        "The matrix of Andrews, Gentzkow and Shapiro, as elasticities: the percent change in an estimate when one "
        "target rises by 1 percent.",
        function="figures.estimation.sensitivity",
        shows=("sensitivity",),
        section=ESTIMATES,
    ),
    Exhibit(
        "objective",
        "The objective across starts",
        "The objective at which each local search ended, from best to worst, beside the objective at which it began.",
        function="figures.estimation.objective",
        shows=("starts",),
        needs=needs_of("searches"),
        section=ESTIMATES,
    ),
    Exhibit(
        "fit",
        "Fit to the targets",
        "The gap between each model moment and its target, in percent of the target.",
        function="figures.estimation.fit",
        shows=("fit",),
        section=ESTIMATES,
    ),
    Exhibit(
        "decomposition",
        "The history of z",
        "Each year's market inefficiency z is read from the labor share, and what it leaves of TFP is common "
        "productivity A. The middle panels split the growth of TFP and GDP between them. The last two set the "
        "dispersions that this history implies beside observed series.",
        function="figures.likelihood.decomposition",
        shows=("decomposition",),
        section=DATA,
    ),
    Exhibit(
        "shock_shares",
        "What moves each series",
        "Each shock's share of the variance of each series' yearly changes. A series' own trend and noise stand for "
        "all that the model does not explain. The data leave a share that is drawn in grey to the prior.",
        function="figures.state_space.shock_shares",
        shows=("shock_shares",),
        section=SHOCKS,
    ),
    Exhibit(
        "shock_history",
        "The history of the shocks",
        "The upper panels show each shock's most probable path, given all the series. The lower ones set each "
        "series' yearly changes beside the parts that are due to each shock.",
        function="figures.state_space.shock_history",
        shows=("shock_history",),
        section=DATA,
    ),
    Exhibit(
        "dating",
        "Which years were recessions",
        "The left panel shows the model's probability that each year was a recession, given the observed series. "
        "The grey bars are the share of the year that was officially in recession. The right panel sets the wage "
        "inequality that this implies beside an observed series. Unless the model was fitted to that same series, "
        "their levels do not compare.",
        function="figures.cycle.dating",
        shows=("dating",),
        needs=needs_of("searches"),
        section=DATA,
    ),
    Exhibit(
        "wage_inequality",
        "Wage inequality over the business cycle",
        "The left panel shows the level, with recessions shaded. The right panel sets its cycle beside that of log "
        "real GDP, each on its own axis. The series and the filter are named under the panels.",
        function="figures.data.wage_inequality",
        shows=("wage_cycle",),
        section=DATA,
        in_paper="Figure 1",
    ),
    Exhibit(
        "irf",
        "Impulse responses",
        "Each line is the mean path after a shock in year 0, less the mean path without it. TFP, GDP, capital and "
        "consumption are in log points times 100, which is close to percent. Investment over GDP is in percentage "
        "points, and variances are in their own units. Shading, where present, is each year's interval, from draws "
        "of the bootstrap or the posterior.",
        function="figures.responses.impulse_responses",
        shows=("irf", "irf_bands"),
        section=SHOCKS,
        in_paper="Figure 4",
        takes_variables=True,
    ),
    Exhibit(
        "shocks",
        "Responses to each shock",
        "Each column is a rise in one variable, with the others left to their own laws. A shock with two states is "
        "forced to its high state. Any other rises by one standard deviation of its yearly innovation, and a random "
        "walk stays there. Shading, where present, is each year's interval, from draws of the bootstrap or the "
        "posterior.",
        function="figures.responses.shock_comparison",
        shows=("irf", "irf_bands"),
        needs=(SEVERAL_SHOCKS,),
        takes_variables=True,
        section=SHOCKS,
    ),
    Exhibit(
        "boom_wedge",
        "The weight of z, by the wedge in a boom",
        "Each point holds z in a boom at that level, and estimates the other parameters again. GDP, TFP and the "
        "labor share are measured either on output or on the household's income.",
        function="figures.boom_wedge.boom_wedge",
        shows=("boom_wedge",),
        also_reads=("detrended",),
        section=SHOCKS,
    ),
    Exhibit(
        "wage_percentiles",
        "Whose wages fall",
        "The percentage by which each percentile of wages is lower in a recession than in a boom, at the same "
        "capital stock. Each firm hires one type of worker, so all of this inequality is between firms.",
        function="figures.cycle.wage_percentiles",
        shows=("wage_percentiles",),
        needs=(RECESSIONS,),
        section=FIRMS,
    ),
    Exhibit(
        "lambda_determination",
        "Equilibrium determination of the job distribution",
        "Job types are exponential with rate λ (the paper's λₜ), so a lower λ means more good jobs. The labor "
        "market clears where g, the curved side of the job-distribution equation, equals −λ. The figure shows a "
        "boom.",
        function="figures.model.lambda_determination",
        shows=("parameters",),
        also_reads=("states",),
        section=FIRMS,
        in_paper="Figure 2",
    ),
    Exhibit(
        "lambda_shift",
        "The job distribution when a recession ends",
        "The same equation in a recession and in a boom. When the wedges flatten, g shifts up and the equilibrium "
        "rate of job types, λ, falls: good jobs become more common.",
        function="figures.model.lambda_shift",
        shows=("parameters",),
        also_reads=("states",),
        section=FIRMS,
        in_paper="Figure 3",
    ),
    Exhibit(
        "distributions",
        "Distributions in boom and recession",
        "Exact shares of workers or firms above each level, at the same capital stock. On these log scales a Pareto "
        "tail is a straight line, and its index is minus the slope.",
        function="figures.model.distribution_tails",
        shows=("parameters", "cross_section"),
        also_reads=("states",),
        section=FIRMS,
    ),
    Exhibit(
        "experiments",
        "What if",
        "Each line is the economy's exact path in an experiment, less its path with no change. Shading, where "
        "present, is each year's interval, from draws of the bootstrap or the posterior.",
        function="figures.experiments.experiments",
        shows=("experiments", "experiment_effects", "experiment_welfare"),
        section=EXPERIMENTS,
    ),
)
