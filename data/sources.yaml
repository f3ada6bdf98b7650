# Which bundled file serves each series, and the credit that results carry.
labor_share: &pwt
  file: pwt110_usa.csv
  label: Labor share, Penn World Table 11.0 (labsh)
  origin: >-
    Penn World Table 11.0, doi:10.34894/FABVLR; Feenstra, Inklaar and Timmer (2015),
    American Economic Review 105(10)
  rights: CC BY 4.0
tfp:
  <<: *pwt
  label: TFP, Penn World Table 11.0 (rtfpna)
gdp:
  <<: *pwt
  label: Real GDP, Penn World Table 11.0 (rgdpna)
recessions:
  file: nber_cycles.csv
  label: NBER recessions
  origin: NBER Business Cycle Dating Committee
  rights: Publicly announced dates
wage_inequality:
  file: grid_usa.csv
  label: Annual earnings of US men aged 25-55, GRID (not the paper's Song et al. series)
  origin: >-
    Global Repository of Income Dynamics (Guvenen, Pistaferri and Violante), read from a third party's
    export of 2026-07-20 and not checked against GRID itself
  rights: 22 published statistics; see GRID for its terms
