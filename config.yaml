# sortcycle's settings. Your own file needs only the keys that you change: it is merged over these.
# Relative paths start from the directory that holds results/. The manual's page Settings explains each key.

seed: 1978
run: [published, reconstructed, paper, data, shocks, joint, distorted, likelihood]  # defined at the end
label: null  # free text that describes a scenario in the report

parameters:
  # The paper's Table 1
  alpha: 0.3
  gamma: 0.6
  delta: 0.10
  beta: 0.96
  xi: 9
  p_l: 0.977
  p_h: 0.688
  sigma_2: 0
  # Its Table 2. A value here is ignored if the parameter is in estimation.free.
  psi: 0.4022
  z_h: 0.3984
  lambda_theta: 2.6160
  lambda_x: 0.8681
  sigma_1: 0.2293
  # Beyond its numerical exercise
  z_l: 0            # z in a boom, below z_h
  risk_aversion: 1  # 1 is the paper's log utility
  # The shocks of its section 5, used only when active. These sizes are illustrative, not estimates.
  rho_A: 0.9                # log A is an AR(1) ...
  sigma_A: 0.01             # ... with innovations of this std
  lambda_theta_ratio: 1.05  # the firm-type rate switches between lambda_theta and this multiple of it
  p_theta_l: 0.9            # probabilities of staying at the low and the high rate
  p_theta_h: 0.7
  rho_theta: 0.9            # persistence of a firm's own type; below 1 / lambda_theta_ratio
  rho_1: 0.8                # log sigma_1 is an AR(1) around the log of sigma_1 ...
  sigma_l: 0.05             # ... with innovations of this std
  rho_2: 0.8                # the same for sigma_2
  sigma_k: 0.05
  # With `shocks.z_process: continuous`, in place of z_l, z_h, p_l and p_h
  z_bar: 0.05      # log z is an AR(1) around log z_bar ...
  rho_z: 0.9
  sigma_z: 0.045   # ... with innovations of this std
  growth_A: 0.005  # the drift of log A, which the likelihood takes for a random walk
  # The capital wedge's slope in the firm's type
  z_k_l: 0  # in a boom
  z_k_h: 0  # in a recession
  rho_z_k: 0.8     # with the shock z_k active, log z_k is an AR(1) around log z_k_l ...
  sigma_z_k: 0.03  # ... with innovations of this std
  # For the state-space likelihood: each observed series' trend, a random walk with a drift and steps, and its noise
  drift_wage_inequality: 0.005
  step_wage_inequality: 0.02
  noise_wage_inequality: 0.01
  drift_tfpr_dispersion: 0.005
  step_tfpr_dispersion: 0.02
  noise_tfpr_dispersion: 0.01
  drift_revenue_top10: 0.005
  step_revenue_top10: 0.02
  noise_revenue_top10: 0.01

shocks:
  active: [z]           # any of z, A, lambda_theta, sigma_1, sigma_2, z_k
  z_process: two_state  # or continuous
  points: {z: 9, A: 5, sigma_1: 3, sigma_2: 3, z_k: 3}  # odd numbers of grid points for the AR(1) processes

household:
  rebate_wedges: false  # true: the household receives all of output

data:
  country: USA     # an ISO code or a name; a series that the country lacks is left out
  source: bundled  # or fred, with your key in the environment variable FRED_API_KEY
  fred:
    url: https://api.stlouisfed.org/fred
    vintage: null  # a date, YYYY-MM-DD, to fetch the data as they stood on that day
    timeout: 30    # seconds
    retries: 4
  datasets:  # downloaded when a series names one; a mirror may replace the address in data/catalogue.yaml
    kmz2024: {url: null}
    gos2014: {url: null}
  window: [1978, 2013]
  detrend:
    method: hp      # hp, linear, first_difference or hamilton
    smoothing: 100  # hp only
    horizon: 2      # hamilton only: years ahead ...
    lags: 1         # ... and years of regressors
  # A `file`, or else a `dataset`, overrides the source (docs/data.md, docs/files.md). With a file, where needed: column, sheet,
  # measure, scale, ... and its origin, rights and restricted. A series may have its own `window`, `label` and `country`.
  series:
    labor_share: {fred_id: LABSHPUSA156NRUG}  # these four ids serve the United States alone
    tfp: {fred_id: RTFPNAUSA632NRUG}
    gdp: {fred_id: GDPCA}
    recessions: {fred_id: USREC}
    consumption: {}      # this and the next stay bundled under `source: fred`, unless given a fred_id
    investment: {}
    wage_inequality: {}  # bundled: GRID, for four countries; or {dataset: gos2014}
    revenue_shares: {}   # none is bundled; {dataset: kmz2024} downloads one
    tfpq_dispersion: {}  # none is bundled
    tfpr_dispersion: {}  # bundled: US manufacturing plants

variables: {}  # your own, such as revenue_top1: {formula: "mine.py:top1"}; see docs/extending.md

# The registry of moments. Add a line here and the moment can be targeted or reported.
# statistic: mean, or std, autocorrelation or correlation of detrended series (with an optional lag).
# of: labor_share, wage_inequality, wage_p90_p10, revenue_top10, revenue_top50_10, tfpq_dispersion,
# tfpr_dispersion, or in logs tfp, gdp, consumption or investment. Targeting the last three is slower.
moments:
  labor_share: {statistic: mean, of: [labor_share], label: Labor share}
  wage_inequality: {statistic: mean, of: [wage_inequality], label: Wage inequality}
  revenue_top10: {statistic: mean, of: [revenue_top10], label: "Revenue share, top 10%"}
  revenue_top50_10: {statistic: mean, of: [revenue_top50_10], label: "Revenue share, next 40%"}
  tfp_std: {statistic: std, of: [tfp], label: Std of TFP}
  labor_share_std: {statistic: std, of: [labor_share], label: Std of labor share}
  wage_inequality_std: {statistic: std, of: [wage_inequality], label: Std of wage inequality}
  tfp_autocorr: {statistic: autocorrelation, of: [tfp], label: Autocorrelation of TFP}
  labor_share_autocorr: {statistic: autocorrelation, of: [labor_share], label: Autocorrelation of labor share}
  wage_inequality_autocorr:
    {statistic: autocorrelation, of: [wage_inequality], label: Autocorrelation of wage inequality}
  labor_share_tfp_corr: {statistic: correlation, of: [labor_share, tfp], label: "Corr(labor share, TFP)"}
  wage_inequality_tfp_corr:
    {statistic: correlation, of: [wage_inequality, tfp], label: "Corr(wage inequality, TFP)"}
  wage_inequality_labor_share_corr:
    {statistic: correlation, of: [wage_inequality, labor_share], label: "Corr(wage inequality, labor share)"}
  gdp_std: {statistic: std, of: [gdp], label: Std of GDP}
  consumption_std: {statistic: std, of: [consumption], label: Std of consumption}
  investment_std: {statistic: std, of: [investment], label: Std of investment}
  labor_share_gdp_corr: {statistic: correlation, of: [labor_share, gdp], label: "Corr(labor share, GDP)"}
  wage_inequality_gdp_corr:
    {statistic: correlation, of: [wage_inequality, gdp], label: "Corr(wage inequality, GDP)"}
  tfpr_dispersion: {statistic: mean, of: [tfpr_dispersion], label: TFPR dispersion (not like for like)}
  tfpr_dispersion_std: {statistic: std, of: [tfpr_dispersion], label: Std of TFPR dispersion (not like for like)}

targets:  # a number, {value: 0.7666, std_error: 0.02}, `data` to compute it from the series, or null to drop it
  labor_share: 0.6097
  wage_inequality: 0.7666
  revenue_top10: 0.9074
  revenue_top50_10: 0.0842
  tfp_std: 0.0090

# Reported beside the data in every scenario that does not target them.
untargeted: [gdp_std, labor_share_std, wage_inequality_std, tfp_autocorr, labor_share_gdp_corr,
             wage_inequality_gdp_corr, tfpr_dispersion, tfpr_dispersion_std]

simulation:
  periods: 10000
  burn_in: 100

irf:
  horizon: 20
  start: ergodic  # or boom, to start from a long boom

estimation:
  method: smm             # or likelihood, or state_space
  observe: [labor_share, tfp]  # for state_space; also wage_inequality, tfpr_dispersion, revenue_top10
  free: [psi, z_h, lambda_theta, sigma_1]  # [] evaluates `parameters` as they stand
  moments: simulated      # or ergodic, with no simulation noise; or sample: many paths as long as the data
  model_filter: same      # or none, to leave the model's series undetrended
  wage_measure: variance  # or std, of log wages
  output_measure: output  # or income: what the model's GDP, TFP and labor share are measured on
  weights: identity       # or relative, diagonal, optimal; the last two need every target's variance
  starts: 256
  shards: auto            # jobs that share the starts; never changes the result
  max_iterations: 300
  runs: 4                 # these three serve the likelihood: independent runs of its sampler, ...
  particles: 1000         # ... the draws in each, ...
  target_error: 0.02      # ... and the error of a target that has no std_error
  bounds:                 # the search box
    psi: [0.02, 0.98]
    z_h: [0, 1]
    z_l: [0, 1]
    lambda_theta: [0.5, 6]
    lambda_x: [0.2, 3]
    sigma_1: [0, 1]
    sigma_2: [0, 1]
    alpha: [0.05, 0.6]
    gamma: [0.2, 0.9]
    xi: [2, 20]
    sigma_A: [0, 0.1]
    lambda_theta_ratio: [1.0001, 1.1]
    sigma_l: [0, 0.5]
    sigma_k: [0, 0.5]
    z_bar: [0.001, 1]
    sigma_z: [0, 0.5]
    growth_A: [-0.05, 0.1]
    z_k_l: [0, 2]
    z_k_h: [0, 2]
    sigma_z_k: [0, 0.5]
    drift_wage_inequality: [-0.1, 0.1]
    step_wage_inequality: [0, 0.2]
    noise_wage_inequality: [0, 0.2]
    drift_tfpr_dispersion: [-0.1, 0.1]
    step_tfpr_dispersion: [0, 0.2]
    noise_tfpr_dispersion: [0, 0.2]
    drift_revenue_top10: [-0.1, 0.1]
    step_revenue_top10: [0, 0.2]
    noise_revenue_top10: [0, 0.2]
    beta: [0.85, 0.995]   # these three need a target that depends on capital
    delta: [0.01, 0.3]
    risk_aversion: [0.25, 10]
    p_l: [0.5, 0.999]     # from here on, freeing a parameter needs `moments: ergodic` or `sample`
    p_h: [0, 0.99]
    rho_A: [0, 0.99]
    p_theta_l: [0, 0.99]
    p_theta_h: [0, 0.99]
    rho_1: [0, 0.99]
    rho_2: [0, 0.99]
    rho_z: [0, 0.99]
    rho_z_k: [0, 0.99]

# For the likelihood: [uniform or log_uniform, lowest, highest], or [normal, gamma or beta, mean, std].
# A free parameter that is not listed is uniform within estimation.bounds.
priors:
  psi: [uniform, 0.02, 0.98]
  lambda_theta: [log_uniform, 0.5, 10]
  sigma_1: [uniform, 0, 1]
  z_bar: [log_uniform, 0.005, 1]
  rho_z: [uniform, 0, 0.99]
  sigma_z: [log_uniform, 0.005, 1]
  growth_A: [normal, 0, 0.03]
  sigma_A: [log_uniform, 0.001, 0.3]
  gamma: [uniform, 0.1, 0.69]
  rho_1: [uniform, 0, 0.99]         # these two serve the rival model, in which sigma_1 moves the labor share
  sigma_l: [log_uniform, 0.005, 1]
  z_k_l: [log_uniform, 0.04, 1]     # the rest serve the state-space likelihood
  sigma_z_k: [uniform, 0, 0.1]
  drift_wage_inequality: [normal, 0, 0.03]
  step_wage_inequality: [log_uniform, 0.002, 0.1]
  noise_wage_inequality: [log_uniform, 0.002, 0.1]
  drift_tfpr_dispersion: [normal, 0, 0.03]
  step_tfpr_dispersion: [log_uniform, 0.002, 0.1]
  noise_tfpr_dispersion: [log_uniform, 0.002, 0.1]
  drift_revenue_top10: [normal, 0, 0.003]
  step_revenue_top10: [log_uniform, 0.0002, 0.01]
  noise_revenue_top10: [log_uniform, 0.0002, 0.01]

inference:
  level: 0.95
  bandwidth: auto     # Newey-West bandwidth in years; auto is 1.3 times the root of the sample size
  small_sample: true  # correct errors for few, persistent years; false gives the textbook ones
  j_test: auto        # auto: where it is valid; true: refuse to run where it cannot be; false: never
  bootstrap:          # runs when a parameter is free and a target is `data` or has a std_error
    method: block       # resample blocks of years; or model: invert paths drawn from the model
    draws: 200
    block_length: auto  # in years; auto is the Newey-West bandwidth
    starts: 3           # searches for each draw: from the estimate, then from Sobol points
    shards: auto

dating:
  observe: [labor_share, tfp]  # the series from which recessions are dated

experiments: {}  # what-ifs at the estimates, such as slump: {z: [0.1, 0.1, 0.1, 0]}; see docs/experiments.md

sweep:  # built only on request, by the target `sweep`
  scenario: null
  grid: {}  # for example {parameters.xi: [6, 9], data.detrend.method: [hp, linear]}

panel:  # built only on request, by the target `panel`
  firms: 10000
  periods: 50
  weighted: true

scenarios:  # each overrides any section above except run and sweep; add your own
  published:  # the printed parameters, not estimated
    estimation: {free: []}
  reconstructed:  # the same with the alpha and xi that reproduce the printed dispersions
    estimation: {free: []}
    parameters: {alpha: 0.32, xi: 8.5}
  paper: {}   # estimated on the printed targets
  data:       # two targets computed from the series
    targets: {labor_share: data, tfp_std: data}
  shocks:     # all five shocks, at the printed parameters and illustrative sizes
    estimation: {free: []}
    parameters: {sigma_2: 0.1}
    shocks: {active: [z, A, lambda_theta, sigma_1, sigma_2]}
  joint:      # z and A estimated together
    estimation: {free: [psi, z_h, lambda_theta, sigma_1, sigma_A]}
    shocks: {active: [z, A]}
    targets: {labor_share: data, tfp_std: data, labor_share_std: data}
  distorted:  # z alone, with a wedge in booms too
    estimation: {free: [psi, z_l, z_h, lambda_theta, sigma_1]}
    targets: {labor_share: data, tfp_std: data, labor_share_std: data}
  likelihood:  # a continuous z beside A, from the labor share and TFP year by year
    estimation:
      method: likelihood
      free: [psi, lambda_theta, sigma_1, z_bar, rho_z, sigma_z, growth_A, sigma_A]
    shocks: {active: [z, A], z_process: continuous}
    parameters: {psi: 0.58, lambda_theta: 2.61, sigma_1: 0.372, z_k_l: 0}  # a point that can produce the US series
    targets: {labor_share: null, tfp_std: null}
    data: {detrend: {method: hp, smoothing: 100}}  # only for the tables that describe the cycle
  full:       # all five targets from data; not in `run`, since it downloads two files
    data:
      window: [1978, 2011]
      series: {wage_inequality: {dataset: gos2014}, revenue_shares: {dataset: kmz2024}}
    targets: {labor_share: data, wage_inequality: data, revenue_top10: data, revenue_top50_10: data, tfp_std: data}
  capital_wedge:  # the targets of `joint`, with recessions that raise the capital wedge too; not in `run`
    estimation: {free: [psi, z_h, z_k_h, lambda_theta, sigma_1]}
    targets: {labor_share: data, tfp_std: data, labor_share_std: data}
  dispersion: &dispersion  # four shocks, from four series year by year; not in `run`
    estimation: &state_space
      method: state_space
      particles: 2000
      observe: [labor_share, tfp, wage_inequality, tfpr_dispersion]
      free: [psi, lambda_theta, sigma_1, z_bar, rho_z, sigma_z, z_k_l, rho_z_k, sigma_z_k, rho_1, sigma_l,
             growth_A, sigma_A, drift_wage_inequality, step_wage_inequality, noise_wage_inequality,
             drift_tfpr_dispersion, step_tfpr_dispersion, noise_tfpr_dispersion,
             drift_revenue_top10, step_revenue_top10, noise_revenue_top10]  # those of a series only if it is observed
    shocks: {active: [z, z_k, A, sigma_1], z_process: continuous, points: {z: 5}}
    parameters: {psi: 0.58, lambda_theta: 2.61, sigma_1: 0.372, z_k_l: 0.1, sigma_l: 0.005, sigma_A: 0.008}
    targets: {labor_share: null, tfp_std: null, tfpr_dispersion: {value: 0.2, std_error: 0.05}}
    priors:  # narrower than above, since the linear approximation fails for a tiny z that swings widely
      {z_bar: [log_uniform, 0.04, 1], sigma_z: [log_uniform, 0.005, 0.1], sigma_l: [log_uniform, 0.001, 0.1]}
    data: {detrend: {method: hp, smoothing: 100}}
  dispersion_full:  # the same with the two downloads of `full`; not in `run`
    <<: *dispersion
    estimation:
      <<: *state_space
      observe: [labor_share, tfp, wage_inequality, tfpr_dispersion, revenue_top10]
    data:
      detrend: {method: hp, smoothing: 100}
      series: {wage_inequality: {dataset: gos2014}, revenue_shares: {dataset: kmz2024}}
