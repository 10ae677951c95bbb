"""Read CSV, ARFF and xlsx files into a `Dataset`. Start at `reader.read`."""
