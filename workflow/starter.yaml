# Your settings, merged over sortcycle's defaults. `sortcycle init --full FILE` writes out every one.

run: [mine]  # the scenarios to build; the built-in ones include published, paper, data and joint

scenarios:
  mine:
    label: My estimate
    targets:               # a number, or `data` to compute it from the series
      labor_share: data
      tfp_std: data
    data:
      country: USA
      window: [1978, 2013]
      # series:
      #   tfp: {file: my_tfp.csv}
    estimation:
      free: [psi, z_h, lambda_theta, sigma_1]
    # parameters: {xi: 6}  # those that are not free
