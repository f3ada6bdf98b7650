# The jobs' libraries, as requirements/run.txt pins them. Only `--software-deployment-method conda` reads this.
# Snakemake puts sortcycle itself within the jobs' reach.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - fonttools==4.69.1
      - fredapi==0.5.2
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - pooch==1.9.0
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pypdfium2==5.15.2
      - pyyaml==6.0.5
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - xlrd==2.0.2
