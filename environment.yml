# In the checkout: conda env create -f environment.yml && conda activate ggtlib
# These are the ranges of pyproject.toml, for its extras lab and mosek. requirements.lock has the exact versions behind
# the committed figures.
name: ggtlib
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - bayesian-optimization>=3.1
  - certifi>=2024.2.2
  - clarabel>=0.9
  - cvxpy>=1.6
  - filelock>=3.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.4
  - jupyter_client>=8.0.3
  - jupyterlab>=4
  - markdown-it-py>=3
  - matplotlib-base>=3.8.4
  - mdit-py-plugins>=0.4
  - networkx>=3.6
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - pygments>=2.17
  - scikit-learn>=1.6
  - scipy>=1.15
  - seaborn>=0.13
  - tqdm>=4.66
  - pip
  - pip:
      - latex2mathml>=3.78
      - mosek>=10.2
      - ucimlrepo>=0.0.7
      - -e .
