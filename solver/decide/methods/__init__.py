"""One file or folder for each method, under the name that `--method` takes."""
