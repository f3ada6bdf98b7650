# The jobs' libraries, as pinned in requirements/run.txt. Only `--software-deployment-method conda` reads this.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - fredapi==0.5.2
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scipy==1.17.1
      - statsmodels==0.15.0
      - xlrd==2.0.2
