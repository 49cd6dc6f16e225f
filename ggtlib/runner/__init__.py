"""What ./run_all.sh does once it has an environment. Needs the `notebooks` extra."""
