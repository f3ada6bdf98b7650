# Every data set that sortcycle knows, and the credit that results carry.
#
# A data set with a `url` is downloaded to data/downloads/ when a series names it in `dataset`. The others lie beside
# this file, and serve their series by default. `shareable` says whether the file may go into a deposit. Each series
# has a label, in which {country} is filled in, the options that read it, and perhaps a caveat.

pwt110:
  file: pwt110.csv
  sha256: 235a1af6ed2513db7f29dd9b5745219b953d86dfeaa58db184f21a3c535d4e79
  population: The whole economy
  citation: >-
    Penn World Table 11.0, doi:10.34894/FABVLR; Feenstra, Inklaar and Timmer (2015),
    American Economic Review 105(10)
  terms: CC BY 4.0
  shareable: true
  series:
    labor_share: {label: "Labor share, Penn World Table 11.0 (labsh)", options: {column: labsh}}
    tfp: {label: "TFP, Penn World Table 11.0 (rtfpna)", options: {column: rtfpna}}
    gdp: {label: "Real GDP, Penn World Table 11.0 (rgdpna)", options: {column: rgdpna}}
    consumption:
      label: Real private and government consumption, Penn World Table 11.0 (rconna)
      options: {column: rconna}
    investment:
      label: Real investment, derived from Penn World Table 11.0 (rnna, delta)
      options: {column: rnna}
      depreciation: delta  # the column is a stock, and the series is what was added to it
  countries: [
    AGO, ALB, ARG, ARM, AUS, AUT, BDI, BEL, BEN, BFA, BGR, BHR, BOL, BRA, BRB, BWA, CAF, CAN, CHE, CHL, CHN,
    CIV, CMR, COL, CRI, CYP, CZE, DEU, DNK, DOM, ECU, EGY, ESP, EST, FIN, FJI, FRA, GAB, GBR, GRC, GTM, HKG,
    HND, HRV, HUN, IDN, IND, IRL, IRN, IRQ, ISL, ISR, ITA, JAM, JOR, JPN, KAZ, KEN, KGZ, KOR, KWT, LAO, LKA,
    LSO, LTU, LUX, LVA, MAC, MAR, MDA, MEX, MLT, MNG, MOZ, MRT, MUS, MYS, NAM, NER, NGA, NIC, NLD, NOR, NZL,
    PAN, PER, PHL, POL, PRT, PRY, QAT, ROU, RUS, RWA, SAU, SDN, SEN, SGP, SLE, SLV, SRB, SVK, SVN, SWE, SWZ,
    TGO, THA, TJK, TTO, TUN, TUR, TWN, TZA, UKR, URY, USA, VEN, ZAF, ZMB, ZWE]

nber:
  file: nber_cycles.csv
  sha256: 9471139b7349fdac99c5958d9ea443833922c668c5c549286074ce1e737ba10f
  population: The whole economy
  citation: NBER Business Cycle Dating Committee
  terms: Publicly announced dates
  shareable: true
  series:
    recessions: {label: NBER recessions, options: {}}
  countries: [USA]

grid:
  file: grid.csv
  sha256: 093960457d53c1671f4fc59cabe908e7c65e74cdebfabe6677af91cca2cb4b65
  population: Men aged 25-55
  citation: >-
    Global Repository of Income Dynamics (Guvenen, Pistaferri and Violante); model-transcribed from a third party's
    exports (github.com/LapidaryAcorn/macro_master) and not checked against GRID itself
  terms: GRID calls itself open access; no licence text was found
  shareable: true
  series:
    wage_inequality:
      label: Annual earnings of men aged 25-55, {country}, GRID (not the paper's Song et al. series)
      options: {column: std_log_inc, measure: std}
  countries: [USA, FRA, DEU, POL]

disp:
  file: disp_usa.csv
  sha256: c35e0421da08c65ef071def2a769659dd1aa8128e582ce4731f56bcff896ded3
  population: Plants in 86 manufacturing industries
  citation: >-
    Census Bureau and BLS, Dispersion Statistics on Productivity, September 2024 release; model-transcribed from a
    third party's copy (github.com/brendynbeasley/the-quiet-life), then averaged over industries
  terms: A US government work
  shareable: true
  series:
    tfpr_dispersion:
      label: Variance of log revenue TFP across US manufacturing plants, DiSP (not like for like)
      options: {column: var_log_tfp, measure: variance}
      caveat: >-
        The data on TFPR dispersion are not like for like: they compare plants within a manufacturing industry,
        where the model compares all firms.
  countries: [USA]

kmz2024:
  file: KMZ_topshares_R5.xlsx
  url: https://raw.githubusercontent.com/yueran-ma/100YearsConcentrationUSA/0a665b1227314273b896fc9866338661c59195cf/output/soi/topshares/KMZ_topshares_R5.xlsx
  sha256: 33b38eee20c8cafc8d7690696b3d5524fe86d0e23c1f4184cafd492bb4b99f57
  population: Corporations, ranked by receipts
  citation: Kwon, Ma and Zimmermann (2024), "100 Years of Rising Corporate Concentration", American Economic Review 114(7)
  terms: CC BY-NC-SA 4.0, which allows only non-commercial use, with credit and under the same licence
  shareable: false  # a deposit's own licence seldom meets those conditions
  series:
    revenue_shares:
      label: Top shares of US corporate receipts, Kwon, Ma and Zimmermann (2024)
      options: {sheet: agg, column: tsh_receipts_ipol_10pct, top50_column: tsh_receipts_ipol_50pct}
  countries: [USA]

gos2014:
  file: gos-jpe2014-data.xlsx
  url: https://raw.githubusercontent.com/cokeconphd/Replication-files-for-Saving-constraints-inequality-...-EER/879eb3b14845c7d3027818a3b862a677b0fef96c/data/gos-jpe2014-data.xlsx
  sha256: 40ef89ee5992b6b42a593f0513e37e5ca3fe3de66feb27485c224a7bcf4ea209
  population: Men aged 25-60
  citation: >-
    Guvenen, Ozkan and Song (2014), "The Nature of Countercyclical Income Risk", Journal of Political Economy 122(3),
    Table A2; the authors' workbook, re-saved by a third party
  terms: No licence was found, so do not pass it on
  shareable: false
  series:
    wage_inequality:
      label: Annual earnings of US men aged 25-60, Guvenen, Ozkan and Song (2014) (not the paper's Song et al. series)
      options: {sheet: Table A2, column: Std. Dev. (log), measure: std}
      caveat: gos2014 is not the paper's wage series, which is from Song et al. (2019).
  countries: [USA]
